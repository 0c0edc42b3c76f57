//! Gates: a network as large as the formula.
//!
//! Each input also makes fuel, and each molecule of fuel makes one molecule of every sensor and
//! gate, so each of those is a constant share of the tube. A formula has *witnesses*: species of
//! which, in the end, one is plentiful if it holds and none is left if it does not. A gate's
//! molecules move between its states with its operands' witnesses as catalysts. Once those have
//! settled, each molecule makes a bounded number of moves, so the gates settle from the leaves up.

use rustc_hash::FxHashMap;

use super::logic::{Gate, Logic};
use crate::construct::draft::{Draft, StageId};
use crate::construct::names::{Label, tag};
use crate::construct::readout;
use crate::network::{Epsilon, Order, ReactionId, SpeciesId};
use crate::predicate::{Literal, NodeId};

/// Which species vote.
#[derive(Clone, Copy)]
pub(super) enum Output<'a> {
    /// The states of the root's gate, of which there are enough to keep any promise.
    Gate(Option<&'a Epsilon>),
    /// The witnesses of the formula, or of its negation, and a `T` that is left if there is none.
    Witnesses { of: bool },
}

/// The states of one sensor or gate.
#[derive(Clone)]
struct States {
    /// The one that the fuel makes.
    initial: SpeciesId,
    holds: Vec<SpeciesId>,
    fails: Vec<SpeciesId>,
}

struct Builder<'a> {
    logic: &'a Logic<'a>,
    draft: Draft,
    fuel: ReactionId,
    epidemics: StageId,
    built: FxHashMap<NodeId, States>,
    witnesses: FxHashMap<Literal, Vec<SpeciesId>>,
    /// For each gate, and then its negation: whether a witness, once there, is never wrong.
    sure: Vec<[bool; 2]>,
}

pub(super) fn build(logic: &Logic, output: Output) -> Option<Draft> {
    let mut draft = Draft::new(logic.inputs.len(), Order::Logarithmic);
    for input in draft.inputs() {
        draft.react(StageId::IGNITION, &[input], &[draft.fuel()]);
    }
    let fuel = draft.react(StageId::IGNITION, &[draft.fuel()], &[]);
    let epidemics = draft.stage("spread");
    let mut builder = Builder {
        logic,
        draft,
        fuel,
        epidemics,
        built: FxHashMap::default(),
        witnesses: FxHashMap::default(),
        sure: Vec::new(),
    };
    for gate in &logic.gates {
        builder.sure.push(match gate {
            Gate::Sensor(_) => [true, false],
            Gate::And(parts) => [
                parts.iter().all(|&part| builder.is_sure(part)),
                parts.iter().all(|&part| builder.is_sure(!part)),
            ],
            Gate::Xor(..) => [false, false],
        });
    }
    match output {
        Output::Witnesses { of } => {
            let witnesses = builder.witnesses(if of { logic.root } else { !logic.root });
            readout::add(&mut builder.draft, fuel, &witnesses, !of);
        }
        Output::Gate(amplify) => {
            let states = builder.states(logic.root);
            let mut draft = builder.draft;
            for (side, vote) in [(&states.holds, !logic.root.negated), (&states.fails, logic.root.negated)] {
                side.iter().for_each(|&state| draft.set_vote(state, vote));
            }
            if let Some(epsilon) = amplify {
                // No reaction after ignition adds molecules, and each source is one firing of the fuel.
                let from_input =
                    draft.inputs().map(|input| draft.rules[input.index()].width() - 1).max().unwrap_or(0);
                let others = draft.rules[fuel.index()].width() - 1 + from_input;
                draft.produce(fuel, states.initial, epsilon.voters_for(others, 1)?.saturating_sub(1));
            }
            return Some(draft);
        }
    }
    Some(builder.draft)
}

impl Builder<'_> {
    fn is_sure(&self, literal: Literal) -> bool {
        self.sure[literal.node.0 as usize][usize::from(literal.negated)]
    }

    fn witnesses(&mut self, literal: Literal) -> Vec<SpeciesId> {
        if let Some(known) = self.witnesses.get(&literal) {
            return known.clone();
        }
        // A disjunction needs no gate, as long as the witnesses of its parts are few.
        let union = match self.logic.gate(literal) {
            Gate::And(parts) if literal.negated => {
                Some(self.against(parts)).filter(|union| union.len() <= parts.len() + 1)
            }
            _ => None,
        };
        let witnesses = union.unwrap_or_else(|| {
            let states = self.states(literal);
            if literal.negated { states.fails } else { states.holds }
        });
        self.witnesses.insert(literal, witnesses.clone());
        witnesses
    }

    /// The witnesses that one of these fails.
    fn against(&mut self, parts: &[Literal]) -> Vec<SpeciesId> {
        let mut union: Vec<_> = parts.iter().flat_map(|&part| self.witnesses(!part)).collect();
        union.sort_unstable();
        union.dedup();
        union
    }

    fn states(&mut self, literal: Literal) -> States {
        if let Some(known) = self.built.get(&literal.node) {
            return known.clone();
        }
        let states = match self.logic.gate(literal) {
            Gate::Sensor(inputs) => self.sensor(inputs),
            Gate::And(parts) => self.and(parts),
            &Gate::Xor(a, b) => self.xor(a, b),
        };
        self.draft.produce(self.fuel, states.initial, 1);
        self.built.insert(literal.node, states.clone());
        states
    }

    /// `D + Z -> 2 D`: one molecule of an input turns every blank.
    fn sensor(&mut self, inputs: &[usize]) -> States {
        let tag = tag(self.logic.inputs, inputs.iter().copied().take(2));
        let tag = if inputs.len() > 2 { format!("{tag}_etc{}", self.built.len()) } else { tag };
        let (seen, blank) =
            (self.draft.species(Label::from("D").of(&tag)), self.draft.species(Label::from("Z").of(tag)));
        for &input in inputs {
            self.draft.produce(ReactionId(input as u32), seen, 1);
        }
        self.draft.react(self.epidemics, &[seen, blank], &[seen, seen]);
        States { initial: blank, holds: vec![seen], fails: vec![blank] }
    }

    fn moves(&mut self, stage: StageId, from: SpeciesId, to: SpeciesId, catalysts: &[SpeciesId]) {
        for &catalyst in catalysts {
            self.draft.react(stage, &[from, catalyst], &[to, catalyst]);
        }
    }

    /// A molecule climbs one step for each operand that holds, and the top step is the witness. From
    /// there it falls back below any operand that fails. An operand whose witnesses are sure needs no
    /// way back; one whose negation's are needs no step, and ends the molecule's climb for good.
    fn and(&mut self, parts: &[Literal]) -> States {
        let (vetoes, steps): (Vec<Literal>, Vec<Literal>) =
            parts.iter().partition(|&&part| self.is_sure(!part));
        let vetoes = self.against(&vetoes);
        let up_and_down = |part| {
            (self.witnesses(part), if self.is_sure(part) { Vec::new() } else { self.witnesses(!part) })
        };
        let steps: Vec<_> = steps.into_iter().map(up_and_down).collect();

        let part = self.draft.part();
        let stage = self.draft.stage(part.label("gate"));
        let mut states: Vec<_> =
            (0..=steps.len()).map(|step| self.draft.species(part.label("G").at(step))).collect();
        let (initial, top) = (states[0], states[steps.len()]);
        for (step, (up, down)) in steps.iter().enumerate() {
            self.moves(stage, states[step], states[step + 1], up);
            self.moves(stage, top, states[step], down);
        }
        states.pop();
        if !vetoes.is_empty() {
            let vetoed = self.draft.species(part.label("G").of("off"));
            self.moves(stage, top, vetoed, &vetoes);
            states.push(vetoed);
        }
        States { initial, holds: vec![top], fails: states }
    }

    /// Four states, which remember the last witness met of each operand.
    fn xor(&mut self, a: Literal, b: Literal) -> States {
        let operands = [a, b].map(|operand| [self.witnesses(!operand), self.witnesses(operand)]);
        let part = self.draft.part();
        let stage = self.draft.stage(part.label("gate"));
        let states = ["00", "10", "01", "11"].map(|bits| self.draft.species(part.label("G").of(bits)));
        for (index, &state) in states.iter().enumerate() {
            for (bit, witnesses) in operands.iter().enumerate() {
                let flipped = index ^ 1 << bit;
                self.moves(stage, state, states[flipped], &witnesses[flipped >> bit & 1]);
            }
        }
        States { initial: states[0], holds: vec![states[1], states[2]], fails: vec![states[0], states[3]] }
    }
}
