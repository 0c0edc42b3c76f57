//! Runtime against the number of molecules: exact for small starts, and simulated for larger ones.

use minijinja::Value;

use super::samples::Sample;
use super::{figure, runs};
use crate::analysis::explore::Budget;
use crate::analysis::runtime::{Options, Point, Starts, Stop, Timer};
use crate::analysis::simulate::{self, Simulator, Stopped};
use crate::network::{Protocol, Setup};
use crate::report::plot::{Plot, Series};

const LARGEST_EXACT: u64 = 24;
/// In the units of [`Budget::work`].
const WORK: u64 = 30_000_000;
const SIMULATED_SIZES: [f64; 6] = [100.0, 200.0, 400.0, 600.0, 800.0, 1000.0];
const TRIALS: u64 = 40;

pub(super) fn figures(protocol: &Protocol, samples: &[Sample]) -> Vec<Value> {
    [Some(exact(protocol)), simulated(protocol, samples)].into_iter().flatten().collect()
}

fn against_size(title: &str, series: Vec<Series>) -> Plot {
    Plot {
        title: title.into(),
        x_label: "molecules at the start, n".into(),
        y_label: "time".into(),
        series,
        ..Plot::default()
    }
}

fn exact(protocol: &Protocol) -> Value {
    let timer = match Timer::new(protocol) {
        Ok(timer) => timer,
        Err(error) => {
            return figure(None, format!("There is no exact runtime: {}.", error.diagnostics()[0].message()));
        }
    };
    let options = Options::of(protocol, Budget { work: WORK, ..Budget::of(50_000) });
    let series = timer.series(Starts::WorstUpTo(LARGEST_EXACT), options, |_| ());
    let ending = match series.stop {
        Some((_, Stop::Incorrect(_))) => {
            " The network is wrong on a start of the next size, so it has no runtime there."
        }
        Some(_) => " Larger starts are past this page's budget; crnc runtime has a larger one.",
        None => "",
    };
    if series.points.len() < 3 {
        return figure(None, format!("Too few sizes of start have an exact runtime to plot it.{ending}"));
    }
    let line = |name: &str, time: fn(&Point) -> f64| {
        let points = series.worst_by_size(time).into_iter().map(|(size, time)| (size as f64, time));
        Series { name: name.into(), vote: None, points: points.collect() }
    };
    let plot = against_size(
        "Exact runtime",
        vec![line("adversarial", |point| point.adversarial), line("stochastic", |point| point.stochastic)],
    );
    let is_unbounded = series.points.iter().any(|point| point.adversarial.is_infinite());
    let caption = format!(
        "For the worst start of each size: the time against an adversary, under the {} policy, \
         and the expected time under mass action.{}{ending}",
        series.policy,
        if is_unbounded { " Where the first has no point, it is unbounded." } else { "" },
    );
    figure(Some(&plot), caption)
}

/// Mean halting times of starts with the proportions of the first sample.
fn simulated(protocol: &Protocol, samples: &[Sample]) -> Option<Value> {
    let amounts = match &samples.first()?.setup {
        Setup::Counts(start) => start.counts.iter().map(|&count| count as f64).collect(),
        Setup::Tube(tube) => tube.concentrations(),
    };
    let mut inputs = protocol.startable();
    inputs.retain(|&species| Some(species) != protocol.fuel);
    let total =
        Some(inputs.iter().map(|input| amounts[input.index()]).sum::<f64>()).filter(|&total| total > 0.0)?;
    let options = simulate::Options {
        seed: 1,
        max_steps: Some(runs::step_budget(protocol) / 20),
        ..Default::default()
    };
    // With many inputs, a small start would round them all to nothing.
    let stretch = (inputs.len() as f64 / SIMULATED_SIZES[0]).ceil();
    let point = |size: f64| {
        let start = protocol.start_with(
            inputs
                .iter()
                .map(|&input| (input, (amounts[input.index()] / total * size * stretch).round() as u64)),
        );
        let size = Some(start.size() as f64).filter(|_| protocol.admits(&start.counts))?;
        let setup = Setup::Counts(start);
        let simulator = Simulator::new(&protocol.network, &setup, options).ok()?;
        let times = (0..TRIALS)
            .map(|index| simulator.trial(index).ok().filter(|trial| trial.stopped == Stopped::Halted)?.time);
        Some((size, times.sum::<Option<f64>>()? / TRIALS as f64))
    };
    let points: Vec<_> = SIMULATED_SIZES.into_iter().map_while(point).collect();
    (points.first()?.0 < points.last()?.0).then(|| {
        let plot =
            against_size("Simulated time to halt", vec![Series { name: "mean".into(), vote: None, points }]);
        let caption = format!(
            "Each point is the mean of {TRIALS} runs of exact mass action, \
             with the inputs in the proportions of the first run above."
        );
        figure(Some(&plot), caption)
    })
}
