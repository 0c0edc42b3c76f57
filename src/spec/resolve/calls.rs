//! The built-in functions, and the expansion of definitions.

use std::ops::Range;

use num_traits::{Signed, ToPrimitive};

use super::value::{Number, Truth, Value};
use super::{Frame, Resolver};
use crate::diagnostic::Diagnostic;
use crate::spec::scope::Namespace;
use crate::spec::{Formula, Role, Term};
use crate::syntax::tree::{Call, Expr, Kind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BuiltIn {
    Present,
    Absent,
    Initial,
    Min,
    Max,
    Abs,
    AtLeast,
    AtMost,
    ExactlyOne,
}

/// Each built-in's name and parameters. After `...` the last parameter may repeat.
const BUILT_INS: [(&str, &[&str], BuiltIn); 9] = [
    ("present", &["x"], BuiltIn::Present),
    ("absent", &["x"], BuiltIn::Absent),
    ("initial", &["x"], BuiltIn::Initial),
    ("min", &["t", "..."], BuiltIn::Min),
    ("max", &["t", "..."], BuiltIn::Max),
    ("abs", &["t"], BuiltIn::Abs),
    ("at_least", &["k", "p", "..."], BuiltIn::AtLeast),
    ("at_most", &["k", "p", "..."], BuiltIn::AtMost),
    ("exactly_one", &["p", "..."], BuiltIn::ExactlyOne),
];

pub(super) enum Callee {
    BuiltIn(BuiltIn),
    Defined(usize),
}

impl Resolver<'_> {
    /// What a call names, if that exists and takes so many arguments.
    pub(super) fn callee(&mut self, call: &Call, at: &Range<usize>) -> Option<Callee> {
        let scope = self.scope;
        let name = scope.symbols.text(call.function.symbol);
        let given = call.arguments.len();
        let parameters: Vec<&str> =
            match self.definition(Namespace::Function, call.function.symbol, &call.function.at)? {
                Some(index) if scope.definitions[index].1.parameters.len() == given => {
                    return Some(Callee::Defined(index));
                }
                Some(index) => scope.definitions[index]
                    .1
                    .parameters
                    .iter()
                    .map(|name| scope.symbols.text(name.symbol))
                    .collect(),
                None => match BUILT_INS.iter().find(|(known, ..)| *known == name) {
                    Some((_, [fixed @ .., "..."], function)) if given >= fixed.len() => {
                        return Some(Callee::BuiltIn(*function));
                    }
                    Some((_, parameters, function)) if given == parameters.len() => {
                        return Some(Callee::BuiltIn(*function));
                    }
                    Some((_, parameters, _)) => parameters.to_vec(),
                    None => return self.unknown_function(call),
                },
            };
        let name = scope.show(call.function.symbol);
        let cause = format!("`{name}` cannot take {given} argument{}", if given == 1 { "" } else { "s" });
        self.refuse(at, cause, format!("write `{name}({})`", crate::syntax::abridge(&parameters.join(", "))))
    }

    fn unknown_function<T>(&mut self, call: &Call) -> Option<T> {
        self.report(&call.function.at, |this, place| {
            let name = this.scope.show(call.function.symbol);
            let known = BUILT_INS.iter().map(|(name, ..)| *name).chain(this.scope.names(Namespace::Function));
            Diagnostic::error(format!("there is no function `{name}`"))
                .at(place, "")
                .suggest(&name, known)
                .help(format!(
                    "define it with `def`, or multiply with `{name}*(...)`; `crnc stdlib` lists the prelude"
                ))
        })
    }

    pub(super) fn call(&mut self, call: &Call, at: &Range<usize>) -> Option<Value> {
        let arguments = &call.arguments[..];
        let function = match self.callee(call, at)? {
            Callee::BuiltIn(function) => function,
            Callee::Defined(index) => {
                let arguments = self.each(arguments, Self::value)?;
                return self.expand(index, arguments, at);
            }
        };
        match function {
            BuiltIn::Present => self.presence(&arguments[0]).map(Value::Truth),
            BuiltIn::Absent => self.presence(&arguments[0]).map(|truth| Value::Truth(!truth)),
            BuiltIn::Initial => self.initial(&arguments[0], at).map(Value::Number),
            BuiltIn::Min | BuiltIn::Max => {
                self.extreme(function == BuiltIn::Min, arguments).map(Value::Number)
            }
            BuiltIn::Abs => self.magnitude(&arguments[0]).map(Value::Number),
            BuiltIn::AtLeast => self.counting(Formula::AtLeast, arguments).map(Value::Truth),
            BuiltIn::AtMost => self.counting(Formula::AtMost, arguments).map(Value::Truth),
            BuiltIn::ExactlyOne => {
                Some(Value::Truth(Truth::join(self.each(arguments, Self::truth)?, Formula::ExactlyOne)))
            }
        }
    }

    /// The body of a definition, in the scope where it was written.
    pub(super) fn expand(&mut self, index: usize, arguments: Vec<Value>, at: &Range<usize>) -> Option<Value> {
        if let Some(known) = self.constants.get(&index) {
            let known = known.clone()?;
            return self.spend(known.size().nodes, at).map(|()| known);
        }
        let (file, definition) = &self.scope.definitions[index];
        let arguments = definition.parameters.iter().map(|name| name.symbol).zip(arguments).collect();
        let is_outermost = self.outermost_use.is_none();
        if is_outermost {
            self.outermost_use = Some(self.span(at));
        }
        let caller = std::mem::replace(&mut self.frame, Frame { file: *file, arguments });
        let value = self.value(&definition.body);
        self.frame = caller;
        self.outermost_use.take_if(|_| is_outermost);
        value
    }

    fn presence(&mut self, argument: &Expr) -> Option<Truth> {
        let number = self.number(argument)?;
        if let Term::Count(variable) = number.term {
            return Some(Truth { formula: Formula::Present(variable), size: number.size });
        }
        let fix = format!("compare it, as in `{} > 0`", self.show(&argument.at));
        self.refuse(&argument.at, "only an input can be present or absent", fix)
    }

    fn initial(&mut self, argument: &Expr, at: &Range<usize>) -> Option<Number> {
        match argument.kind {
            _ if self.role != Role::Goal => {
                self.refuse(at, "`initial` belongs only in a goal", "here a name alone is its starting count")
            }
            Kind::Name(name) => self.input(name, true, &argument.at),
            _ => self.refuse(
                &argument.at,
                "`initial` takes the name of a species",
                "write `initial(A) + initial(B)`",
            ),
        }
    }

    fn extreme(&mut self, is_min: bool, arguments: &[Expr]) -> Option<Number> {
        let parts = self.each(arguments, Self::number)?;
        let Some(constants) = parts.iter().map(Number::as_constant).collect::<Option<Vec<_>>>() else {
            return Some(Number::join(parts, if is_min { Term::Min } else { Term::Max }));
        };
        let extreme = if is_min { constants.into_iter().min() } else { constants.into_iter().max() };
        extreme.cloned().map(Number::constant)
    }

    fn magnitude(&mut self, argument: &Expr) -> Option<Number> {
        let number = self.number(argument)?;
        Some(match number.as_constant() {
            Some(value) => Number::constant(value.abs()),
            None => number.wrap(Term::Abs),
        })
    }

    fn counting(&mut self, join: fn(u64, Vec<Formula>) -> Formula, arguments: &[Expr]) -> Option<Truth> {
        let bound = self.value(&arguments[0]).and_then(|bound| {
            let whole = match &bound {
                Value::Number(number) => number.as_constant().filter(|value| value.is_integer()),
                Value::Truth(_) => None,
            };
            whole.and_then(|value| value.numer().to_u64()).or_else(|| {
                let cause = "the first argument says how many, so it must be a whole constant from 0 up";
                self.refuse(&arguments[0].at, cause, "write it as in `at_least(2, a > 3, b > 3, c > 3)`")
            })
        });
        let (parts, bound) = (self.each(&arguments[1..], Self::truth)?, bound?);
        Some(Truth::join(parts, |parts| join(bound, parts)))
    }
}
