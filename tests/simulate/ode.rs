//! `--scheduler ode`, against solutions that are known.

use serde_json::Value;

use crate::{MAJORITY, files, refusal, simulate, trial};

#[track_caller]
pub fn solve(source: &str, start: &str, flags: &str) -> Value {
    simulate(source, start, &format!("--scheduler ode --json {flags}")).json(0)
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let value = value.as_f64().unwrap();
    assert!((value - expected).abs() <= tolerance * expected, "{value} is not {expected}");
}

#[test]
fn a_tube_has_laboratory_rates() {
    for (network, flags, left) in [
        ("A -> B", "--until 5min", 100.0 * (-3f64).exp()),
        ("A -> B", "--until 2 --k-uni 0.5", 100.0 * (-1f64).exp()),
        ("2 A -> B", "--until 1h", 100.0 / (1.0 + 1e-3 * 100.0 * 3600.0)),
        ("2 A -> B", "--until 1d --k-bi 1e3", 100.0 / (1.0 + 1e-6 * 100.0 * 86400.0)),
        ("3 A -> B [k = 1]", "--until 500ms", 100.0 / (1.0 + 6.0 * 1e-4 * 1e4 * 0.5f64).sqrt()),
        ("-> A [k = 2]", "--until 10s", 100.0 + 2.0 * 0.1 * 10.0),
    ] {
        let solved = solve(network, "A=0.1uM", flags);
        assert_eq!(solved["unit"], "nM");
        assert_near(&solved["final"]["A"], left, 1e-5);
    }
}

#[test]
fn counts_follow_a_large_stochastic_run() {
    let (start, flags) = ("A=6e10,B=4e10", "--until 3");
    let (solved, trial) = (solve(MAJORITY, start, flags), trial(MAJORITY, start, flags));
    assert_eq!(solved["unit"], "molecules");
    for name in ["A", "B", "U"] {
        assert_near(&solved["final"][name], trial["final"][name].as_f64().unwrap(), 1e-4);
    }
}

#[test]
fn so_does_a_tube_with_a_volume() {
    let (network, start, flags) = ("A + B -> C; C -> 2 B; 2 B -> A", "A=30nM,B=10nM", "--until 2min");
    let (solved, trial) =
        (solve(network, start, flags), trial(network, start, &format!("{flags} --volume 1uL")));
    for name in ["A", "B", "C"] {
        assert_near(&solved["final"][name], trial["final"][name].as_f64().unwrap() / 6.022_140_76e8, 1e-3);
    }
}

/// Robertson's problem, with its well-known values at time 40.
#[test]
fn a_stiff_network_takes_few_steps() {
    let network = "A -> B [k = 0.04]; 2 B -> B + C [k = 3e7]; B + C -> A + C [k = 1e4]";
    let solved = solve(network, "A=1", "--until 40");
    for (name, expected) in [("A", 0.715_827_07), ("B", 9.185_535e-6), ("C", 0.284_163_75)] {
        assert_near(&solved["final"][name], expected, 1e-5);
    }
    let solved = solve(network, "A=1", "--until 1e11");
    assert_near(&solved["final"]["C"], 1.0, 1e-6);
    assert!(solved["steps"].as_u64().unwrap() < 3000);
}

#[test]
fn extreme_rates_are_solved() {
    for k in ["1e6", "1e12", "1e100", "1e300"] {
        let solved = solve(&format!("A -> B [k = {k}]; B -> C"), "A=1000", "--until 1");
        assert_near(&solved["final"]["B"], 1000.0 * (-1f64).exp(), 1e-5);
    }
    for k in ["1e6", "1e12"] {
        let solved = solve(&format!("x -> P; y -> N [k = 3]; P + N -> [k = {k}]"), "x=12nM,y=10nM", "");
        assert_near(&solved["final"]["P"], 2.0, 1e-5);
    }
}

#[test]
fn a_species_that_nothing_makes_stays_absent() {
    let solved = solve("A + X -> 2 X [k = 1000]; A <=> B; Y + B -> X", "A=100nM", "--until 30d");
    assert_eq!(solved["final"]["X"], 0.0);
    assert_eq!(solve("A -> B", "", "")["final"]["B"], 0.0);
}

#[test]
fn growth_without_bound_is_named() {
    assert!(refusal("2 X -> 3 X", "X=10", "--scheduler ode").contains("`X` grows without bound near time 2"));
    assert!(refusal("X -> 2 X", "X=1", "--scheduler ode --until 1000").contains("`X` grows without bound"));
}

#[test]
fn a_budget_of_steps_is_reported() {
    let run = simulate(
        "X -> 2 X; X + Y -> 2 Y; Y ->",
        "X=10,Y=3",
        "--scheduler ode --until 1e9 --max-steps 500 --json",
    );
    let solved = run.json(0);
    assert_eq!((solved["stopped"].as_str(), solved["steps"].as_u64()), (Some("steps"), Some(500)));
    assert!(run.stderr.contains("--max-steps"));
}

#[test]
fn the_table_and_the_plot_follow_the_solution() {
    let flags = "--scheduler ode --until 4h --k-uni 2e-4";
    let rows = files::rows("A -> B", "A=50nM", flags);
    assert_eq!((rows.len(), &rows[0][..], rows[1000][0]), (1001, &[0.0, 50.0, 0.0][..], 14400.0));
    assert!(rows.iter().all(|row| (row[1] - 50.0 * (-2e-4 * row[0]).exp()).abs() < 1e-4));
    let texts = files::plot_texts("#: yes B\n#: no A\nA -> B", "A=50nM", flags);
    for label in ["time (h)", "concentration (nM)", "B (yes)", "A (no)"] {
        assert!(texts.iter().any(|text| text == label), "{label}");
    }
}
