//! Our files in the real tools: libSBML, libRoadRunner, crnsimulator, Graphviz and a schema validator.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{crnc_with, root, table};
use crate::{convert, network, rates};

/// Writes each text to a file, for a program to read.
fn save(texts: &[String]) -> (TempDir, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> =
        (0..texts.len()).map(|index| format!("{}/{index}", folder.path().display())).collect();
    paths.iter().zip(texts).for_each(|(path, text)| std::fs::write(path, text).unwrap());
    (folder, paths)
}

#[track_caller]
fn output(command: &mut Command) -> Value {
    let output = command.output().expect("the tool is on PATH; scripts/test installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Runs one of the scripts in `tools/` on some files, between other arguments.
#[track_caller]
fn python(script: &str, before: &[&str], texts: &[String], after: &[&str]) -> Value {
    let (_folder, paths) = save(texts);
    let script = root().join("tests/formats/tools").join(script);
    output(Command::new("python").current_dir(root()).arg(script).args(before).args(paths).args(after))
}

/// Networks as JSON, each with a start: the awkward names of the case table, and other kinds of network.
fn samples() -> Vec<Value> {
    let is_about_names =
        |row: &&Vec<String>| ["names", "reserved", "named", "Greek"].iter().any(|word| row[3].contains(word));
    let cases = table("cases.tsv");
    let awkward: Vec<_> =
        cases.iter().filter(is_about_names).map(|row| (row[0].as_str(), row[1].as_str())).collect();
    assert!(awkward.len() >= 6);
    let others = [
        (r#""</script>&=1+1" > "\\N &amp; \"""#, r#""</script>&=1+1"=2"#),
        ("10 nM <= x <= 30 nM", "x=20.5nM"),
        ("-> 2 S [k = 1e-7]; 3 S + E -> I [k = 1e21]; I + N -> ; pi + t -> gamma + def", "S=1e6"),
        ("-> 2 S; 3 S + E -> I; I ->", "S=2.5uM"),
    ];
    awkward.into_iter().chain(others).map(|(text, start)| network(text, &["--input", start])).collect()
}

fn written(networks: &[Value], format: &str) -> Vec<String> {
    networks.iter().map(|network| convert(&network.to_string(), format, &[])).collect()
}

#[test]
fn libsbml_finds_no_problem_and_the_users_names() {
    let samples = samples();
    let mut files = written(&samples, "sbml");
    files.push(files[0].replace("<ci>k1</ci>", "<ci>missing</ci>"));
    let found = python("sbml.py", &["check"], &files, &[]);
    for (index, sample) in samples.iter().enumerate() {
        assert_eq!(found[index], json!({"problems": [], "names": sample["species"]}), "{}", files[index]);
    }
    assert_ne!(found[samples.len()]["problems"], json!([]), "a broken file must not pass");
}

#[test]
fn sbml_that_libsbml_saved_again_reads_back() {
    let text = convert(r#""</script>&=1+1" > TNFα"#, "sbml", &[]);
    let saved = python("sbml.py", &["rewrite"], std::slice::from_ref(&text), &[]);
    assert_eq!(network(saved.as_str().unwrap(), &[]), network(&text, &[]));
}

#[test]
fn libroadrunner_halts_with_the_vote_and_in_the_time_that_we_compute() {
    for (predicate, input, side) in [
        ("lambda + time > directive", "lambda=2,time=1,directive=2,F=4", "yes"),
        (r#""IL-6" > "IL 6" + "</script>&=1+1""#, "IL-6=2,IL 6=2,F=4", "no"),
    ] {
        let network = network(predicate, &["--input", input]);
        let is_doubled =
            |reaction: &Value| reaction["reactants"].as_object().unwrap().values().any(|count| count == 2);
        assert!(network["reactions"].as_array().unwrap().iter().any(is_doubled));
        let runs = python("sbml.py", &["halt"], &written(std::slice::from_ref(&network), "sbml"), &["2000"]);
        let runs = runs.as_array().unwrap();
        for run in runs {
            let is_left = |voter: &Value| run["left"].as_array().unwrap().contains(voter);
            let votes =
                ["yes", "no"].map(|side| network["voters"][side].as_array().unwrap().iter().any(is_left));
            assert_eq!(votes, [side == "yes", side == "no"], "{run}");
        }
        let times: Vec<_> = runs.iter().map(|run| run["time"].as_f64().unwrap()).collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        let error = times.iter().map(|time| (time - mean).powi(2)).sum::<f64>().sqrt() / times.len() as f64;
        let exact = crnc_with(&["runtime", "-", "--json"], network.to_string()).json(0);
        let exact = exact["points"][0]["stochastic"].as_f64().unwrap();
        assert!(
            (mean - exact).abs() < 4.0 * error && error < 0.02 * exact,
            "{mean} ± {error} against {exact}"
        );
    }
}

#[test]
fn libroadrunner_integrates_our_tube_as_we_do() {
    let panel = "at_least(2, a >= 2 control + 10 nM, b >= 2 control + 10 nM, c >= 2 control + 10 nM)";
    for (predicate, flags) in [
        (panel, &["--input", "a=60nM,b=50nM,c=5nM,control=10nM"][..]),
        ("x >= 10 nM", &["--input", "x=8nM,F=3nM", "--volume", "100uL", "--k-uni", "0.002", "--k-bi", "3e5"]),
    ] {
        let text = convert(predicate, "crn", &[]);
        let theirs = python("sbml.py", &["integrate"], &[convert(&text, "sbml", flags)], &["900"]);
        let arguments =
            [&["simulate", "-", "--scheduler", "ode", "--until", "900s", "--json"], flags].concat();
        let ours = crnc_with(&arguments, &text).json(0);
        for (name, theirs) in theirs.as_object().unwrap() {
            let (theirs, ours) = (theirs.as_f64().unwrap(), ours["final"][name].as_f64().unwrap_or(0.0));
            assert!(
                (theirs - ours).abs() < 1e-3 * (theirs.abs() + 0.1),
                "{name}: {theirs} against our {ours}"
            );
        }
    }
}

#[test]
fn crnsimulator_reads_our_nuskell_form_under_nuskells_rules() {
    let samples = samples();
    let mut files = written(&samples, "nuskell");
    files.push("infected -> A [k = 1.0]".into());
    let found = python("nuskell.py", &[], &files, &[]);
    for (index, sample) in samples.iter().enumerate() {
        let found = &found[index];
        assert_eq!(found["problems"], json!([]), "{}", files[index]);
        assert_eq!(found["species"], sample["species"].as_array().unwrap().len());
        assert!(found["amounts"].as_f64().unwrap() > 0.0);
        let in_counts = !sample["start"].to_string().contains("nM");
        for (at, rate) in rates(sample).into_iter().enumerate() {
            let size = |side: &str| -> u64 {
                sample["reactions"][at][side].as_object().unwrap().values().flat_map(Value::as_u64).sum()
            };
            let [reactants, products, constant] =
                [0, 1, 2].map(|part| found["reactions"][at][part].as_f64().unwrap());
            let scale = if in_counts { 1.0 } else { 0.1f64.powf(reactants + 1.0) };
            assert_eq!([reactants, products], [size("reactants") as f64, size("products") as f64]);
            assert!((constant / (rate * scale) - 1.0).abs() < 1e-12, "{}", files[index]);
        }
    }
    assert_eq!(found[samples.len()]["problems"], json!(["infected", "1.0"]));
}

#[test]
fn graphviz_draws_each_name_as_it_is() {
    let samples = samples();
    let (_folder, paths) = save(&written(&samples, "dot"));
    for (sample, path) in samples.iter().zip(paths) {
        let drawing = output(Command::new("dot").args(["-Tjson", &path]));
        let nodes = drawing["objects"].as_array().unwrap();
        let text = |node: &Value| {
            node["_ldraw_"].as_array().unwrap().iter().find_map(|step| step.get("text")).cloned()
        };
        let species = sample["species"].as_array().unwrap();
        assert_eq!(nodes.iter().take(species.len()).flat_map(text).collect::<Vec<_>>(), *species);
        assert_eq!(nodes.len(), species.len() + rates(sample).len());
    }
}

#[test]
fn the_schema_accepts_what_we_write_and_refuses_what_we_refuse() {
    let stored =
        |name: &str| std::fs::read_to_string(root().join("tests/formats/stored").join(name)).unwrap();
    let mut files = written(&samples(), "json");
    files.extend([
        stored("decider.json"),
        stored("goal.json"),
        convert("x > y", "json", &["--amplify", "0.1"]),
    ]);
    let valid = files.len();
    for (from, to) in [
        ("\"policy\"", "\"polcy\""),
        ("\"T\": 2", "\"T\": 0"),
        ("0.25", "-1"),
        ("\"1/3\"", "1.5"),
        ("halting", "soon"),
    ] {
        files.push(stored("decider.json").replace(from, to));
        crnc_with(&["compile", "-"], files.last().unwrap()).expect(2);
    }
    let errors = python("schema.py", &["docs/network.schema.json"], &files, &[]);
    for (index, file) in files.iter().enumerate() {
        assert_eq!(errors[index] == json!([]), index < valid, "{}\n{file}", errors[index]);
    }
}
