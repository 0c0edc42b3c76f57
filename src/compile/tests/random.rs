//! Random programs under every construction, option and candidate, against direct evaluation.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::expressions::{self, Kind, Written};
use crate::analysis::verify::{Outcome, Verifier};
use crate::compile::self_check::{self, Runner, SEARCH, Verdict};
use crate::compile::{Options, labelled, parse, request};
use crate::construct::{self, Construction};
use crate::network::{Goal, Order, Protocol, Start, size};
use crate::predicate::Class;

/// The verifier's work that one start may take. A start that needs more is counted as skipped.
const WORK_PER_START: u64 = 300_000;

/// What happened, to show that the test is not vacuous.
type Tally = Vec<&'static str>;

fn options(rng: &mut Xoshiro256PlusPlus, construction: Construction) -> Options {
    Options {
        construction: Some(construction),
        // A large EPS makes little fluid, and so a small search.
        amplify: [None, None, None, Some("0.9"), Some("0.25")]
            .choose(rng)
            .unwrap()
            .map(|text| text.parse().unwrap()),
        fuse_inputs: rng.random(),
        max_products: *[None, None, None, Some(2), Some(2), Some(3)].choose(rng).unwrap(),
        max_reactions: 1_500,
        self_check: false,
    }
}

fn trial(seed: u64) -> Tally {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let (construction, kind, bits) = match seed % 8 {
        0 | 1 => (Construction::Reference, *[Kind::Any, Kind::Any, Kind::Detection].choose(rng).unwrap(), 2),
        2 => (Construction::Margin, Kind::Thresholds, 4),
        3 => (Construction::Compact, Kind::Detection, 0),
        _ => (Construction::Compact, Kind::Any, *[2, 3, 3, 6, 20].choose(rng).unwrap()),
    };
    let depth =
        if kind == Kind::Detection { rng.random_range(1..=3) } else { *[0, 0, 1, 1, 2].choose(rng).unwrap() };
    // Many a random program is always true or always false, so those get a second and third draw.
    let drawn = [(); 3].map(|()| expressions::program(rng, kind, bits, depth));
    let varies = |source: &&Written<bool>| {
        !parse(&source.text).is_ok_and(|(_, predicate)| predicate.constant().is_some())
    };
    let (source, options) = (drawn.iter().find(varies).unwrap_or(&drawn[0]), options(rng, construction));
    let context = format!("seed {seed}, {options:?}\n{}", source.text);
    let (program, predicate) = match parse(&source.text) {
        Ok(parsed) => parsed,
        Err(error) if error.to_string().contains("limit of 100000 terms") => return vec!["too large"],
        Err(error) => panic!("{context}\n{error}"),
    };
    let request = request(&program, &predicate, &options).unwrap();
    let arbitrary = construction == Construction::Compact && rng.random_ratio(3, 4);
    let built = arbitrary.then(|| construct::build_arbitrary(&predicate, request, seed)).flatten();
    let protocol = match built.unwrap_or_else(|| construct::build(&predicate, request)) {
        Ok(protocol) => labelled(protocol, &program).unwrap(),
        Err(error) if error.to_string().contains("and the limit is 1500") => return vec!["too large"],
        Err(error) => panic!("{context}\n{error}"),
    };
    assert!(predicate.class() != Class::Detection || protocol.order == Some(Order::Logarithmic), "{context}");
    check_shape(&protocol, &options, &context);
    let mut tally = vec![match (construction, predicate.class()) {
        (_, Class::Detection) if predicate.constant().is_some() => "constant",
        (_, Class::Detection) => "detection",
        (Construction::Reference, _) => "reference",
        (Construction::Margin, _) => "margin",
        (Construction::Compact, _) => "compact",
    }];
    tally.extend(check_starts(&protocol, source, rng, &context));
    // The self-check adds runs next to each boundary.
    if let Err(error) = self_check::run_within(&protocol, self_check::Budgets { search: 0, runs: 150_000 }) {
        panic!("{context}\n{error}");
    }
    tally
}

fn check_shape(protocol: &Protocol, options: &Options, context: &str) {
    let reactions = &protocol.network.reactions;
    let widest = options.max_products.map_or(u128::MAX, u128::from);
    assert!(
        reactions.iter().all(
            |reaction| (1..=2).contains(&size(&reaction.reactants)) && size(&reaction.products) <= widest
        ),
        "{context}"
    );
    let staged: Vec<_> = protocol.policy.iter().flat_map(|stage| stage.targets.iter().copied()).collect();
    assert!(
        staged.into_iter().eq(protocol.network.reaction_ids()),
        "every reaction is in one stage: {context}"
    );
    assert!(protocol.context.is_empty() && protocol.amplify == options.amplify, "{context}");
    for input in protocol.inputs.iter().filter(|_| !options.fuse_inputs) {
        let names = |side: &[(_, u64)]| side.iter().any(|(species, _)| species == input);
        let takers: Vec<_> = reactions.iter().filter(|reaction| names(&reaction.reactants)).collect();
        assert!(
            matches!(takers[..], [only] if only.reactants == [(*input, 1)]),
            "an input has one ignition: {context}"
        );
        assert!(
            !reactions.iter().any(|reaction| names(&reaction.products)),
            "an input is no product: {context}"
        );
        assert!(
            !protocol.yes.contains(input) && !protocol.no.contains(input),
            "an input does not vote: {context}"
        );
    }
}

/// Every order of events on small starts, and burst runs on large ones. Both test any promised EPS.
fn check_starts(
    protocol: &Protocol,
    source: &Written<bool>,
    rng: &mut Xoshiro256PlusPlus,
    context: &str,
) -> Tally {
    let start = |rng: &mut Xoshiro256PlusPlus, most: u64, fuel: u64| -> Start {
        let counts: Vec<u64> = protocol
            .inputs
            .iter()
            .map(|_| rng.random_range(0..=most) * u64::from(rng.random_ratio(2, 3)))
            .collect();
        let start = protocol.start_with(
            protocol.inputs.iter().copied().zip(counts.clone()).chain([(protocol.fuel.unwrap(), fuel)]),
        );
        assert!(
            matches!(protocol.goal_from(&start.counts), Some(Goal::Vote(vote)) if vote == source.value(&counts)),
            "{counts:?}: {context}"
        );
        start
    };
    let (verifier, mut runner, mut tally) =
        (Verifier::new(protocol).unwrap(), Runner::new(protocol), Tally::new());
    for (most, fuel) in [(0, 1), (1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (3, 1), (3, 3)] {
        tally.push(match verifier.verify_within(&start(rng, most, fuel), SEARCH, WORK_PER_START).outcome {
            Outcome::Correct => "starts searched",
            Outcome::Inconclusive => "starts skipped",
            Outcome::Incorrect(found) => {
                panic!("{context}\n{}", found.explain(protocol, SEARCH.fairness, SEARCH.guarantee))
            }
        });
    }
    for (most, fuel) in
        [(20, 1), (1_000, 5), (1_000_000, 1_000_000_000), (10u64.pow(15), 1), (10u64.pow(15), 10u64.pow(15))]
    {
        let start = start(rng, most, fuel);
        tally.push(match runner.run(&start, rng) {
            Verdict::Right => "runs",
            Verdict::Unfinished => "runs unfinished",
            wrong => panic!("{context}\n{}: {wrong:.2000?}", protocol.show_start(&start)),
        });
    }
    tally
}

#[test]
fn random_programs_compile_to_right_networks() {
    let seeds = super::seeds(800);
    let trials = (seeds.end - seeds.start) as usize;
    let mut counts = BTreeMap::<&str, usize>::new();
    seeds
        .into_par_iter()
        .flat_map_iter(trial)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|event| *counts.entry(event).or_default() += 1);
    println!("{trials} programs: {counts:?}");
    let count = |event| counts.get(event).copied().unwrap_or(0);
    for kind in ["reference", "margin", "compact", "detection"] {
        assert!(count(kind) * 20 > trials, "too few were {kind}: {counts:?}");
    }
    assert!(count("starts skipped") * 2 < count("starts searched"), "{counts:?}");
    assert!(count("runs unfinished") * 100 < count("runs"), "{counts:?}");
}
