//! Absorption times by iteration, with a certificate of their accuracy.
//!
//! The inverse of the chain's matrix has no negative entry. So if every equation's residual is at most
//! a fraction of its reward, every time is off by at most that fraction of itself.

use super::chain::Equation;

/// The largest relative error.
const TOLERANCE: f64 = 1e-10;
/// The directions that are kept between restarts.
const DIRECTIONS: usize = 16;

/// Restarted conjugate residuals, preconditioned by a symmetric Gauss-Seidel sweep.
pub(super) struct Iteration<'a> {
    equations: &'a [Equation],
    outflows: Vec<f64>,
    times: Vec<f64>,
    /// The work of one pass over the equations.
    pass: usize,
    pub work: usize,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

impl<'a> Iteration<'a> {
    pub fn new(equations: &'a [Equation]) -> Self {
        Self {
            equations,
            outflows: equations.iter().map(Equation::outflow).collect(),
            times: vec![0.0; equations.len()],
            pass: equations.iter().map(|equation| 2 + equation.rates.len()).sum::<usize>() / 2,
            work: 0,
        }
    }

    /// The left sides of the equations at these times, as fractions of the rewards.
    fn apply(&self, times: &[f64]) -> Vec<f64> {
        let side = |(equation, &time): (&Equation, &f64)| {
            let inner: f64 =
                equation.rates.iter().map(|&(target, rate)| rate * (time - times[target as usize])).sum();
            (equation.exit * time + inner) / equation.reward
        };
        self.equations.iter().zip(times).map(side).collect()
    }

    /// Roughly the change in the times that would cancel a residual.
    fn sweep(&self, residual: &[f64]) -> Vec<f64> {
        let mut change = vec![0.0; residual.len()];
        for state in (0..change.len()).rev().chain(0..change.len()) {
            let equation = &self.equations[state];
            let onward: f64 =
                equation.rates.iter().map(|&(target, rate)| rate * change[target as usize]).sum();
            change[state] = (residual[state] * equation.reward + onward) / self.outflows[state];
        }
        change
    }

    /// Goes on to the next restart. Returns the times once they are certain to be within the tolerance.
    pub fn improve(&mut self) -> Option<Vec<f64>> {
        let small = |residual: &[f64]| residual.iter().all(|entry| entry.abs() <= TOLERANCE);
        let mut residual: Vec<f64> = self.apply(&self.times).iter().map(|side| 1.0 - side).collect();
        if small(&residual) {
            return Some(std::mem::take(&mut self.times));
        }
        let mut directions: Vec<(Vec<f64>, Vec<f64>, f64)> = Vec::new();
        while directions.len() < DIRECTIONS && !small(&residual) {
            let mut direction = self.sweep(&residual);
            let mut image = self.apply(&direction);
            for (earlier, earlier_image, square) in &directions {
                let overlap = dot(&image, earlier_image) / square;
                add_scaled(&mut direction, -overlap, earlier);
                add_scaled(&mut image, -overlap, earlier_image);
            }
            let square = dot(&image, &image);
            let length = dot(&residual, &image) / square;
            self.work += 3 * self.pass + directions.len() * residual.len() / 2;
            if !length.is_finite() {
                break;
            }
            add_scaled(&mut self.times, length, &direction);
            add_scaled(&mut residual, -length, &image);
            directions.push((direction, image, square));
        }
        // A plain sweep always makes progress, also where the directions have stalled.
        if !small(&residual) {
            let change = self.sweep(&residual);
            add_scaled(&mut self.times, 1.0, &change);
        }
        None
    }
}
