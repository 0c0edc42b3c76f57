//! Writing for either tab of Visual DSD.

use crate::diagnostic::{Diagnostic, Result};
use crate::formats::cursor::Step;
use crate::formats::export::Export;
use crate::formats::names::Rules;
use crate::formats::text::Text;
use crate::network::{self, Molecules, Protocol, ReactionId, Setup, SpeciesId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Tab {
    /// Takes named species.
    Crn,
    /// Takes only strands, and instances such as `X()` of their definitions.
    Dsd,
}

/// The words of both tabs' grammars, and of their expressions.
const RULES: Rules = Rules {
    reserved: &[
        "module system inference directive with init constant time spatial def new dom rxn of tether \
        sum prod log ceiling floor round if then else true false",
    ],
    bad_initials: &[],
};

/// The most molecules that the DSD tab's reactions may spell out beyond one a term.
const MOST_COPIES: u128 = 1_000_000;

pub(in crate::formats) fn write(
    protocol: &Protocol,
    tab: Tab,
    setup: Option<&Setup>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String> {
    let mut export = Export::new(protocol, setup, RULES, warnings)?;
    export.limit_coefficients(i32::MAX as u64, "Visual DSD")?;
    let sides = protocol.network.reactions.iter().flat_map(|each| [&each.reactants, &each.products]);
    if tab == Tab::Dsd
        && sides.map(|side| network::size(side) - side.len() as u128).sum::<u128>() > MOST_COPIES
    {
        let error =
            Diagnostic::error("the DSD tab has no coefficients, and these would take over a million copies");
        return Err(error.help("use --emit dsd, for the CRN tab").into());
    }
    let volume = export.namer.fresh("V");
    let domains: Vec<_> = match tab {
        Tab::Crn => Vec::new(),
        Tab::Dsd => (1..=protocol.network.species().len())
            .map(|index| export.namer.fresh(&format!("d{index}")))
            .collect(),
    };
    let writer = Writer { export, tab, volume };
    let export = &writer.export;

    let mut text = Text::default();
    let usage = match tab {
        Tab::Crn => "Use: paste into the CRN tab of Visual DSD, or into Visual CRN.",
        Tab::Dsd => {
            "Use: paste into the DSD tab of Visual DSD. The strands are placeholders; Nuskell makes real gates."
        }
    };
    text.paragraph("// ", export.comments().into_iter().chain([usage.to_owned()]));
    text.paragraph("//: ", export.directives());
    text.paragraph("directive ", writer.settings());
    let strands = protocol.network.species_ids().zip(domains);
    text.paragraph(
        "def ",
        strands.map(|(species, domain)| format!("{} = <{domain}>", writer.species(species))),
    );
    // The DSD tab takes no bar before the first instruction; its parenthesis stands there.
    let mut opening = (tab == Tab::Dsd).then_some("(");
    let mut bar = || opening.take().unwrap_or("|");
    let initial = |species| match tab {
        Tab::Crn => format!("{} init {} {}", bar(), writer.species(species), export.amount(species)),
        Tab::Dsd => format!("{} {} * {}", bar(), export.amount(species), writer.species(species)),
    };
    // The DSD tab makes up its own name for a species that has no amount.
    let stated = if tab == Tab::Dsd { protocol.network.species_ids().collect() } else { export.stated() };
    text.paragraph("", stated.into_iter().map(initial));
    text.reactions(protocol, "//:", |id| Ok(format!("{} {}", bar(), writer.reaction(id)?)))?;
    Ok(text.finish() + if tab == Tab::Dsd && opening.is_none() { ")\n" } else { "" })
}

struct Writer<'a> {
    export: Export<'a>,
    tab: Tab,
    /// The name of the parameter.
    volume: String,
}

impl Writer<'_> {
    fn species(&self, species: SpeciesId) -> String {
        format!("{}{}", self.export.name(species), if self.tab == Tab::Dsd { "()" } else { "" })
    }

    /// With `kinetics=Deterministic`, each of its simulators takes a constant as we mean it.
    fn settings(&self) -> Vec<String> {
        let Protocol { yes, no, signals, .. } = self.export.protocol;
        let plotted: Vec<_> = match signals.filter(|_| self.export.volume.is_none()) {
            Some(signals) => <[SpeciesId; 2]>::from(signals).to_vec(),
            None => yes.iter().chain(no).copied().collect(),
        };
        let plotted: Vec<_> = plotted.into_iter().map(|species| self.species(species)).collect();
        let plots =
            if plotted.is_empty() { String::new() } else { format!("plots=[{}]; ", plotted.join("; ")) };
        let simulation = |until: u128| format!("simulation {{final={until}; {plots}kinetics=Deterministic}}");
        match self.export.volume {
            Some(volume) => {
                vec![
                    simulation(10 * volume),
                    "simulator stochastic".into(),
                    format!("parameters [{} = {volume}]", self.volume),
                ]
            }
            None => vec![
                simulation(4 * 3600),
                "simulator deterministic".into(),
                "deterministic {stiff=true}".into(),
                "units {concentration=nM; time=s}".into(),
            ],
        }
    }

    fn side(&self, molecules: &Molecules) -> String {
        if self.tab == Tab::Crn {
            return self.export.molecules(molecules);
        }
        let copies =
            |&(species, count): &(SpeciesId, u64)| std::iter::repeat_n(self.species(species), count as usize);
        molecules.iter().flat_map(copies).collect::<Vec<_>>().join(" + ")
    }

    fn reaction(&self, id: ReactionId) -> Step<String> {
        let reaction = self.export.protocol.network.reaction(id);
        let volume = match (self.export.volume, self.export.molecularity(id)?) {
            (None, _) => String::new(),
            (Some(_), 0) => format!("*{}", self.volume),
            (Some(_), reactants) => format!("/{}", self.volume).repeat(reactants as usize - 1),
        };
        let (reactants, products) = (self.side(&reaction.reactants), self.side(&reaction.products));
        let arrow = format!("{reactants} ->{{{}{volume}}} {products}", self.export.constant(id)?);
        Ok(format!("{}{}", if self.tab == Tab::Dsd { "rxn " } else { "" }, arrow.trim()))
    }
}
