//! Files that an earlier release read must keep opening. Add to `stored/`; never change what is there.

use std::fs::read_to_string;

use serde_json::Value;

use crate::common::{crnc, root};
use crate::network;

fn stored(name: &str) -> String {
    read_to_string(root().join("tests/formats/stored").join(name)).unwrap()
}

#[test]
fn stored_networks_say_what_they_said() {
    for name in ["decider.crn", "decider.json", "goal.crn", "goal.json"] {
        let mut expected: Value = serde_json::from_str(&stored(&name.replace(".crn", ".json"))).unwrap();
        expected.as_object_mut().unwrap().remove("about");
        assert_eq!(network(&stored(name), &[]), expected, "{name}");
        let run = crnc(&["verify", &format!("tests/formats/stored/{name}"), "--up-to", "5", "--json"]);
        assert_eq!(run.json(0)["verdict"], "correct", "{name}");
    }
}

#[test]
fn stored_exports_say_what_they_said() {
    let expected = network(&stored("decider.json"), &["--start", "IL-6=3,ref=2,F=1"]);
    for name in ["decider.dsd", "decider.dna", "decider.xml", "decider.nuskell"] {
        assert_eq!(network(&stored(name), &[]), expected, "{name}");
    }
}

#[test]
fn a_stored_predicate_has_the_same_values() {
    for (input, value) in [
        ("miR-21=45,crp=45,control=10", true),
        ("miR-21=45,crp=44,control=10", false),
        ("miR-21=45,crp=45,control=10,inhibitor=2", false),
        ("miR-21=45,crp=45", false),
    ] {
        let run = crnc(&["check", "tests/formats/stored/panel.pred", "--input", input, "--json"]);
        assert_eq!(run.json(0)["value"], value, "{input}");
    }
}
