//! What a name means: a parameter, a definition or an input.

use std::ops::Range;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Resolver;
use super::value::{Number, Value};
use crate::diagnostic::Diagnostic;
use crate::limits::MOST_ERRORS;
use crate::number;
use crate::spec::scope::{FileId, Namespace};
use crate::spec::{Variable, VariableId};
use crate::syntax::tree::{Expr, Kind, Symbol};
use crate::syntax::{abridge, continues_name, quote};

impl Resolver<'_> {
    pub(super) fn name(&mut self, name: Symbol, at: &Range<usize>) -> Option<Value> {
        if let Some(argument) = self.frame.arguments.get(&name) {
            self.spend(argument.size().nodes, at)?;
            return self.frame.arguments.get(&name).cloned();
        }
        match self.definition(Namespace::Value, name, at)? {
            Some(index) => self.nested(at, |this| this.expand(index, Vec::new(), at)),
            None => self.input(name, false, at).map(Value::Number),
        }
    }

    /// The definition that a name means here, if any. It fails if there are two.
    pub(super) fn definition(
        &mut self,
        namespace: Namespace,
        name: Symbol,
        at: &Range<usize>,
    ) -> Option<Option<usize>> {
        match self.scope.lookup(self.frame.file, namespace, name)[..] {
            [] => Some(None),
            [index] => Some(Some(index)),
            [first, second, ..] => self.report(at, |this, place| {
                Diagnostic::error(format!("two used files define `{}`", this.scope.show(name)))
                    .at(place, "")
                    .at(this.scope.place_of(first), "one")
                    .at(this.scope.place_of(second), "the other")
                    .help("rename one of them")
            }),
        }
    }

    pub(super) fn variable(&mut self, name: Symbol, initial: bool) -> VariableId {
        *self.variable_ids.entry((name, initial)).or_insert_with(|| {
            self.variables.push(Variable { name: self.scope.symbols.text(name).to_owned(), initial });
            VariableId(self.variables.len() as u32 - 1)
        })
    }

    pub(super) fn input(&mut self, name: Symbol, initial: bool, at: &Range<usize>) -> Option<Number> {
        if !self.variable_ids.contains_key(&(name, initial)) {
            self.check_input(name, at)?;
            if let Some(whole) =
                self.hyphenated(at).filter(|whole| self.allowed.is_none() && looks_like_one_name(whole))
            {
                let (whole, difference) = (abridge(whole), abridge(whole).replace('-', " - "));
                let fix = format!("write \"{whole}\" in quotes for one name, or `{difference}` to subtract");
                self.warn(at, format!("`{whole}` is a subtraction"), fix);
            }
        }
        Some(Number::count(self.variable(name, initial)))
    }

    /// Refuses a name that cannot be an input.
    pub(super) fn check_input(&mut self, name: Symbol, at: &Range<usize>) -> Option<()> {
        let scope = self.scope;
        if let Some(&index) = scope.lookup(FileId::MAIN, Namespace::Value, name).first() {
            return self.report(at, |_, place| {
                Diagnostic::error(format!("`{}` is defined where this file cannot see it", scope.show(name)))
                    .at(place, "")
                    .at(scope.place_of(index), "defined here")
                    .help("pass it as a parameter, or define it in a file that this one uses")
            });
        }
        if self.allowed.as_ref().is_none_or(|allowed| allowed.contains(&name)) {
            return Some(());
        }
        self.report(at, |this, place| {
            let (shown, inputs) = (scope.show(name), scope.allowed.as_deref().unwrap_or_default());
            let cause =
                if scope.is_lone { "is not a species that may be named here" } else { "is not declared" };
            let error = Diagnostic::error(format!("`{shown}` {cause}")).at(place, "");
            if let Some(whole) = this.hyphenated(at).filter(|whole| inputs.iter().any(|input| input == whole))
            {
                return error.help(format!("without quotes this is a subtraction; write {}", quote(whole)));
            }
            let known: Vec<_> =
                inputs.iter().map(String::as_str).chain(scope.names(Namespace::Value)).collect();
            let error = error.suggest(scope.symbols.text(name), known);
            if scope.is_lone {
                let names: Vec<_> = inputs.iter().take(30).map(|input| quote(input)).collect();
                error.note(format!("the names are: {}", abridge(&names.join(", "))))
            } else {
                error.help(format!("to make it an input, add `input {shown}`"))
            }
        })
    }

    /// The text of `IL-6`, given the place of `IL`.
    fn hyphenated(&self, at: &Range<usize>) -> Option<&str> {
        const LONGEST: usize = 100;
        let text = &self.scope.text(self.frame.file)[at.start..];
        let text = &text[..text.floor_char_boundary(LONGEST)];
        let whole = text.split(|c| c != '-' && !continues_name(c)).next()?.trim_end_matches('-');
        let follows_dash = self.scope.text(self.frame.file)[..at.start].ends_with('-');
        (whole.len() > at.len() && !follows_dash).then_some(whole)
    }

    fn warn(&mut self, at: &Range<usize>, cause: String, fix: String) {
        if self.warnings.len() < MOST_ERRORS {
            self.warnings.push(Diagnostic::warning(cause).at(self.span(at), "").help(fix));
        }
    }

    /// Refuses `10 nm` and `5 ng`, which would otherwise be products with a new input.
    pub(super) fn check_unit(&mut self, literal: &Expr, operand: &Expr) -> Option<()> {
        let Kind::Name(name) = operand.kind else { return Some(()) };
        let unit = self.text(&operand.at);
        let is_known = || {
            self.frame.arguments.contains_key(&name)
                || self.variable_ids.contains_key(&(name, false))
                || self.allowed.as_ref().is_some_and(|allowed| allowed.contains(&name))
                || !self.scope.lookup(self.frame.file, Namespace::Value, name).is_empty()
        };
        if unit != "M" && !looks_like_unit(unit) || is_known() {
            return Some(());
        }
        let fix = format!(
            "the units are {}; for a multiple of an input, write `{}*{unit}`",
            number::UNITS,
            self.show(&literal.at)
        );
        if unit == "M" && !self.scope.has_concentrations {
            self.warn(&operand.at, "`M` is read as an input, not as molar".into(), fix);
            return Some(());
        }
        self.refuse(&operand.at, format!("`{unit}` is not a unit of concentration"), fix)
    }

    /// Warns of two inputs that differ only as text pasted from a paper does: by a ligature or a font.
    pub(super) fn warn_of_lookalikes(&mut self) {
        if self.variables.iter().all(|variable| variable.name.is_ascii()) {
            return;
        }
        let mut by_look = FxHashMap::default();
        let pairs = self.variables.iter().filter_map(|Variable { name, .. }| {
            by_look
                .insert(name.nfkc().collect::<String>(), name)
                .filter(|other| *other != name)
                .map(|other| [other, name])
        });
        self.warnings.extend(pairs.take(MOST_ERRORS).map(|pair| {
            let [first, second] = pair.map(|name| abridge(&name.escape_default().to_string()));
            Diagnostic::warning(format!("two inputs look like `{}`", abridge(pair[0])))
                .note(format!("they are spelt {first} and {second}"))
                .help("if they are one, type them the same way")
        }));
    }
}

/// `IL-6` and `TNF-α` do; `x-1` and `sick-healthy` do not.
fn looks_like_one_name(text: &str) -> bool {
    text.split_once('-').is_some_and(|(before, after)| {
        let is_word =
            |part: &str| part.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_');
        let is_short = |part: &str| part.chars().filter(|c| c.is_alphabetic()).count() < 2;
        if after.starts_with(|c: char| c.is_ascii_digit()) {
            !is_short(before)
        } else {
            !(is_word(before) && is_word(after) || is_short(before) && is_short(after))
        }
    })
}

fn looks_like_unit(name: &str) -> bool {
    let mut letters = name.chars();
    let (prefix, rest) = (letters.next().unwrap_or_default(), letters.as_str());
    let is_scale = "pnumµμPNU".contains(prefix);
    prefix.is_lowercase() && rest == "M"
        || is_scale && ["m", "M", "mol", "Mol", "molar"].contains(&rest)
        || is_scale && prefix.is_lowercase() && ["g", "L", "l"].contains(&rest)
        || ["mol", "molar", "fmol", "molecules", "copies"].contains(&name)
        || ["femto", "pico", "nano", "micro", "milli"]
            .iter()
            .any(|scale| name.strip_prefix(scale) == Some("molar"))
}
