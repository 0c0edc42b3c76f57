//! Both signals against the amount of one input, across the predicate's boundary.

use minijinja::Value;
use rayon::prelude::*;

use super::rounded;
use super::runs::{self, HOURS};
use super::samples::{self, Sample};
use crate::analysis::bulk;
use crate::network::{Protocol, Setup, SpeciesId, Tube};
use crate::number;
use crate::report::plot::Plot;
use crate::syntax::quote;

/// The doses that are solved for, besides those on the boundary. A large network gets a quarter.
const DOSES: usize = 20;
const MANY_SPECIES: usize = 100;
/// The inputs that are tried in each sample.
const MOST_INPUTS: usize = 8;

/// One input of a sample, to be varied.
struct Titration<'a> {
    protocol: &'a Protocol,
    tube: &'a Tube,
    input: SpeciesId,
}

/// `None` unless the samples are in concentrations and one input can change the answer.
pub(super) fn figure(protocol: &Protocol, samples: &[Sample]) -> Option<Value> {
    let inputs = samples::analytes(protocol);
    let mut titrations = samples.iter().enumerate().flat_map(|(index, sample)| {
        let tube = if let Setup::Tube(tube) = &sample.setup { Some(tube) } else { None };
        inputs
            .iter()
            .take(MOST_INPUTS)
            .filter_map(move |&input| Some((index, Titration { protocol, tube: tube?, input })))
    });
    runs::fits_solver(protocol).then_some(())?;
    let (index, titration, boundaries) = titrations.find_map(|(index, titration)| {
        let boundaries = titration.boundaries().filter(|boundaries| !boundaries.is_empty())?;
        Some((index, titration, boundaries))
    })?;

    let top = 2.0 * boundaries.last()?;
    let count = if protocol.network.species().len() > MANY_SPECIES { DOSES / 4 } else { DOSES };
    let mut doses: Vec<f64> =
        (0..=count).map(|step| top * step as f64 / count as f64).chain(boundaries.iter().copied()).collect();
    // A band's signal peaks midway.
    doses.extend(boundaries.windows(2).map(|pair| pair[0].midpoint(pair[1])));
    doses.sort_by(f64::total_cmp);
    doses.dedup_by(|a, b| (*a - *b).abs() < top * 1e-3);
    let read = |&dose: &f64| {
        Some((dose, runs::readings(protocol, &runs::solve(protocol, &titration.with(dose)?).ok()?.amounts)))
    };
    let points: Vec<_> = doses.par_iter().map(read).collect::<Option<_>>()?;

    let name = protocol.network.name(titration.input);
    let plot = Plot {
        title: format!("Dose and response after {HOURS} hours"),
        ..runs::reading_plot(protocol, format!("{name} (nM)"), &points)
    };
    let places: Vec<_> = boundaries.into_iter().map(rounded).collect();
    let others = if inputs.len() > 1 {
        format!(", with the other inputs as in the {} run above", ["first", "second", "third"][index])
    } else {
        String::new()
    };
    let caption =
        format!("The predicate changes its answer at {} = {} nM{others}.", quote(name), places.join(" and "));
    Some(super::figure(Some(&plot), caption))
}

impl Titration<'_> {
    fn with(&self, dose: f64) -> Option<Setup> {
        let mut tube = Tube { volume: None, ..self.tube.clone() };
        tube.nanomolar[self.input.index()] = number::parse_decimal(&format!("{dose:.4e}")).ok()?;
        Some(Setup::Tube(tube))
    }

    fn answer(&self, dose: f64) -> Option<bool> {
        bulk::value(self.protocol.predicate.as_ref()?, &self.with(dose)?).ok()
    }

    /// The first few doses at which the answer changes, within a hundredfold of the sample's amounts.
    fn boundaries(&self) -> Option<Vec<f64>> {
        const MOST: usize = 4;
        let amounts = self.tube.concentrations();
        let scale = amounts.iter().copied().fold(0.0, f64::max);
        // The sample's own dose is among those tried, so a narrow band around it is not missed.
        let own = Some(amounts[self.input.index()]).filter(|&dose| dose > 0.0);
        let mut doses: Vec<f64> = (-48..=48).map(|step| scale * 1.1f64.powi(step)).chain(own).collect();
        doses.sort_by(f64::total_cmp);
        let answers: Vec<_> = doses.iter().map(|&dose| self.answer(dose)).collect::<Option<_>>()?;
        let changes = (1..doses.len()).filter(|&index| answers[index - 1] != answers[index]).take(MOST);
        let bisect = |index: usize| {
            let (mut low, mut high) = (doses[index - 1], doses[index]);
            for _ in 0..12 {
                let middle = low.midpoint(high);
                *(if self.answer(middle)? == answers[index] { &mut high } else { &mut low }) = middle;
            }
            Some(high)
        };
        changes.map(bisect).collect()
    }
}
