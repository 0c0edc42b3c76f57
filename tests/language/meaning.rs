//! What programs mean, and how far they are simplified.

use serde_json::json;

use crate::common::{crnc, crnc_with, snapshot, table};
use crate::{check, value};

#[test]
fn each_case_has_its_value_or_its_error() {
    for row in table("cases.tsv") {
        let run = crnc(&["check", "-e", &row[0], "--input", &row[1], "--json"]);
        if row[2] == "error" {
            assert_eq!(run.expect(2), "", "{row:?}");
            assert!(run.stderr.starts_with("error: "), "{row:?}");
        } else {
            assert_eq!(run.json(0)["value"].to_string(), row[2], "{row:?}");
            assert!(run.stderr.contains("always") || !row[3].ends_with("warn"), "{row:?}");
        }
    }
}

#[test]
fn other_spellings_read_as_the_plain_one() {
    for (typed, plain) in [
        ("x ≥ 1_000 ∧ ¬(y ≤ 2×z) ∨ x ≠ y − 3·z", "(x >= 1000 and not (y <= 2*z)) or x != y - 3*z"),
        ("a XOR b Implies c IFF True", "present(a) xor present(b) implies present(c) iff true"),
        ("x·2\u{a0}⩾\u{202f}“IL-6”", "2*x >= \"IL-6\""),
        ("2 e5 + 2(x + y) + 2e + 2e1 z >= .5e1", "2*e5 + 2*(x + y) + 2*e + 20*z >= 5"),
        ("x/2 >= 1.5 + y*0.05 + 2*z/3", "x/2 >= 1.5 + 0.05*y + 2*z/3"),
        ("x = 3 mod 7", "x == 3 (mod 7)"),
        ("x != 1 + 2 MOD 7", "x != 3 (mod 7)"),
        ("x ≡ y + 1 mod 7", "x == y + 1 (mod 7)"),
        ("x ≢ -1 ( mod 2*2)", "x != -1 (mod 4)"),
        ("x mod 3 == y mod 2", "x % 3 == y % 2"),
        ("y == x % 7", "y == x % 7"),
        ("-x % 3 + y % 2 < 10%7", "((-x) % 3) + (y % 2) < 3"),
        ("Max > max + min and notch or order", "(Max > max + min and present(notch)) or present(order)"),
        (r#""a\"b\\" > "and" + "x""#, r#""a\"b\\" > "and" + x"#),
        ("between(x,100,200)", "100 <= x <= 200"),
        ("def high = x > 5 const k = 2 decide high() and high or x = k", "(x > 5 and x > 5) or x == 2"),
        ("def pick(p, t) = p and t > 1 decide pick(a or b, a)", "(present(a) or present(b)) and a > 1"),
        ("def twice(x) = once(x) + x def once(y) = y decide twice(y) > x", "y + y > x"),
        ("def min(a, b) = a + b decide min(x, y) > 1", "x + y > 1"),
    ] {
        assert_eq!(check(typed)["predicate"], plain, "{typed}");
        assert_eq!(check(plain)["predicate"], plain);
    }
}

#[test]
fn inputs_come_in_order_and_stay_when_they_cancel() {
    assert_eq!(check("z - z + 0*y + x >= 1")["inputs"], json!(["z", "y", "x"]));
    assert_eq!(check("input c, b input a decide a > b")["inputs"], json!(["c", "b", "a"]));
    assert_eq!(check("def unused(x) = x > other decide a")["inputs"], json!(["a"]));
    assert_eq!(check("\"e\u{301}\" + \u{e9} > 1")["inputs"], json!(["\u{e9}"]));
}

#[test]
fn a_definition_sees_the_names_where_it_is_written() {
    let program = "def above(t) = t > x  def outer(x) = above(x + 1)  decide outer(y)";
    assert_eq!(check(program)["predicate"], "y + 1 > x");
    assert!(value("const x = 100 const low = 50 decide between(y, 1, 3)", "y=2"));
}

#[test]
fn only_presence_matters_in_these() {
    for (predicate, normal) in [
        ("x + y > 0", "present(x) or present(y)"),
        ("2x >= 1", "present(x)"),
        ("3x + 5y >= 2", "present(x) or present(y)"),
        ("x + y == 0", "absent(x) and absent(y)"),
        ("x != 0 and y < 1/2", "present(x) and absent(y)"),
        ("x >= 1 or x >= 5", "present(x)"),
        ("x > 5 or (x >= 1 and x <= 5)", "present(x)"),
        ("1 <= x <= 5 or 3 <= x <= 9 or x > 9", "present(x)"),
        ("min(x, y) >= 1", "present(x) and present(y)"),
        ("max(x, 2y) <= 0", "absent(x) and absent(y)"),
        ("x + y >= 2 or (x xor y)", "present(x) or present(y)"),
        ("(x > 5 and y) or (x <= 5 and y)", "present(y)"),
        ("x and (x or y > z)", "present(x)"),
        ("x and (even(y) or odd(y))", "present(x)"),
        ("x > y and absent(y)", "present(x) and absent(y)"),
        ("x % 5 < 5", "true"),
        ("2x == 1 (mod 4)", "false"),
        ("x >= 5 and x + y < 3", "false"),
        ("x % 4 == 0 and odd(x)", "false"),
        ("(a and b) or (a xor b) or not (a or b)", "true"),
    ] {
        let result = check(predicate);
        assert_eq!(
            (&result["class"], &result["normal_form"]),
            (&json!("detection"), &json!(normal)),
            "{predicate}"
        );
    }
}

#[test]
fn these_count_and_come_out_small() {
    for (predicate, normal) in [
        ("x + y >= 2", "x + y >= 2"),
        ("6x + 9y >= 10", "2*x + 3*y >= 4"),
        ("sick >= 0.05*(sick + healthy)", "19*sick >= healthy"),
        ("x >= 3 and x >= 7 and x < 20 and x != 30", "x >= 7 and x < 20"),
        ("x == 2 or x == 3 or x == 4", "x >= 2 and x < 5"),
        ("at_least(2, x > 3, x > 5, x > 7)", "x >= 6"),
        ("x > y or (x > y and z > 3)", "x > y"),
        ("x > y xor y >= x xor z > 4", "z < 5"),
        ("x % 7 != 3", "x != 3 (mod 7)"),
        ("x % 7 > 0", "x != 0 (mod 7)"),
        ("6x == 4 (mod 10)", "x == 4 (mod 5)"),
        ("(x % 6) % 3 == y % 3", "x + 2*y == 0 (mod 3)"),
        ("(4x) % 12 < 5", "x != 2 (mod 3)"),
        ("x % 4 == 1 and odd(x)", "x == 1 (mod 4)"),
        ("x % 3 != 0 and x % 3 != 1", "x == 2 (mod 3)"),
        ("x == 4 and even(x)", "x == 4"),
        ("odd(x) xor even(y)", "x + y == 0 (mod 2)"),
        ("min(x, y) > z", "x > z and y > z"),
        ("abs(abs(x) - y) > 0", "x != y"),
    ] {
        let result = check(predicate);
        assert_eq!(
            (&result["class"], &result["normal_form"]),
            (&json!("semilinear"), &json!(normal)),
            "{predicate}"
        );
    }
}

#[test]
fn values_are_exact_past_128_bits() {
    let close = "1e18*(1e18*(1e18*x + y) - 1e18*(1e18*x + z)) > 0";
    let network = format!("#: inputs x y z\n#: goal x >= 0\n#: require {close}\nx -> y\n");
    let verify =
        |start| crnc_with(&["verify", "-", "--input", start, "--max-configurations", "1"], &network).code;
    assert_ne!(verify("x=1e18,y=2,z=1"), 2);
    assert_eq!(verify("x=1e18,y=1,z=1"), 2);
    assert!(value("1e18*x > 999999999999999999*y", "x=1e18,y=1e18"));
}

#[test]
fn check_shows_a_predicate_and_a_network() {
    let panel = crnc(&["check", "examples/panel.pred", "--input", "miR-21=60nM,IL-6=50nM,control=10nM"]);
    let network = crnc(&["check", "stdlib/protocols/four-state-majority.crn", "--input", "A=2,B=1"]);
    snapshot("language", "check", &format!("{}\n{}", panel.expect(0), network.expect(0)));
}
