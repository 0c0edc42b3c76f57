//! From syntax trees to a [`Spec`]: expands definitions, checks types and folds constants.
//!
//! A step that fails records its error and gives `None`, and its siblings are still tried.

mod arithmetic;
mod calls;
mod comparison;
mod definitions;
mod names;
mod value;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{FileId, Scope};
use super::{Formula, Program, Role, Spec, Term, Variable, VariableId, reference};
use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::limits;
use crate::limits::MOST_ERRORS;
use crate::syntax::tree::{Connective, Expr, Kind, Symbol};
use crate::syntax::{self, MOST_STEPS, abridge, too_many_terms};
use value::{Number, Size, Truth, Value};

/// The tallest tree that the limit on nesting admits: a level may hold every connective.
const MOST_HEIGHT: usize = 7 * limits::NESTING;

pub(super) fn resolve(scope: &Scope, role: Role) -> Result<Program> {
    let decision = scope.decision.as_ref().expect("a scope without a decision is refused");
    let mut resolver = Resolver {
        scope,
        role,
        allowed: scope
            .allowed
            .as_ref()
            .map(|names| names.iter().filter_map(|name| scope.symbols.find(name)).collect()),
        frame: Frame { file: FileId::MAIN, arguments: FxHashMap::default() },
        outermost_use: None,
        variables: Vec::new(),
        variable_ids: FxHashMap::default(),
        constants: FxHashMap::default(),
        depth: 0,
        steps: 0,
        errors: Vec::new(),
        warnings: Vec::new(),
        reported: FxHashSet::default(),
    };
    resolver.check_declarations();
    let truth = resolver.truth(decision);
    resolver.warn_of_lookalikes();
    let Some(Truth { formula, .. }) = truth.filter(|_| resolver.errors.is_empty()) else {
        return Err(Error(resolver.errors));
    };
    let mut spec = Spec { variables: resolver.variables, formula };
    let place = scope.span(FileId::MAIN, &decision.at);
    let reference = reference::introduce(&mut spec, &place)?;
    Ok(Program { spec, reference, place, warnings: resolver.warnings })
}

/// Where the expression in hand was written, and what the parameters there stand for.
struct Frame {
    file: FileId,
    arguments: FxHashMap<Symbol, Value>,
}

struct Resolver<'a> {
    scope: &'a Scope,
    role: Role,
    allowed: Option<FxHashSet<Symbol>>,
    frame: Frame,
    /// The use of a definition that started the expansion in hand.
    outermost_use: Option<Span>,
    variables: Vec<Variable>,
    /// By name, and whether it is a starting count.
    variable_ids: FxHashMap<(Symbol, bool), VariableId>,
    /// The value of each `const`, by its index among the definitions; `None` for any definition that failed.
    constants: FxHashMap<usize, Option<Value>>,
    depth: usize,
    steps: usize,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// Where the errors start, so that a faulty definition is reported once.
    reported: FxHashSet<(FileId, usize)>,
}

impl<'a> Resolver<'a> {
    fn span(&self, at: &Range<usize>) -> Span {
        self.scope.span(self.frame.file, at)
    }

    fn text(&self, at: &Range<usize>) -> &'a str {
        &self.scope.text(self.frame.file)[at.clone()]
    }

    /// The text at a place, as messages show it.
    fn show(&self, at: &Range<usize>) -> String {
        abridge(self.text(at))
    }

    /// Records an error at a place, unless there is one there already.
    fn report<T>(&mut self, at: &Range<usize>, error: impl FnOnce(&Self, Span) -> Diagnostic) -> Option<T> {
        if self.errors.len() < MOST_ERRORS && self.reported.insert((self.frame.file, at.start)) {
            let error = error(self, self.span(at));
            self.errors.push(match &self.outermost_use {
                Some(place) => error.at(place.clone(), "in this use"),
                None => error,
            });
        }
        None
    }

    fn refuse<T>(
        &mut self,
        at: &Range<usize>,
        cause: impl Into<String>,
        fix: impl std::fmt::Display,
    ) -> Option<T> {
        self.report(at, |_, place| Diagnostic::error(cause).at(place, "").help(fix))
    }

    /// Records that a limit is passed, which ends all further work.
    fn give_up<T>(&mut self, at: &Range<usize>, error: fn(Span) -> Diagnostic) -> Option<T> {
        if self.steps != usize::MAX {
            self.errors.push(error(self.outermost_use.clone().unwrap_or_else(|| self.span(at))));
            self.steps = usize::MAX;
        }
        None
    }

    fn spend(&mut self, steps: usize, at: &Range<usize>) -> Option<()> {
        if self.steps.saturating_add(steps) > MOST_STEPS {
            return self.give_up(at, too_many_terms);
        }
        self.steps += steps;
        (self.errors.len() < MOST_ERRORS).then_some(())
    }

    fn check_size(&mut self, size: Size, at: &Range<usize>) -> Option<()> {
        match size {
            _ if size.terms > limits::TERMS => self.give_up(at, too_many_terms),
            _ if size.height > MOST_HEIGHT => self.give_up(at, syntax::too_deep),
            _ => Some(()),
        }
    }

    /// Goes one level of nesting down.
    fn nested<T>(&mut self, at: &Range<usize>, inner: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        // The slack is for the prelude's definitions, used at the deepest level.
        if self.depth > limits::NESTING + 2 {
            return self.give_up(at, syntax::too_deep);
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Resolves every item, also after one has failed.
    fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut resolve: impl FnMut(&mut Self, I) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut results = Some(Vec::new());
        for item in items {
            match (resolve(self, item), &mut results) {
                (Some(result), Some(results)) => results.push(result),
                _ => results = None,
            }
        }
        results
    }

    fn value(&mut self, expr: &Expr) -> Option<Value> {
        self.spend(1, &expr.at)?;
        let value = match &expr.kind {
            Kind::Number => self.literal(&expr.at).map(Value::Number),
            Kind::Concentration => self.concentration(&expr.at).map(Value::Number),
            Kind::Truth(value) => {
                Some(Value::Truth(Truth { formula: Formula::Constant(*value), size: Size::TERM }))
            }
            Kind::Name(name) => self.name(*name, &expr.at),
            Kind::Call(call) => self.nested(&expr.at, |this| this.call(call, &expr.at)),
            Kind::Group(inner) => self.nested(&expr.at, |this| this.value(inner)),
            Kind::Implied(operands) => self.implied(operands, &expr.at).map(Value::Number),
            Kind::Negate { odd, operand } => self.signed(*odd, operand).map(Value::Number),
            Kind::Product(factors) => self.product(factors).map(Value::Number),
            Kind::Sum(terms) => self.sum(terms, None).map(Value::Number),
            Kind::Compare(comparison) => self.comparison(comparison, &expr.at).map(Value::Truth),
            Kind::Not { odd, operand } => {
                self.truth(operand).map(|truth| Value::Truth(if *odd { !truth } else { truth }))
            }
            Kind::Connect(connective, operands) => self.connect(*connective, operands).map(Value::Truth),
        }?;
        self.check_size(value.size(), &expr.at)?;
        Some(value)
    }

    fn connect(&mut self, connective: Connective, operands: &[Expr]) -> Option<Truth> {
        let join = match connective {
            Connective::And => Formula::And,
            Connective::Xor => Formula::Xor,
            Connective::Or => Formula::Or,
            Connective::Implies => Formula::Implies,
            Connective::Iff => Formula::Iff,
        };
        Some(Truth::join(self.each(operands, Self::truth)?, join))
    }

    fn truth(&mut self, expr: &Expr) -> Option<Truth> {
        match self.value(expr)? {
            Value::Truth(truth) => Some(truth),
            Value::Number(Number { term: Term::Count(variable), size, .. }) => {
                Some(Truth { formula: Formula::Present(variable), size })
            }
            Value::Number(number) => {
                let text = self.show(&expr.at);
                let fix = match number.term {
                    Term::Constant(_) => {
                        format!("compare something with it, as in `x == {text}`, or write `true` or `false`")
                    }
                    _ => format!("compare it, as in `{text} > 0`"),
                };
                self.refuse(&expr.at, format!("`{text}` is a number, but a truth value is wanted here"), fix)
            }
        }
    }

    fn number(&mut self, expr: &Expr) -> Option<Number> {
        match self.value(expr)? {
            Value::Number(number) => Some(number),
            Value::Truth(_) => self.refuse(
                &expr.at,
                format!("`{}` is a truth value, but a number is wanted here", self.show(&expr.at)),
                "count truth values with `at_least(k, p, q, ...)`, and compare them with `iff` or `xor`",
            ),
        }
    }
}
