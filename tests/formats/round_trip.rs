//! Writing and then reading gives the same network, and the same verdicts.

use std::fs;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::{Value, json};

use crate::common::{crnc_with, root};
use crate::{EXPORTS, convert, network};

/// Names that some tool reserves, or that an export could merge or take for syntax.
const NAMES: [&str; 28] = [
    "x",
    "X",
    "IL-6",
    "IL 6",
    "IL_6",
    "IL_6_1",
    "TNFα",
    "TNFalpha",
    "infected",
    "s_infected",
    "lambda",
    "time",
    "directive",
    "init",
    "def",
    "V",
    "d1",
    "r1",
    "k1",
    "tube",
    "and",
    "2x",
    "</script>&=1+1",
    "a \"#\" \\ b",
    "*) (* |",
    "->",
    "two\nlines",
    "名前",
];
const TITLES: [&str; 7] =
    ["plain", "with # and \"quotes\"", "\"quoted\"", " padded ", "a\tb\nc", "<&> *)", "5\" tube"];

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\u{a}"))
}

/// A network that uses every directive, with its reactions in the order of its stages.
fn random_network(rng: &mut Rng, in_nanomolar: bool) -> Value {
    let mut species = NAMES.to_vec();
    species.shuffle(rng);
    species.truncate(9);
    let mut roles = species.clone();
    roles.shuffle(rng);
    let [a, b, fuel, yes, no, context, ..] = roles[..] else { unreachable!() };
    let side = |rng: &mut Rng| -> Value {
        let size = rng.random_range(0..=2);
        species.sample(rng, size).map(|&name| (name, rng.random_range(1..=3))).collect()
    };
    let reactions: Vec<_> = (1..=rng.random_range(2..=6))
        .map(|number| {
            let mut reaction =
                json!({"name": format!("r{number}"), "reactants": side(rng), "products": side(rng)});
            if rng.random() {
                reaction["rate"] = json!([0.1, 3.0, 1e-7, 2.5e9, 0.123456789012].choose(rng));
            }
            reaction
        })
        .collect();
    let mut staged: Vec<_> =
        (rng.random_range(1..=2)..=reactions.len()).map(|number| format!("r{number}")).collect();
    let later = staged.split_off(rng.random_range(0..=staged.len()));
    let stage = |rng: &mut Rng, targets| json!({"name": TITLES.choose(rng), "targets": targets});
    let amount = |count: u64| if in_nanomolar { json!(format!("{count}.25 nM")) } else { json!(count) };
    let start = species.iter().filter(|name| [a, b, fuel].contains(name));
    let mut network = json!({
        "format": "crnc", "version": 1, "name": TITLES.choose(rng), "species": species,
        "require": format!("{} >= 1", quoted(b)), "inputs": [a, b], "fuel": fuel,
        "context": if in_nanomolar { json!({}) } else { json!({context: 2}) },
        "reference": {"species": b, "nanomolar": *[json!(10), json!(0.25), json!("10/3")].choose(rng).unwrap()},
        "voters": {"yes": [yes, a], "no": [no]}, "signals": {"yes": yes, "no": no},
        "guarantee": *["halting", "stable"].choose(rng).unwrap(),
        "order": *["log n", "n", "n log n"].choose(rng).unwrap(),
        "amplify": *[json!(0.1), json!("1/3"), json!("0.10000000000000000001")].choose(rng).unwrap(),
        "start": start.map(|&name| (name, amount(rng.random_range(1..=1000)))).collect::<Value>(),
        "reactions": reactions, "policy": [stage(rng, staged), stage(rng, later)],
    });
    match rng.random() {
        true => network["predicate"] = json!(format!("{} > {}", quoted(b), quoted(a))),
        false => network["goal"] = json!(format!("{} == initial({})", quoted(yes), quoted(a))),
    }
    network
}

#[test]
fn random_networks_survive_every_format() {
    let mut rng = Rng::seed_from_u64(6);
    for round in 0..30 {
        let original = random_network(&mut rng, round % 3 == 0);
        let read = network(&original.to_string(), &[]);
        // Expressions are printed afresh, and missing rates are filled in.
        for (key, value) in original.as_object().unwrap() {
            assert!(
                matches!(&**key, "predicate" | "goal" | "require" | "reactions") || read[key] == *value,
                "{key}: {read}"
            );
        }
        for format in ["crn", "json"].iter().chain(&EXPORTS) {
            let text = convert(&read.to_string(), format, &[]);
            assert_eq!(network(&text, &[]), read, "through {format}:\n{text}");
        }
    }
}

#[test]
fn exports_of_the_example_protocols_keep_their_verdicts() {
    let verdict = |text: &str| {
        let run = crnc_with(&["verify", "-", "--up-to", "4", "--json"], text);
        let result = run.json(run.code);
        (run.code, result["counterexample"].clone())
    };
    let mut codes = Vec::new();
    for entry in fs::read_dir(root().join("stdlib/protocols")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let expected = verdict(&text);
        for format in ["json"].iter().chain(&EXPORTS) {
            assert_eq!(verdict(&convert(&text, format, &[])), expected, "{format}:\n{text}");
        }
        codes.push(expected.0);
    }
    assert!(codes.contains(&0) && codes.contains(&1));
}

#[test]
fn compiled_networks_survive_every_format() {
    for (predicate, input) in
        [("x - x + y >= 3", "x=1,y=2,F=3"), ("true", "F=1"), ("x % 5 < 2 xor y", "x=4,y=1,F=1")]
    {
        let compiled = network(predicate, &["--input", input]);
        for format in ["crn"].iter().chain(&EXPORTS) {
            let text = convert(predicate, format, &["--input", input]);
            assert_eq!(
                network(&text, &[]),
                network(&convert(&compiled.to_string(), "crn", &[]), &[]),
                "{text}"
            );
        }
    }
}

#[test]
fn json_to_crn_orders_the_reactions_by_stage() {
    let reaction = |name: &str, from: &str| json!({"name": name, "reactants": {from: 1}, "products": {}});
    let file = json!({
        "format": "crnc", "version": 1,
        "reactions": [reaction("late", "A"), reaction("early", "B"), reaction("never", "C")],
        "policy": [{"name": "one", "targets": ["early"]}, {"name": "two", "targets": ["late"]}],
    });
    assert_eq!(network(&file.to_string(), &[])["policy"], file["policy"]);
    let text = convert(&file.to_string(), "crn", &[]);
    assert_eq!(text, "#: species A B C\n\nC ->\n\n#: stage one\nB ->\n\n#: stage two\nA ->\n");
}

#[test]
fn laboratory_rates_are_kept_in_the_constants() {
    for format in EXPORTS {
        let text =
            convert("A -> B; 2 B -> C", format, &["--input", "A=5nM", "--k-uni", "0.1", "--k-bi", "2e5"]);
        assert_eq!(crate::rates(&network(&text, &[])), [10.0, 0.1], "{format}");
    }
}
