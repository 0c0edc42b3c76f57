//! The prelude, and `crnc stdlib`.

use crate::common::{crnc, root, snapshot};
use crate::value;

#[test]
fn each_definition_turns_at_its_boundary() {
    for (predicate, yes, no) in [
        ("majority(x, y)", "x=3,y=2", "x=2,y=2"),
        ("between(x, 2, 4)", "x=2", "x=1"),
        ("between(x, 2, 4)", "x=4", "x=5"),
        ("within(x, y, 2)", "x=3,y=5", "x=2,y=5"),
        ("within(x, y, 2)", "x=7,y=5", "x=8,y=5"),
        ("even(x + 1)", "x=3", "x=4"),
        ("odd(x - y)", "y=3", "y=4"),
        ("divisible(x, 7)", "x=14", "x=15"),
        ("fraction_at_least(x, x + y, 0.05)", "x=5,y=95", "x=5,y=96"),
        ("fraction_at_most(x, x + y, 1/3)", "x=1,y=2", "x=2,y=3"),
        ("if_else(c, x, y)", "c=1,x=1", "c=1,y=1"),
        ("if_else(c, x, y)", "y=1", "x=1"),
    ] {
        assert!(value(predicate, yes) && !value(predicate, no), "{predicate}");
    }
}

#[test]
fn it_prints_every_file_as_it_is() {
    let listing = crnc(&["stdlib"]);
    for entry in std::fs::read_dir(root().join("stdlib/protocols")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(listing.expect(0).contains(&format!("\n  {name} ")), "{name}");
        assert_eq!(crnc(&["stdlib", name]).expect(0), std::fs::read_to_string(&path).unwrap());
    }
    let prelude = std::fs::read_to_string(root().join("stdlib/prelude.pred")).unwrap();
    assert_eq!(crnc(&["stdlib", "prelude"]).expect(0), prelude);
    assert_eq!(
        listing.stdout.lines().filter(|line| line.contains(")  ")).count(),
        prelude.matches("\ndef ").count()
    );
}

#[test]
fn it_prints_one_definition_or_suggests_a_name() {
    let misspelt = crnc(&["stdlib", "betwen"]);
    misspelt.expect(2);
    snapshot(
        "language",
        "stdlib",
        &format!("{}\n{}", crnc(&["stdlib", "between"]).expect(0), misspelt.stderr),
    );
}
