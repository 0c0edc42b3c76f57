//! Concentrations in predicates, and the warnings about single molecules.

use serde_json::json;

use crate::common::{crnc, snapshot};
use crate::{check, value};

#[test]
fn every_way_to_write_an_amount_is_the_same() {
    for amount in ["10nM", "0.01 µM", "0.01 μM", "0.01uM", "1e4 pM", "1e-5mM", "10\u{202f}nM"] {
        assert_eq!(check(&format!("x >= {amount}")), check("x >= 10 nM"), "{amount}");
    }
}

#[test]
fn the_reference_divides_every_concentration() {
    for (program, predicate, name, nanomolar) in [
        ("x >= 10 nM", "x >= ref", "ref", 10.0),
        ("10 nM <= x <= 30 nM", "ref <= x <= 3*ref", "ref", 10.0),
        ("x > 10 nM or y < 25 nM", "x > 2*ref or y < 5*ref", "ref", 5.0),
        ("x > 500 pM + y and y < 1 uM/3", "x > 3*ref + y and y < 2000*ref", "ref", 1.0 / 6.0),
        ("const k = 5 nM decide ref - 2k > 0 nM", "ref - ref2 > 0", "ref2", 10.0),
    ] {
        let result = check(program);
        assert_eq!(result["predicate"], predicate);
        assert_eq!(result["reference"], json!({"name": name, "nanomolar": nanomolar}));
        assert_eq!(result["inputs"].as_array().unwrap().last().unwrap(), name);
    }
    assert_eq!(check("x > 0 nM")["inputs"], json!(["x"]));
    assert_eq!(check("2*nM > 3 \"uM\"")["inputs"], json!(["nM", "uM"]));
}

#[test]
fn a_start_in_concentrations_has_an_exact_value() {
    let band = "10 nM <= x <= 30 nM";
    assert!(value(band, "x=10nM") && value(band, "x=0.03uM") && value(band, "x=3,ref=1"));
    assert!(!value(band, "x=9.999nM") && !value(band, "x=30001pM") && !value(band, ""));
    // 1 nM in 1 pL is 602 molecules.
    let counted =
        |volume| crnc(&["check", "-e", "x >= 600", "--input", "x=1nM", "--volume", volume, "--json"]).json(0);
    assert_eq!((&counted("1pL")["value"], &counted("0.99pL")["value"]), (&json!(true), &json!(false)));
}

#[test]
fn relying_on_single_molecules_is_warned_of() {
    let said = |predicate| {
        let run = crnc(&["compile", "-e", predicate, "--input", "x=12nM", "--no-check"]);
        run.expect(0);
        run.stderr
            .find("warning")
            .map_or(String::new(), |start| format!("> {predicate}\n{}", &run.stderr[start..]))
    };
    snapshot(
        "language",
        "bulk",
        &["x >= 602214076000", "x % 2 == 1", "x == 10 nM", "2x > 3y"].map(said).concat(),
    );
    assert_eq!(["x > 10 nM", "abs(x - y) <= 2 nM"].map(said).concat(), "");
}

#[test]
fn fuel_that_would_hide_the_signals_is_warned_of() {
    let said = |start| crnc(&["compile", "-e", "x > 10 pM", "--input", start, "--no-check"]).stderr;
    assert!(said("x=20pM").contains("such as F=0.0002nM"));
    assert!(!said("x=20pM,F=0.0002nM").contains("warning"));
}

#[test]
fn the_signal_is_the_distance_from_the_boundary() {
    let band = "10 nM <= x <= 30 nM";
    let panel = std::fs::read_to_string(crate::common::root().join("examples/panel.pred")).unwrap();
    for (predicate, start, yes, no) in [
        ("x >= 10 nM", "x=12nM", 2.0, 0.0),
        ("x >= 10 nM", "x=8nM", 0.0, 2.0),
        (band, "x=20nM", 9.9, 0.0),
        (band, "x=50nM", 0.0, 20.0),
        (&panel, "miR-21=60nM,IL-6=50nM,crp=5nM,control=10nM", 20.0, 0.0),
        (&panel, "miR-21=60nM,IL-6=10nM,crp=5nM,control=10nM", 0.0, 20.0),
    ] {
        let network = crnc(&["compile", "-e", predicate, "--emit", "json", "--no-check"]);
        let signals = network.json(0)["signals"].clone();
        let run = crnc(&[
            "simulate",
            "-e",
            &network.stdout,
            "--input",
            start,
            "--scheduler",
            "ode",
            "--until",
            "4h",
            "--json",
        ])
        .json(0);
        for (side, expected) in [("yes", yes), ("no", no)] {
            let amount = run["final"][signals[side].as_str().unwrap()].as_f64().unwrap();
            assert!(
                (amount - expected).abs() <= f64::max(0.02 * expected, 0.05),
                "{predicate} on {start}: {side} is {amount}"
            );
        }
    }
}
