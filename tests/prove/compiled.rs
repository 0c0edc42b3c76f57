//! Networks from the compiler, which the prover knows nothing of.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::{Value, json};

use crate::common::{crnc, crnc_with, table};
use crate::{assert_proved, prove, refutation, replay, search_fails, seeds};

fn compile(predicate: &str, flags: &[&str]) -> String {
    crnc(&[&["compile", "-e", predicate, "--no-check"], flags].concat()).expect(0).to_owned()
}

fn proves_every_row(compiling: &[&str], proving: &[&str]) {
    for row in table("sizes.tsv") {
        assert_proved(&compile(&row[0], compiling), proving);
    }
}

#[test]
fn every_row_of_the_size_table() {
    proves_every_row(&[], &[]);
}

#[test]
fn every_row_fused_with_cvc5() {
    proves_every_row(&["--fuse-inputs"], &["--solver", "cvc5"]);
}

#[test]
fn every_row_amplified() {
    proves_every_row(&["--amplify", "0.1"], &[]);
}

#[test]
fn every_row_with_two_products() {
    proves_every_row(&["--max-products", "2"], &[]);
}

#[test]
fn the_reference_construction() {
    for predicate in ["x < y", "x % 7 == 3", "x < y and x % 2 == 1", "present(a) and absent(b)"] {
        assert_proved(&compile(predicate, &["--construction", "reference"]), &[]);
        assert_proved(&compile(predicate, &["--construction", "reference", "--amplify", "0.25"]), &[]);
    }
}

#[test]
fn the_margin_construction() {
    let panel = "at_least(2, a >= 2 control + 10 nM, b >= 2 control + 10 nM, c >= 2 control + 10 nM)";
    for predicate in ["x >= 10 nM", "10 nM <= x <= 30 nM", panel, "abs(x - y) < min(z, 20)"] {
        assert_proved(&compile(predicate, &["--construction", "margin"]), &[]);
    }
}

#[test]
fn a_threshold_that_is_off_by_one_is_refuted() {
    let network = compile("x >= 1000000", &[]);
    for solver in ["z3", "cvc5"] {
        let found = refutation(&network, &["--predicate", "x >= 1000001", "--solver", solver]);
        assert_eq!(found["input"], json!({"x": 1_000_000, "F": 1}));
        assert_eq!(found["cycle"], json!([]));
        assert!(found["repeats"].as_array().unwrap().len() < 100);
    }
}

#[test]
fn a_wrong_remainder_is_refuted_with_the_same_bytes_each_time() {
    let network = compile("x % 1000003 == 42", &[]);
    let flags = ["--predicate", "x % 1000003 == 42 and x < 1e12"];
    assert_eq!(refutation(&network, &flags)["input"]["x"], 1_000_000_000_033u64);
    let text = || crnc_with(&[&["prove", "-"], &flags[..]].concat(), &network).expect(1).to_owned();
    assert_eq!(text(), text());
}

/// Drops a reaction, or adds or removes one product.
fn mutate(network: &mut Value, rng: &mut Rng) {
    network["policy"] = json!([]);
    let species = network["species"].as_array().unwrap().clone();
    let reactions = network["reactions"].as_array_mut().unwrap();
    let at = rng.random_range(0..reactions.len());
    let products = reactions[at]["products"].as_object_mut().unwrap();
    match rng.random_range(0..3) {
        0 => drop(reactions.remove(at)),
        1 if !products.is_empty() => {
            let name = products.keys().nth(rng.random_range(0..products.len())).unwrap().clone();
            products.remove(&name);
        }
        _ => {
            let name = species[rng.random_range(0..species.len())].as_str().unwrap();
            products
                .insert(name.into(), (products.get(name).and_then(Value::as_u64).unwrap_or(0) + 1).into());
        }
    }
}

#[test]
fn wrong_mutants_are_not_proved() {
    let originals = [
        compile("x >= 1000", &["--emit", "json"]),
        compile("x > y and (x + y) % 3 == 0", &["--emit", "json"]),
        compile("(5*x + 3*y) % 97 == 11", &["--emit", "json"]),
        compile("a and b and c and not d or e", &["--emit", "json"]),
        compile("x < y", &["--emit", "json", "--construction", "reference", "--amplify", "0.5"]),
    ];
    let mut refuted = 0;
    for seed in seeds(40) {
        let mut mutant = serde_json::from_str(&originals[seed as usize % originals.len()]).unwrap();
        mutate(&mut mutant, &mut Rng::seed_from_u64(seed));
        let mutant = mutant.to_string();
        let json = prove(&mutant, &["--timeout", "5"]);
        println!("{seed}: {} {}", json["verdict"], json["reason"]);
        if json["verdict"] == "correct" {
            assert!(!search_fails(&mutant, "5", &[]), "a false proof:\n{mutant}");
        } else if json["verdict"] == "incorrect" {
            replay::check(&mutant, &json["counterexample"]);
            refuted += 1;
        }
    }
    assert!(refuted * 2 > seeds(40).end, "only {refuted} were refuted");
}

/// A counter's put-backs make loops, in which the state equation alone admits too much.
#[test]
fn counters_for_constants_of_every_length() {
    let mut rng = Rng::seed_from_u64(1);
    for digits in (2..=12).chain(2..=7) {
        let k: u64 = rng.random_range(10u64.pow(digits - 1)..10u64.pow(digits));
        assert_proved(&compile(&format!("x >= {k}"), &[]), &[]);
        assert_proved(&compile(&format!("x + 2y >= {k} and z < {}", k % 1000 + 2), &[]), &[]);
    }
}
