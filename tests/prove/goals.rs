//! The solver is told the same goal that the evaluator computes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::common::crnc;
use crate::{assert_proved, refutation, seeds};

fn list(rng: &mut Rng, separator: &str, part: impl Fn(&mut Rng) -> String) -> String {
    (0..rng.random_range(2..=3)).map(|_| part(rng)).collect::<Vec<_>>().join(separator)
}

fn term(rng: &mut Rng, depth: u32, whole: bool) -> String {
    let inner = |rng: &mut Rng| term(rng, depth - 1, whole);
    match rng.random_range(0..if depth == 0 { 3 } else { 9 }) {
        0 => "x".into(),
        1 => "y".into(),
        2 => format!("({})", rng.random_range(-5..9)),
        3 => format!("({} - {})", inner(rng), inner(rng)),
        4 if !whole => format!("({} * {} / {})", rng.random_range(-3..4), inner(rng), rng.random_range(2..5)),
        4 | 5 => format!("({} % {})", term(rng, depth - 1, true), rng.random_range(1..6)),
        6 => format!("min({})", list(rng, ", ", inner)),
        7 => format!("max({})", list(rng, ", ", inner)),
        _ => format!("abs({})", inner(rng)),
    }
}

fn formula(rng: &mut Rng, depth: u32) -> String {
    let inner = |rng: &mut Rng| formula(rng, depth - 1);
    let text = match rng.random_range(0..if depth == 0 { 4 } else { 11 }) {
        0 => format!("{} == {} (mod {})", term(rng, 1, true), term(rng, 1, true), rng.random_range(1..4)),
        1..=3 => {
            let relation = ["<", "<=", "==", "!=", ">=", ">"][rng.random_range(0..6)];
            format!("{} {relation} {}", term(rng, 2, false), term(rng, 1, false))
        }
        4 => format!("not {}", inner(rng)),
        5..=8 => {
            let connective = [" and ", " or ", " xor ", " iff ", " implies "][rng.random_range(0..5)];
            list(rng, connective, inner)
        }
        9 => format!("exactly_one({})", list(rng, ", ", inner)),
        _ => {
            let name = if rng.random() { "at_least" } else { "at_most" };
            format!("{name}({}, {})", rng.random_range(1..3), list(rng, ", ", inner))
        }
    };
    format!("({text})")
}

/// The true value must be proved, and the other refuted at a start too large for the glance that
/// follows a proof. So a definition that nothing satisfies would show as well as a wrong one.
#[test]
fn random_formulas_mean_what_check_says() {
    for seed in seeds(30) {
        let rng = &mut Rng::seed_from_u64(seed);
        let (formula, x, y) = (formula(rng, 2), rng.random_range(0..7), rng.random_range(0..7));
        let program = format!("input x, y decide {formula}");
        let checked = crnc(&["check", "-e", &program, "--input", &format!("x={x},y={y}"), "--json"]).json(0);
        let network = |goal: &str| {
            format!(
                "#: species x y\n#: inputs x y z\n#: require x == {x} and y == {y} and z > 0\n#: goal {goal}\nz ->"
            )
        };
        let [right, wrong] = if checked["value"] == true { ["", "not "] } else { ["not ", ""] };
        assert_proved(&network(&format!("{right}{formula}")), &[]);
        let found = refutation(&network(&format!("{wrong}{formula} or initial(z) < 1e6")), &[]);
        assert_eq!(found["input"]["z"], 1_000_000, "{formula}");
    }
}

#[test]
fn remainders_of_negative_terms_and_fractions_are_exact() {
    let network = |goal: &str| format!("#: inputs x y\n#: species y\n#: goal {goal}\nx -> A");
    assert_proved(&network("(y - A) % 5 >= 0 and (-A) % 5 == (4 A) % 5 and (y - A) % 5 < 5"), &[]);
    assert_proved(&network("(A / 3 >= 0.5) iff A >= 2"), &[]);
    assert_eq!(refutation(&network("A / 3 < 100000.1"), &[])["input"]["x"], 300_001);
    assert_eq!(refutation(&network("(-A) % 1000003 != 3"), &[])["input"]["x"], 1_000_000);
}
