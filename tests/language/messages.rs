//! Every error and warning, beside the text that causes it.

use crate::common::{crnc, crnc_in, snapshot};
use crate::folder;

/// Runs `check` on each program, which must say something and end with this code.
fn transcript(code: i32, programs: &[&str]) -> String {
    let one = |program: &&str| {
        let run = crnc(&["check", "-e", program]);
        run.expect(code);
        assert!(!run.stderr.is_empty(), "{program}");
        format!("> {}\n{}", program.replace('\n', "\n> "), run.stderr)
    };
    programs.iter().map(one).collect()
}

#[test]
fn habits_from_elsewhere() {
    let programs = [
        "x // 2 == 1",
        "x > 1 /* high */",
        "x => 3",
        "x =< 3",
        "x <> 3",
        "x === 3",
        "decide a -> b",
        "decide a <-> b",
        "a & b",
        "|x - y| < 2",
        "~a",
        "x >= 10^3",
        "x > 1..5",
        "x = 10 ± 2",
        "x >= 10–30",
        "[x] > 3",
        "'IL-6' > 3",
        "x > 1;",
        "x > 1.",
        "$x > 1$",
        "k := 3",
        "x > @",
        "x > \x1b[31m3",
        "x\u{ad}y > 1",
        "x >= 1,000,000",
        "x >= 0,5",
        "max(x, 1,500) > y",
        "between(x, 1,000, 5)",
        "x >= 1 000",
        "x >= 0x10",
        "sick >= 5% healthy",
        "sick >= 2.5 % of total",
        "sick >= 5%",
        "sick >= 5 % (a + b)",
    ];
    snapshot("language", "habits", &transcript(2, &programs));
}

#[test]
fn two_readings() {
    let programs = [
        "y == x mod 7",
        "y == x + 1 mod 7",
        "x = 3 mod 7 + 1",
        "x + y % 3 == 0",
        "1/2x > 3",
        "x % 2(3) == 0",
        "2e5x > 1",
        "2E+2S > 1",
    ];
    snapshot("language", "readings", &transcript(2, &programs));
}

#[test]
fn syntax() {
    let programs = [
        "",
        "> 3",
        "x >",
        "x > > 3",
        "x > = 3",
        "a == !b",
        "(x > 3",
        "x > 3)",
        "a, b",
        "x (mod 7) == 3",
        "x = 3 (mod 7) = y",
        "x y > 3",
        "x in y",
        "x > input",
        "input > 3",
        "mod > 3",
        "input x, and decide x",
        "input IL-6 decide true",
        "input x\nx > 3",
        "def f(x) = x > 3\nf(y)",
        "x > 1 const k = 2",
        "use panels",
        "const k == 3",
        "def f(x)",
        "\"IL-6 > 3",
        r#""a\b" > 3"#,
        "\"\" > 3",
        "\"a\u{1}\" > 3",
        "decide a decide b",
    ];
    snapshot("language", "syntax", &transcript(2, &programs));
}

#[test]
fn types_and_arithmetic() {
    let programs = [
        "x + y",
        "x = 1 or 2",
        "(a > 1) + 1 > 1",
        "x*y > 3",
        "x/y > 3",
        "x/0 > 3",
        "x % 0 == 0",
        "x == 1 (mod -3)",
        "x % 2.5 == 0",
        "x % y == 0",
        "(x/2) % 3 == 1",
        "x < 3 (mod 7)",
        "x ≡ 3",
        "present(x + y)",
        "initial(x) > 1",
        "at_least(a, b, c)",
        "x >= 1e19",
        "x/1e10 + y/9999999999 >= 1",
    ];
    snapshot("language", "types", &transcript(2, &programs));
}

#[test]
fn names_and_definitions() {
    let programs = [
        "input healthy decide helthy > 1",
        "input \"IL-6\" decide IL-6 > 1",
        "input x, x decide x",
        "input k const k = 1 decide k > 0",
        "const k = 1 const k = 2 decide x > k",
        "def f(x, x) = x decide true",
        "Max(x, y) > 1",
        "abs(x, y) > 1",
        "between(x, 1)",
        "def f(x) = f(x) decide true",
        "def f(x) = g(x)\ndef g(x) = f(x)\ndecide f(y)",
        "const k = x + 1 decide y > k",
        "fraction_at_least(a, b, c)",
    ];
    snapshot("language", "names", &transcript(2, &programs));
}

#[test]
fn units() {
    let programs = [
        "x >= 10 nM + 5",
        "5 <= x <= 10 nM and y % 3 > 1 nM",
        "(x + 1 nM) % 3 == 0",
        "x % 3 nM == 0",
        "x >= 1 nM * y",
        "x / 1 nM > 2",
        "x >= 10 nm",
        "x >= 10fM",
        "x >= 5 ng/mL",
        "1 nM < x < 1 M",
        "x >= (1 + 2) nM",
    ];
    snapshot("language", "units", &transcript(2, &programs));
}

#[test]
fn warnings() {
    let programs = ["IL-6 > miR-21 + TNF-α", "x >= 0", "2x == 3", "x >= 2 M", "inﬂamed > inflamed"];
    snapshot("language", "warnings", &transcript(0, &programs));
    for quiet in [
        "x-1 > y-z",
        "sick-healthy > 3",
        "input IL decide IL-6 > 3",
        "input nm decide 2 nm > 3",
        "def f(um) = 2um decide f(x) > 3",
    ] {
        assert_eq!(crnc(&["check", "-e", quiet]).stderr, "", "{quiet}");
    }
}

#[test]
fn independent_errors_come_together() {
    let programs = [
        "def f(x) = x +\ndef g(x) = x => 1\ndecide (f(y) > 1,000",
        "input x, y\ndef f(t) = t*t\ndecide f(x) > z and f(y) % 0 == 1 and x + y",
    ];
    snapshot("language", "several", &transcript(2, &programs));
}

#[test]
fn used_files() {
    let folder = folder([
        ("one.pred", "const k = 1 def above(x) = x > floor"),
        ("two.pred", "const k = 2"),
        ("decides.pred", "decide x > 1"),
        ("ping.pred", "use \"pong.pred\""),
        ("pong.pred", "use \"ping.pred\""),
    ]);
    let programs = [
        "use \"absent.pred\" decide x",
        "use \"decides.pred\" decide x",
        "use \"ping.pred\" decide x",
        "use \"one.pred\" use \"two.pred\" decide x > k",
        "use \"one.pred\" const floor = 3 decide above(x)",
    ];
    let one = |program| {
        let run = crnc_in(folder.path(), &["check", "-e", program], b"");
        run.expect(2);
        format!("> {program}\n{}", run.stderr)
    };
    snapshot("language", "use", &programs.map(one).concat());
}

#[test]
fn conditions_of_a_network() {
    let one = |flags: [&str; 2]| {
        let run = crnc(&[&["check", "-e", "#: inputs A B\nA -> B"], &flags[..]].concat());
        run.expect(2);
        format!("> {}\n{}", flags.join(" "), run.stderr)
    };
    let flags = [
        ["--predicate", "A > C"],
        ["--predicate", "A > 1 nM"],
        ["--predicate", "decide A"],
        ["--goal", "initial(A + B) > 1"],
        ["--goal", "A == 0"],
    ];
    snapshot("language", "conditions", &flags.map(one).concat());
}
