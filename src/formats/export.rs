//! A protocol as other tools need it: with legal names, a start, and constants in their units.

use num_traits::Zero;

use super::cursor::Step;
use super::directive::{self, Directive};
use super::names::{Namer, Rules};
use super::{draft, header, kinetics, show_float};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Amount, Molecules, Protocol, RateScale, ReactionId, Setup, SpeciesId};
use crate::number;
use crate::syntax::quote;

pub(super) struct Export<'a> {
    pub protocol: &'a Protocol,
    pub setup: Setup,
    /// The model's volume, if the start is in counts.
    pub volume: Option<u128>,
    /// For the names of whatever else the file holds.
    pub namer: Namer,
    names: Vec<String>,
    rates: Vec<f64>,
    is_example: bool,
}

impl<'a> Export<'a> {
    pub fn new(
        protocol: &'a Protocol,
        setup: Option<&Setup>,
        rules: Rules,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let is_example = setup.is_none() && protocol.start.is_none();
        let setup = match setup {
            Some(setup) => setup.clone(),
            None => {
                let amounts = protocol.start.clone().unwrap_or_else(|| example(protocol));
                protocol.setup(&amounts, RateScale::default(), None)?
            }
        };
        if is_example {
            let warning = Diagnostic::warning("no start was given, so the file holds a small example start");
            warnings.push(warning.help("set your own with --input"));
        }
        let (namer, names) = Namer::new(rules, protocol.network.species());
        let volume = match &setup {
            Setup::Counts(start) => Some(start.size().max(1)),
            Setup::Tube(_) => None,
        };
        Ok(Self { protocol, setup, volume, namer, names, rates: protocol.network.rates(), is_example })
    }

    /// The legal name.
    pub fn name(&self, species: SpeciesId) -> &str {
        &self.names[species.index()]
    }

    /// `2 A + B`, in the legal names.
    pub fn molecules(&self, molecules: &Molecules) -> String {
        let term = |&(species, count): &(SpeciesId, u64)| match count {
            1 => self.name(species).to_owned(),
            _ => format!("{count} {}", self.name(species)),
        };
        molecules.iter().map(term).collect::<Vec<_>>().join(" + ")
    }

    /// The starting count, or the concentration in nM.
    pub fn amount(&self, species: SpeciesId) -> String {
        match &self.setup {
            Setup::Counts(start) => start.counts[species.index()].to_string(),
            Setup::Tube(tube) => show_float(number::approximate(&tube.nanomolar[species.index()])),
        }
    }

    /// The species whose amounts a text file states: those that are there at the start, those that a user
    /// will want to change, and those that it would not otherwise mention.
    pub fn stated(&self) -> Vec<SpeciesId> {
        let Protocol { network, inputs, .. } = self.protocol;
        let mut stated = vec![true; network.species().len()];
        let terms = network.reactions.iter().flat_map(|each| each.reactants.iter().chain(&each.products));
        terms.for_each(|(species, _)| stated[species.index()] = false);
        inputs.iter().for_each(|input| stated[input.index()] = true);
        let is_present = |index: usize| match &self.setup {
            Setup::Counts(start) => start.counts[index] > 0,
            Setup::Tube(tube) => !tube.nanomolar[index].is_zero(),
        };
        network
            .species_ids()
            .filter(|species| stated[species.index()] || is_present(species.index()))
            .collect()
    }

    /// The reaction's constant: our own for counts, and in nM and seconds for concentrations.
    pub fn constant(&self, id: ReactionId) -> Step<String> {
        let rate = self.rates[id.index()];
        let Setup::Tube(tube) = &self.setup else { return Ok(show_float(rate)) };
        let factor = kinetics::tube_factor(tube.scale, self.molecularity(id)?);
        let scaled = kinetics::decimal(rate).map_or(f64::NAN, |rate| number::approximate(&(rate * factor)));
        draft::usable_rate(scaled).map_err(|error| self.about(id, error))?;
        Ok(show_float(scaled))
    }

    pub fn molecularity(&self, id: ReactionId) -> Step<i32> {
        kinetics::molecularity(&self.protocol.network.reaction(id).reactants)
            .map_err(|error| self.about(id, error))
    }

    /// Refuses a coefficient that a tool would not read as it is.
    pub fn limit_coefficients(&self, most: u64, tool: &str) -> Step<()> {
        let network = &self.protocol.network;
        let too_large = |&id: &ReactionId| {
            let reaction = network.reaction(id);
            reaction.reactants.iter().chain(&reaction.products).any(|&(_, count)| count > most)
        };
        let error = || Diagnostic::error(format!("{tool} takes no coefficient above {most}"));
        network.reaction_ids().find(too_large).map_or(Ok(()), |id| Err(self.about(id, error())))
    }

    fn about(&self, id: ReactionId, error: Diagnostic) -> Diagnostic {
        error.note(format!("the reaction is {}", self.protocol.network.show_reaction(id)))
    }

    /// The header, and what the amounts are.
    pub fn comments(&self) -> Vec<String> {
        let which = if self.is_example { "only an example, " } else { "" };
        let units = match self.volume {
            Some(volume) => format!("in molecules; the constants hold in a volume of n = {volume}"),
            None => "in nM; time is in seconds".to_owned(),
        };
        header::lines(self.protocol).into_iter().chain([format!("Start: {which}{units}.")]).collect()
    }

    /// The lines that let us read the file back whole: the directives, which keep the user's names, and
    /// an alias for each name that had to change. The start stands in the tool's own syntax.
    pub fn directives(&self) -> Vec<String> {
        let changed =
            self.names.iter().zip(self.protocol.network.species()).filter(|(legal, own)| legal != own);
        let aliases = changed.map(|(legal, own)| format!("alias {legal} {}", quote(own)));
        directive::lines(self.protocol, &[Directive::Start]).into_iter().chain(aliases).collect()
    }
}

/// A small start, which `require` admits if one of those tried does.
fn example(protocol: &Protocol) -> Vec<(SpeciesId, Amount)> {
    let reference = protocol.reference.as_ref().filter(|_| protocol.context.is_empty());
    let mut free = protocol.startable();
    free.retain(|&species| Some(species) != protocol.fuel && reference.is_none_or(|(it, _)| *it != species));
    if let Some((_, nanomolar)) = reference {
        return free
            .into_iter()
            .map(|species| (species, Amount::Nanomolar(nanomolar * number::integer(2))))
            .collect();
    }
    // Each two bits of `variant` lower one of the counts 3, 2, 3, 2, ... modulo 4.
    let counts = |variant: usize| {
        let lowered = move |index: usize| if index < 3 { variant >> (2 * index) & 3 } else { 0 };
        free.iter()
            .enumerate()
            .map(move |(index, &species)| (species, ((7 - index % 2 - lowered(index)) % 4) as u64))
    };
    let variant = (0..64).find(|&variant| protocol.admits(&protocol.start_with(counts(variant)).counts));
    counts(variant.unwrap_or(0)).map(|(species, count)| (species, Amount::Count(count))).collect()
}
