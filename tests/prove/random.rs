//! Random small networks: `prove` never says `correct` where `verify` finds a failure.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::{prove, search_fails, seeds};

const SPECIES: [&str; 4] = ["A", "B", "C", "D"];

fn side(rng: &mut Rng, molecules: usize) -> String {
    (0..molecules).map(|_| *SPECIES.choose(rng).unwrap()).collect::<Vec<_>>().join(" + ")
}

/// Half of the networks keep their size, since those have the loops that tell the fairnesses apart.
fn reactions(rng: &mut Rng) -> String {
    let (keeps_size, mut text) = (rng.random(), String::new());
    for _ in 0..rng.random_range(1..=5) {
        let taken = *[0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3].choose(rng).unwrap();
        let given = if keeps_size { taken.max(1) } else { *[0, 1, 1, 1, 2, 2, 3].choose(rng).unwrap() };
        let arrow = if rng.random_ratio(1, 6) && taken > 0 && given > 0 { "<=>" } else { "->" };
        let taken = if keeps_size { given } else { taken };
        text += &format!("{} {arrow} {}\n", side(rng, taken), side(rng, given));
    }
    text
}

/// Goals that are often nearly true.
fn goal(rng: &mut Rng) -> String {
    let mut species = || *SPECIES.choose(rng).unwrap();
    let (s, t) = (species(), species());
    let goals = [
        "goal true".to_owned(),
        format!("goal {s} == 0"),
        format!("goal {s} <= 1"),
        format!("goal {s} <= 2"),
        format!("goal {s} == 0 or {t} == 0"),
        format!("goal {s} + {t} > 0"),
        format!("goal {s} + {t} >= min(2, initial({s}))"),
        format!("goal {s} <= initial({s}) + initial({t})"),
        format!("goal ({s} - initial({s})) % 2 == 0"),
        "predicate A >= 0\n#: yes A B C\n#: no D".to_owned(),
    ];
    goals.choose(rng).unwrap().clone()
}

fn network(rng: &mut Rng) -> String {
    let starts = [
        "inputs A",
        "inputs A B",
        "inputs A\n#: fuel B",
        "inputs A\n#: context C",
        "inputs A\n#: context B + 2 C",
        "inputs A B\n#: require A > B and B > 0",
        "inputs A B C D",
    ];
    format!("#: species A B C D\n#: {}\n#: {}\n{}", starts.choose(rng).unwrap(), goal(rng), reactions(rng))
}

fn never_proves_what_the_search_refutes(fairness: &str, guarantee: &str, first_seed: u64) {
    let flags = ["--fairness", fairness, "--guarantee", guarantee];
    let (mut proved, mut refuted, mut open) = (0, 0, 0);
    for seed in seeds(50) {
        let network = network(&mut Rng::seed_from_u64(first_seed + seed));
        let json = prove(&network, &flags);
        if json["verdict"] == "correct" {
            assert!(!search_fails(&network, "7", &flags), "a false proof with {flags:?}:\n{network}");
            proved += 1;
        } else if json["verdict"] == "incorrect" {
            crate::replay::check(&network, &json["counterexample"]);
            refuted += 1;
        } else {
            println!("{flags:?} {}\n{network}", json["reason"]);
            open += 1;
        }
    }
    println!("{fairness}, {guarantee}: {proved} proved, {refuted} refuted, {open} inconclusive");
    let all = proved + refuted + open;
    assert!(proved * 6 >= all && refuted * 6 >= all, "{proved} proved and {refuted} refuted of {all}");
}

#[test]
fn weak_halting() {
    never_proves_what_the_search_refutes("weak", "halting", 0);
}

#[test]
fn weak_stable() {
    never_proves_what_the_search_refutes("weak", "stable", 1 << 32);
}

#[test]
fn strong_halting() {
    never_proves_what_the_search_refutes("strong", "halting", 2 << 32);
}

#[test]
fn strong_stable() {
    never_proves_what_the_search_refutes("strong", "stable", 3 << 32);
}

/// Chains of halvings that put molecules back, which is what refills and weighted traps are for. The
/// goal forbids one pattern of leftovers, so a lemma that is too strong proves away one that occurs.
#[test]
fn leftovers_of_halving_cycles() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in seeds(50) {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut network =
            format!("#: species A B C D\n#: inputs A\n#: require A >= {}\n", rng.random_range(1..30));
        let pattern = SPECIES.map(|species| format!("{species} == {}", rng.random_range(0..2)));
        network += &format!("#: goal not ({})\n", pattern.join(" and "));
        for (level, species) in SPECIES.iter().enumerate() {
            let mut products: Vec<_> =
                SPECIES[..=level].iter().filter(|_| rng.random_ratio(1, 3)).copied().collect();
            products.push(SPECIES.get(level + 1).unwrap_or(&"W"));
            network += &format!("2 {species} -> {}\n", products.join(" + "));
        }
        let verdict = &prove(&network, &[])["verdict"];
        assert!(verdict != "correct" || !search_fails(&network, "70", &[]), "a false proof:\n{network}");
        proved += u64::from(verdict == "correct");
        refuted += u64::from(verdict == "incorrect");
    }
    println!("halvings: {proved} proved, {refuted} refuted");
    assert!(proved.min(refuted) * 6 >= seeds(50).end, "{proved} proved and {refuted} refuted");
}
