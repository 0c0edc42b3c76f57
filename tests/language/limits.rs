//! Each limit of the language, just under and just over, and inputs that would blow up a careless pass.

use crate::common::{crnc_in, crnc_with, snapshot};
use crate::{check, folder};

/// The one error that a program gets, which must name this limit.
#[track_caller]
fn refused(program: &str, limit: &str) -> String {
    let run = crnc_with(&["check", "-"], program);
    run.expect(2);
    assert!(
        run.stderr.contains(limit) && run.stderr.matches("error:").count() == 1 && run.stderr.len() < 2000,
        "{}",
        run.stderr
    );
    run.stderr
}

fn listed(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn nested(depth: usize, opening: &str, core: &str) -> String {
    format!("{}{core}{}", opening.repeat(depth), ")".repeat(depth))
}

/// `f0` is `first`, and each later definition is `step` of the one before, written `@`.
fn tower(levels: usize, first: &str, step: &str) -> String {
    let level = |index: usize| format!("def f{}(t) = {}", index + 1, step.replace('@', &format!("f{index}")));
    format!("def f0(t) = {first}\n{}\n", listed(levels, "\n", level))
}

#[test]
fn nesting() {
    let every_connective = "a iff b implies c or d xor e and not (";
    for (opening, core, ending) in [
        ("(", "x > 1", ""),
        ("not (", "x", ""),
        (every_connective, "f", ""),
        ("min(y + 1, ", "x", " > 2"),
        ("abs(", "x - y", " > 2"),
    ] {
        let program = |depth| nested(depth, opening, core) + ending;
        check(&program(256));
        refused(&program(257), "256");
        refused(&program(100_000), "256");
    }
    check(&format!("{}x", "not ".repeat(256)));
    refused(&format!("{}x > 1", "-".repeat(100_000)), "256");
    refused(&format!("x{} == 1", " % 7".repeat(100_000)), "256");
    check(&(tower(250, "t", "@(t)") + "decide f250(x)"));
    refused(&(tower(10_000, "t", "@(t)") + "decide f10000(x)"), "256");
    let deep = refused(&(tower(9, "abs(t - 1)", "@(@(t))") + "decide f9(x) > 1"), "256");
    snapshot("language", "nesting", &(refused(&nested(257, "(", "x"), "256") + &deep));
}

#[test]
fn a_flat_chain_is_not_nesting() {
    for (word, count) in
        [(" or ", 10_000), (" and ", 10_000), (" implies ", 10_000), (" xor ", 1000), (" iff ", 1000)]
    {
        let result = check(&listed(count, word, |index| format!("x{index} > y + {index}")));
        assert_eq!(result["normal_form"].as_str().unwrap().matches('y').count(), count);
    }
    assert_eq!(check(&listed(10_000, " or ", |index| format!("x == {index}")))["normal_form"], "x < 10000");
    let constants = listed(5000, "\n", |index| format!("const k{} = k{index} + 1", index + 1));
    assert_eq!(check(&format!("{constants} const k0 = 0 decide x >= k5000"))["normal_form"], "x >= 5000");
}

#[test]
fn terms() {
    let sum = |count| listed(count, " + ", |index| format!("x{index}")) + " == 5";
    assert_eq!(check(&sum(100_000))["inputs"].as_array().unwrap().len(), 100_000);
    refused(&sum(100_001), "100000 terms");
    refused(
        &format!("input {} decide true", listed(100_001, " ", |index| format!("x{index}"))),
        "100000 terms",
    );
    refused(&format!("x > {}1", "1+".repeat(1_600_000)), "100000 terms");
    assert_eq!(check(&(tower(16, "t", "@(t) + @(t)") + "decide f16(x) >= 1e6"))["normal_form"], "x >= 16");
    snapshot(
        "language",
        "terms",
        &refused(&(tower(17, "t", "@(t) + @(t)") + "decide f17(x) > 1"), "100000 terms"),
    );
    for (step, use_) in
        [("@(t + t)", "f60(x) > 1"), ("@(t) and @(t)", "f60(x)"), ("min(@(t), @(t))", "x > f60(1)")]
    {
        refused(&format!("{}decide {use_}", tower(60, "t", step)), "100000 terms");
    }
    let minima = |count| listed(count, " + ", |index| format!("min(a{index}, b{index})"));
    check(&format!("{} > 5", minima(12)));
    for count in [13, 60, 40_000] {
        refused(&format!("{} > 5", minima(count)), "100000 terms");
        refused(&format!("({}) % 7 == 5", minima(count)), "100000 terms");
    }
    refused(&(nested(200, "abs(y - ", "x") + " > 1"), "100000 terms");
    refused(&nested(200, "exactly_one(a > b, c > d, ", "e > f"), "100000 terms");
}

#[test]
fn constants() {
    for fits in ["x > 1e18", "1e18*x <= y", "x/1e18 >= y", "x % 1e18 == 5", "1e9*(1e9*x + y) > z"] {
        check(fits);
    }
    for too_large in [
        "x > 1000000000000000001",
        "x > 1e-19",
        "1e18*x + x > y",
        "1e9*(2e9*x + y) > z",
        "x > 1e99999999999",
        "x > 1e-10 nM and y > 1e10 nM",
    ] {
        refused(too_large, "1e18");
    }
    refused(&listed(40_000, " or ", |index| format!("x > 1 nM/{}", index + 1)), "1e18");
    refused(&(nested(256, "1 + 2*-(", "x") + " > y"), "1e18");
    refused(&format!("x > {}", "9".repeat(1_000_000)), "1e18");
    refused(&(listed(50_000, " + ", |index| format!("x/{}", index + 1)) + " > 1"), "1e18");
}

#[test]
fn file_size() {
    let padded = |bytes: usize| format!("x > 1 #{}", "-".repeat(bytes - 7));
    check(&padded(16_000_000));
    refused(&padded(16_000_001), "16 MB");
    let long_name = tower(10, "t", "@(t) + @(t)") + &format!("decide f10({}) > 1", "x".repeat(20_000));
    refused(&long_name, "16 MB");
}

#[test]
fn a_chain_of_used_files() {
    let folder = folder((0..300).map(|index| {
        (
            format!("{index}.pred"),
            if index == 0 { "const k = 3".to_owned() } else { format!("use \"{}.pred\"", index - 1) },
        )
    }));
    let run = |last: usize| {
        crnc_in(folder.path(), &["check", "-e", &format!("use \"{last}.pred\" decide x > k")], b"")
    };
    assert!(run(255).expect(0).contains("x > 3"));
    assert!(run(256).stderr.contains("limit of 256"));
}
