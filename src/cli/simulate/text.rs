//! Results for a person.

use num_traits::AsPrimitive;

use crate::analysis::bulk;
use crate::analysis::simulate::{Clock, Spread, Stopped, Summary, Trial, ode};
use crate::network::{Goal, Protocol, Setup};
use crate::syntax::quote;

/// A number rounded to this many digits, with an exponent only if it is very large or small.
pub(super) fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let plain = 1e-4..10f64.powi(digits.max(6) as i32);
    if rounded == 0.0 || plain.contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") }
}

fn table(rows: &[(&str, String)]) -> String {
    rows.iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(label, value)| format!("{label:<14}{value}\n"))
        .collect()
}

/// `3 yes, 1 no`, without the parts that are 0.
fn tally(parts: [(u64, &str); 3]) -> String {
    let parts = parts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
    parts.collect::<Vec<_>>().join(", ")
}

fn steps(count: u128) -> String {
    crate::number::counted(count, "step")
}

pub(super) struct Writer<'a> {
    pub protocol: &'a Protocol,
    pub setup: &'a Setup,
    pub clock: Clock,
}

impl Writer<'_> {
    pub fn trial(&self, trial: &Trial, seed: u64) -> String {
        let vote = match self.protocol.vote(&trial.counts) {
            Some(true) => "yes",
            Some(false) => "no",
            None => "undecided",
        };
        table(&[
            ("seed", seed.to_string()),
            ("stopped", self.ending(trial.stopped, trial.time, trial.steps)),
            ("vote", self.beside_predicate(vote)),
            ("goal", self.goal(trial)),
            ("final", self.amounts(&trial.counts, u128::to_string)),
        ])
    }

    pub fn summary(&self, summary: &Summary, seed: u64) -> String {
        let &Summary { trials, halted, out_of_time, out_of_steps, yes, no, .. } = summary;
        let [mean, quantiles] = self.spread(&summary.halting_times);
        table(&[
            ("seed", seed.to_string()),
            (
                "trials",
                tally([
                    (halted, "halted"),
                    (out_of_time, "reached --until"),
                    (out_of_steps, "reached --max-steps"),
                ]),
            ),
            (
                "votes",
                self.beside_predicate(&tally([(yes, "yes"), (no, "no"), (trials - yes - no, "undecided")])),
            ),
            ("halting time", mean),
            ("", quantiles),
            ("mean steps", significant(summary.mean_steps(), 6)),
            ("mean final", self.amounts(&summary.mean_counts(), |&mean| significant(mean, 6))),
        ])
    }

    pub fn solution(&self, solution: &ode::Solution) -> String {
        let unit = if solution.trajectory.nanomolar { " nM" } else { "" };
        // What is far below the rest is within the solver's tolerance of 0.
        let noise = 1e-9 * solution.amounts.iter().copied().fold(0.0, f64::max);
        let amounts: Vec<_> =
            solution.amounts.iter().map(|&amount| if amount < noise { 0.0 } else { amount }).collect();
        let show = |amount: &f64| significant(*amount, 4) + unit;
        let (yes, no) = ode::signals(self.protocol, &amounts);
        let reason = if solution.stopped == Stopped::Steps { ", at --max-steps" } else { "" };
        table(&[
            ("time", self.time(solution.time) + reason),
            ("signals", self.beside_predicate(&format!("yes {}, no {}", show(&yes), show(&no)))),
            ("final", self.amounts(&amounts, show)),
        ])
    }

    fn ending(&self, stopped: Stopped, time: Option<f64>, taken: u128) -> String {
        let reason = match stopped {
            Stopped::Halted => "halted",
            Stopped::Time => "reached --until",
            Stopped::Steps => "reached --max-steps",
        };
        let time = time.map_or_else(String::new, |time| format!(" at time {}", self.time(time)));
        format!("{reason}{time} after {}", steps(taken))
    }

    fn time(&self, time: f64) -> String {
        let units = [(2.0 * 86_400.0, 86_400.0, " d"), (3600.0, 3600.0, " h"), (120.0, 60.0, " min")];
        let (_, size, unit) = match self.clock {
            Clock::Seconds => units.into_iter().find(|unit| time >= unit.0).unwrap_or((0.0, 1.0, " s")),
            _ => (0.0, 1.0, ""),
        };
        significant(time / size, 5) + unit
    }

    fn spread(&self, times: &Spread) -> [String; 2] {
        if times.count < 2 {
            return [if times.count == 1 { self.time(times.mean) } else { String::new() }, String::new()];
        }
        let error = times.deviation() / (times.count as f64).sqrt();
        let [low, median, high] = times.quantiles([0.05, 0.5, 0.95]);
        let list = |parts: &[(&str, f64)]| {
            parts
                .iter()
                .map(|&(name, time)| format!("{name} {}", self.time(time)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        [
            list(&[
                ("mean", times.mean),
                ("standard error", error),
                ("standard deviation", times.deviation()),
            ]),
            list(&[
                ("least", times.least),
                ("5%", low),
                ("median", median),
                ("95%", high),
                ("greatest", times.greatest),
            ]),
        ]
    }

    /// What the voters say, and what they should. Empty for a network without voters.
    fn beside_predicate(&self, votes: &str) -> String {
        if self.protocol.yes.is_empty() && self.protocol.no.is_empty() {
            return String::new();
        }
        match self.protocol.predicate.as_ref().and_then(|predicate| bulk::value(predicate, self.setup).ok()) {
            Some(value) => format!("{votes} (the predicate is {value})"),
            None => votes.to_owned(),
        }
    }

    /// Whether the trial meets the network's `goal`. Empty for a network without one.
    fn goal(&self, trial: &Trial) -> String {
        let Some((goal, start)) = self.protocol.goal.as_ref().zip(self.setup.counts().ok()) else {
            return String::new();
        };
        if self.protocol.meets(Goal::Counts(goal), &start.counts, &trial.counts) { "met" } else { "not met" }
            .to_owned()
    }

    /// The most plentiful species, in the network's order.
    fn amounts<T: AsPrimitive<f64>>(&self, amounts: &[T], show: impl Fn(&T) -> String) -> String {
        const LISTED: usize = 20;
        let mut present: Vec<usize> =
            (0..amounts.len()).filter(|&species| amounts[species].as_() > 0.0).collect();
        if present.is_empty() {
            return "nothing".to_owned();
        }
        present.sort_by(|&a, &b| amounts[b].as_().total_cmp(&amounts[a].as_()));
        let rest = (present.len() > LISTED)
            .then(|| format!("and {} more, which --json lists", present.len() - LISTED));
        present.truncate(LISTED);
        present.sort_unstable();
        let names = self.protocol.network.species();
        let entries =
            present.iter().map(|&species| format!("{}={}", quote(&names[species]), show(&amounts[species])));
        entries.chain(rest).collect::<Vec<_>>().join(", ")
    }
}
