//! The growth that fits, on protocols whose order is known.

use crate::{example, runtime};

fn orders(source: &str, flags: &str) -> [String; 2] {
    let fit = &runtime(source, &format!("{flags} --json")).json(0)["fit"];
    ["adversarial", "stochastic"].map(|time| fit[time]["order"].as_str().unwrap_or("none").to_owned())
}

#[test]
fn the_examples_have_their_orders() {
    assert_eq!(orders(&example("many-pitfalls"), "--input X=1..60"), ["n^2", "n"]);
    assert_eq!(orders(&example("narrow-targets"), "--input X=1..60"), ["n", "n"]);
    assert_eq!(orders(&example("narrow-targets"), "--input X=1..60 --policy full"), ["n log n", "n"]);
    assert_eq!(orders(&example("distracted-epidemic"), "--input X=1..40"), ["log n", "log n"]);
    assert_eq!(orders(&example("distracted-epidemic"), "--input X=1..9 --policy full")[0], "none");
    assert_eq!(orders(&example("long-skip"), "--input X=1..50")[0], "n");
    assert_eq!(orders(&example("long-skip"), "--input X=1..50 --no-skip")[0], "log n");
    assert_eq!(
        orders("#: goal A == 0\n#: context A\nA + X -> X\n", "--inputs X --input X=1..30"),
        ["1", "1"]
    );
}

#[test]
fn compiled_networks_have_the_order_that_they_promise() {
    for (predicate, flags, order) in [
        ("x > y", "--up-to 12", "n"),
        ("x >= 10", "--input x=0..36 --fuse-inputs", "n"),
        ("x % 2 == 1", "--input x=0..24", "n"),
        ("x % 5 == 2", "--input x=0..20 --fuse-inputs", "n"),
        ("a and not b", "--input a=1..30,b=1 --fuse-inputs", "log n"),
        ("a and not b", "--input a=1..14,b=1 --construction reference", "log n"),
    ] {
        assert_eq!(orders(predicate, &format!("{flags} --no-check"))[0], order, "{predicate} {flags}");
    }
}
