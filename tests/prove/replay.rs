//! A plain replay of a counterexample in JSON.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::common::crnc_with;

type Counts = BTreeMap<String, i128>;

fn molecules(side: &Value) -> impl Iterator<Item = (String, i128)> {
    let entries = side.as_object().into_iter().flatten();
    entries.map(|(name, count)| (name.clone(), count.as_u64().expect("a count").into()))
}

fn applicable(reaction: &Value, counts: &Counts) -> bool {
    molecules(&reaction["reactants"]).all(|(name, need)| counts[&name] >= need)
}

fn shift(reaction: &Value, counts: &mut Counts, times: i128) {
    for (side, sign) in [("reactants", -times), ("products", times)] {
        molecules(&reaction[side]).for_each(|(name, count)| *counts.entry(name).or_default() += sign * count);
    }
}

fn fire(reaction: &Value, counts: &mut Counts, times: i128) {
    for step in [times - 1, 1] {
        assert!(applicable(reaction, counts), "{reaction} cannot fire in {counts:?}");
        shift(reaction, counts, step);
    }
}

/// Checks that the steps can fire, and end in a halt or in a weakly fair loop.
#[track_caller]
pub fn check(network: &str, counterexample: &Value) {
    let network = crnc_with(&["compile", "-", "--emit", "json"], network).json(0);
    let list = |value: &Value| value.as_array().expect("a list").clone();
    let reactions = list(&network["reactions"]);
    let named =
        |name: &Value| reactions.iter().find(|reaction| reaction["name"] == *name).expect("a reaction");
    let mut counts: Counts =
        list(&network["species"]).iter().map(|name| (name.as_str().unwrap().into(), 0)).collect();
    for (name, count) in molecules(&counterexample["input"]).chain(molecules(&network["context"])) {
        *counts.get_mut(&name).expect("a species") += count;
    }
    for (at, name) in list(&counterexample["prefix"]).iter().enumerate() {
        fire(named(name), &mut counts, counterexample["repeats"][at].as_u64().unwrap_or(1).into());
    }
    let entry = counts.clone();
    let mut waiting: Vec<_> = reactions.iter().filter(|reaction| applicable(reaction, &counts)).collect();
    waiting.retain(|reaction| reaction["reactants"] != reaction["products"]);
    for name in list(&counterexample["cycle"]) {
        fire(named(&name), &mut counts, 1);
        waiting.retain(|reaction| reaction["name"] != name && applicable(reaction, &counts));
    }
    assert_eq!(counts, entry, "the cycle closes");
    assert!(waiting.is_empty(), "{waiting:?} never gets its turn");
}
