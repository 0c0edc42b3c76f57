//! Questions, put to a solver as SMT-LIB 2.6 text in the logic `QF_LIA`.

use std::collections::BTreeSet;
use std::fmt::Write;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::arithmetic::{Claim, Linear, Model, Variable};
use super::lattice::{self, Equations, Kind, Substitution};

/// The solver's own units of work for a first try at a question. A search that goes astray seldom comes
/// back, so each further try starts afresh, with another seed and twice as much. The last has no limit.
const FIRST_EFFORT: u32 = 40_000;
const LIMITED_TRIES: u32 = 10;

/// A running SMT solver.
pub(crate) trait Solver {
    /// Sends commands of which only the last has a response, and returns that response.
    fn exchange(&mut self, commands: String) -> Result<String, Trouble>;
}

/// Why a solver gave no usable answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Trouble {
    Timeout,
    /// It said `unknown`.
    Unknown,
    /// What it did instead of answering, to follow "the solver".
    Broken(String),
}

impl Trouble {
    fn nonsense(response: &str) -> Self {
        let excerpt: String = response.trim().chars().take(120).collect();
        Self::Broken(format!("answered {excerpt:?}"))
    }
}

/// Are there integers of which all this is true?
#[derive(Clone, Default)]
pub(super) struct Question {
    kinds: Vec<Kind>,
    /// These are solved when the question is opened, so any that come later must be claims.
    pub equations: Equations,
    claims: Vec<Claim>,
}

impl Question {
    pub fn integer(&mut self, kind: Kind) -> Linear {
        self.kinds.push(kind);
        Variable(self.kinds.len() - 1).into()
    }

    pub fn natural(&mut self, kind: Kind) -> Linear {
        let variable = self.integer(kind);
        self.assert(variable.at_least(0));
        variable
    }

    pub fn assert(&mut self, claim: Claim) {
        self.claims.push(claim);
    }
}

/// A solver that has been set up, with at most one question open.
pub(super) struct Session<'a> {
    solver: &'a mut dyn Solver,
    unsent: String,
    /// The declarations and assertions of the open question.
    script: String,
}

impl<'a> Session<'a> {
    pub fn new(solver: &'a mut dyn Solver) -> Self {
        Self { solver, unsent: preamble(0), script: String::new() }
    }

    /// Asks one question that has a model and one that has none. `unsat` cannot be checked, so it is
    /// believed only of a solver that gets both right.
    pub fn probe(&mut self) -> Result<(), Trouble> {
        for (total, payable) in [(22, true), (7, false)] {
            let mut question = Question::default();
            let [threes, fives] = [3, 5].map(|coin| question.natural(Kind::Kept).times(&coin.into()));
            question.assert((threes + &fives - &Linear::constant(total)).zero());
            if self.open(question).solve()?.is_some() != payable {
                return Err(Trouble::Broken("answered a test question wrongly".into()));
            }
        }
        Ok(())
    }

    pub fn open(&mut self, mut question: Question) -> Dialogue<'_, 'a> {
        self.unsent.push_str("(pop 1)\n(push 1)\n");
        self.script.clear();
        let solved = std::mem::take(&mut question.equations);
        let given = question.kinds.len();
        let (substitution, left) = Substitution::solve(&solved, &mut question.kinds);
        question.claims.extend(left.iter().filter_map(|congruence| lattice::cases(congruence, given)));
        question.claims.splice(0..0, left.into_iter().map(Linear::zero));
        let divisions = solved.divisions.into_iter().map(|(_, sum)| sum);
        let told = solved.cells.into_iter().flatten().chain(divisions).map(Linear::zero).collect();
        Dialogue { session: self, question, substitution, told, declared: BTreeSet::new() }
    }

    fn state(&mut self, command: &str) {
        self.unsent.push_str(command);
        self.script.push_str(command);
    }

    fn satisfiable(&mut self) -> Result<bool, Trouble> {
        let limit = |effort: u32| format!("(set-option :reproducible-resource-limit {effort})\n");
        for tries in 0..=LIMITED_TRIES {
            let effort = if tries < LIMITED_TRIES { FIRST_EFFORT << tries } else { 0 };
            match self.exchange(&(limit(effort) + "(check-sat)\n"))?.trim() {
                answer @ ("sat" | "unsat") => {
                    self.unsent = limit(0);
                    return Ok(answer == "sat");
                }
                "unknown" => self.unsent = limit(0) + "(reset)\n" + &preamble(tries + 1) + &self.script,
                other => return Err(Trouble::nonsense(other)),
            }
        }
        Err(Trouble::Unknown)
    }

    fn exchange(&mut self, command: &str) -> Result<String, Trouble> {
        self.solver.exchange(std::mem::take(&mut self.unsent) + command)
    }
}

fn preamble(seed: u32) -> String {
    format!(
        "(set-option :print-success false)\n(set-option :produce-models true)\n\
         (set-option :random-seed {seed})\n(set-logic QF_LIA)\n(push 1)\n"
    )
}

/// An open question, which may grow between answers.
pub(super) struct Dialogue<'s, 'a> {
    session: &'s mut Session<'a>,
    /// What the solver has not been told yet.
    pub question: Question,
    substitution: Substitution,
    told: Vec<Claim>,
    declared: BTreeSet<Variable>,
}

impl Dialogue<'_, '_> {
    /// A model, checked here against the whole question, or `None` if the solver says there is none.
    pub fn solve(&mut self) -> Result<Option<Model>, Trouble> {
        std::mem::take(&mut self.question.claims).into_iter().for_each(|claim| self.tell(claim));
        if !self.session.satisfiable()? {
            return Ok(None);
        }
        let model = self.model()?;
        if !self.told.iter().all(|claim| claim.holds(&model)) {
            return Err(Trouble::Broken("gave a model that does not satisfy the question".into()));
        }
        Ok(Some(model))
    }

    fn model(&mut self) -> Result<Model, Trouble> {
        let mut model = Model(vec![BigInt::zero(); self.question.kinds.len()]);
        if !self.declared.is_empty() {
            let names: Vec<_> = self.declared.iter().map(|variable| format!("v{}", variable.0)).collect();
            let response = self.session.exchange(&format!("(get-value ({}))\n", names.join(" ")))?;
            let values = read_values(&response, &names).ok_or_else(|| Trouble::nonsense(&response))?;
            self.declared.iter().zip(values).for_each(|(variable, value)| model.0[variable.0] = value);
        }
        self.substitution.complete(&mut model);
        Ok(model)
    }

    fn tell(&mut self, claim: Claim) {
        let mut text = String::new();
        self.write_claim(&claim, &mut text);
        self.session.state(&format!("(assert {text})\n"));
        self.told.push(claim);
    }

    fn write_claim(&mut self, claim: &Claim, text: &mut String) {
        let (operator, parts, if_empty) = match claim {
            Claim::NonNegative(sum) => return self.write_comparison(">=", sum, text),
            Claim::Zero(sum) => return self.write_comparison("=", sum, text),
            Claim::Not(claim) => {
                text.push_str("(not ");
                self.write_claim(claim, text);
                return text.push(')');
            }
            Claim::All(parts) => ("and", parts, "true"),
            Claim::Any(parts) => ("or", parts, "false"),
            Claim::Odd(parts) => ("xor", parts, "false"),
        };
        write_chain(operator, if_empty, parts.iter(), text, |part, text| self.write_claim(part, text));
    }

    fn write_comparison(&mut self, relation: &str, sum: &Linear, text: &mut String) {
        let sum = self.substitution.apply(sum);
        let _ = write!(text, "({relation} ");
        write_chain("+", "0", sum.terms.iter(), text, |(variable, coefficient), text| {
            if self.declared.insert(*variable) {
                self.session.state(&format!("(declare-const v{} Int)\n", variable.0));
            }
            let _ = if coefficient.is_one() {
                write!(text, "v{}", variable.0)
            } else {
                write!(text, "(* {} v{})", numeral(coefficient), variable.0)
            };
        });
        let _ = write!(text, " {})", numeral(&-sum.constant));
    }
}

/// An associative operator, which the standard allows only on two or more operands.
fn write_chain<T>(
    operator: &str,
    if_empty: &str,
    parts: impl ExactSizeIterator<Item = T>,
    text: &mut String,
    mut write: impl FnMut(T, &mut String),
) {
    match parts.len() {
        0 => text.push_str(if_empty),
        1 => parts.for_each(|part| write(part, text)),
        _ => {
            let _ = write!(text, "({operator}");
            for part in parts {
                text.push(' ');
                write(part, text);
            }
            text.push(')');
        }
    }
}

fn numeral(number: &BigInt) -> String {
    if number.is_negative() { format!("(- {})", number.magnitude()) } else { number.to_string() }
}

/// The values in a response such as `((v0 3) (v1 (- 2)))`, which must have these names in order.
fn read_values(response: &str, names: &[String]) -> Option<Vec<BigInt>> {
    let mut words =
        response.split(|c: char| c.is_whitespace() || "()".contains(c)).filter(|word| !word.is_empty());
    let value = |name: &String| {
        words.next().filter(|word| word == name)?;
        match words.next()? {
            "-" => words.next()?.parse().ok().map(|magnitude: BigInt| -magnitude),
            digits => digits.parse().ok(),
        }
    };
    names.iter().map(value).collect()
}
