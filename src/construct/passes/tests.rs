//! Each pass on a small draft. The random programs test them together.

use super::{fuse, inline, merge, narrow, prune};
use crate::construct::draft::{Draft, StageId};
use crate::network::{Order, SpeciesId};

/// A draft over the inputs `x` and `y` from rules such as `x -> A A`. `Y` and `Z` vote yes, and `N` no.
fn draft(rules: &'static str) -> Draft {
    let mut draft = Draft::new(2, Order::Linear);
    let mut names = vec!["x", "y", "F"];
    for rule in rules.split(';') {
        let (reactants, products) = rule.split_once("->").unwrap();
        let mut species = |name: &'static str| match names.iter().position(|&known| known == name) {
            Some(index) => SpeciesId(index as u32),
            None if matches!(name, "Y" | "Z" | "N") => (names.push(name), draft.voter(name, name != "N")).1,
            None => (names.push(name), draft.species(name)).1,
        };
        let [reactants, products] =
            [reactants, products].map(|side| side.split_whitespace().map(&mut species).collect::<Vec<_>>());
        draft.react(StageId::IGNITION, &reactants, &products);
    }
    draft
}

fn after(rules: &'static str, pass: impl FnOnce(&mut Draft)) -> String {
    let mut draft = draft(rules);
    pass(&mut draft);
    draft.finish(&["x".into(), "y".into()]).unwrap().reactions().collect::<Vec<_>>().join("; ")
}

#[test]
fn prune_drops_what_cannot_fire_and_what_no_voter_notices() {
    let rules = "x -> Y W; y -> L; F -> N; L L -> L; Y U -> N; N Y -> Y";
    assert_eq!(after(rules, |draft| prune::run(draft, true)), "x -> Y; y ->; F -> N; N + Y -> Y");
    assert_eq!(after(rules, |draft| prune::run(draft, false)), "x -> Y; F -> N; N + Y -> Y");
}

#[test]
fn fuse_renames_one_source_for_each_product() {
    let rules = "x -> Y; y -> Y; F -> N; N Y -> Y";
    assert_eq!(after(rules, |draft| fuse::run(draft, false)), "x -> Y; y -> Y; F + Y -> Y");
    assert_eq!(after(rules, |draft| fuse::run(draft, true)), "y -> x; F + x -> x");
}

#[test]
fn inline_substitutes_only_where_it_is_cheaper_and_fits() {
    let rules = "x -> A; y -> B B B B B; A -> Y N; B -> Y Z";
    assert_eq!(after(rules, |draft| inline::run(draft, 9)), "x -> Y + N; y -> 5 B; B -> Y + Z");
    assert_eq!(after("x -> A N; A -> Y Z", |draft| inline::run(draft, 2)), "x -> A + N; A -> Y + Z");
}

#[test]
fn merge_joins_species_that_behave_alike() {
    assert_eq!(
        after("x -> Y; y -> Z; F -> N; N Y -> Y; N Z -> Z", |draft| merge::run(draft, false)),
        "x -> Y; y -> Y; F -> N; N + Y -> Y"
    );
    assert_eq!(after("x -> Y N; y -> N Y", |draft| merge::run(draft, true)), "x -> Y + N; y -> x");
}

#[test]
fn merge_leaves_species_that_only_look_alike() {
    for rules in
        ["x -> A; y -> B; A A -> Y; B B -> Y", "x -> Y N; y -> N Y", "x -> Y; y -> Z; F -> N; N Y -> Y"]
    {
        assert_eq!(after(rules, |draft| merge::run(draft, false)), after(rules, |_| {}));
    }
}

#[test]
fn narrow_doubles_repeats_and_keeps_the_catalyst() {
    let narrowed = after("L L -> L Y Y Y Y Y Y Y Y", |draft| narrow::run(draft, 2));
    assert_eq!(narrowed, "2 L -> L + S_3; S_1 -> 2 Y; S_2 -> 2 S_1; S_3 -> 2 S_2");
}
