//! Reading Visual DSD's plain subset: parameters, initial amounts and mass-action reactions.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

use super::settings::{self, Settings};
use super::value::{self, eat_word, word};
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::formats::cursor::{Cursor, Step};
use crate::formats::draft::{self, Draft, Held};
use crate::formats::kinetics::{self, Units};
use crate::network::{Molecules, SpeciesId};
use crate::number::Rational;
use crate::syntax::canonical;

pub(in crate::formats) fn read(source: &Arc<Source>, warnings: &mut Vec<Diagnostic>) -> Result<Draft> {
    let whole = source.whole();
    let (code, comments) = blank_comments(source)?;
    let mut reader = Reader {
        cursor: Cursor::over(&whole, &code),
        comments,
        draft: Draft::default(),
        settings: Settings::default(),
        defined: FxHashSet::default(),
        initials: Vec::new(),
        constants: Vec::new(),
    };
    reader.program(warnings)?;
    Ok(reader.finish()?)
}

/// The text with spaces in place of its comments, and where our directives stand in those.
fn blank_comments(source: &Arc<Source>) -> Step<(String, VecDeque<Range<usize>>)> {
    let text = &source.text;
    let (mut code, mut directives) = (String::with_capacity(text.len()), VecDeque::new());
    let (mut at, mut depth, mut opened) = (0, 0usize, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = if depth == 0 && rest.starts_with("//") {
            let length = rest.find('\n').unwrap_or(rest.len());
            if rest.starts_with("//:") {
                draft::within_limit(directives.len(), draft::MOST_TERMS, "directives")?;
                directives.push_back(at + 3..at + length);
            }
            length
        } else if rest.starts_with("(*") {
            (opened, depth) = (if depth == 0 { at } else { opened }, depth + 1);
            2
        } else if depth > 0 && rest.starts_with("*)") {
            depth -= 1;
            2
        } else if depth > 0 {
            first.len_utf8()
        } else {
            code.push(first);
            at += first.len_utf8();
            continue;
        };
        code.extend(std::iter::repeat_n(' ', length));
        at += length;
    }
    if depth > 0 {
        return Err(Diagnostic::error("this comment is never closed").at(source.span(opened..opened + 2), ""));
    }
    Ok((code, directives))
}

fn starts_operand(cursor: &mut Cursor<'_>) -> bool {
    cursor.rest().starts_with(|c: char| c.is_alphabetic() || c == '"' || c == '<') && !cursor.eat("<->")
}

struct Initial<'a> {
    name: &'a str,
    amount: Rational,
    /// Where it is declared constant.
    constant: Option<Range<usize>>,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    /// Our directives that are still to be taken in.
    comments: VecDeque<Range<usize>>,
    draft: Draft,
    settings: Settings<'a>,
    /// The species that `def` has given a strand.
    defined: FxHashSet<&'a str>,
    initials: Vec<Initial<'a>>,
    /// The file's constant for each reaction.
    constants: Vec<Rational>,
}

impl<'a> Reader<'a> {
    fn unsupported(&mut self, start: usize, what: &str) -> Diagnostic {
        Diagnostic::error(format!("{what} not supported"))
            .at(self.cursor.since(start), "")
            .note("crnc reads Visual DSD's parameters, initial amounts and mass-action reactions")
    }

    fn program(&mut self, warnings: &mut Vec<Diagnostic>) -> Step<()> {
        while eat_word(&mut self.cursor, "directive") {
            self.settings.directive(&mut self.cursor, warnings)?;
        }
        let mut domains = FxHashSet::default();
        while eat_word(&mut self.cursor, "def") {
            self.definition(&mut domains)?;
        }
        let is_enclosed = !self.defined.is_empty() && self.cursor.eat("(");
        self.cursor.eat("|");
        while !self.cursor.at_end() {
            self.take_comments()?;
            self.instruction()?;
            if !self.cursor.eat("|") {
                break;
            }
        }
        if is_enclosed {
            self.cursor.expect(")")?;
        }
        self.refuse_keywords()?;
        if !self.cursor.at_end() {
            return Err(self
                .cursor
                .expected("`|`")
                .help("in Visual DSD `|` separates instructions, and a line end means nothing")
                .note("a `|`, a `{` or a `//` comment marks a file as Visual DSD's; in a .crn, comments start with `#`"));
        }
        self.take_comments()
    }

    fn take_comments(&mut self) -> Step<()> {
        let position = self.cursor.position();
        while let Some(line) = self.comments.pop_front_if(|line| line.start <= position) {
            self.draft.directive_line(&self.cursor.place(line))?;
        }
        Ok(())
    }

    fn refuse_keywords(&mut self) -> Step<()> {
        let (start, mut ahead) = (self.cursor.position(), self.cursor.clone());
        let what = match word(&mut ahead) {
            "module" => "modules are",
            "system" => "systems are",
            "inference" => "inference is",
            "directive" => "a directive after the first instruction is",
            "new" | "dom" if !word(&mut ahead).is_empty() => "domains and strands are",
            "event" if starts_operand(&mut ahead.clone()) => "events are",
            "query" | "predicate" if !word(&mut ahead).is_empty() && ahead.eat("=") => {
                "queries and predicates are"
            }
            _ => return Ok(()),
        };
        self.cursor = ahead;
        Err(self.unsupported(start, what))
    }

    /// `k = 0.1`, or a placeholder `X() = <x>`, whose one domain no other strand has or can bind.
    fn definition(&mut self, domains: &mut FxHashSet<&'a str>) -> Step<()> {
        draft::within_limit(
            self.defined.len() + self.settings.parameters.len(),
            draft::MOST_ITEMS,
            "definitions",
        )?;
        let start = self.cursor.position();
        let name = word(&mut self.cursor);
        if self.cursor.eat("=") {
            let value = self.value()?;
            self.settings.parameters.insert(name, value);
            return Ok(());
        }
        let opens = ["(", ")", "=", "<"].iter().all(|token| self.cursor.eat(token));
        if opens
            && domains.insert(word(&mut self.cursor))
            && self.cursor.eat(">")
            && self.defined.insert(name)
        {
            return Ok(());
        }
        Err(self.unsupported(start, "modules, and strands other than placeholders, are"))
    }

    fn value(&mut self) -> Step<Rational> {
        value::expression(&mut self.cursor, &self.settings.parameters)
    }

    fn instruction(&mut self) -> Step<()> {
        self.refuse_keywords()?;
        let rest = self.cursor.rest();
        let instruction = &rest[..rest.find('|').unwrap_or(rest.len())];
        if instruction.contains("->") { self.reaction() } else { self.initial() }
    }

    fn species(&mut self) -> Step<&'a str> {
        let start = self.cursor.position();
        let name = word(&mut self.cursor);
        if name.is_empty() && ["<", "[", "{"].iter().any(|opening| self.cursor.eat(opening)) {
            return Err(self.unsupported(start, "strands and gates are"));
        } else if name.is_empty() {
            return Err(self.cursor.expected("a species"));
        } else if self.defined.contains(name) {
            self.cursor.expect("(")?;
            self.cursor.expect(")")?;
        }
        Ok(name)
    }

    /// `init X 3`, `3 X`, `3 * X()`, `X()` or `X = {value=3}`.
    fn initial(&mut self) -> Step<()> {
        let start = self.cursor.position();
        let has_keyword = eat_word(&mut self.cursor, "init");
        let mut is_constant = eat_word(&mut self.cursor, "constant");
        let mut ahead = self.cursor.clone();
        let first = word(&mut ahead);
        let (name, mut amount);
        // The older syntax has `constant X 3`.
        let is_name_first =
            is_constant && ahead.rest().starts_with(|c: char| c.is_ascii_digit()) && !first.is_empty();
        if has_keyword || is_name_first || ahead.eat("=") {
            name = self.species()?;
            self.cursor.eat("=");
            amount = if self.cursor.rest().starts_with('{') { Rational::zero() } else { self.value()? };
        } else if self.defined.contains(first)
            || (first.is_empty() && ahead.rest().starts_with(['<', '[', '{']))
        {
            (name, amount) = (self.species()?, Rational::one());
        } else {
            amount = self.value()?;
            let _ = self.cursor.eat("*") || eat_word(&mut self.cursor, "of");
            name = self.species()?;
        }
        if self.cursor.eat("{") {
            let parameters = &self.settings.parameters;
            settings::entries(&mut self.cursor, "}", |cursor| {
                let start = cursor.position();
                match word(cursor) {
                    "value" if cursor.eat("=") => amount = value::expression(cursor, parameters)?,
                    "constant" if cursor.eat("=") => is_constant |= word(cursor) != "false",
                    "time" => {
                        return Err(Diagnostic::error("events are not supported").at(cursor.since(start), ""));
                    }
                    _ => {
                        return Err(Diagnostic::error("spatial amounts are not supported")
                            .at(cursor.since(start), ""));
                    }
                }
                Ok(())
            })?;
        }
        if self.cursor.eat("@") {
            return Err(self.unsupported(start, "events (`@`) are"));
        }
        draft::within_limit(self.initials.len(), draft::MOST_ITEMS, "initial amounts")?;
        self.initials.push(Initial {
            name,
            amount,
            constant: is_constant.then(|| self.cursor.since(start).range),
        });
        Ok(())
    }

    fn side(&mut self) -> Step<Molecules> {
        let mut terms = Molecules::new();
        let rest = self.cursor.rest();
        if rest.starts_with("<->") || !rest.starts_with(|c: char| c.is_alphanumeric() || c == '<') {
            return Ok(terms);
        }
        loop {
            self.refuse_keywords()?;
            let start = self.cursor.position();
            let (count, name) = (self.cursor.coefficient()?, self.species()?);
            if self.cursor.eat("(") {
                return Err(self.unsupported(start, "modules are"));
            }
            self.draft.add_term(&mut terms, &canonical(name), count)?;
            if !self.cursor.eat("+") {
                return Ok(terms);
            }
        }
    }

    /// `{k}`, if it is there.
    fn rate(&mut self) -> Step<Option<Rational>> {
        let start = self.cursor.position();
        if self.cursor.eat("[") {
            return Err(self.unsupported(start, "rate laws other than mass action are"));
        }
        if !self.cursor.eat("{") {
            return Ok(None);
        }
        let rate = self.value()?;
        // The comma of `<->{a, b}` is left for the caller.
        if !self.cursor.rest().starts_with(',') {
            self.cursor.expect("}")?;
        }
        Ok(Some(rate))
    }

    /// `C ~ A + B ->{k} D`, where the catalysts and the rate are optional; or with `<->{a}{b}`.
    fn reaction(&mut self) -> Step<()> {
        let start = self.cursor.position();
        if !self.defined.is_empty() {
            eat_word(&mut self.cursor, "rxn");
        }
        let first = self.side()?;
        let (catalysts, reactants) =
            if self.cursor.eat("~") { (first, self.side()?) } else { (Vec::new(), first) };
        let reversible = self.cursor.eat("<->");
        if !reversible {
            self.cursor.expect("->")?;
        }
        let forward = self.rate()?;
        let backward = match &forward {
            Some(_) if reversible && self.cursor.eat(",") => {
                Some((self.value()?, self.cursor.expect("}")?).0)
            }
            Some(_) if reversible => Some(self.rate()?.ok_or_else(|| self.cursor.expected("a second rate"))?),
            _ => None,
        };
        let [reactants, products] = [reactants, self.side()?].map(|side| [&catalysts[..], &side].concat());
        let back = reversible.then(|| (products.clone(), reactants.clone(), backward));
        for (from, to, rate) in [(reactants, products, forward)].into_iter().chain(back) {
            let place = |error: Diagnostic| error.at(self.cursor.since(start), "");
            let id = self.draft.react(from, to, None).map_err(place)?;
            let orderings = kinetics::orderings(self.draft.network().reaction(id)).map_err(place)?;
            let rate = rate.unwrap_or_else(Rational::one);
            self.constants.push(if self.settings.counts_sets() { rate / orderings } else { rate });
        }
        Ok(())
    }

    fn finish(mut self) -> Step<Draft> {
        let mut amounts: BTreeMap<SpeciesId, Rational> = BTreeMap::new();
        let mut held = Held::new();
        for Initial { name, amount, constant } in self.initials {
            let species = self.draft.species(&canonical(name))?;
            let sum = amounts.entry(species).or_default();
            *sum = kinetics::bounded(amount + &*sum).ok_or_else(|| {
                Diagnostic::error(format!("the initial amount of `{name}` is beyond the range of numbers"))
            })?;
            held.extend(constant.map(|range| (species, self.cursor.place(range))));
        }
        self.draft.refuse_held(&held, &self.draft.network().reactions)?;
        let (scale, units) = match self.settings.counts_scale(amounts.values().cloned()) {
            Some(scale) => (scale, Units::Counts),
            None => (Rational::one(), self.settings.concentrations()),
        };
        let amounts: Vec<_> =
            amounts.into_iter().map(|(species, amount)| (species, amount * &scale)).collect();
        kinetics::import_amounts(&mut self.draft, &amounts, &units)?;
        for (constant, reaction) in self.constants.iter_mut().zip(&self.draft.network().reactions) {
            if !scale.is_one() {
                *constant *= scale.pow(1 - kinetics::molecularity(&reaction.reactants)?);
            }
        }
        kinetics::import_constants(&mut self.draft, self.constants.into_iter().map(Some), &units)?;
        Ok(self.draft)
    }
}
