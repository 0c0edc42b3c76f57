//! Every method gives the exact distribution: the direct one, rejection, and batches.

use serde_json::Value;

use crate::statistics::{self, CRITICAL, Reaction, distance_between, distance_from, errors_from, normal};
use crate::{column, common, padded, trials};

/// The trials of each way to simulate a small network.
fn by_each_method(network: &str, start: &str, flags: &str) -> [(&'static str, Vec<Value>); 4] {
    let run = |network: &str, more: &str| trials(network, start, &format!("{flags} {more}"));
    [
        ("direct", run(network, "--batching never --seed 1")),
        ("rejection", run(&padded(network), "--batching never --seed 2")),
        ("batches", run(network, "--batching always --seed 3")),
        ("automatic", run(network, "--seed 4")),
    ]
}

#[test]
fn mean_halting_times_are_the_exact_stochastic_runtimes() {
    let mut compared = 0;
    for row in common::table("expected.tsv") {
        let text =
            std::fs::read_to_string(common::root().join(format!("stdlib/protocols/{}.crn", row[0]))).unwrap();
        // The others' runtime is the time to stabilize, which no single run shows.
        if text.contains("guarantee halting") {
            for flags in ["--batching never --seed 1", "--batching always --seed 2"] {
                let times = column(&trials(&text, &row[1], &format!("--trials 6000 {flags}")), "/time");
                assert!(errors_from(&times, row[4].parse().unwrap()) < 4.0, "{row:?} {flags}");
            }
            compared += 1;
        }
    }
    assert_eq!(compared, 16);
}

#[test]
fn so_are_those_of_the_reference_networks() {
    for (predicate, start, exact) in [
        ("x < y", "x=3,y=2", 12.666117),
        ("x % 7 == 3", "x=3", 7.624074),
        ("x < y and x % 2 == 1", "x=1,y=1", 10.381682),
        ("present(a) and absent(b)", "a=2,b=1,F=2", 5.929130),
    ] {
        for batching in ["never", "always"] {
            let flags = format!("--construction reference --no-check --trials 10000 --batching {batching}");
            let times = column(&trials(predicate, start, &flags), "/time");
            assert!(errors_from(&times, exact) < 4.0, "{predicate} {batching}");
            assert!(errors_from(&times, exact * 1.05) > 4.0, "{predicate} {batching}");
        }
    }
}

/// Compares the time and every final count with the plain simulator's. Then does so again with the
/// first rate changed by `nudge`, which must show.
fn assert_as_plain(reactions: &[Reaction], start: &[f64], until: f64, nudge: f64) {
    const TRIALS: usize = 3000;
    let plain = statistics::plain_trials(reactions, start, until, TRIALS);
    let names = || (b'A'..).map(char::from).take(start.len());
    let distance = |trials: &[Value]| {
        let times: Vec<f64> = plain.iter().map(|trial| trial.0).collect();
        let counts = names().enumerate().map(|(index, name)| {
            let counts: Vec<f64> = plain.iter().map(|trial| trial.1[index]).collect();
            distance_between(&counts, &column(trials, &format!("/final/{name}")))
        });
        counts.fold(distance_between(&times, &column(trials, "/time")), f64::max)
    };
    let start: Vec<_> = names().zip(start).map(|(name, count)| format!("{name}={count}")).collect();
    let (start, flags) = (start.join(","), format!("--trials {TRIALS} --until {until}"));
    for (method, trials) in by_each_method(&statistics::text(reactions), &start, &flags) {
        assert!(distance(&trials) < CRITICAL, "{method}: {}", distance(&trials));
    }
    let mut wrong = reactions.to_vec();
    wrong[0].2 *= nudge;
    let wrong = distance(&trials(&statistics::text(&wrong), &start, &format!("{flags} --batching always")));
    assert!(wrong > CRITICAL, "a wrong rate passed: {wrong}");
}

const MAJORITY: [Reaction; 3] = [("AB", "CC", 1.0), ("AC", "AA", 1.0), ("BC", "BB", 1.0)];

#[test]
fn majority_halts_when_and_where_it_should() {
    assert_as_plain(&MAJORITY, &[205.0, 195.0, 0.0], 1e6, 1.2);
}

#[test]
fn counts_at_a_time_are_right_to_a_hundredth_of_a_rate() {
    assert_as_plain(&MAJORITY, &[3000.0, 2000.0, 0.0], 0.7, 1.01);
}

#[test]
fn so_they_are_with_none_or_three_reactants_and_large_steps() {
    let reactions = [("", "A", 0.5), ("AAB", "BCCCCC", 2.0), ("CC", "B", 0.3), ("BBB", "", 0.7)];
    assert_as_plain(&reactions, &[600.0, 400.0, 0.0], 1.0, 1.02);
}

#[test]
fn and_where_one_molecule_drives_a_plentiful_species() {
    let reactions = [("DA", "DB", 900.0), ("C", "D", 3.0), ("D", "C", 2.0), ("B", "A", 0.5)];
    assert_as_plain(&reactions, &[1000.0, 0.0, 1.0, 0.0], 1.5, 1.1);
}

#[test]
fn the_last_of_a_million_decays_on_time() {
    let times = column(&trials("A -> B", "A=1e6", "--trials 2000"), "/time");
    let last_by = |rate: f64| move |time: f64| (1e6 * (-(-rate * time).exp()).ln_1p()).exp();
    assert!(distance_from(&times, last_by(1.0)) < CRITICAL);
    assert!(distance_from(&times, last_by(1.02)) > CRITICAL);
}

/// Of `n` molecules that decay, a binomial number is left, which at these sizes is normal.
#[test]
fn huge_batches_have_the_right_mean_and_spread() {
    for (n, until) in [(1e8, 0.1), (1e13, 1e-4), (1e18, 1e-7)] {
        let trials = trials("A -> B", &format!("A={n:e}"), &format!("--trials 2000 --until {until}"));
        let decayed = column(&trials, "/final/B");
        let law = |rate: f64| {
            let p = -f64::exp_m1(-rate * until);
            move |count: f64| normal((count - n * p) / (n * p * (1.0 - p)).sqrt())
        };
        assert!(distance_from(&decayed, law(1.0)) < CRITICAL, "{n}");
        assert!(distance_from(&decayed, law(1.0 + 0.3 / (n * until).sqrt())) > CRITICAL, "{n}");
    }
}

/// The budget cuts a batch short. The time of the 10,000th birth is a sum of exponentials.
#[test]
fn the_last_step_of_a_budget_has_its_exact_time() {
    for (method, trials) in by_each_method("X -> 2 X", "X=1", "--trials 1000 --max-steps 10000") {
        assert!(trials.iter().all(|trial| trial["final"]["X"] == 10001), "{method}");
        let born_by = |time: f64| (1.0 - (-time).exp()).powi(10000);
        assert!(distance_from(&column(&trials, "/time"), born_by) < CRITICAL, "{method}");
    }
}

#[test]
fn a_flipping_molecule_is_a_quarter_of_the_time_in_its_short_state() {
    let network = "A -> B; C -> D [k = 1]; D -> C [k = 3]";
    for (method, trials) in by_each_method(network, "A=5,C=1", "--trials 8000 --until 20") {
        assert!(errors_from(&column(&trials, "/final/D"), 0.25) < 4.0, "{method}");
    }
}

#[test]
fn many_reactants_have_their_falling_factorial() {
    for (need, count) in [(4, 6), (12, 12), (30, 40), (100, 190)] {
        let volume = f64::from(count);
        let rate = (0..need).fold(volume, |rate, taken| rate * f64::from(count - taken) / volume);
        let times = column(
            &trials(&format!("{need} A -> B [k = 1]"), &format!("A={count}"), "--trials 8000"),
            "/time",
        );
        assert!(distance_from(&times, |time| 1.0 - (-rate * time).exp()) < CRITICAL, "{need}");
    }
}

/// One molecule takes an exponential time over a factor that is uniform in its logarithm.
#[test]
fn skewed_rates_span_six_powers_of_ten() {
    let times = column(&trials("A -> B", "A=1", "--trials 4000 --scheduler skewed"), "/time");
    let factors: Vec<f64> = (0..600).map(|step| 10f64.powf((f64::from(step) + 0.5) / 100.0 - 3.0)).collect();
    let law = |time: f64| factors.iter().map(|factor| 1.0 - (-factor * time).exp()).sum::<f64>() / 600.0;
    assert!(distance_from(&times, law) < CRITICAL);
    // Each reaction has a factor of its own, so one of two rivals usually takes nearly all.
    let shares = column(&trials("A -> B; A -> C", "A=100", "--trials 200 --scheduler skewed"), "/final/B");
    assert!(shares.iter().filter(|share| !(10.0..=90.0).contains(*share)).count() > 120);
}

/// 10 nM in a femtolitre is 6 molecules, and each pair meets at 1e6 / (N_A 1e-15) a second.
#[test]
fn a_tube_runs_in_seconds() {
    let pair = 1e6 / 6.022_140_76e8;
    let times = column(&trials("A + B -> C", "A=10nM,B=10nM", "--volume 1fL --trials 5000"), "/time");
    assert!(errors_from(&times, (1..=6).map(|left| 1.0 / (pair * f64::from(left * left))).sum()) < 4.0);
    let times = column(&trials("A -> B", "A=1", "--volume 1fL --k-uni 0.5 --trials 5000"), "/time");
    assert!(errors_from(&times, 2.0) < 4.0);
}
