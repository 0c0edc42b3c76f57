//! What a reader has found in a file, before the directives are checked against the reactions.

use std::collections::BTreeMap;

use super::cursor::{Cursor, Step};
use super::directive::{self, Directive};
use super::{Override, resolve};
use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::limits;
use crate::network::{Amount, Molecules, Network, Protocol, Reaction, ReactionId, SpeciesId, Stage};
use crate::syntax::quote;

/// The most reactions, and the most species, in a file. With [`MOST_TERMS`] it bounds the memory.
pub(super) const MOST_ITEMS: usize = 2_000_000;
/// The most mentions of species in all reactions together.
pub(super) const MOST_TERMS: usize = 10_000_000;

/// The species that a file holds constant, and where it says so.
pub(super) type Held = BTreeMap<SpeciesId, Span>;

/// The text of a directive.
pub(super) struct Entry {
    pub value: Span,
    pub overrides: bool,
}

#[derive(Default)]
pub(super) struct Draft {
    /// The network and the policy; and, of a compiled protocol, everything.
    pub protocol: Protocol,
    pub directives: BTreeMap<Directive, Entry>,
    /// The file lists every species, in order, so that its directives can bring in no other.
    pub lists_species: bool,
    /// The amounts that a tool's own syntax gives, with any context among them.
    pub initial: Option<Vec<(SpeciesId, Amount)>>,
    /// The user's names of species that the file had to call something else.
    aliases: BTreeMap<String, (String, Span)>,
    terms: usize,
}

impl Draft {
    pub fn of(protocol: Protocol) -> Self {
        Self { protocol, lists_species: true, ..Self::default() }
    }

    pub fn network(&self) -> &Network {
        &self.protocol.network
    }

    /// The species of this name, which is added if it is new.
    pub fn species(&mut self, name: &str) -> Step<SpeciesId> {
        if let Some(species) = self.network().find(name) {
            return Ok(species);
        }
        if name.is_empty() {
            return Err(Diagnostic::error("a name cannot be empty"));
        }

        within_limit(self.network().species().len(), MOST_ITEMS, "species")?;
        Ok(self.protocol.network.intern(name))
    }

    /// Adds a term to one side of a reaction.
    pub fn add_term(&mut self, side: &mut Molecules, name: &str, count: u64) -> Step<()> {
        within_limit(self.terms, MOST_TERMS, "terms in its reactions")?;
        self.terms += 1;
        side.reserve_exact(usize::from(side.len() < 4));
        side.push((self.species(name)?, count));
        Ok(())
    }

    /// Adds a reaction to the latest stage, if there is one.
    pub fn react(
        &mut self,
        reactants: Molecules,
        products: Molecules,
        rate: Option<f64>,
    ) -> Step<ReactionId> {
        within_limit(self.network().reactions.len(), MOST_ITEMS, "reactions")?;
        rate.map(usable_rate).transpose()?;
        let id = self.protocol.network.react(merged(reactants)?, merged(products)?, rate);
        self.protocol.policy.last_mut().into_iter().for_each(|stage| stage.targets.push(id));
        Ok(id)
    }

    pub fn begin_stage(&mut self, name: String) -> Step<()> {
        within_limit(self.protocol.policy.len(), MOST_ITEMS, "stages")?;
        self.protocol.policy.push(Stage { name, targets: Vec::new() });
        Ok(())
    }

    pub fn set(&mut self, directive: Directive, value: Span) -> Step<()> {
        let is_list =
            matches!(directive, Directive::Species | Directive::Inputs | Directive::Yes | Directive::No);
        if !is_list && value.range.len() as u64 > limits::SOURCE.bytes {
            let message = format!(
                "this `{}` is longer than the limit of {} MB",
                directive.word(),
                limits::SOURCE.bytes / 1_000_000
            );
            return Err(Diagnostic::error(message).at(value, ""));
        }
        match self.directives.insert(directive, Entry { value: value.clone(), overrides: false }) {
            None => Ok(()),
            Some(first) => Err(Diagnostic::error(format!("`{}` is given twice", directive.word()))
                .at(value, "again")
                .at(first.value, "first")
                .help("keep one, with all that it should say")),
        }
    }

    /// Takes in a directive's line, without its comment sign: `yes A B`.
    pub fn directive_line(&mut self, line: &Span) -> Step<()> {
        let line = line.part(0..super::cursor::split_comment(line.text()).0.len());
        let mut cursor = Cursor::new(&line);
        let start = cursor.position();
        if cursor.take_while(|c| c.is_alphanumeric() || c == '_').is_empty() {
            return Err(cursor.expected("a directive").help("a plain comment has no colon after its sign"));
        }
        let word = cursor.since(start);
        match (word.text(), Directive::named(word.text())) {
            (_, Some(directive)) => self.set(directive, cursor.remainder()),
            ("stage", _) => {
                let name = directive::read_title(cursor.rest());
                self.begin_stage(name).map_err(|error| error.at(word, ""))
            }
            ("alias", _) => {
                let (legal, own) = (cursor.name()?, cursor.name()?);
                cursor.expect_end()?;
                within_limit(self.aliases.len(), MOST_ITEMS, "aliases")?;
                let place = cursor.since(start);
                match self.aliases.insert(legal.text.into_owned(), (own.text.into_owned(), place.clone())) {
                    None => Ok(()),
                    Some((_, first)) => Err(Diagnostic::error("this alias is given twice")
                        .at(place, "again")
                        .at(first, "first")),
                }
            }
            _ => Err(Directive::unknown(word)),
        }
    }

    /// Refuses to hold a species constant, unless no reaction would change it anyway.
    pub fn refuse_held<'a>(
        &self,
        held: &Held,
        reactions: impl IntoIterator<Item = &'a Reaction>,
    ) -> Step<()> {
        let mut changes = reactions.into_iter().filter(|_| !held.is_empty()).flat_map(Reaction::change);
        let Some((species, place)) = changes.find_map(|(species, _)| held.get_key_value(&species)) else {
            return Ok(());
        };
        let name = quote(self.network().name(*species));
        Err(Diagnostic::error(format!(
            "`{name}` is a constant or boundary species, and those are not supported"
        ))
        .at(place.clone(), "")
        .help("write it on both sides of each reaction that uses it, and in no other"))
    }

    /// Checks everything against everything else.
    pub fn finish(mut self, overrides: &[Override], warnings: &mut Vec<Diagnostic>) -> Result<Protocol> {
        for (word, value) in overrides {
            let directive = Directive::named(word).ok_or_else(|| Directive::unknown(value.clone()))?;
            let rival = match directive {
                Directive::Predicate => Some(Directive::Goal),
                Directive::Goal => Some(Directive::Predicate),
                _ => None,
            };
            if rival.is_some() {
                (self.protocol.predicate, self.protocol.goal) = (None, None);
            }
            self.directives.retain(|&other, entry| Some(other) != rival || entry.overrides);
            self.directives.insert(directive, Entry { value: value.clone(), overrides: true });
        }
        self.restore_names()?;
        let defaults = self.network().default_rates();
        for (reaction, default) in self.protocol.network.reactions.iter_mut().zip(defaults) {
            reaction.rate = reaction.rate.filter(|&rate| rate != default);
        }
        resolve::resolve(self, warnings)
    }

    /// Gives each species that has an alias the user's own name.
    fn restore_names(&mut self) -> Step<()> {
        if self.aliases.is_empty() {
            return Ok(());
        }
        let mut renamed = Network::default();
        for legal in self.network().species() {
            let own = self.aliases.get(legal).map_or(legal, |(own, _)| own);

            if renamed.find(own).is_some() {
                let places = self.aliases.values().filter(|(other, _)| other == own).take(2);
                let error = Diagnostic::error(format!("two species are both named `{}`", quote(own)));
                return Err(places.fold(error, |error, (_, place)| error.at(place.clone(), "")));
            }
            renamed.intern(own);
        }
        renamed.reactions = std::mem::take(&mut self.protocol.network.reactions);
        self.protocol.network = renamed;
        Ok(())
    }

    /// Numbers the species anew: these first, and then the others as they were.
    pub fn put_first(&mut self, first: &[SpeciesId]) {
        if first.iter().copied().eq(self.network().species_ids().take(first.len())) {
            return;
        }
        let mut old = std::mem::take(&mut self.protocol.network);
        let new = &mut self.protocol.network;
        for &species in first {
            new.intern(old.name(species));
        }
        let ids: Vec<_> = old.species().iter().map(|name| new.intern(name)).collect();
        new.reactions = std::mem::take(&mut old.reactions);
        let terms =
            new.reactions.iter_mut().flat_map(|each| each.reactants.iter_mut().chain(&mut each.products));
        let amounts = self.initial.iter_mut().flatten().map(|(species, _)| species);
        for species in terms.map(|(species, _)| species).chain(amounts) {
            *species = ids[species.index()];
        }
    }
}

/// Stages from the names of their targets, given the name of each reaction.
pub(super) fn policy<'a>(
    reactions: impl Iterator<Item = &'a str>,
    stages: impl Iterator<Item = (String, impl Iterator<Item = &'a str>)>,
) -> Step<Vec<Stage>> {
    let mut unclaimed = rustc_hash::FxHashMap::default();
    for (name, id) in reactions.zip((0..).map(ReactionId)) {
        if unclaimed.insert(name, Some(id)).is_some() {
            return Err(Diagnostic::error(format!("two reactions are named `{name}`")));
        }
    }
    let mut claim = |name: &str| match unclaimed.get_mut(name).map(Option::take) {
        Some(Some(id)) => Ok(id),
        Some(None) => Err(Diagnostic::error(format!("`{name}` is a target twice, but stages are disjoint"))),
        None => Err(Diagnostic::error(format!("a stage names `{name}`, and there is no such reaction"))),
    };
    stages
        .map(|(name, targets)| Ok(Stage { name, targets: targets.map(&mut claim).collect::<Step<_>>()? }))
        .collect()
}

/// Independent errors, of which the first few are reported together.
#[derive(Default)]
pub(super) struct Errors(Vec<Diagnostic>);

impl Errors {
    /// Keeps the errors of a step, and gives up once there are many.
    pub fn note<E: Into<Error>>(&mut self, step: std::result::Result<(), E>) -> Result<()> {
        const MOST: usize = 10;
        self.0.extend(step.err().into_iter().flat_map(|error| error.into().0));
        if self.0.len() >= MOST || self.0.last().is_some_and(|last| last.message().starts_with(TOO_LARGE)) {
            self.stop()?;
        }
        Ok(())
    }

    /// Fails if there was any error.
    pub fn stop(&mut self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(Error(std::mem::take(&mut self.0))) }
    }
}

const TOO_LARGE: &str = "the network is past the limit of";

/// Refuses to add one more to `count` things.
pub(super) fn within_limit(count: usize, limit: usize, what: &str) -> Step<()> {
    if count < limit {
        return Ok(());
    }
    Err(Diagnostic::error(format!("{TOO_LARGE} {} million {what}", limit / 1_000_000)))
}

pub(super) fn usable_rate(rate: f64) -> Step<()> {
    if rate > 0.0 && rate.is_normal() {
        return Ok(());
    }
    Err(if rate <= 0.0 {
        Diagnostic::error("a rate must be above 0")
            .help("verdicts take every reaction as possible, so remove one that never fires")
    } else {
        Diagnostic::error("this rate is beyond the range of 1e-307 to 1e308")
    })
}

/// `B + A + B` as `2 B + A`.
pub(super) fn merged(terms: Molecules) -> Step<Molecules> {
    match terms[..] {
        [] | [_] => return Ok(terms),
        [(first, _), (second, _)] if first != second => return Ok(terms),
        _ => {}
    }
    let mut places = rustc_hash::FxHashMap::default();
    let mut sums = Molecules::with_capacity(terms.len());
    for (species, count) in terms {
        let place = *places.entry(species).or_insert_with(|| {
            sums.push((species, 0));
            sums.len() - 1
        });
        sums[place].1 += count;
        if sums[place].1 > limits::CONSTANT {
            return Err(Diagnostic::error("the coefficients of one species add up past the limit of 1e18"));
        }
    }
    Ok(sums)
}
