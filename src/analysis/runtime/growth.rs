//! The order of growth that fits measured runtimes best. It is a fit, and proves nothing.

use std::fmt;

/// Fewer sizes than this fit anything.
const FEWEST_SIZES: usize = 4;

type Shape = (&'static str, fn(f64) -> f64);

/// A time that settles to a constant approaches it like `-1/n`.
const SHAPES: [Shape; 6] = [
    ("1", |n| -1.0 / n),
    ("log n", f64::ln),
    ("n", |n| n),
    ("n log n", |n| n * n.ln()),
    ("n^2", |n| n * n),
    ("n^3", |n| n * n * n),
];

/// The best of `slope * shape(n) + offset` by least squares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    pub order: &'static str,
    pub slope: f64,
    pub offset: f64,
    /// The root mean square error, as a fraction of the mean time.
    pub error: f64,
    /// The least and the greatest `n` that were used.
    pub sizes: (u128, u128),
}

impl Growth {
    /// Fits one time for each size, in order. The smallest sizes show little of the growth, and are left out.
    pub(super) fn fit(worst: &[(u128, f64)]) -> Option<Self> {
        let worst = &worst[worst.partition_point(|&(n, _)| n == 0)..];
        let largest = worst.last().filter(|_| worst.iter().all(|(_, time)| time.is_finite()))?.0;
        // Where the time zigzags upwards, its peaks are what grows.
        let mut record = 0.0;
        let is_record = |&(_, time): &(u128, f64)| (time > record).then(|| record = time).is_some();
        let peaks: Vec<_> = worst.iter().copied().filter(is_record).collect();
        let rises = peaks.len() >= FEWEST_SIZES && peaks[peaks.len() - 1].0 >= largest / 4 * 3;
        let points = if rises { &peaks } else { worst };
        let small = points.partition_point(|&(n, _)| n < largest / 3);
        let used = &points[small.min(points.len().checked_sub(FEWEST_SIZES)?)..];
        SHAPES.iter().map(|&shape| Self::fit_shape(shape, used)).reduce(|best, it| {
            // A faster growth has to fit better by more than rounding. And n log n is so near n that any
            // bump would tip the choice, so it has to fit twice as well.
            let handicap = if it.order == "n log n" { 2.0 } else { 1.0 };
            if it.slope > 0.0 && it.error * handicap < best.error - 1e-9 { it } else { best }
        })
    }

    fn fit_shape((order, shape): Shape, points: &[(u128, f64)]) -> Self {
        let mean = |value: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(n, time)| value(shape(n as f64), time)).sum::<f64>() / points.len() as f64
        };
        let (mean_x, mean_time) = (mean(&|x, _| x), mean(&|_, time| time));
        let spread = mean(&|x, _| (x - mean_x).powi(2)).max(f64::MIN_POSITIVE);
        let slope = mean(&|x, time| (x - mean_x) * (time - mean_time)) / spread;
        let offset = mean_time - slope * mean_x;
        let error =
            mean(&|x, time| (slope * x + offset - time).powi(2)).sqrt() / mean_time.max(f64::MIN_POSITIVE);
        Self { order, slope, offset, error, sizes: (points[0].0, points[points.len() - 1].0) }
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { order, slope, offset, error, sizes: (least, most) } = *self;
        let sign = if offset < 0.0 { '-' } else { '+' };
        match order {
            "1" => write!(f, "order 1: tends to {offset:.3}")?,
            _ => write!(f, "order {order}: {slope:.3} {order} {sign} {:.3}", offset.abs())?,
        }
        write!(f, ", off by {:.1}% for n from {least} to {most}", 100.0 * error)
    }
}
