//! Values from a separate implementation, and from closed forms.

use serde_json::Value;

use crate::{close, common, example, point, time};

fn six_digits(value: &Value) -> String {
    value.as_str().map_or_else(|| format!("{:.6}", time(value)), str::to_owned)
}

#[test]
fn the_examples_have_their_runtimes() {
    for row in common::table("expected.tsv") {
        let policies = ["--policy declared", "--no-skip", "--policy full", "--policy optimal"];
        for (flags, expected) in policies.iter().zip(&row[5..9]).filter(|(_, expected)| *expected != "-") {
            let point = point(&example(&row[0]), &format!("--input {} {flags}", row[1]));
            let whole = ["n", "configurations", "pitfall"].map(|key| point[key].to_string());
            assert_eq!(whole, [2, 3, 9].map(|column| row[column].clone()), "{row:?}");
            assert_eq!(six_digits(&point["stochastic"]), row[4], "{row:?}");
            assert_eq!(&six_digits(&point["adversarial"]), expected, "{row:?} {flags}");
        }
    }
}

#[test]
fn the_reference_networks_have_their_runtimes() {
    for (predicate, start, stochastic, adversarial) in [
        ("x < y", "x=3,y=2", "12.666117", "16.450000"),
        ("x % 7 == 3", "x=3", "7.624074", "8.083333"),
        ("x < y and x % 2 == 1", "x=1,y=1", "10.381682", "20.000000"),
        ("present(a) and absent(b)", "a=2,b=1,F=2", "5.929130", "7.789286"),
    ] {
        let point = point(predicate, &format!("--construction reference --no-check --input {start}"));
        assert_eq!(
            [six_digits(&point["stochastic"]), six_digits(&point["adversarial"])],
            [stochastic, adversarial]
        );
    }
}

#[test]
fn rates_in_the_file_count() {
    let point = point("#: goal A == 0\n#: stage decay\nA -> B [k = 4]\n", "--input A=3");
    assert!(close(time(&point["stochastic"]), (1.0 + 1.0 / 2.0 + 1.0 / 3.0) / 4.0));
    assert_eq!(point["pitfall"], 12);
}

/// Each molecule flips on its own, and the tube is finished by a clock that does not care.
#[test]
fn a_large_component_in_three_dimensions_is_solved() {
    let network =
        "#: goal K == 0\n#: guarantee stable\nA <=> B\nC <=> D\nE <=> G\n#: stage ring\nK -> [k = 0.125]\n";
    let point = point(network, "--input A=19,C=19,E=19,K=1");
    assert_eq!(point["configurations"], 16_000);
    assert!(close(time(&point["stochastic"]), 8.0) && close(time(&point["adversarial"]), 8.0), "{point}");
}

/// The counter must climb against a drift of ten to one, which takes about 1e40.
#[test]
fn a_stiff_chain_is_solved() {
    let rung = |at| format!("S{at} -> S{0} [k = 1]\nS{0} -> S{at} [k = 10]\n", at + 1);
    let ladder: String = (0..40).map(rung).collect();
    // From rung `at`, the next is first reached after 1 + 10 + ... + 10^at.
    let expected: f64 = (0..=40).map(|at| (10f64.powi(at + 1) - 1.0) / 9.0).sum();
    // The last reaction is too slow to count, and makes the protocol right under weak fairness.
    let exits = "K + S40 -> [k = 2]\nK -> [k = 1e-90]\n";
    let network = format!("#: goal K == 0\n#: guarantee stable\n{ladder}{exits}");
    let point = point(&network, "--input S0=1,K=1 --policy escaping");
    assert!(close(time(&point["stochastic"]), expected), "{point} against {expected}");
}
