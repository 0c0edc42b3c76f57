//! Writing SBML: in molecules with propensities as laws, or in nM and seconds with deterministic laws.

use std::collections::BTreeSet;

use super::NAMESPACE;
use crate::diagnostic::{Diagnostic, Result};
use crate::formats::cursor::Step;
use crate::formats::export::Export;
use crate::formats::names::{PYTHON_WORDS, Rules};
use crate::formats::text::printable;
use crate::formats::{directive, show_float};
use crate::limits;
use crate::network::{Molecules, Protocol, ReactionId, Setup, SpeciesId};

/// Simulators turn ids into names in Python, C++ and SBML's infix formulas.
const RULES: Rules = Rules {
    reserved: &[
        PYTHON_WORDS,
        "auto bool case catch char const default delete do double enum explicit export extern float friend goto \
         inline int long mutable namespace new operator private protected public register short signed sizeof \
         static struct switch template this throw typedef typename union unsigned using virtual void volatile xor",
        "time Time TIME t vol pi Pi PI inf INF infinity nan NaN notanumber true false exponentiale avogadro",
    ],
    bad_initials: &[],
};

const CORE: &str = "http://www.sbml.org/sbml/level3/version2/core";

fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

pub(in crate::formats) fn write(
    protocol: &Protocol,
    setup: Option<&Setup>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String> {
    let mut export = Export::new(protocol, setup, RULES, warnings)?;
    let mut numbered = |stem: &str| -> Vec<String> {
        (1..=protocol.network.reactions.len())
            .map(|number| export.namer.fresh(&format!("{stem}{number}")))
            .collect()
    };
    let (reactions, constants) = (numbered("r"), numbered("k"));
    let (model, compartment) = (export.namer.fresh("network"), export.namer.fresh("tube"));
    let substance = if export.volume.is_some() { "item" } else { "nanomole" };
    let writer = Writer { export, reactions, constants, compartment, substance };

    let mut out = Lines::default();
    out.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    out.open(format!(r#"<sbml xmlns="{CORE}" xmlns:sbml="{CORE}" level="3" version="2">"#));
    let title =
        protocol.name.as_deref().map_or_else(String::new, |name| format!(r#" name="{}""#, escape(name)));
    out.open(format!(
        r#"<model id="{model}"{title} substanceUnits="{substance}" extentUnits="{substance}" timeUnits="second" volumeUnits="litre">"#
    ));
    writer.notes(&mut out);
    writer.unit_definitions(&mut out)?;
    writer.contents(&mut out);
    let ids = || protocol.network.reaction_ids();
    out.list("listOfParameters", ids().map(|id| writer.parameter(id)).collect::<Step<Vec<_>>>()?);
    if !protocol.network.reactions.is_empty() {
        out.open("<listOfReactions>");
        for id in ids() {
            writer.reaction(id, &mut out)?;
            if out.text.len() as u64 > limits::NETWORK.bytes {
                let message = format!(
                    "as SBML this network is past the limit of {} MB",
                    limits::NETWORK.bytes / 1_000_000
                );
                return Err(Diagnostic::error(message).help("every other format is shorter").into());
            }
        }
        out.close("listOfReactions");
    }
    out.close("model");
    out.close("sbml");
    Ok(out.text)
}

/// Indented lines.
#[derive(Default)]
struct Lines {
    text: String,
    depth: usize,
}

impl Lines {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend(std::iter::repeat_n("  ", self.depth).chain([line.as_ref(), "\n"]));
    }

    fn open(&mut self, tag: impl AsRef<str>) {
        self.line(tag);
        self.depth += 1;
    }

    fn close(&mut self, name: &str) {
        self.depth -= 1;
        self.line(format!("</{name}>"));
    }

    /// An element around these lines, or nothing if there are none.
    fn list(&mut self, name: &str, lines: impl IntoIterator<Item = String>) {
        let mut lines = lines.into_iter().peekable();
        if lines.peek().is_some() {
            self.open(format!("<{name}>"));
            lines.for_each(|line| self.line(line));
            self.close(name);
        }
    }
}

struct Writer<'a> {
    export: Export<'a>,
    /// The id of each reaction, and of its constant.
    reactions: Vec<String>,
    constants: Vec<String>,
    compartment: String,
    /// The unit of amounts.
    substance: &'static str,
}

impl Writer<'_> {
    fn notes(&self, out: &mut Lines) {
        out.open("<notes>");
        out.open(r#"<body xmlns="http://www.w3.org/1999/xhtml">"#);
        self.export.comments().iter().for_each(|line| out.line(format!("<p>{}</p>", escape(line))));
        out.close("body");
        out.close("notes");
        out.open("<annotation>");
        out.open(format!(r#"<crnc:protocol xmlns:crnc="{NAMESPACE}">"#));
        for line in self.export.directives() {
            out.line(format!(
                "<crnc:directive>{}</crnc:directive>",
                quick_xml::escape::partial_escape(printable(&line))
            ));
        }
        for stage in &self.export.protocol.policy {
            let targets: Vec<_> =
                stage.targets.iter().map(|id| self.reactions[id.index()].as_str()).collect();
            out.line(format!(
                r#"<crnc:stage name="{}" targets="{}"/>"#,
                escape(&directive::show_title(&stage.name)),
                targets.join(" ")
            ));
        }
        out.close("crnc:protocol");
        out.close("annotation");
    }

    /// A unit for the constant of each order of reaction, so that every law checks out in its units.
    fn unit_definitions(&self, out: &mut Lines) -> Step<()> {
        let network = &self.export.protocol.network;
        let orders: BTreeSet<_> =
            network.reaction_ids().map(|id| self.export.molecularity(id)).collect::<Step<_>>()?;
        let (kind, scale) = if self.export.volume.is_some() { ("item", 0) } else { ("mole", -9) };
        let nanomole = (scale != 0).then(|| (self.substance.to_owned(), vec![(kind, 1, scale)]));
        let rates = orders.into_iter().map(|order| {
            (
                format!("rate_of_order_{order}"),
                vec![(kind, 1 - order, scale), ("litre", order - 1, 0), ("second", -1, 0)],
            )
        });
        let definitions: Vec<_> = nanomole.into_iter().chain(rates).collect();
        if definitions.is_empty() {
            return Ok(());
        }
        out.open("<listOfUnitDefinitions>");
        for (id, units) in definitions {
            let unit = |(kind, exponent, scale): (&str, i32, i32)| {
                format!(r#"<unit kind="{kind}" exponent="{exponent}" scale="{scale}" multiplier="1"/>"#)
            };
            out.open(format!(r#"<unitDefinition id="{id}">"#));
            out.list("listOfUnits", units.into_iter().filter(|&(_, exponent, _)| exponent != 0).map(unit));
            out.close("unitDefinition");
        }
        out.close("listOfUnitDefinitions");
        Ok(())
    }

    /// The compartment and the species.
    fn contents(&self, out: &mut Lines) {
        let Self { export, compartment, substance, .. } = self;
        let (size, initial, only_amounts) = match &export.setup {
            Setup::Counts(start) => (start.size().max(1).to_string(), "initialAmount", true),
            Setup::Tube(tube) => (
                show_float(tube.volume.as_ref().map_or(1.0, |(litres, _)| *litres)),
                "initialConcentration",
                false,
            ),
        };
        out.list(
            "listOfCompartments",
            [format!(r#"<compartment id="{compartment}" spatialDimensions="3" size="{size}" units="litre" constant="true"/>"#)],
        );
        let network = &export.protocol.network;
        let species = |species: SpeciesId| {
            let (id, name, amount) =
                (export.name(species), escape(network.name(species)), export.amount(species));
            format!(
                r#"<species id="{id}" name="{name}" compartment="{compartment}" {initial}="{amount}" substanceUnits="{substance}" hasOnlySubstanceUnits="{only_amounts}" boundaryCondition="false" constant="false"/>"#
            )
        };
        out.list("listOfSpecies", network.species_ids().map(species));
    }

    fn parameter(&self, id: ReactionId) -> Step<String> {
        let (name, value, order) =
            (&self.constants[id.index()], self.export.constant(id)?, self.export.molecularity(id)?);
        Ok(format!(
            r#"<parameter id="{name}" value="{value}" units="rate_of_order_{order}" constant="true"/>"#
        ))
    }

    fn reaction(&self, id: ReactionId, out: &mut Lines) -> Step<()> {
        let reaction = self.export.protocol.network.reaction(id);
        let references = |side: &Molecules| {
            let reference = |&(species, count): &(SpeciesId, u64)| {
                let species = self.export.name(species);
                format!(r#"<speciesReference species="{species}" stoichiometry="{count}" constant="true"/>"#)
            };
            side.iter().map(reference).collect::<Vec<_>>()
        };
        out.open(format!(r#"<reaction id="{}" reversible="false">"#, self.reactions[id.index()]));
        out.list("listOfReactants", references(&reaction.reactants));
        out.list("listOfProducts", references(&reaction.products));
        out.open("<kineticLaw>");
        out.open(r#"<math xmlns="http://www.w3.org/1998/Math/MathML">"#);
        out.line(self.law(id)?);
        out.close("math");
        out.close("kineticLaw");
        out.close("reaction");
        Ok(())
    }

    /// `k A (A - 1) / V` for counts, which stochastic simulators take as the propensity; `V k A A` for
    /// concentrations.
    fn law(&self, id: ReactionId) -> Step<String> {
        let (order, in_counts) = (self.export.molecularity(id)?, self.export.volume.is_some());
        let symbol = |name: &str| format!("<ci>{name}</ci>");
        let apply = |operator: &str, operands: String| format!("<apply><{operator}/>{operands}</apply>");
        let factor = |species: SpeciesId, taken: u64| match symbol(self.export.name(species)) {
            amount if taken == 0 || !in_counts => amount,
            amount => apply("minus", format!(r#"{amount}<cn type="integer" sbml:units="item">{taken}</cn>"#)),
        };
        let volume = symbol(&self.compartment);
        let mut factors = if in_counts && order > 0 { String::new() } else { volume.clone() };
        factors += &symbol(&self.constants[id.index()]);
        for &(species, count) in &self.export.protocol.network.reaction(id).reactants {
            factors.extend((0..count).map(|taken| factor(species, taken)));
        }
        let divisions = if in_counts { 1..order } else { 0..0 };
        Ok(divisions.fold(apply("times", factors), |law, _| apply("divide", law + &volume)))
    }
}
