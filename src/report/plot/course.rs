//! The plot of one run.

use num_traits::AsPrimitive;

use super::{LEGEND_ROWS, Plot, Series};
use crate::analysis::simulate::{Clock, Sample, Trajectory};
use crate::network::{Protocol, SpeciesId};

impl Plot {
    /// The amounts of a run over time, without a title. Of a network with signals it shows the voters, and
    /// of a large one the most plentiful species. Time is logarithmic if nearly everything happens at the beginning.
    pub fn of_run<T: AsPrimitive<f64>>(protocol: &Protocol, trajectory: &Trajectory<T>) -> Self {
        let Trajectory { clock, nanomolar, even, geometric } = trajectory;
        let end = even[even.len() - 1].time;
        let log_x = *clock != Clock::Bursts && is_front_loaded(even, if *nanomolar { 0.001 } else { 0.01 });
        let (samples, unit, x_label) = match clock {
            _ if log_x => {
                let label = if *clock == Clock::Seconds { "time (s)" } else { "time" };
                (from_first_change(&even[0], geometric), 1.0, label)
            }
            Clock::Model => (&even[..], 1.0, "time"),
            Clock::Bursts => (&even[..], 1.0, "bursts"),
            Clock::Seconds if end >= 7200.0 => (&even[..], 3600.0, "time (h)"),
            Clock::Seconds if end >= 300.0 => (&even[..], 60.0, "time (min)"),
            Clock::Seconds => (&even[..], 1.0, "time (s)"),
        };
        let (shown, present) = most_telling(protocol, samples);
        let line = |&species: &SpeciesId| {
            let (name, vote) = (protocol.network.name(species), side(protocol, species));
            let point = |sample: &Sample<T>| (sample.time / unit, sample.amounts[species.index()].as_());
            let name = vote.map_or_else(
                || name.to_owned(),
                |yes| format!("{name} ({})", if yes { "yes" } else { "no" }),
            );
            // Where two voters are the ones to read, only they stand out.
            let vote = vote.filter(|_| protocol.signals.is_none() || is_signal(protocol, species));
            Series { name, vote, points: samples.iter().map(point).collect() }
        };
        let mut y_label = if *nanomolar { "concentration (nM)" } else { "molecules" }.to_owned();
        if shown.len() < present {
            y_label += &format!(", {} of {present} species", shown.len());
        }
        Self {
            title: String::new(),
            x_label: x_label.into(),
            y_label,
            log_x,
            series: shown.iter().map(line).collect(),
        }
    }
}

fn side(protocol: &Protocol, species: SpeciesId) -> Option<bool> {
    (protocol.yes.contains(&species).then_some(true))
        .or_else(|| protocol.no.contains(&species).then_some(false))
}

fn is_signal(protocol: &Protocol, species: SpeciesId) -> bool {
    protocol.signals.is_some_and(|(yes, no)| species == yes || species == no)
}

/// The species to draw, voters first, and how many there were to choose from.
fn most_telling<T: AsPrimitive<f64>>(protocol: &Protocol, samples: &[Sample<T>]) -> (Vec<SpeciesId>, usize) {
    let weight = |species: SpeciesId| {
        let amounts = samples.iter().map(|sample| sample.amounts[species.index()].as_());
        if is_signal(protocol, species) { f64::INFINITY } else { amounts.sum() }
    };
    // Where there are signals to read, the species on the way to them are clutter.
    let matters = |&species: &SpeciesId| protocol.signals.is_none() || side(protocol, species).is_some();
    let weighted = protocol.network.species_ids().filter(matters).map(|species| (species, weight(species)));
    let mut present: Vec<_> = weighted.filter(|&(_, weight)| weight > 0.0).collect();
    present.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut shown: Vec<_> = present.iter().take(LEGEND_ROWS).map(|&(species, _)| species).collect();
    shown.sort_by_key(|&species| {
        (!is_signal(protocol, species), std::cmp::Reverse(side(protocol, species)), species)
    });
    (shown, present.len())
}

/// The largest difference in any species.
fn distance<T: AsPrimitive<f64>>(a: &Sample<T>, b: &Sample<T>) -> f64 {
    a.amounts.iter().zip(&b.amounts).map(|(a, b)| (a.as_() - b.as_()).abs()).fold(0.0, f64::max)
}

/// Whether little changes after this share of the time.
fn is_front_loaded<T: AsPrimitive<f64>>(even: &[Sample<T>], share: f64) -> bool {
    let rest = &even[((even.len() - 1) as f64 * share).ceil() as usize..];
    let early = distance(&even[0], &rest[0]);
    rest.len() > 1 && rest.iter().all(|sample| distance(&rest[0], sample) < early / 4.0)
}

/// Leaves out the powers of ten in which nothing can be seen to happen.
fn from_first_change<'a, T: AsPrimitive<f64>>(
    start: &Sample<T>,
    samples: &'a [Sample<T>],
) -> &'a [Sample<T>] {
    let visible = samples.iter().map(|sample| distance(start, sample)).fold(0.0, f64::max) / 100.0;
    let still = samples.iter().take_while(|sample| distance(start, sample) < visible).count();
    &samples[still.saturating_sub(1)..]
}
