//! From a spec to nodes: fractions are cleared, and `min`, `max` and `abs` go by cases.
//!
//! A threshold is monotone in each of them, so `s + max(a, b) >= 0` is `s + a >= 0 or s + b >= 0`,
//! whichever of `a` and `b` is greater. Only under a remainder does a case need a guard.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::builder::{Builder, FALSE, TRUE};
use super::{Atom, InputId, Literal, Predicate, Sum};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::number::{self, Rational};
use crate::spec::{Formula, Relation, Spec, Term};
use crate::syntax::{MOST_STEPS, past_limit, too_many_terms};

/// A failure is the error to show at the predicate's place.
type Lowered<T> = Result<T, fn(Span) -> Diagnostic>;

/// Fractions larger than this are past the limit on constants, and would be slow to go on with.
const MOST_BITS: u64 = 256;

pub(super) fn lower(spec: &Spec) -> Lowered<Predicate> {
    let mut lowering = Lowering { builder: Builder::new(&[]), terms: 0, steps: 0 };
    let root = lowering.formula(&spec.formula)?;
    Ok(lowering.builder.finish(root, spec.variables.iter().map(|variable| variable.name.clone()).collect()))
}

/// A sum in the making.
#[derive(Clone, Default)]
struct Form<'a> {
    atoms: Vec<(Atom, Rational)>,
    constant: Rational,
    /// Multiples of terms that are still to be split into cases.
    open: Vec<(Rational, &'a Term)>,
}

/// A sum, and the condition under which it is the value of something.
type Case = (Literal, Sum);

struct Lowering {
    builder: Builder,
    terms: usize,
    steps: usize,
}

impl Lowering {
    fn formula(&mut self, formula: &Formula) -> Lowered<Literal> {
        let mut parts = match formula {
            Formula::Constant(value) => return Ok(Builder::constant(*value)),
            Formula::Present(input) => return Ok(self.builder.present(InputId(input.0))),
            Formula::Compare(left, relation, right) => return self.comparison(left, *relation, right),
            Formula::Congruent(left, right, modulus) => {
                let form = self.difference(left, right)?;
                return self.by_cases(form, |builder, sum| builder.congruence(sum, (*modulus).into()));
            }
            Formula::Not(part) => return Ok(!self.formula(part)?),
            _ => formula.parts().iter().map(|part| self.formula(part)).collect::<Lowered<Vec<_>>>()?,
        };
        let (builder, count) = (&mut self.builder, parts.len());
        Ok(match formula {
            Formula::Or(_) => builder.or(parts),
            Formula::Xor(_) => builder.xor(parts),
            Formula::Iff(_) => builder.xor(parts).negated_if(count % 2 == 0),
            Formula::Implies(_) => {
                parts[count - 1] = !parts[count - 1];
                !builder.and(parts)
            }
            Formula::AtLeast(least, _) => builder.at_least(*least, parts),
            Formula::AtMost(most, _) => !builder.at_least(most + 1, parts),
            Formula::ExactlyOne(_) if count <= 2 => builder.xor(parts),
            Formula::ExactlyOne(_) => {
                let bounds = [builder.at_least(1, parts.clone()), !builder.at_least(2, parts)];
                builder.and(bounds)
            }
            _ => builder.and(parts),
        })
    }

    fn comparison(&mut self, left: &Term, relation: Relation, right: &Term) -> Lowered<Literal> {
        let literal = match relation {
            Relation::AtLeast | Relation::Less => self.at_least(left, right)?,
            Relation::AtMost | Relation::Greater => self.at_least(right, left)?,
            Relation::Equal | Relation::Unequal => {
                let form = self.difference(left, right)?;
                if form.open.iter().all(|(_, term)| matches!(term, Term::Remainder(..))) {
                    self.by_cases(form, Builder::equality)?
                } else {
                    // The two halves have the same terms, which count once.
                    let before = self.terms;
                    let above = self.not_negative(form)?;
                    self.terms = before;
                    let below = self.at_least(right, left)?;
                    self.builder.and([above, below])
                }
            }
        };
        Ok(literal.negated_if(matches!(relation, Relation::Less | Relation::Greater | Relation::Unequal)))
    }

    fn at_least(&mut self, left: &Term, right: &Term) -> Lowered<Literal> {
        let form = self.difference(left, right)?;
        self.not_negative(form)
    }

    /// A test of a sum, applied to whichever case of the form holds.
    fn by_cases(&mut self, form: Form, test: impl Fn(&mut Builder, Sum) -> Literal) -> Lowered<Literal> {
        let mut alternatives = Vec::new();
        for (guard, sum) in self.cases(form)? {
            let holds = test(&mut self.builder, sum);
            alternatives.push(self.builder.and([guard, holds]));
        }
        Ok(self.builder.or(alternatives))
    }

    fn difference<'a>(&mut self, left: &'a Term, right: &'a Term) -> Lowered<Form<'a>> {
        let mut form = Form::default();
        self.add(&mut form, &Rational::one(), left)?;
        self.add(&mut form, &-Rational::one(), right)?;
        Ok(form)
    }

    fn spend(&mut self, steps: usize) -> Lowered<()> {
        self.steps += steps;
        if self.steps > MOST_STEPS { Err(too_many_terms) } else { Ok(()) }
    }

    /// Adds a multiple of a term, as far as that takes no cases.
    fn add<'a>(&mut self, form: &mut Form<'a>, factor: &Rational, term: &'a Term) -> Lowered<()> {
        self.spend(1)?;
        match term {
            _ if factor.is_zero() => {}
            Term::Constant(value) => form.constant = bounded(&form.constant + factor * value)?,
            Term::Count(input) => form.atoms.push((Atom::Input(InputId(input.0)), factor.clone())),
            Term::Sum(parts) => parts.iter().try_for_each(|part| self.add(form, factor, part))?,
            Term::Scaled(inner, part) => self.add(form, &bounded(factor * inner)?, part)?,
            Term::Min(parts) | Term::Max(parts) if parts.len() == 1 => self.add(form, factor, &parts[0])?,
            Term::Abs(part) if self.is_never_negative(part)? => self.add(form, factor, part)?,
            Term::Remainder(part, modulus) => {
                let mut inner = Form::default();
                self.add(&mut inner, &Rational::one(), part)?;
                if inner.open.is_empty() {
                    // What is under the remainder counts as terms in its place.
                    let sum = self.cleared(inner)?;
                    let remainder = self.builder.remainder(sum, (*modulus).into());
                    self.terms -= remainder.terms.len().min(self.terms);
                    form.add_sum(factor, &remainder)?;
                } else {
                    form.open.push((factor.clone(), term));
                }
            }
            Term::Min(_) | Term::Max(_) | Term::Abs(_) => form.open.push((factor.clone(), term)),
        }
        Ok(())
    }

    /// Whether its shape alone shows that.
    fn is_never_negative(&mut self, term: &Term) -> Lowered<bool> {
        self.spend(1)?;
        match term {
            Term::Constant(value) => Ok(!value.is_negative()),
            Term::Count(_) | Term::Remainder(..) | Term::Abs(_) => Ok(true),
            Term::Scaled(factor, part) => Ok(!factor.is_negative() && self.is_never_negative(part)?),
            Term::Sum(parts) | Term::Min(parts) => {
                parts.iter().try_fold(true, |all, part| Ok(all && self.is_never_negative(part)?))
            }
            Term::Max(parts) => {
                parts.iter().try_fold(false, |any, part| Ok(any || self.is_never_negative(part)?))
            }
        }
    }

    /// A copy of the form to go on with, unless its cases are sure to pass the limit.
    fn branch<'a>(&mut self, form: &Form<'a>) -> Lowered<Form<'a>> {
        self.spend(1 + form.atoms.len() + form.open.len())?;
        if form.open.len() > limits::TERMS.ilog2() as usize { Err(too_many_terms) } else { Ok(form.clone()) }
    }

    /// `form >= 0`.
    fn not_negative(&mut self, mut form: Form) -> Lowered<Literal> {
        let Some((factor, term)) = form.open.pop() else {
            let sum = self.cleared(form)?;
            return Ok(self.builder.threshold(sum));
        };
        let mut parts = Vec::new();
        if let Term::Remainder(..) = term {
            for (guard, sum) in self.cases_of(term)? {
                let mut case = self.branch(&form)?;
                case.add_sum(&factor, &sum)?;
                let holds = self.not_negative(case)?;
                parts.push(self.builder.and([guard, holds]));
            }
            return Ok(self.builder.or(parts));
        }
        for (sign, part) in candidates(term) {
            let mut case = self.branch(&form)?;
            self.add(&mut case, &(&factor * sign), part)?;
            parts.push(self.not_negative(case)?);
        }
        let is_greatest = matches!(term, Term::Min(_)) == factor.is_negative();
        Ok(if is_greatest { self.builder.or(parts) } else { self.builder.and(parts) })
    }

    /// The values of a whole form. The guards cover every start, and where two hold their sums agree.
    fn cases(&mut self, mut form: Form) -> Lowered<Vec<Case>> {
        let Some((factor, term)) = form.open.pop() else { return Ok(vec![(TRUE, self.cleared(form)?)]) };
        let mut cases = Vec::new();
        for (guard, sum) in self.cases_of(term)? {
            let mut case = self.branch(&form)?;
            case.add_sum(&factor, &sum)?;
            self.add_guarded(&mut cases, guard, case)?;
        }
        Ok(cases)
    }

    fn add_guarded(&mut self, cases: &mut Vec<Case>, guard: Literal, form: Form) -> Lowered<()> {
        for (inner, sum) in self.cases(form)? {
            self.spend(
                self.builder.node(guard).children().len() + self.builder.node(inner).children().len(),
            )?;
            let guard = self.builder.and([guard, inner]);
            cases.extend((guard != FALSE).then_some((guard, sum)));
        }
        Ok(())
    }

    /// The values of an open term.
    fn cases_of(&mut self, term: &Term) -> Lowered<Vec<Case>> {
        if let Term::Remainder(part, modulus) = term {
            let mut form = Form::default();
            self.add(&mut form, &Rational::one(), part)?;
            let cases = self.cases(form)?.into_iter();
            return Ok(cases
                .map(|(guard, sum)| (guard, self.builder.remainder(sum, (*modulus).into())))
                .collect());
        }
        let candidates = candidates(term);
        let direction = number::integer(if matches!(term, Term::Min(_)) { -1 } else { 1 });
        let mut cases = Vec::new();
        for (index, (sign, part)) in candidates.iter().enumerate() {
            // The first of the best wins, so that two candidates share one comparison.
            let mut wins = Vec::new();
            for other in (0..candidates.len()).filter(|&other| other != index) {
                let ((first_sign, first), (second_sign, second)) =
                    (&candidates[index.min(other)], &candidates[index.max(other)]);
                let mut lead = Form::default();
                self.add(&mut lead, &(&direction * first_sign), first)?;
                self.add(&mut lead, &-(&direction * second_sign), second)?;
                wins.push(self.not_negative(lead)?.negated_if(other < index));
            }
            let (guard, mut form) = (self.builder.and(wins), Form::default());
            self.add(&mut form, sign, part)?;
            self.add_guarded(&mut cases, guard, form)?;
        }
        Ok(cases)
    }

    /// A form without open terms, times the least number that makes it whole.
    fn cleared(&mut self, mut form: Form) -> Lowered<Sum> {
        self.terms += form.atoms.len();
        if self.terms > limits::TERMS {
            return Err(too_many_terms);
        }
        form.atoms.sort_by_key(|term| term.0);
        let mut merged = Vec::new();
        let mut scale = form.constant.denom().clone();
        for run in form.atoms.chunk_by(|a, b| a.0 == b.0) {
            let coefficient =
                run[1..].iter().try_fold(run[0].1.clone(), |total, term| bounded(total + &term.1))?;
            if !coefficient.is_integer() {
                scale = bounded(number::integer(scale.lcm(coefficient.denom())))?.to_integer();
            }
            merged.push((run[0].0, coefficient));
        }
        let whole = |value: &Rational| -> Lowered<i128> {
            let value: BigInt = value.numer() * (&scale / value.denom());
            value.to_i128().filter(|value| value.unsigned_abs() <= limits::CONSTANT.into()).ok_or(past_limit)
        };
        let terms = merged
            .iter()
            .map(|(atom, coefficient)| Ok((*atom, whole(coefficient)?)))
            .collect::<Lowered<_>>()?;
        Ok(Sum::new(terms, whole(&form.constant)?))
    }
}

impl Form<'_> {
    fn add_sum(&mut self, factor: &Rational, sum: &Sum) -> Lowered<()> {
        self.atoms.extend(
            sum.terms.iter().map(|&(atom, coefficient)| (atom, factor * number::integer(coefficient))),
        );
        self.constant = bounded(&self.constant + factor * number::integer(sum.constant))?;
        Ok(())
    }
}

fn bounded(value: Rational) -> Lowered<Rational> {
    if value.numer().bits().max(value.denom().bits()) > MOST_BITS { Err(past_limit) } else { Ok(value) }
}

/// The signed terms that a `min`, a `max` or an `abs` chooses from.
fn candidates(term: &Term) -> Vec<(Rational, &Term)> {
    match term {
        Term::Min(parts) | Term::Max(parts) => parts.iter().map(|part| (Rational::one(), part)).collect(),
        Term::Abs(part) => vec![(Rational::one(), part), (-Rational::one(), part)],
        _ => vec![(Rational::one(), term)],
    }
}
