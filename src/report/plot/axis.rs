//! The range of an axis, and its ticks.

/// Past these magnitudes a difference or a tick would overflow or lose its digits.
const LARGEST: f64 = 1e305;
const SMALLEST: f64 = 1e-305;

pub(super) struct Axis {
    logarithmic: bool,
    /// The ends, as powers of ten on a logarithmic axis. `low` is below `high`.
    low: f64,
    high: f64,
    /// The distance between ticks, in the same terms.
    step: f64,
}

impl Axis {
    /// An axis that just spans these values, which are finite.
    pub fn linear(values: impl Iterator<Item = f64>) -> Self {
        let (mut low, mut high) = extent(values.map(|value| value.clamp(-LARGEST, LARGEST)));
        let size = low.abs().max(high.abs());
        if size < SMALLEST {
            (low, high) = (0.0, 1.0);
        } else if high - low <= size * 1e-9 {
            (low, high) = (low - size / 2.0, high + size / 2.0);
        }
        Self { logarithmic: false, low, high, step: round_step((high - low) / 7.0) }
    }

    /// An axis from tick to tick that spans these values and 0.
    pub fn with_zero(values: impl Iterator<Item = f64>) -> Self {
        let Self { low, high, step, .. } = Self::linear(values.chain([0.0]));
        let (low, high) = ((low / step + 1e-3).floor() * step, (high / step - 1e-3).ceil() * step);
        Self { logarithmic: false, low, high, step }
    }

    /// An axis of at least one power of ten that spans these values, which are finite and positive.
    pub fn logarithmic(values: impl Iterator<Item = f64>) -> Self {
        let (mut low, mut high) = extent(values.map(|value| value.clamp(SMALLEST, LARGEST).log10()));
        if high - low < 1.0 {
            (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
        }
        Self { logarithmic: true, low, high, step: round_step((high - low) / 9.0).max(1.0) }
    }

    /// How far along a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Each tick's value and label.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let first = (self.low / self.step - 1e-6).ceil() as i64;
        let last = (self.high / self.step + 1e-6).floor() as i64;
        let marks = (first..=last).map(|index| index as f64 * self.step);
        if !self.logarithmic {
            let size = self.low.abs().max(self.high.abs());
            return marks.map(|value| (value, label(value, size))).collect();
        }
        let mut values: Vec<f64> = marks.map(|power| 10f64.powf(power)).collect();
        if self.high - self.low <= 3.0 {
            let between =
                (first - 1..=last).flat_map(|power| [2.0, 5.0].map(|m| m * 10f64.powi(power as i32)));
            values.extend(between.filter(|value| (self.low..=self.high).contains(&value.log10())));
        }
        values.into_iter().map(|value| (value, label(value, value))).collect()
    }
}

/// The least and the greatest, or two zeros.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

/// The least of 1, 2 and 5 times a power of ten that reaches `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * power >= least).unwrap_or(10.0)
}

/// A tick without its rounding error, in the notation that suits an axis of this size.
fn label(value: f64, size: f64) -> String {
    let value: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    if value == 0.0 || (0.99e-3..0.99e6).contains(&size) { value.to_string() } else { format!("{value:e}") }
}
