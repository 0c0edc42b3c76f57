//! Random networks against a plain, slow computation that follows the definitions word for word.

use std::collections::BTreeSet;

use crate::plain::{self, Case, Graph};
use crate::{close, runtime, time};

type Set = BTreeSet<usize>;

/// A round's expected length, and the configurations in which it can end.
type Round = (f64, Set);

struct Model<'a> {
    case: &'a Case,
    graph: &'a Graph,
    volume: f64,
}

/// The time to absorption from state 0, by Gauss-Jordan elimination. A step to `None` absorbs.
fn absorption_time(steps: &[Vec<(Option<usize>, f64)>]) -> f64 {
    let size = steps.len();
    let mut rows = vec![vec![0.0; size + 1]; size];
    for (state, row) in rows.iter_mut().enumerate() {
        row[size] = 1.0;
        for &(target, rate) in &steps[state] {
            row[state] += rate;
            target.into_iter().for_each(|target| row[target] -= rate);
        }
    }
    for state in 0..size {
        let pivot = rows[state].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(other, _)| *other != state) {
            let factor = row[state] / pivot[state];
            row.iter_mut().zip(&pivot).for_each(|(entry, term)| *entry -= factor * term);
        }
    }
    rows[0][size] / rows[0][0]
}

impl Model<'_> {
    fn propensity(&self, at: usize, reaction: usize) -> f64 {
        let (reactants, counts) = (&self.case.reactions[reaction].0, &self.graph.configurations[at]);
        let choose =
            |(&count, &need): (&u32, &u32)| [1, count, count * count.saturating_sub(1) / 2][need as usize];
        let ways: u32 = counts.iter().zip(reactants).map(choose).product();
        let sharers = self.case.reactions.iter().filter(|other| other.0 == *reactants).count();
        f64::from(ways) / sharers as f64 / self.volume.powi(reactants.iter().sum::<u32>() as i32 - 1)
    }

    /// The applicable reactions that change something.
    fn applicable(&self, at: usize) -> Set {
        self.graph.edges[at].iter().filter(|&(_, &to)| to != at).map(|(&reaction, _)| reaction).collect()
    }

    fn round(&self, effective: usize, targets: &Set) -> Round {
        let edges = &self.graph.edges;
        let pending = targets & &self.applicable(effective);
        if pending.is_empty() {
            let all = f64::from(self.graph.configurations[effective].iter().sum::<u32>());
            let total = all + all * (all - 1.0) / 2.0 / self.volume;
            let listed: f64 =
                edges[effective].keys().map(|&reaction| self.propensity(effective, reaction)).sum();
            let void = (all == 0.0 || total > listed + 1e-9).then_some(effective);
            let cost = if all == 0.0 { 0.0 } else { 1.0 / total };
            return (cost, edges[effective].values().copied().chain(void).collect());
        }
        let (mut states, mut steps, mut ends) = (vec![(effective, pending)], Vec::new(), Set::new());
        while let Some((at, pending)) = states.get(steps.len()).cloned() {
            let step = |reaction| {
                let next = (edges[at][&reaction], &pending & &self.applicable(edges[at][&reaction]));
                if targets.contains(&reaction) || next.1.is_empty() {
                    ends.insert(next.0);
                    return (None, self.propensity(at, reaction));
                }
                if !states.contains(&next) {
                    states.push(next.clone());
                }
                (states.iter().position(|state| *state == next), self.propensity(at, reaction))
            };
            steps.push(self.applicable(at).into_iter().map(step).collect());
        }
        (absorption_time(&steps), ends)
    }

    fn target_sets(&self, policy: &str, at: usize) -> Vec<Set> {
        let (all, stages) = (0..self.case.reactions.len(), &self.case.stages);
        match policy {
            "declared" if stages.iter().any(|&stage| stage > 0) => {
                let first = self.applicable(at).iter().map(|&it| stages[it]).filter(|&stage| stage > 0).min();
                vec![all.filter(|&it| Some(stages[it]) == first).collect()]
            }
            "declared" | "full" => vec![all.collect()],
            "escaping" => vec![self.graph.escaping(at)],
            _ => {
                (0..1 << all.end).map(|mask| all.clone().filter(|it| mask >> it & 1 == 1).collect()).collect()
            }
        }
    }

    fn adversarial(&self, policy: &str, skip: bool, finished: &[bool]) -> f64 {
        let rounds =
            |at| self.target_sets(policy, at).iter().map(|targets| self.round(at, targets)).collect();
        let rounds: Vec<Vec<Round>> = (0..self.graph.len()).map(rounds).collect();
        let mut times: Vec<_> = finished.iter().map(|&done| if done { 0.0 } else { f64::INFINITY }).collect();
        for at in (0..times.len()).flat_map(|_| 0..finished.len()).filter(|&at| !finished[at]) {
            let worst = |(cost, ends): &Round| cost + ends.iter().map(|&end| times[end]).fold(0.0, f64::max);
            let best = |effective: &usize| rounds[*effective].iter().map(worst).fold(f64::INFINITY, f64::min);
            times[at] =
                if skip { self.graph.reach[at].iter().map(best).fold(0.0, f64::max) } else { best(&at) };
        }
        times[0]
    }

    fn stochastic(&self, finished: &[bool]) -> f64 {
        let steps = |at: usize| {
            let step = |reaction| (Some(self.graph.edges[at][&reaction]), self.propensity(at, reaction));
            if finished[at] {
                vec![(None, 1e100)]
            } else {
                self.applicable(at).into_iter().map(step).collect()
            }
        };
        if finished[0] { 0.0 } else { absorption_time(&(0..self.graph.len()).map(steps).collect::<Vec<_>>()) }
    }

    fn pitfall(&self, finished: &[bool]) -> f64 {
        let mut widest: Vec<_> =
            finished.iter().map(|&done| if done { f64::INFINITY } else { 0.0 }).collect();
        for at in (0..widest.len()).flat_map(|_| 0..finished.len()) {
            for (&reaction, &to) in &self.graph.edges[at] {
                widest[at] = widest[at].max(widest[to].min(self.propensity(at, reaction) * self.volume));
            }
        }
        widest.into_iter().fold(f64::INFINITY, f64::min)
    }
}

#[test]
fn every_policy_agrees_with_the_plain_computation() {
    let (mut unbounded, mut bounded_with_loops) = (0, 0);
    for seed in plain::seeds(100) {
        let stable = seed % 2 == 1;
        // Right protocols with loops are rare, so most seeds look for one.
        let wanted = |(case, graph): &(Case, Graph)| {
            let loops = |at| graph.component(at).len() > 1 && !case.finished(graph, at, stable);
            seed % 3 == 0 || case.is_right(graph, false, stable) && (0..graph.len()).any(loops)
        };
        let (case, graph) = (seed << 20..).map(|seed| Case::random(seed, 30, true)).find(wanted).unwrap();
        let guarantee = if stable { "stable" } else { "halting" };
        if !case.is_right(&graph, false, stable) {
            let refused = runtime(&case.text(), &format!("--guarantee {guarantee} --json"));
            assert_eq!(refused.json(1)["verdict"], "incorrect");
            continue;
        }
        let model = Model { case: &case, graph: &graph, volume: case.start.iter().sum::<u32>().into() };
        let finished: Vec<_> = (0..graph.len()).map(|at| case.finished(&graph, at, stable)).collect();
        let cyclic = (0..graph.len()).any(|at| !finished[at] && graph.component(at).len() > 1);
        let policies = ["declared", "full", "escaping", "optimal"];
        for policy in policies.into_iter().filter(|&policy| policy != "optimal" || case.reactions.len() <= 6)
        {
            for skipping in ["", "--no-skip"] {
                let flags =
                    format!("--guarantee {guarantee} --policy {policy} {skipping} --worst-run --json");
                let point = runtime(&case.text(), &flags).json(0)["points"][0].clone();
                let expected = model.adversarial(policy, skipping.is_empty(), &finished);
                let context = format!("seed {seed}, {flags}, expected {expected}\n{}{point}", case.text());
                assert!(close(time(&point["adversarial"]), expected), "{context}");
                assert!(close(time(&point["stochastic"]), model.stochastic(&finished)), "{context}");
                assert!(
                    close(point["pitfall"].as_f64().unwrap_or(f64::INFINITY), model.pitfall(&finished)),
                    "{context}"
                );
                let run: f64 =
                    point["worst_run"].as_array().unwrap().iter().map(|round| time(&round["cost"])).sum();
                assert!(close(run, expected) || expected.is_infinite() && policy != "escaping", "{context}");
                unbounded += u32::from(expected.is_infinite());
                bounded_with_loops += u32::from(expected.is_finite() && cyclic);
            }
        }
    }
    assert!(unbounded >= 20 && bounded_with_loops >= 20, "{unbounded} and {bounded_with_loops}");
}
