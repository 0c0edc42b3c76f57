//! Reading SBML models whose reactions follow mass action.

use std::borrow::Cow;
use std::sync::Arc;

use num_traits::{One, Signed, ToPrimitive};
use rustc_hash::FxHashMap;

use super::NAMESPACE;
use super::law::{self, Locals, Monomial, Polynomial, Scope, Symbol};
use super::units::{multiple, numeric};
use super::xml::{Document, Element};
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::formats::cursor::Step;
use crate::formats::directive::{self, Directive};
use crate::formats::draft::{self, Draft, Held};
use crate::formats::kinetics::{self, Units};
use crate::limits;
use crate::network::{Molecules, Reaction, SpeciesId};
use crate::number::{Rational, integer};

pub(in crate::formats) fn read(source: &Arc<Source>, warnings: &mut Vec<Diagnostic>) -> Result<Draft> {
    let document = Document::parse(source)?;
    let model = supported_model(document.root())?;
    let mut reader = Reader {
        model,
        is_level_2: document.root().attribute("level").as_deref() == Some("2"),
        draft: Draft::default(),
        scope: Scope {
            symbols: FxHashMap::default(),
            functions: FxHashMap::default(),
            budget: 10_000 + source.text.len() / 4,
        },
        constants: Vec::new(),
        held: Held::new(),
        uses_powers: None,
        lacks_law: None,
    };
    reader.draft.lists_species = true;
    reader.definitions()?;
    let species = reader.species()?;
    model.list("listOfReactions").try_for_each(|reaction| reader.reaction(reaction))?;
    reader.annotation(source)?;
    Ok(reader.finish(&species, warnings)?)
}

fn unsupported(place: Element<'_>, what: &str) -> Diagnostic {
    place
        .error(format!("{what} not supported"))
        .note("crnc reads species, parameters and mass-action reactions")
}

/// The model, unless it has a part that changes what its reactions mean.
fn supported_model(root: Element<'_>) -> Step<Element<'_>> {
    if root.name() != "sbml" {
        return Err(root.error("this is XML, but not SBML"));
    } else if !matches!(&*root.required("level")?, "2" | "3") {
        return Err(unsupported(root, "levels of SBML other than 2 and 3 are"));
    }
    let is_required = |(key, value): &(&str, Cow<'_, str>)| {
        key.ends_with(":required") && matches!(value.trim(), "true" | "1")
    };
    if let Some((key, _)) = root.attributes().find(is_required) {
        return Err(unsupported(root, &format!("the package `{}` is", key.trim_end_matches(":required"))));
    }
    let model = root.child("model").ok_or_else(|| root.error("this SBML has no model"))?;
    for (list, what) in [
        ("listOfEvents", "events are"),
        ("listOfRules", "rules are"),
        ("listOfInitialAssignments", "initial assignments are"),
        ("listOfConstraints", "constraints are"),
        ("listOfSubmodels", "submodels are"),
    ] {
        model.list(list).next().map_or(Ok(()), |member| Err(unsupported(member, what)))?;
    }
    let converted = [model]
        .into_iter()
        .chain(model.list("listOfSpecies"))
        .find(|it| it.attribute("conversionFactor").is_some());
    converted.map_or(Ok(model), |element| Err(unsupported(element, "conversion factors are")))
}

struct Species<'a> {
    element: Element<'a>,
    id: SpeciesId,
    amount: Option<Rational>,
    /// The size of its compartment.
    size: Rational,
}

struct Reader<'a> {
    model: Element<'a>,
    is_level_2: bool,
    draft: Draft,
    scope: Scope<'a>,
    /// Each reaction's constant, over amounts.
    constants: Vec<Option<Rational>>,
    held: Held,
    /// The first law with `A A` in it, and the first reaction with no law.
    uses_powers: Option<Element<'a>>,
    lacks_law: Option<Element<'a>>,
}

impl<'a> Reader<'a> {
    fn define(&mut self, element: Element<'a>, symbol: Symbol) -> Step<()> {
        let id = element.required("id")?;
        draft::within_limit(self.scope.symbols.len(), 2 * draft::MOST_ITEMS, "species and parameters")?;
        match self.scope.symbols.insert(id.clone(), symbol) {
            None => Ok(()),
            Some(_) => Err(element.error(format!("the id `{id}` is used twice"))),
        }
    }

    fn definitions(&mut self) -> Step<()> {
        for compartment in self.model.list("listOfCompartments") {
            let size = numeric(compartment, "size")?.unwrap_or_else(Rational::one);
            if !size.is_positive() {
                return Err(compartment.error("a compartment's size must be above 0"));
            }
            self.define(compartment, Symbol::Value(size))?;
        }
        for parameter in self.model.list("listOfParameters") {
            numeric(parameter, "value")?
                .map_or(Ok(()), |value| self.define(parameter, Symbol::Value(value)))?;
        }
        for function in self.model.list("listOfFunctionDefinitions") {
            let lambda = function
                .child("math")
                .and_then(|math| math.child("semantics").unwrap_or(math).child("lambda"));
            self.scope.functions.extend(function.attribute("id").zip(lambda));
        }
        Ok(())
    }

    fn species(&mut self) -> Step<Vec<Species<'a>>> {
        let mut all = Vec::new();
        for element in self.model.list("listOfSpecies") {
            let compartment = element.required("compartment")?;
            let Some(Symbol::Value(size)) = self.scope.symbols.get(&compartment) else {
                return Err(element.error(format!("there is no compartment `{compartment}`")));
            };
            let size = Some(size.clone())
                .filter(Signed::is_positive)
                .ok_or_else(|| element.error("its compartment has no size"))?;
            let concentration = numeric(element, "initialConcentration")?;
            let amount = numeric(element, "initialAmount")?.or(concentration.map(|it| it * &size));
            let id = self
                .draft
                .species(&element.required("id")?)
                .map_err(|error| error.at(element.place(), ""))?;
            let is_amount = element.flag("hasOnlySubstanceUnits") == Some(true);
            self.define(
                element,
                Symbol::Species(id, if is_amount { Rational::one() } else { size.recip() }),
            )?;
            if ["boundaryCondition", "constant"].iter().any(|flag| element.flag(flag) == Some(true)) {
                self.held.insert(id, element.place());
            }
            all.push(Species { element, id, amount, size });
        }
        Ok(all)
    }

    fn side(&mut self, reaction: Element<'a>, list: &'static str) -> Step<Molecules> {
        let mut terms = Molecules::new();
        for reference in reaction.list(list) {
            let name = reference.required("species")?;
            if self.draft.network().find(&name).is_none() {
                return Err(reference.error(format!("there is no species `{name}`")));
            } else if let Some(math) = reference.child("stoichiometryMath") {
                return Err(unsupported(math, "a stoichiometry given by a formula is"));
            }
            let count = numeric(reference, "stoichiometry")?.unwrap_or_else(Rational::one);
            let whole =
                count.to_u64().filter(|whole| count.is_integer() && (1..=limits::CONSTANT).contains(whole));
            let whole = whole
                .ok_or_else(|| reference.error("a stoichiometry must be a whole number from 1 to 1e18"))?;
            self.draft.add_term(&mut terms, &name, whole)?;
        }
        draft::merged(terms)
    }

    fn reaction(&mut self, reaction: Element<'a>) -> Step<()> {
        if reaction.flag("fast") == Some(true) {
            return Err(unsupported(reaction, "fast reactions are"));
        }
        let (reactants, products) =
            (self.side(reaction, "listOfReactants")?, self.side(reaction, "listOfProducts")?);
        let written = Reaction { name: String::new(), reactants, products, rate: None };
        self.draft.refuse_held(&self.held, [&written])?;
        let mut sides = [written.reactants, written.products];
        let reversible = reaction.flag("reversible").unwrap_or(self.is_level_2);
        let directions = match reaction.child("kineticLaw").and_then(|law| Some((law, law.child("math")?))) {
            Some((law, math)) => {
                self.law(reaction, law, math, &mut sides)?.map(|constant| constant.map(Some))
            }
            None => {
                self.lacks_law.get_or_insert(reaction);
                [Some(None), reversible.then_some(None)]
            }
        };
        for (from, constant) in directions.into_iter().enumerate() {
            let Some(constant) = constant else { continue };
            let reacted = self.draft.react(sides[from].clone(), sides[1 - from].clone(), None);
            reacted.map_err(|error| error.at(reaction.place(), ""))?;
            self.constants.push(constant);
        }
        Ok(())
    }

    /// The forward and backward constants. A modifier that the law depends on joins both sides.
    fn law(
        &mut self,
        reaction: Element<'a>,
        law: Element<'a>,
        math: Element<'a>,
        sides: &mut [Molecules; 2],
    ) -> Step<[Option<Rational>; 2]> {
        let mut locals = Locals::default();
        for local in law.list("listOfParameters").chain(law.list("listOfLocalParameters")) {
            let value = numeric(local, "value")?.ok_or_else(|| local.error("this parameter has no value"))?;
            draft::within_limit(locals.len(), draft::MOST_ITEMS / 2, "parameters in one law")?;
            locals.insert(local.required("id")?, Polynomial::constant(value));
        }
        let about = |error: Diagnostic| {
            error.note(format!("in the reaction `{}`", reaction.attribute("id").unwrap_or_default()))
        };
        let rate = self.scope.evaluate(math, &locals, 0).map_err(about)?;
        if rate.is_zero() {
            draft::usable_rate(0.0).map_err(|error| about(error.at(law.place(), "")))?;
        }
        let mut unused: Vec<_> = rate.species().collect();
        for modifier in reaction.list("listOfModifiers") {
            let species = self.draft.network().find(&modifier.required("species")?);
            if let Some(species) = species.filter(|species| unused.contains(species)) {
                unused.retain(|&other| other != species);
                sides.iter_mut().for_each(|side| side.push((species, 1)));
            }
        }
        let monomial = |side: &Molecules| {
            kinetics::molecularity(side)?;
            let mut monomial: Monomial =
                side.iter().flat_map(|&(species, count)| vec![species; count as usize]).collect();
            monomial.sort_unstable();
            Ok(monomial)
        };
        let forward = monomial(&sides[0]).map_err(|error: Diagnostic| about(error.at(law.place(), "")))?;
        let found = rate.mass_action(&forward, monomial(&sides[1]).ok().as_ref()).ok_or_else(|| {
            let reactants = self.draft.network().show_molecules(&sides[0]);
            let shape = if reactants.is_empty() {
                "a constant".into()
            } else {
                format!("mass action on {reactants}")
            };
            about(law::not_mass_action(law).note(format!("this law is not {shape}")))
        })?;
        self.uses_powers = self.uses_powers.or(found.uses_powers.then_some(law));
        Ok(found.constants)
    }

    /// Takes in our own directives and stages, or else the model's name.
    fn annotation(&mut self, source: &Source) -> Step<()> {
        // Another tool may have moved the namespace's declaration up to the root.
        let is_ours = source.text.contains(NAMESPACE);
        let part = |text: String| Source::new(format!("{}, in its annotation", source.name), text).whole();
        let mut annotations = self.model.child("annotation").into_iter().flat_map(Element::children);
        let Some(protocol) = annotations.find(|element| element.name() == "protocol" && is_ours) else {
            let title = self
                .model
                .attribute("name")
                .map(|name| name.split_whitespace().collect::<Vec<_>>().join(" "));
            return title.map_or(Ok(()), |title| {
                self.draft.set(Directive::Name, part(directive::show_title(&title)))
            });
        };
        let mut stages = Vec::new();
        for element in protocol.children() {
            match element.name() {
                "directive" => self.draft.directive_line(&part(element.text()?.into_owned()))?,
                "stage" => stages.push((element.required("name")?, element.required("targets")?)),
                other => return Err(element.error(format!("crnc's annotation has no <{other}>"))),
            }
        }
        let reactions: Vec<_> =
            self.model.list("listOfReactions").map(|it| it.attribute("id").unwrap_or_default()).collect();
        if !stages.is_empty() && reactions.len() != self.constants.len() {
            return Err(protocol.error("stages need each reaction to go one way"));
        }
        let stages =
            stages.iter().map(|(name, targets)| (directive::read_title(name), targets.split_whitespace()));
        let policy = draft::policy(reactions.iter().map(|id| &**id), stages)
            .map_err(|error| error.at(protocol.place(), ""))?;
        self.draft.protocol.policy = policy;
        Ok(())
    }

    /// A unit that an element names, or else the model, or else Level 2 by default.
    fn unit(&self, own: Option<Cow<'a, str>>, quantity: &'static str) -> Option<Cow<'a, str>> {
        own.or_else(|| self.model.attribute(&format!("{quantity}Units")))
            .or(self.is_level_2.then_some(quantity.into()))
    }

    /// Whole amounts are counts, unless their unit is a part of a mole. Others are concentrations.
    fn units(&self, species: &[Species<'a>], warnings: &mut Vec<Diagnostic>) -> Step<Units> {
        let Some(first) = species.first() else { return Ok(Units::Counts) };
        let unit_of =
            |species: &Species<'a>| self.unit(species.element.attribute("substanceUnits"), "substance");
        let substance = unit_of(first);
        let moles_in =
            |unit: Option<Cow<'_, str>>| unit.map_or(Ok(None), |unit| multiple(self.model, &unit, "mole"));
        let moles = moles_in(substance.clone())?;
        let mut others: Vec<_> =
            species.iter().map(unit_of).chain(self.model.attribute("extentUnits").map(Some)).collect();
        others.sort_unstable();
        others.dedup();
        for other in others.iter().take(100).filter(|other| other.is_some() && substance.is_some()) {
            if others.len() > 100 || moles_in(other.clone())? != moles {
                return Err(unsupported(self.model, "amounts in several units are"));
            }
        }
        let are_whole = species.iter().flat_map(|species| &species.amount).all(Rational::is_integer);
        if are_whole && moles.as_ref().is_none_or(One::is_one) {
            if matches!(substance.as_deref(), Some("mole")) {
                let warning = Diagnostic::warning("whole numbers of moles are read as counts of molecules");
                warnings
                    .push(warning.at(first.element.place(), "").note("stochastic simulators read them so"));
            }
            return Ok(Units::Counts);
        }
        if let Some(other) = species.iter().find(|species| species.size != first.size) {
            return Err(unsupported(other.element, "concentrations in compartments of different sizes are"));
        }
        let compartment = self
            .model
            .list("listOfCompartments")
            .find(|it| it.attribute("id") == first.element.attribute("compartment"));
        let size_of = |unit: Option<Cow<'_, str>>, kind| {
            unit.map_or(Ok(None), |unit| multiple(self.model, &unit, kind))
        };
        let litres = size_of(self.unit(compartment.and_then(|it| it.attribute("units")), "volume"), "litre")?;
        let seconds = size_of(self.unit(None, "time"), "second")?.unwrap_or_else(Rational::one);
        let nanomolar = moles.zip(litres).map(|(moles, litres)| moles / litres * integer(1_000_000_000));
        if nanomolar.is_none() {
            let warning = Diagnostic::warning(
                "the amounts are not whole and have no molar unit, so they are read as nM",
            );
            warnings.push(warning.at(first.element.place(), ""));
        }
        Ok(Units::Concentrations {
            nanomolar: nanomolar.unwrap_or_else(Rational::one) / &first.size,
            seconds,
        })
    }

    fn finish(mut self, species: &[Species<'a>], warnings: &mut Vec<Diagnostic>) -> Step<Draft> {
        let units = self.units(species, warnings)?;
        if let Some(law) = self.uses_powers.filter(|_| matches!(units, Units::Counts)) {
            let warning =
                Diagnostic::warning("for counts, a law's `A A` is read as the propensity `A (A - 1)`");
            warnings.push(warning.at(law.place(), "the first such law"));
        }
        if let Some(reaction) = self.lacks_law {
            let warning = Diagnostic::warning("a reaction with no kinetic law gets the default rate");
            warnings.push(warning.at(reaction.place(), "the first such reaction"));
        }
        let amounts: Vec<_> = species.iter().filter_map(|it| Some((it.id, it.amount.clone()?))).collect();
        kinetics::import_amounts(&mut self.draft, &amounts, &units)?;
        kinetics::import_constants(&mut self.draft, self.constants, &units)?;
        Ok(self.draft)
    }
}
