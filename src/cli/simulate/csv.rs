//! A trajectory as a table.

use super::text::significant;
use crate::analysis::simulate::{Clock, Trajectory};
use crate::network::Network;

/// An amount as it stands in the table.
pub(super) trait Cell {
    fn cell(&self) -> String;
}

impl Cell for u128 {
    fn cell(&self) -> String {
        self.to_string()
    }
}

impl Cell for f64 {
    fn cell(&self) -> String {
        significant(*self, 9)
    }
}

/// A column for the time, then one for each species.
pub(super) fn table<T: Cell>(network: &Network, trajectory: &Trajectory<T>) -> String {
    let mut first = if trajectory.clock == Clock::Bursts { "step" } else { "time" }.to_owned();
    while network.find(&first).is_some() {
        first.push('_');
    }
    let mut table = row(first, network.species().iter().map(|name| heading(name)));
    for sample in &trajectory.even {
        table += &row(significant(sample.time, 13), sample.amounts.iter().map(T::cell));
    }
    table
}

fn row(first: String, rest: impl Iterator<Item = String>) -> String {
    rest.fold(first, |row, cell| row + "," + &cell) + "\n"
}

/// A name that stays text. A spreadsheet takes a cell that starts with `=`, `+`, `-` or `@` for a
/// formula, quoted or not, unless an apostrophe comes first. A name that starts with an apostrophe
/// gets one too, so that names stay distinct.
fn heading(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@', '\'']) { "'" } else { "" };
    if name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return name.to_owned();
    }
    format!("\"{guard}{}\"", name.replace('"', "\"\""))
}
