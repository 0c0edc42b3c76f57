//! Ruling scenarios out: lemmas against each model, and steps struck off as unable to fire for ever.

use std::collections::BTreeSet;

use super::Failing;
use super::arithmetic::{Claim, Linear, Model};
use super::goal;
use super::lemmas::Lemma;
use super::refills::{self, Refill};
use super::scenario::{self, Endless, Part, Scenario};
use super::smt::{Question, Session, Solver, Trouble};
use super::structure::Structure;
use crate::analysis::verify::Fairness;
use crate::network::Protocol;

/// The most variables that lemmas about first and last firings may bring into one question.
const FIRING_VARIABLES: usize = 5_000;

/// A scenario that could not be ruled out, and a model of it. That is no more than a suspicion.
pub(super) struct Suspicion {
    pub scenario: Scenario,
    pub model: Model,
}

pub(super) struct Argument<'a> {
    protocol: &'a Protocol,
    structure: &'a Structure,
    fairness: Fairness,
    pub session: Session<'a>,
    /// A lemma is true of every stretch, so one that was needed once is stated in each later question.
    lemmas: BTreeSet<(Part, Lemma)>,
    /// There is no end to the traps with weights, so they are rationed.
    weighted_traps_left: usize,
    refills: Vec<Refill>,
    endless: Endless,
    /// Whether to use first and last firings, which are costly and seldom needed.
    pub thorough: bool,
}

impl<'a> Argument<'a> {
    pub fn new(
        protocol: &'a Protocol,
        structure: &'a Structure,
        fairness: Fairness,
        solver: &'a mut dyn Solver,
    ) -> Self {
        let mut live = vec![true; structure.steps.len()];
        structure.strike_exhausting(&mut live);
        let (session, endless) = (Session::new(solver), Endless { live, tours: false });
        Self {
            protocol,
            structure,
            fairness,
            session,
            lemmas: BTreeSet::new(),
            refills: Vec::new(),
            weighted_traps_left: 16 + structure.steps.len(),
            endless,
            thorough: false,
        }
    }

    /// Tests the solver and prepares. `false` if the protocol has no start.
    pub fn begin(&mut self) -> Result<bool, Trouble> {
        self.session.probe()?;
        self.refills = refills::find(self.protocol, self.structure, &mut self.session)?;
        let mut question = Question::default();
        goal::any_start(self.protocol, &mut question);
        Ok(self.session.open(question).solve()?.is_some())
    }

    /// `None` if no run fails in this way.
    pub fn rule_out(&mut self, failing: Failing) -> Result<Option<Suspicion>, Trouble> {
        match failing {
            Failing::WrongHalt => self.find(Scenario::wrong_halt(self.protocol, self.structure)),
            Failing::FaintHalt => self.find(Scenario::faint_halt(self.protocol, self.structure)),
            Failing::Endless => self.rule_out_endless(),
        }
    }

    /// A model of the scenario that no lemma refutes.
    pub fn find(&mut self, scenario: Scenario) -> Result<Option<Suspicion>, Trouble> {
        loop {
            let Some(model) = self.find_despite_plain_traps(&scenario)? else { return Ok(None) };
            let known = self.lemmas.len();
            for (part, stretch) in scenario.stretches() {
                if self.weighted_traps_left > 0
                    && let Some(lemma) =
                        stretch.broken_weighted_trap(self.structure, &model, &mut self.session)?
                {
                    self.weighted_traps_left -= 1;
                    self.lemmas.insert((part, lemma));
                }
            }
            if self.lemmas.len() == known && self.thorough {
                let stated = self.lemmas.iter().filter(|(_, lemma)| matches!(lemma, Lemma::LastFiring(..)));
                let room =
                    (FIRING_VARIABLES / self.structure.steps.len().max(1)).saturating_sub(stated.count());
                let real = scenario.stretches().filter(|(part, _)| *part != Part::Recurrence);
                let firings =
                    real.flat_map(|(part, stretch)| stretch.firings(&model).map(move |lemma| (part, lemma)));
                let new: Vec<_> = firings.filter(|lemma| !self.lemmas.contains(lemma)).take(room).collect();
                self.lemmas.extend(new);
            }
            if self.lemmas.len() == known {
                return Ok(Some(Suspicion { scenario, model }));
            }
        }
    }

    /// A model of the scenario, of the lemmas so far, and of every trap and siphon without weights.
    fn find_despite_plain_traps(&mut self, scenario: &Scenario) -> Result<Option<Model>, Trouble> {
        let mut dialogue = self.session.open(scenario.question.clone());
        self.refills.iter().for_each(|refill| dialogue.question.assert(refill.claim(&scenario.approach)));
        let mut unstated = self.lemmas.clone();
        unstated.retain(|(_, lemma)| self.thorough || matches!(lemma, Lemma::Trap(..)));
        loop {
            for (part, stretch) in scenario.stretches() {
                for (_, lemma) in unstated.iter().filter(|(of, _)| *of == part) {
                    stretch.state(lemma, self.structure, &mut dialogue.question);
                }
            }
            let Some(model) = dialogue.solve()? else { return Ok(None) };
            unstated.clear();
            for (part, stretch) in scenario.stretches() {
                let broken =
                    stretch.broken_traps(self.structure, &model).into_iter().map(|lemma| (part, lemma));
                unstated.extend(broken.filter(|lemma| self.lemmas.insert(lemma.clone())));
            }
            if unstated.is_empty() {
                return Ok(Some(model));
            }
        }
    }

    fn rule_out_endless(&mut self) -> Result<Option<Suspicion>, Trouble> {
        while self.endless.live.contains(&true) {
            let scenario = Scenario::endless(self.protocol, self.structure, &self.endless);
            let Some(suspicion) = self.find(scenario)? else { break };
            if !self.narrow(&suspicion)? {
                return Ok(Some(suspicion));
            }
        }
        Ok(None)
    }

    /// Tries to learn something about endless runs that rules this one out.
    fn narrow(&mut self, Suspicion { scenario, model }: &Suspicion) -> Result<bool, Trouble> {
        let may_tour = self.fairness == Fairness::Strong && !self.endless.tours;
        if may_tour && self.find(scenario.with(scenario.grows(self.structure)))?.is_none() {
            self.endless.tours = true;
            return Ok(true);
        }
        let recurring = scenario.recurrence.iter().flat_map(|recurrence| recurrence.used(model));
        for step in recurring {
            let fires = scenario.with(scenario.recurring()[step].positive());
            // A step that fires for ever is applicable in configurations as late as one likes.
            let applicable = self.structure.steps[step].applicable(&scenario.approach.to);
            let never_applicable = !applicable.holds(model) && self.find(fires.with(applicable))?.is_none();
            if never_applicable || (self.endless.tours && self.can_be_silenced(step, &fires)?) {
                self.endless.live[step] = false;
                self.structure.strike_exhausting(&mut self.endless.live);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Looks for a layer around `step`: steps that cannot go on for ever by themselves, so that a bottom
    /// component holds a configuration where none of them is applicable. If `fires`, the scenario in
    /// which `step` fires for ever, has no such configuration, it does not happen.
    fn can_be_silenced(&mut self, step: usize, fires: &Scenario) -> Result<bool, Trouble> {
        let (steps, late) = (&self.structure.steps, &fires.approach.to);
        let mut layer = vec![false; steps.len()];
        layer[step] = true;
        'layers: loop {
            let members = || (0..steps.len()).filter(|&member| layer[member]);
            let silent = Claim::all(members().map(|member| !steps[member].applicable(late)));
            let Some(Suspicion { model, .. }) = self.find(fires.with(silent))? else { return Ok(true) };
            let needed: Vec<_> = members().flat_map(|member| &steps[member].reactants).collect();
            let mut next: Vec<_> =
                (0..steps.len()).filter(|&other| steps[other].applicable(late).holds(&model)).collect();
            next.sort_by_key(|&other| !needed.iter().any(|&&(species, _)| steps[other].increases(species)));
            for other in next {
                layer[other] = true;
                if !self.can_cycle(&layer)? {
                    continue 'layers;
                }
                layer[other] = false;
            }
            return Ok(false);
        }
    }

    /// Whether some firings of these steps change nothing in sum.
    fn can_cycle(&mut self, steps: &[bool]) -> Result<bool, Trouble> {
        let mut question = Question::default();
        let fired = scenario::firings(steps, &mut question);
        question.assert(Linear::sum(&fired).positive());
        question.assert(Claim::all(self.structure.effect(&fired).into_iter().map(Linear::zero)));
        Ok(self.session.open(question).solve()?.is_some())
    }
}
