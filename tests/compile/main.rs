//! `crnc compile`, as a user meets it.

#[path = "../common/mod.rs"]
mod common;
mod sizes;

use common::{crnc, crnc_with, snapshot, table};
use serde_json::Value;

fn network(predicate: &str, flags: &[&str]) -> Value {
    crnc(&[&["compile", "-e", predicate, "--emit", "json"], flags].concat()).json(0)
}

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

/// The one trial of a burst run.
fn burst(network: &Value, input: &str) -> Value {
    let run = crnc_with(
        &["simulate", "-", "--scheduler", "burst", "--seed", "1", "--json", "--input", input],
        network.to_string(),
    );
    let trial = run.json(0)["trials"][0].clone();
    assert_eq!(trial["stopped"], "halted");
    trial
}

#[test]
fn each_case_gives_its_value_from_the_network_or_its_error() {
    for row in table("cases.tsv") {
        let (predicate, input, expected) = (row[0].as_str(), row[1].as_str(), row[2].as_str());
        if expected == "error" {
            assert_eq!(crnc(&["compile", "-e", predicate, "--input", input]).expect(2), "", "{predicate}");
            continue;
        }
        assert_eq!(
            burst(&network(predicate, &[]), input)["vote"].to_string(),
            expected,
            "{predicate} at {input}"
        );
        let reference = crnc(&[
            "compile",
            "-e",
            predicate,
            "--construction",
            "reference",
            "--max-reactions",
            "3000",
            "--json",
            "--no-check",
        ]);
        if reference.code == 0 {
            assert_eq!(
                burst(&reference.json(0), input)["vote"].to_string(),
                expected,
                "{predicate} at {input}"
            );
        } else {
            assert!(reference.stderr.contains("--construction compact"), "{reference:?}");
        }
    }
}

#[test]
fn the_amplified_share_holds_where_the_decider_makes_molecules() {
    for construction in ["compact", "reference", "margin"] {
        for (predicate, input) in [
            ("8x >= y", "x=100"),
            ("8x >= y", "x=10,y=100"),
            ("a and b and c and not (d and e)", "a=1,b=2,c=97"),
        ] {
            let network = network(predicate, &["--construction", construction, "--amplify", "0.25"]);
            let counts = burst(&network, input)["final"].clone();
            let total =
                |names: Vec<&str>| names.iter().map(|&name| counts[name].as_u64().unwrap_or(0)).sum::<u64>();
            let names = |list| {
                Vec::from_iter(Value::as_array(list).unwrap().iter().map(|name| name.as_str().unwrap()))
            };
            let voters = total(names(&network["voters"]["yes"])) + total(names(&network["voters"]["no"]));
            assert!(
                voters >= 100 && 4 * voters >= 3 * total(names(&network["species"])),
                "{construction} {predicate}: {counts}"
            );
        }
    }
}

#[test]
fn detection_has_order_log_n_whatever_is_asked() {
    for predicate in ["x + y > 0", "2x >= 1 and y == 0", "at_least(2, a, b, c, d, e)", "a xor b xor c xor d"]
    {
        for flags in [
            &[][..],
            &["--amplify", "0.1"],
            &["--max-products", "2"],
            &["--construction", "margin"],
            &["--construction", "reference"],
        ] {
            assert_eq!(
                network(predicate, &[flags, &["--no-check"]].concat())["order"],
                "log n",
                "{predicate} {flags:?}"
            );
        }
    }
}

#[test]
fn no_generated_name_is_a_users() {
    let network = network("F > L + T + N + P + B_0 + 5 and F_1 % 3 == 1", &[]);
    assert_eq!(network["inputs"], serde_json::json!(["F", "L", "T", "N", "P", "B_0", "F_1"]));
    assert_eq!(network["fuel"], "F_2");
    assert_eq!(burst(&network, "F=7,T=1,F_1=4")["vote"], true);
}

#[test]
fn the_same_arguments_give_the_same_bytes() {
    let [first, second] =
        [(); 2].map(|()| crnc(&["compile", "-e", "(a >= 50 and b < 20) or b % 4 != 1", "--amplify", "0.1"]));
    assert_eq!((first.expect(0), &first.stderr), (second.expect(0), &second.stderr));
    assert_eq!(first.stderr.lines().count(), 1);
}

#[test]
fn each_kind_of_network() {
    for (name, predicate, flags) in [
        ("threshold", "19*sick >= healthy and absent(inhibitor)", &[][..]),
        ("counting-down", "x >= 1000", &["--fuse-inputs"]),
        ("equality", "x == y", &["--fuse-inputs"]),
        ("ring", "x % 7 == 3", &[]),
        ("unary", "x % 3 == 1", &["--fuse-inputs"]),
        ("remainder", "x % 10 < y", &[]),
        ("sets", "a and not b", &[]),
        ("gates", "(a and b and not c) or (d and e)", &[]),
        ("margin", "10 nM <= x <= 30 nM", &[]),
        ("amplified", "8x >= y", &["--amplify", "0.25"]),
        ("two-products", "19*sick >= healthy", &["--max-products", "2"]),
        ("reference", "x < y and x % 2 == 1", &["--construction", "reference"]),
    ] {
        let run = crnc(&[&["compile", "-e", predicate, "--no-check"], flags].concat());
        snapshot("compile", name, &format!("{}{}", run.stderr, run.expect(0)));
    }
}

#[test]
fn each_refusal() {
    let reference = ["--construction", "reference"];
    let cases: [(&str, &[&str]); 17] = [
        ("x >= 1000", &reference),
        ("x >= 1e18 and y >= 1e18", &reference),
        ("x % 1000003 < 500000", &reference),
        ("a and b and c and d and e and f and g and h and i", &reference),
        ("x >= 1000", &["--max-reactions", "5"]),
        ("x % 2 == 1", &["--construction", "margin"]),
        ("x > y", &["--amplify", "0"]),
        ("x > y", &["--amplify", "1"]),
        ("x > y", &["--amplify", "-0.5"]),
        ("x > y", &["--amplify", "10%"]),
        ("x > y", &["--amplify", "1e-19"]),
        ("1000x > y", &["--amplify", "1e-18", "--construction", "margin"]),
        ("x > y", &["--max-products", "1"]),
        ("x > y", &["-o", "network.docx"]),
        ("A -> B", &["--fuse-inputs"]),
        ("A -> 3 B", &["--max-products", "2"]),
        ("A -> B; B -> C", &["--max-reactions", "1"]),
    ];
    let refusal = |(source, flags): &(&str, &[&str])| {
        let run = crnc(&[&["compile", "-e", source], *flags].concat());
        assert_eq!(run.expect(2), "");
        format!("$ crnc compile -e '{source}' {}\n{}", flags.join(" "), run.stderr)
    };
    snapshot("compile", "refusals", &cases.iter().map(refusal).collect::<String>());
}
