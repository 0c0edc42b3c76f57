//! Expected times to absorption in a Markov chain, one strongly connected component at a time.
//!
//! Elimination is exact to rounding however stiff the chain, but fills a many-dimensional component
//! in. Iteration stays sparse, but stalls on a stiff or a long one. They take turns, with twice the
//! work each time, until one has the answer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::iterate::Iteration;
use super::meter::Meter;
use crate::analysis::explore::Limit;

/// For a state's time `t`: `(exit + the sum of the rates) t = reward + the sum of each rate times its target's time`.
#[derive(Clone, Default)]
pub(super) struct Equation {
    /// To other states of the component, in order.
    pub rates: Vec<(u32, f64)>,
    pub exit: f64,
    pub reward: f64,
}

impl Equation {
    pub fn outflow(&self) -> f64 {
        self.exit + self.rates.iter().map(|&(_, rate)| rate).sum::<f64>()
    }
}

/// The time from each state until a step to `None`, or to a state in none of the `components`. Each
/// component is sorted, and comes after all that it leads to.
pub(super) fn absorption_times<'a, I: Iterator<Item = (Option<u32>, f64)>>(
    states: usize,
    components: impl Iterator<Item = &'a [u32]>,
    steps: impl Fn(u32) -> I,
    meter: &mut Meter,
) -> Result<Vec<f64>, Limit> {
    let mut times = vec![0.0; states];
    for members in components {
        let equation = |&state: &u32| {
            let mut equation = Equation { reward: 1.0, ..Equation::default() };
            for (target, rate) in steps(state) {
                if let Some(inner) = target.and_then(|target| members.binary_search(&target).ok()) {
                    equation.rates.push((inner as u32, rate));
                } else {
                    equation.exit += rate;
                    equation.reward += target.map_or(0.0, |target| rate * times[target as usize]);
                }
            }
            equation.rates.sort_by_key(|&(target, _)| target);
            equation.rates.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());
            equation
        };
        if let [state] = members {
            let Equation { exit, reward, .. } = equation(state);
            times[*state as usize] = reward / exit;
            meter.spend(20)?;
        } else {
            meter.borrow(members.len() * BYTES_EACH)?;
            let solution = solve(&members.iter().map(equation).collect::<Vec<_>>(), meter)?;
            members.iter().zip(solution).for_each(|(&state, time)| times[state as usize] = time);
        }
    }
    Ok(times)
}

/// For each equation, in both methods, but for its rates.
const BYTES_EACH: usize = 600;

fn solve(equations: &[Equation], meter: &mut Meter) -> Result<Vec<f64>, Limit> {
    /// Elimination drops out when it has this many entries, and many times what it began with.
    const MOST_ENTRIES: usize = 8_000_000;
    const ENTRY_BYTES: usize = 32;
    let entries: usize = equations.iter().map(|equation| equation.rates.len()).sum();
    let held = equations.len() * BYTES_EACH + entries * ENTRY_BYTES;
    meter.borrow(held + entries * ENTRY_BYTES)?;
    let (mut elimination, mut iteration) = (Some(Elimination::new(equations)), None);
    let mut turn = 64 * entries + 4096;
    loop {
        while let Some(method) = elimination.as_mut().filter(|method| method.work < turn) {
            let before = method.work;
            if !method.eliminate_one() {
                return Ok(method.substitute());
            }
            meter.spend(method.work - before)?;
            meter.borrow(held + method.entries * ENTRY_BYTES)?;
            elimination.take_if(|method| method.entries > MOST_ENTRIES.max(4 * entries));
        }
        let method = iteration.get_or_insert_with(|| Iteration::new(equations));
        while method.work < turn {
            let before = method.work;
            if let Some(times) = method.improve() {
                return Ok(times);
            }
            meter.spend(method.work - before)?;
        }
        turn *= 2;
    }
}

/// Gaussian elimination in the form of Grassmann, Taksar and Heyman, which never subtracts and so
/// never cancels. The state that adds the fewest entries goes first.
struct Elimination {
    equations: Vec<Equation>,
    /// The states that have a rate to each, and some that are gone.
    sources: Vec<Vec<u32>>,
    live_sources: Vec<usize>,
    gone: Vec<bool>,
    order: Vec<u32>,
    /// Holds each state with its present fill, among stale entries.
    queue: BinaryHeap<Reverse<(usize, u32)>>,
    entries: usize,
    work: usize,
}

impl Elimination {
    fn new(equations: &[Equation]) -> Self {
        let mut sources = vec![Vec::new(); equations.len()];
        for (state, equation) in (0..).zip(equations) {
            equation.rates.iter().for_each(|&(target, _)| sources[target as usize].push(state));
        }
        let mut method = Self {
            equations: equations.to_vec(),
            live_sources: sources.iter().map(Vec::len).collect(),
            entries: sources.iter().map(Vec::len).sum(),
            sources,
            gone: vec![false; equations.len()],
            order: Vec::new(),
            queue: BinaryHeap::new(),
            work: 0,
        };
        method.queue =
            (0..equations.len() as u32).map(|state| Reverse((method.fill(state), state))).collect();
        method
    }

    fn fill(&self, state: u32) -> usize {
        self.live_sources[state as usize] * self.equations[state as usize].rates.len()
    }

    /// The cheapest state that is left. A fill that has risen is noticed only when its turn comes.
    fn cheapest(&mut self) -> Option<u32> {
        loop {
            let Reverse((fill, state)) = self.queue.pop()?;
            self.work += 8;
            if self.fill(state) <= fill {
                return Some(state);
            }
            self.queue.push(Reverse((self.fill(state), state)));
        }
    }

    /// False if none is left.
    fn eliminate_one(&mut self) -> bool {
        let Some(state) = self.cheapest() else { return false };
        let pivot = std::mem::take(&mut self.equations[state as usize]);
        let outflow = pivot.outflow();
        self.gone[state as usize] = true;
        for source in std::mem::take(&mut self.sources[state as usize]) {
            if !self.gone[source as usize] {
                self.bypass(source, state, &pivot, outflow);
            }
        }
        pivot.rates.iter().for_each(|&(target, _)| self.live_sources[target as usize] -= 1);
        self.equations[state as usize] = pivot;
        self.order.push(state);
        true
    }

    /// Sends what flows from `source` into `state` on to where that leads. What comes back drops out of both sides.
    fn bypass(&mut self, source: u32, state: u32, pivot: &Equation, outflow: f64) {
        let equation = &mut self.equations[source as usize];
        let Ok(at) = equation.rates.binary_search_by_key(&state, |&(target, _)| target) else { return };
        let share = equation.rates.remove(at).1 / outflow;
        equation.exit += share * pivot.exit;
        equation.reward += share * pivot.reward;
        self.work += 16 + equation.rates.len() + pivot.rates.len();
        let (mut merged, mut own) =
            (Vec::with_capacity(equation.rates.len() + 2), equation.rates.iter().peekable());
        for &(target, rate) in pivot.rates.iter().filter(|&&(target, _)| target != source) {
            merged.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 < target)));
            let known = own.next_if(|entry| entry.0 == target);
            merged.push((target, share * rate + known.map_or(0.0, |entry| entry.1)));
            if known.is_none() {
                self.sources[target as usize].push(source);
                self.live_sources[target as usize] += 1;
                self.entries += 1;
            }
        }
        merged.extend(own);
        equation.rates = merged;
    }

    fn substitute(&self) -> Vec<f64> {
        let mut times = vec![0.0; self.equations.len()];
        for &state in self.order.iter().rev() {
            let equation = &self.equations[state as usize];
            let onward: f64 =
                equation.rates.iter().map(|&(target, rate)| rate * times[target as usize]).sum();
            let time = (equation.reward + onward) / equation.outflow();
            // A time past the range of a float may have met a rate below it.
            times[state as usize] = if time.is_nan() { f64::INFINITY } else { time };
        }
        times
    }
}
