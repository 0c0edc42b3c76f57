//! The self-check must fail on broken networks.

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::analysis::prove::{self, Verdict};
use crate::compile::{Options, compile, self_check};
use crate::construct::Construction;
use crate::formats::Format;
use crate::network::{Protocol, SpeciesId};

fn compiled(predicate: &str, set: impl FnOnce(&mut Options)) -> Protocol {
    let mut options = Options::default();
    set(&mut options);
    compile(predicate, &options).unwrap().protocol
}

/// Each reaction dropped, and each product removed, doubled and replaced by another species.
fn mutants(protocol: &Protocol) -> Vec<(String, Protocol)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut mutants = Vec::new();
    for id in protocol.network.reaction_ids() {
        let mut mutate = |change: &dyn Fn(&mut Protocol)| {
            let mut mutant = Protocol { policy: Vec::new(), ..protocol.clone() };
            change(&mut mutant);
            let now = mutant
                .network
                .reactions
                .get(id.index())
                .filter(|reaction| reaction.name == protocol.network.reaction(id).name);
            let now = now.map_or("nothing".to_owned(), |_| mutant.network.show_reaction(id));
            mutants.push((format!("`{}` as `{now}`", protocol.network.show_reaction(id)), mutant));
        };
        mutate(&|mutant| drop(mutant.network.reactions.remove(id.index())));
        for &(product, _) in &protocol.network.reaction(id).products {
            let others = protocol.network.species().len() as u32;
            let other = SpeciesId((product.0 + rng.random_range(1..others)) % others);
            for changes in [&[(product, -1)][..], &[(product, 1)], &[(product, -1), (other, 1)]] {
                mutate(&|mutant| {
                    let products = &mut mutant.network.reactions[id.index()].products;
                    for &(species, change) in changes {
                        match products.iter_mut().find(|entry| entry.0 == species) {
                            Some(entry) => entry.1 = entry.1.strict_add_signed(change),
                            None => products.push((species, 1)),
                        }
                    }
                    products.retain(|entry| entry.1 > 0);
                });
            }
        }
    }
    mutants
}

/// A mutant that the self-check passes must be one that the prover shows to be still right.
/// One mutant in eight is tried, and all of them if `CRNC_ALL_MUTANTS` is set.
#[test]
fn every_wrong_mutant_is_caught() {
    let table = include_str!("../../../tests/data/sizes.tsv")
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next());
    let mut networks: Vec<_> = table.map(|predicate| compiled(predicate, |_| {})).collect();
    networks.extend([
        compiled("x < y and x % 2 == 1", |options| options.construction = Some(Construction::Reference)),
        compiled("at_least(2, a >= 2c + 10, b >= 2c + 10, a > b)", |options| {
            options.construction = Some(Construction::Margin)
        }),
        compiled("8x >= y", |options| options.amplify = Some("0.25".parse().unwrap())),
        compiled("19x >= y xor x % 10 < 3", |options| options.max_products = Some(2)),
    ]);
    let stride = if std::env::var_os("CRNC_ALL_MUTANTS").is_some() { 1 } else { 8 };
    let mutants: Vec<_> = networks.iter().flat_map(mutants).step_by(stride).collect();
    let survivors: Vec<_> =
        mutants.par_iter().filter(|(_, mutant)| self_check::run(mutant).is_ok()).collect();
    let (mut missed, mut undecided) = (0, 0);
    for (change, mutant) in &survivors {
        let mut solver = crate::cli::solver_for_tests(Duration::from_secs(3));
        let (count, verdict) =
            match prove::prove(mutant, self_check::SEARCH.fairness, &mut solver).unwrap().verdict {
                Verdict::Correct => continue,
                Verdict::Incorrect(_) => (&mut missed, "missed"),
                Verdict::Inconclusive(_) => (&mut undecided, "undecided"),
            };
        *count += 1;
        println!("{verdict}: {change} in {}", mutant.predicate.as_ref().unwrap().spec);
    }
    let (caught, right) = (mutants.len() - survivors.len(), survivors.len() - missed - undecided);
    println!(
        "mutants: {} in all, {caught} caught, {right} proved right, {undecided} undecided, {missed} missed",
        mutants.len()
    );
    assert_eq!(missed, 0);
    assert!(caught > 4 * survivors.len());
}

/// Why the self-check refuses a network once `from` is replaced with `to` in its file.
fn failure(protocol: &Protocol, from: &str, to: &str) -> String {
    let text = protocol.write(Format::Crn).unwrap();
    assert!(text.contains(from), "{text}");
    self_check::run(&Protocol::read(&text.replace(from, to), Format::Crn).unwrap()).unwrap_err().to_string()
}

#[test]
fn a_constant_that_is_off_by_one_is_caught() {
    for (predicate, from, to) in [
        ("x >= 1000000000", ">= 1000000000", ">= 1000000001"),
        ("x >= 5000 and y % 1000003 == 42", "== 42", "== 43"),
        ("1234*x - 987*y >= 432100", ">= 432100", "> 432100"),
        ("x == 123456789 and y > 2000000 and y < 2000002", "< 2000002", "< 2000003"),
    ] {
        assert!(failure(&compiled(predicate, |_| {}), from, to).contains("failed its self-check"));
    }
}

#[test]
fn a_broken_promise_of_amplification_is_caught() {
    let protocol = compiled("8x >= y", |options| options.amplify = Some("0.5".parse().unwrap()));
    assert!(failure(&protocol, "#: amplify 0.5", "#: amplify 0.01").contains("0.01"));
}
