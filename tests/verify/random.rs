//! The reduced search, the full search and the plain checker agree on random networks.

use serde_json::Value;

use crate::plain::{self, Case, Graph};
use crate::verify;

/// Follows a counterexample through the plain graph.
fn check_counterexample(case: &Case, graph: &Graph, found: &Value, strong: bool, stable: bool) {
    let steps = |key: &str| -> Vec<usize> {
        let number = |name: &Value| name.as_str().unwrap()[1..].parse::<usize>().unwrap() - 1;
        found[key].as_array().unwrap().iter().map(number).collect()
    };
    let entry = steps("prefix").iter().fold(0, |at, reaction| graph.edges[at][reaction]);
    let (cycle, mut visited) = (steps("cycle"), vec![entry]);
    cycle.iter().for_each(|reaction| visited.push(graph.edges[visited[visited.len() - 1]][reaction]));
    assert_eq!(visited.last(), Some(&entry), "the cycle is closed");
    assert_eq!(cycle.is_empty(), graph.halted(entry));
    assert!(!case.finished(graph, entry, stable));
    assert!(!strong || graph.component(entry) == graph.reach[entry], "no run gets away");
    let pauses = |reaction| visited.iter().any(|&at| !graph.edges[at].contains_key(&reaction));
    let fair = (0..case.reactions.len()).all(|reaction| cycle.contains(&reaction) || pauses(reaction));
    assert!(cycle.is_empty() || fair, "the cycle is fair");
}

#[test]
fn every_search_agrees_with_the_plain_checker() {
    let seeds = plain::seeds(160);
    let (mut right, mut loops, mut halts, mut reduced, mut reduced_with_loops) = (0, 0, 0, 0, 0);
    for seed in seeds.clone() {
        // A network without a loop is easily right, so half of the seeds look for one with a loop and a halt.
        let has_loop = |graph: &Graph| (0..graph.len()).any(|at| graph.component(at).len() > 1);
        let wanted = |(_, graph): &(Case, Graph)| {
            seed % 2 == 0 || has_loop(graph) && (0..graph.len()).any(|at| graph.halted(at))
        };
        let (case, graph) = (seed << 20..).map(|seed| Case::random(seed, 150, false)).find(wanted).unwrap();
        let cyclic = has_loop(&graph);
        for (strong, stable) in [(false, false), (false, true), (true, false), (true, true)] {
            let expected = case.is_right(&graph, strong, stable);
            let fairness = if strong { "strong" } else { "weak" };
            let guarantee = if stable { "stable" } else { "halting" };
            for search in ["", "--no-reduce"] {
                let flags = format!("--json --fairness {fairness} --guarantee {guarantee} {search}");
                let run = verify(&case.text(), &flags);
                assert_eq!(run.code, i32::from(!expected), "seed {seed}, {flags}\n{}{run:?}", case.text());
                let result = run.json(run.code);
                let visited = result["configurations"].as_u64().unwrap() as usize;
                if expected {
                    assert!(
                        visited == graph.len() || search.is_empty() && visited < graph.len(),
                        "seed {seed}"
                    );
                    right += 1;
                    reduced += u64::from(visited < graph.len());
                    reduced_with_loops += u64::from(visited < graph.len() && cyclic);
                } else {
                    let found = &result["counterexample"];
                    check_counterexample(&case, &graph, found, strong, stable);
                    *if found["cycle"][0].is_null() { &mut halts } else { &mut loops } += 1;
                }
            }
        }
    }
    let kinds = [right, loops, halts, reduced, reduced_with_loops];
    assert!(
        kinds.iter().all(|&kind| kind * 10 >= seeds.end - seeds.start),
        "every kind is common: {kinds:?}"
    );
}

#[test]
fn a_short_budget_never_gives_a_false_verdict() {
    let mut certain = 0;
    for seed in plain::seeds(200) {
        let (case, graph) = Case::random(seed, 150, false);
        let (strong, stable) = (seed & 1 == 1, seed & 2 == 2);
        let fairness = if strong { "strong" } else { "weak" };
        let guarantee = if stable { "stable" } else { "halting" };
        let search = if seed & 4 == 4 { "--no-reduce" } else { "" };
        let most = graph.len() * 2 / 3;
        let flags = format!(
            "--json --fairness {fairness} --guarantee {guarantee} {search} --max-configurations {most}"
        );
        let run = verify(&case.text(), &flags);
        match run.code {
            0 => assert!(search.is_empty() && case.is_right(&graph, strong, stable), "seed {seed}"),
            1 => {
                check_counterexample(&case, &graph, &run.json(1)["counterexample"], strong, stable);
                certain += 1;
            }
            _ => assert_eq!(run.json(3)["verdict"], "inconclusive"),
        }
    }
    assert!(certain > 0);
}
