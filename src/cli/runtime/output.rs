//! Runtimes as a table, as JSON and as a plot.

use serde_json::{Map, Value, json};

use crate::analysis::runtime::{Contents, Growth, Options, Point, Policy, Round, Series};
use crate::analysis::verify::{abridged, show_configuration, show_contents};
use crate::network::{Guarantee, Protocol, ReactionId};
use crate::report::plot::{self, Plot};

type Time = (&'static str, fn(&Point) -> f64);

const TIMES: [Time; 2] =
    [("adversarial", |point| point.adversarial), ("stochastic", |point| point.stochastic)];

pub(super) struct Report<'a> {
    pub protocol: &'a Protocol,
    pub series: &'a Series,
    pub options: Options,
    /// Each point is the worst start of its size.
    pub worst_only: bool,
}

/// A number with six decimals, or six digits where it is very small or very large.
fn decimal(value: f64) -> String {
    if value == 0.0 || (0.01..1e9).contains(&value) { format!("{value:.6}") } else { format!("{value:.6e}") }
}

/// A whole number as one, and any other as it is.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value < 1e15 { json!(value as u64) } else { json!(value) }
}

/// A count past 64 bits is given in digits.
fn count(value: u128) -> Value {
    u64::try_from(value).map_or_else(|_| json!(value.to_string()), |value| json!(value))
}

/// Lines of aligned columns, the first row being the heading. Columns of numbers are set to the right.
fn table<const N: usize>(rows: &[[String; N]], numeric: [bool; N]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(80);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cell = |at: usize| match numeric[at] {
            true => format!("{:>1$}", row[at], widths[at]),
            false => format!("{:<1$}", row[at], widths[at]),
        };
        (0..N).map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

impl Report<'_> {
    fn title(&self) -> String {
        let finish = if self.options.guarantee == Guarantee::Halting { "halt" } else { "stabilize" };
        let skipping = if self.options.skip { "" } else { ", without skipping" };
        format!("Time to {finish} under the {} policy{skipping}", self.series.policy)
    }

    /// Why the policy is the one it is, where that is not what was asked for.
    fn choice(&self) -> &'static str {
        match (self.options.policy, self.series.policy) {
            _ if !self.protocol.policy.is_empty() => "",
            (None, Policy::Optimal) => " (the network declares none)",
            (None, _) => " (the network declares none, and the optimal one is not affordable)",
            (_, Policy::Declared) => " (without stages, that is the full one)",
            _ => "",
        }
    }

    pub fn text(&self) -> String {
        let row = |point: &Point| {
            let or_else = |time: f64, word: &str| if time.is_finite() { decimal(time) } else { word.into() };
            let pitfall = |s: f64| if s.fract() == 0.0 { number(s).to_string() } else { decimal(s) };
            [
                self.protocol.name_start(&point.start),
                point.start.size().to_string(),
                point.configurations.to_string(),
                or_else(point.adversarial, "unbounded"),
                or_else(point.stochastic, "over 1e300"),
                point.pitfall.map_or("-".into(), pitfall),
            ]
        };
        let start = if self.worst_only { "worst start" } else { "start" };
        let heading =
            [start, "n", "configurations", "adversarial", "stochastic", "pitfall"].map(String::from);
        let rows: Vec<_> = [heading].into_iter().chain(self.series.points.iter().map(row)).collect();
        let mut text = format!("{}{}\n\n", self.title(), self.choice());
        text += &table(&rows, [false, true, true, true, true, true]);
        let fit = |(name, time): &Time| Some(format!("  {name:11}  {}\n", self.series.growth(time)?));
        let fits: String = TIMES.iter().filter_map(fit).collect();
        if !fits.is_empty() {
            text += &format!("\nGrowth (a fit to these sizes, not a proof):\n{fits}");
        }
        let runs = self.series.points.iter().filter(|point| !point.worst_run.is_empty());
        text + &runs.map(|point| self.worst_run(point)).collect::<String>()
    }

    fn name(&self, reaction: ReactionId) -> String {
        self.protocol.network.reaction(reaction).name.clone()
    }

    fn stage(&self, round: &Round) -> Option<&str> {
        round.stage.map(|stage| self.protocol.policy[stage].name.as_str())
    }

    fn worst_run(&self, point: &Point) -> String {
        let show = |contents: &Contents| show_contents(&self.protocol.network, contents.iter().copied());
        let row = |(round, number): (&Round, usize)| {
            let targets = abridged(round.targets.iter().map(|&target| self.name(target)), ",");
            [
                number.to_string(),
                round.skips_to.as_ref().map_or("-".into(), show),
                self.stage(round).unwrap_or("-").into(),
                if targets.is_empty() { "none".into() } else { targets },
                decimal(round.cost),
                round.last_step.map_or("void".into(), |step| self.name(step)),
                show(&round.ends_in),
            ]
        };
        let heading =
            ["round", "skips to", "stage", "targets", "cost", "last step", "ends in"].map(String::from);
        let rows: Vec<_> = [heading].into_iter().chain(point.worst_run.iter().zip(1..).map(row)).collect();
        let network = &self.protocol.network;
        let start = show_configuration(network, &point.start.configuration());
        let mut text = format!("\nThe worst run from {start}:\n");
        text += &table(&rows, [true, false, false, false, true, false, false]);
        if let Some(first) = repeats_from(point) {
            text += &format!(
                "That is where round {first} began, so these rounds can repeat any number of times.\n"
            );
        }
        text
    }

    pub fn json(&self) -> Value {
        let growth = |growth: Growth| json!({"order": growth.order, "error": growth.error});
        let fit = |(name, time): &Time| (name.to_string(), self.series.growth(time).map(growth).into());
        json!({
            "policy": self.series.policy.to_string(),
            "guarantee": self.options.guarantee.to_string(),
            "skip": self.options.skip,
            "points": self.series.points.iter().map(|point| self.point_json(point)).collect::<Vec<_>>(),
            "fit": TIMES.iter().map(fit).collect::<Map<_, _>>(),
        })
    }

    fn point_json(&self, point: &Point) -> Value {
        let contents = |contents: &Contents| -> Map<_, _> {
            contents
                .iter()
                .map(|&(species, amount)| (self.protocol.network.name(species).into(), count(amount)))
                .collect()
        };
        let input =
            self.protocol.given(&point.start).into_iter().map(|(species, count)| (species, count.into()));
        let mut value = json!({
            "input": contents(&input.collect()),
            "n": count(point.start.size()),
            "configurations": point.configurations,
            "adversarial": if point.adversarial.is_finite() { json!(point.adversarial) } else { json!("unbounded") },
            "stochastic": point.stochastic,
            "pitfall": point.pitfall.map(number),
        });
        let round = |round: &Round| {
            json!({
                "skips_to": round.skips_to.as_ref().map(contents),
                "stage": self.stage(round),
                "targets": round.targets.iter().map(|&target| self.name(target)).collect::<Vec<_>>(),
                "cost": round.cost,
                "last_step": round.last_step.map(|step| self.name(step)),
                "ends_in": contents(&round.ends_in),
            })
        };
        if self.options.worst_run {
            value["worst_run"] = point.worst_run.iter().map(round).collect();
        }
        value
    }

    pub fn plot(&self) -> Plot {
        let series = |(name, time): &Time| {
            let mut points = self.series.worst_by_size(time);
            let whole = points.len();
            points.retain(|(_, time)| time.is_finite());
            let name = if points.len() < whole { format!("{name}, where bounded") } else { name.to_string() };
            plot::Series {
                name,
                vote: None,
                points: points.iter().map(|&(n, time)| (n as f64, time)).collect(),
            }
        };
        let (x_label, y_label) = ("molecules at the start, n".into(), "time".into());
        Plot {
            title: self.title(),
            x_label,
            y_label,
            series: TIMES.iter().map(series).collect(),
            ..Plot::default()
        }
    }
}

/// In an unbounded run, the round that begins where the last one ends.
fn repeats_from(point: &Point) -> Option<usize> {
    let (last, earlier) = point.worst_run.split_last().filter(|_| point.adversarial.is_infinite())?;
    Some(earlier.iter().position(|round| round.ends_in == last.ends_in).map_or(1, |before| before + 2))
}
