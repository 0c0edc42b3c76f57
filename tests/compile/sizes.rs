//! How large the networks are.

use serde_json::Value;

use crate::common::{crnc, table};
use crate::{length, network};

fn cost(network: &Value) -> u64 {
    let molecules =
        |side: &Value| side.as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum::<u64>();
    network["reactions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|reaction| 1 + molecules(&reaction["reactants"]) + molecules(&reaction["products"]))
        .sum()
}

fn fused(predicate: &str) -> Value {
    network(predicate, &["--fuse-inputs", "--no-check"])
}

#[test]
fn every_row_is_at_or_under_the_best_known() {
    for row in table("sizes.tsv") {
        let (fused, plain) = (fused(&row[0]), network(&row[0], &["--no-check"]));
        assert!(cost(&fused) <= row[3].parse().unwrap(), "{} costs {}", row[0], cost(&fused));
        assert!(
            length(&plain["reactions"]) <= length(&fused["reactions"]) + length(&plain["inputs"]),
            "{}",
            row[0]
        );
    }
    assert!(length(&fused("x >= 1000000000")["reactions"]) <= 33);
}

#[test]
fn reference_networks_have_the_papers_sizes() {
    for (predicate, species, reactions) in [
        ("x < y", 9, 14),
        ("x % 7 == 3", 10, 30),
        ("x < y and x % 2 == 1", 23, 43),
        ("present(a) and absent(b)", 7, 9),
    ] {
        let network = network(predicate, &["--construction", "reference"]);
        assert_eq!(
            (length(&network["species"]), length(&network["reactions"])),
            (species, reactions),
            "{predicate}"
        );
    }
}

#[test]
fn the_size_worked_out_beforehand_is_the_true_one() {
    for predicate in [
        "x < y",
        "3x - 2y >= 4",
        "x % 7 == 3",
        "a and b and not c",
        "at_least(2, x > y, y % 3 == 1, z > 2) xor x < 2",
    ] {
        let reactions =
            length(&network(predicate, &["--construction", "reference", "--no-check"])["reactions"]);
        let within = |limit: usize| {
            crnc(&[
                "compile",
                "-e",
                predicate,
                "--construction",
                "reference",
                "--no-check",
                "--max-reactions",
                &limit.to_string(),
            ])
        };
        within(reactions).expect(0);
        assert!(
            within(reactions - 1).stderr.contains(&format!("construction needs {reactions} reactions")),
            "{predicate}"
        );
    }
}

#[test]
fn size_is_linear_in_the_formula() {
    let term = |kind: &str, i: usize| match kind {
        "comparisons" => format!("x{i} > x{} + {}", i + 1, i % 5),
        _ => format!("(a{i} and not b{i})"),
    };
    for kind in ["comparisons", "detection"] {
        for connective in [" and ", " or ", " xor ", " iff ", ", "] {
            let [small, large] = [25, 100].map(|terms| {
                let list = (0..terms).map(|i| term(kind, i)).collect::<Vec<_>>().join(connective);
                cost(&fused(&if connective == ", " { format!("at_least(3, {list})") } else { list }))
            });
            assert!(large * 10 < small * 46, "{kind} joined by `{connective}`: {small}, then {large}");
        }
    }
}

#[test]
fn the_cheapest_candidate_is_kept() {
    for (predicate, most) in [
        ("x % 3 == 1", 24),
        ("x % 8 == 0", 29),
        ("x % 1001 == 0", 110),
        ("x + 2y >= 12", 26),
        ("x != y", 16),
        ("0 <= x - y <= 3", 45),
    ] {
        assert!(cost(&fused(predicate)) <= most, "{predicate} costs {}", cost(&fused(predicate)));
    }
}
