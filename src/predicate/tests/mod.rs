//! Random predicates keep their values through every form. `CRNC_SEEDS=N` tries more of them.

mod generate;

use num_integer::Integer;
use rayon::prelude::*;

use super::{Atom, Class, Node, Predicate, Sum};
use crate::diagnostic::Source;
use crate::spec::{NoFiles, Program};
use generate::{Generator, INPUTS};

fn parse(expression: &str) -> Program {
    let source = Source::new("test", format!("input {} decide {expression}", INPUTS.join(", ")));
    Program::parse(&source, &mut NoFiles).unwrap_or_else(|error| panic!("{expression}\n{error}"))
}

/// What the documentation of [`Node`], [`Sum`] and `Remainder` promises.
fn is_normal(predicate: &Predicate) -> bool {
    let is_sorted = |sum: &Sum| sum.terms.is_sorted_by(|a, b| a.0 < b.0) && !sum.terms.is_empty();
    let is_reduced = |sum: &Sum, modulus| {
        is_sorted(sum)
            && (0..modulus).contains(&sum.constant)
            && sum.terms.iter().all(|term| (1..modulus).contains(&term.1))
    };
    let nodes_are_normal = predicate.nodes.iter().enumerate().all(|(index, node)| {
        let parts = || node.children().iter().map(|part| (part.negated, predicate.node(part.node)));
        let is_needed = predicate
            .nodes
            .iter()
            .flat_map(Node::children)
            .chain([&predicate.root])
            .any(|part| part.node.0 as usize == index);
        let has_its_shape = match node {
            Node::True => predicate.nodes.len() == 1,
            Node::Present(_) => true,
            Node::Threshold(sum) => is_sorted(sum) && sum.terms[0].1 > 0 && sum.content() == 1,
            Node::Congruence(sum, modulus) => is_reduced(sum, *modulus) && sum.content().gcd(modulus) == 1,
            Node::And(all) => all.len() > 1 && parts().all(|part| !matches!(part, (false, Node::And(_)))),
            Node::Xor(all) => {
                all.len() > 1 && parts().all(|part| !matches!(part, (true, _) | (_, Node::Xor(_))))
            }
            Node::AtLeast(least, all) => (2..all.len()).contains(least),
        };
        let follows_its_parts = node.children().iter().all(|part| (part.node.0 as usize) < index);
        is_needed && has_its_shape && follows_its_parts && !predicate.nodes[..index].contains(node)
    });
    let remainders_are_normal = predicate.remainders.iter().enumerate().all(|(index, remainder)| {
        let is_earlier =
            |&(atom, _): &(Atom, i128)| !matches!(atom, Atom::Remainder(id) if id.0 as usize >= index);
        is_reduced(&remainder.sum, remainder.modulus) && remainder.sum.terms.iter().all(is_earlier)
    });
    nodes_are_normal && remainders_are_normal
}

/// Checks one predicate, and says whether it is a detection that is not constant.
fn check(seed: u64) -> bool {
    let mut generator = Generator::new(seed);
    let written = generator.formula((seed % 4) as u32);
    let agrees = |form: &str, holds: &dyn Fn(&[u128]) -> bool| {
        for (start, &value) in generator.starts.iter().zip(&written.values) {
            assert_eq!(holds(start), value, "seed {seed}: the {form} of `{}` on {start:?}", written.text);
        }
    };
    let program = parse(&written.text);
    agrees("source", &|start| program.spec.holds(start));
    let printed = parse(&program.spec.to_string()).spec;
    agrees("printed line", &|start| printed.holds(start));

    let predicate = Predicate::normalize(&program).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert!(is_normal(&predicate), "seed {seed}: {predicate:?}");
    agrees("normal form", &|start| predicate.holds(start));
    let printed = parse(&predicate.to_string()).spec;
    agrees("printed normal form", &|start| printed.holds(start));
    if let Some(split) = predicate.without_remainders(200) {
        assert!(is_normal(&split) && split.remainders.is_empty(), "seed {seed}: {split:?}");
        agrees("split form", &|start| split.holds(start));
    }
    predicate.class() == Class::Detection && predicate.constant().is_none()
}

#[test]
fn every_form_of_a_random_predicate_has_its_values() {
    let seeds = std::env::var("CRNC_SEEDS").map_or(1500, |seeds| seeds.parse().unwrap());
    let detections = (0..seeds).into_par_iter().filter(|&seed| check(seed)).count();
    assert!(detections as u64 > seeds / 20, "only {detections} were detections");
}

#[test]
fn a_remainder_splits_into_its_fewer_cases_or_not_at_all() {
    let split = |text| {
        Predicate::normalize(&parse(text)).unwrap().without_remainders(100).map(|split| split.to_string())
    };
    assert_eq!(split("x % 1000003 >= 2").unwrap(), "x != 0 (mod 1000003) and x != 1 (mod 1000003)");
    assert_eq!(split("x % 1000003 < 500000"), None);
    assert_eq!(split("1e18*(x % 7) >= y"), None);
}
