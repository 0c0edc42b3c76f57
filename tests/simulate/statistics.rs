//! Comparing samples, and a plain simulator to compare with.

use rand::{RngExt, SeedableRng};

/// Kolmogorov's statistic passes this about once in 4000 times by chance.
pub const CRITICAL: f64 = 2.12;

fn sorted(sample: &[f64]) -> Vec<f64> {
    let mut sample = sample.to_vec();
    sample.sort_by(f64::total_cmp);
    sample
}

fn share_up_to(sorted: &[f64], value: f64) -> f64 {
    sorted.partition_point(|&other| other <= value) as f64 / sorted.len() as f64
}

/// Kolmogorov's statistic against a distribution function.
pub fn distance_from(sample: &[f64], function: impl Fn(f64) -> f64) -> f64 {
    let sample = sorted(sample);
    let gaps = sample.iter().map(|&value| (share_up_to(&sample, value) - function(value)).abs());
    gaps.fold(0.0, f64::max) * (sample.len() as f64).sqrt()
}

/// The same for two samples of one size.
pub fn distance_between(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    let (a, b) = (sorted(a), sorted(b));
    let gaps = a.iter().chain(&b).map(|&value| (share_up_to(&a, value) - share_up_to(&b, value)).abs());
    gaps.fold(0.0, f64::max) * (a.len() as f64 / 2.0).sqrt()
}

/// How many standard errors the sample's mean lies from `expected`.
pub fn errors_from(sample: &[f64], expected: f64) -> f64 {
    let size = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / size;
    let variance = sample.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (size - 1.0);
    (mean - expected).abs() / (variance / size).sqrt()
}

/// The standard normal distribution function, by its series.
pub fn normal(z: f64) -> f64 {
    let terms =
        (1..200).scan(z, |term, n| Some(std::mem::replace(term, *term * z * z / f64::from(2 * n + 1))));
    0.5 + terms.sum::<f64>() * (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt()
}

/// Reactants and products as strings of one-letter species from `A` on, and a rate constant.
pub type Reaction = (&'static str, &'static str, f64);

pub fn text(reactions: &[Reaction]) -> String {
    let side = |side: &str| side.chars().map(String::from).collect::<Vec<_>>().join(" + ");
    reactions.iter().map(|(from, to, k)| format!("{} -> {} [k = {k}]\n", side(from), side(to))).collect()
}

/// Gillespie's method straight from the definition: the time and the final counts of each trial.
pub fn plain_trials(
    reactions: &[Reaction],
    start: &[f64],
    until: f64,
    trials: usize,
) -> Vec<(f64, Vec<f64>)> {
    let mut rng = rand_xoshiro::Xoshiro256StarStar::seed_from_u64(99);
    let volume: f64 = start.iter().sum();
    let at = |letter: u8| usize::from(letter - b'A');
    let propensity = |&(from, _, k): &Reaction, counts: &[f64]| {
        let from = from.as_bytes();
        let taken =
            |index: usize| from[..index].iter().filter(|&&letter| letter == from[index]).count() as f64;
        (0..from.len())
            .fold(k * volume, |rate, index| rate * (counts[at(from[index])] - taken(index)) / volume)
    };
    let mut trial = || {
        let (mut time, mut counts) = (0.0, start.to_vec());
        loop {
            let total: f64 = reactions.iter().map(|reaction| propensity(reaction, &counts)).sum();
            if total == 0.0 {
                return (time, counts);
            }
            time -= (1.0 - rng.random::<f64>()).ln() / total;
            if time > until {
                return (until, counts);
            }
            let mut target = rng.random::<f64>() * total;
            let chosen = reactions.iter().find(|reaction| {
                target -= propensity(reaction, &counts);
                target < 0.0
            });
            let (from, to, _) = chosen.unwrap();
            from.bytes().for_each(|letter| counts[at(letter)] -= 1.0);
            to.bytes().for_each(|letter| counts[at(letter)] += 1.0);
        }
    };
    (0..trials).map(|_| trial()).collect()
}
