//! Compiled networks in bulk: what a plate reader would see.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::common::crnc;
use crate::ode::solve;

const PANEL: &str = "def high(m) = m >= 2 control + 10 nM\ndecide at_least(2, high(a), high(b), high(c))";

fn compile(predicate: &str) -> Value {
    crnc(&["compile", "-e", predicate, "--no-check", "--json"]).json(0)
}

fn signals(solved: &Value) -> [f64; 2] {
    ["yes", "no"].map(|side| solved["signals"][side].as_f64().unwrap())
}

#[test]
fn the_signal_is_the_distance_from_the_boundary() {
    for (predicate, reactions, samples) in [
        ("x >= 10 nM", 6, [("x=12nM", 2.0, 0.0), ("x=8nM", 0.0, 2.0)]),
        ("10 nM <= x <= 30 nM", 7, [("x=20nM", 9.9, 0.0), ("x=50nM", 0.0, 20.0)]),
        (
            PANEL,
            13,
            [
                ("a=60nM,b=50nM,c=5nM,control=10nM", 20.0, 0.0),
                ("a=60nM,b=10nM,c=5nM,control=10nM", 0.0, 20.0),
            ],
        ),
    ] {
        let network = compile(predicate);
        assert!(network["reactions"].as_array().unwrap().len() <= reactions, "{predicate}");
        for (sample, yes, no) in samples {
            let solved = solve(&network.to_string(), sample, "--until 4h");
            let read =
                |side: &str| solved["final"][network["signals"][side].as_str().unwrap()].as_f64().unwrap();
            for (amount, expected) in [(read("yes"), yes), (read("no"), no)] {
                assert!((amount - expected).abs() <= f64::max(0.05, 0.02 * expected), "{sample}: {solved}");
            }
            // The voters that only settle ties add little.
            assert!(
                signals(&solved).iter().sum::<f64>() - read("yes") - read("no") < 0.3,
                "{sample}: {solved}"
            );
        }
    }
}

const INPUTS: [&str; 3] = ["a", "b", "c"];

/// How far a sample is from the boundary, in nM: positive where the formula holds.
type Margin = Box<dyn Fn(&[f64]) -> f64>;

struct Formula {
    text: String,
    margin: Margin,
}

fn comparison(rng: &mut Xoshiro256PlusPlus) -> Formula {
    let mut weights = INPUTS.map(|_| f64::from(rng.random_range(-2..=3)));
    weights[rng.random_range(0..INPUTS.len())] = 1.0;
    let bound = f64::from(10 * rng.random_range(1..=6));
    let (relation, sign) = [(">=", 1.0), (">", 1.0), ("<=", -1.0), ("<", -1.0)][rng.random_range(0..4)];
    let terms: Vec<_> =
        weights.iter().zip(INPUTS).map(|(weight, input)| format!("{weight}*{input}")).collect();
    let sum =
        move |sample: &[f64]| weights.iter().zip(sample).map(|(weight, amount)| weight * amount).sum::<f64>();
    let text = format!("{} {relation} {bound} nM", terms.join(" + "));
    Formula { text, margin: Box::new(move |sample| sign * (sum(sample) - bound)) }
}

fn formula(rng: &mut Xoshiro256PlusPlus, depth: u32) -> Formula {
    if depth == 0 || rng.random_ratio(1, 5) {
        return comparison(rng);
    }
    let kind = rng.random_range(0..4);
    let parts: Vec<_> = (0..[1, 2, 2, 3][kind]).map(|_| formula(rng, depth - 1)).collect();
    let texts: Vec<_> = parts.iter().map(|part| format!("({})", part.text)).collect();
    let text = match kind {
        0 => format!("not {}", texts[0]),
        1 => texts.join(" and "),
        2 => texts.join(" or "),
        _ => format!("at_least(2, {})", texts.join(", ")),
    };
    let margin = move |sample: &[f64]| {
        let mut margins: Vec<f64> = parts.iter().map(|part| (part.margin)(sample)).collect();
        margins.sort_by(f64::total_cmp);
        match kind {
            0 => -margins[0],
            1 => margins[0],
            _ => margins[1],
        }
    };
    Formula { text, margin: Box::new(margin) }
}

#[test]
fn the_right_signal_is_ten_times_the_wrong_one_at_any_rates() {
    const WELL_OFF: f64 = 10.0;
    let formulas = std::env::var("CRNC_TUBE_FORMULAS").map_or(40, |count| count.parse().unwrap());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut checked = [0, 0];
    for _ in 0..formulas {
        let formula = formula(&mut rng, 2);
        let network = compile(&formula.text);
        let samples: Vec<_> = (0..50).map(|_| INPUTS.map(|_| f64::from(rng.random_range(0..=60)))).collect();
        for (right, sign) in [1.0, -1.0].into_iter().enumerate() {
            let Some(sample) = samples.iter().find(|sample| sign * (formula.margin)(*sample) >= WELL_OFF)
            else {
                continue;
            };
            let start: Vec<_> =
                INPUTS.iter().zip(sample).map(|(input, amount)| format!("{input}={amount}nM")).collect();
            let mut skewed = network.clone();
            for reaction in skewed["reactions"].as_array_mut().unwrap() {
                reaction["rate"] =
                    (reaction["rate"].as_f64().unwrap() * 10f64.powf(rng.random_range(-1.0..=1.0))).into();
            }
            for network in [&network, &skewed] {
                let signals = signals(&solve(&network.to_string(), &start.join(","), "--until 1d"));
                assert!(
                    signals[right] > 10.0 * signals[1 - right],
                    "{} at {start:?}: {signals:?}",
                    formula.text
                );
            }
            checked[right] += 1;
        }
    }
    assert!(checked.iter().all(|&count| count > formulas / 2), "{checked:?}");
}
