//! `crnc report`: what its pages say, and how a browser shows them.

mod browser;
#[path = "../common/mod.rs"]
mod common;

use common::crnc;

/// The page for these arguments.
#[track_caller]
fn page(arguments: &[&str]) -> String {
    crnc(&[&["report"], arguments].concat()).expect(0).to_owned()
}

#[track_caller]
fn says(page: &str, phrases: &[&str]) {
    let text = [("&gt;", ">"), ("&lt;", "<"), ("&#x27;", "'"), ("&#x2f;", "/"), ("&quot;", "\"")];
    let text = text.iter().fold(page.to_owned(), |text, (entity, plain)| text.replace(entity, plain));
    for phrase in phrases {
        assert!(text.contains(phrase), "the page lacks `{phrase}`");
    }
}

#[test]
fn a_page_has_every_part_and_says_what_was_proved() {
    says(
        &page(&["-e", "2x > 4y + 1", "--input", "x=9,y=2", "--timeout", "600"]),
        &[
            "2*x > 4*y + 1",
            "x > 2*y</pre>",
            "the inputs x and y",
            "Proved for every input",
            "for every input and any amount of fuel",
            "with at most 12 input and fuel molecules: 364 starts",
            "Against the source expression",
            "From x = 9, y = 2, F = 1.",
            "votes yes.",
            "votes no.",
            "Exact runtime",
            "Simulated time to halt",
            "<h3>ignition</h3>",
        ],
    );
}

#[test]
fn without_a_solver_it_claims_no_proof_and_repeats_exactly() {
    let bare = |threads| {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_crnc"));
        command.env("PATH", "").env("RAYON_NUM_THREADS", threads).args(["report", "-e", "x >= 10 nM"]);
        String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
    };
    let page = bare("1");
    says(&page, &["Checked on some inputs, not proved", "Neither z3 nor cvc5"]);
    assert!(page == bare("3"));
}

#[test]
fn a_wrong_network_is_shown_to_be_wrong() {
    let livelock = crnc(&["report", "stdlib/protocols/four-state-majority.crn", "--no-prove"]);
    says(livelock.expect(0), &["Wrong under weak fairness", "It fails from the start 'A=2,B=1'"]);
    assert!(livelock.stderr.contains("warning: the network is wrong"));
    // No small start shows this one, and the self-check was of another claim.
    let miscounted = page(&["-e", "x >= 1000", "--predicate", "x >= 1001", "--timeout", "600"]);
    says(&miscounted, &["Wrong under weak fairness", "it fails from x=1000"]);
    assert!(!miscounted.contains("self-check"));
}

#[test]
fn a_tube_gets_its_signals_and_a_dose_response() {
    says(
        &page(&["examples/band-pass.pred", "--input", "dose=12nM", "--no-prove"]),
        &[
            "<h1>10 nM <= dose <= 30 nM</h1>",
            "ref at 10 nM",
            "time (h)",
            "after 4 hours the yes signal is 2 nM and the no signal under 0.001 nM",
            "Dose and response after 4 hours",
            "changes its answer at dose = 10 and 30 nM",
        ],
    );
}

#[test]
fn a_yes_and_a_no_are_found_where_few_starts_have_one() {
    let alternating: Vec<_> =
        (0..30).map(|index| format!("x{index} {} {}", ["<", ">"][index % 2], 5 + 3 * index)).collect();
    for predicate in [
        "x >= 1e15",
        "x % 1000003 == 4242",
        "x == 7y + 3 and z > 1000x",
        "exactly_one(a, b, c, d) and (a implies e > 500)",
        &alternating.join(" and "),
        &(0..150)
            .map(|index| format!("(x{index} > 500 and y{index} > 3*x{index})"))
            .collect::<Vec<_>>()
            .join(" or "),
    ] {
        says(&page(&["-e", predicate, "--no-prove", "--no-check"]), &["votes yes.", "votes no."]);
    }
    says(&page(&["-e", "true", "--no-prove"]), &["found no start where the answer is no"]);
}

#[test]
fn a_network_without_a_goal_is_drawn_and_run_but_not_judged() {
    let page = page(&["-e", "X -> 2 X; 3 Y -> Z [k = 0.25]"]);
    says(&page, &["Not checked", "before it halts", "There is no exact runtime", "3 Y -> Z  [k = 0.25]"]);
}

#[test]
fn the_page_never_replaces_its_source() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.pred"), "x > y").unwrap();
    let report =
        |output| common::crnc_in(folder.path(), &["report", "a.pred", "--no-prove", "-o", output], b"");
    report("a.pred").expect(2);
    assert_eq!(report("a.html").expect(0), "");
    assert_eq!(std::fs::read_to_string(folder.path().join("a.pred")).unwrap(), "x > y");
    says(&std::fs::read_to_string(folder.path().join("a.html")).unwrap(), &["<!DOCTYPE html>", "</html>"]);
}
