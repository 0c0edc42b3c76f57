//! Cells: small groups of reactions that compute on wires.
//!
//! A wire is fed into a cell by adding products to the reactions that it names. No cell waits for
//! another to end, and each uses up only its own species, so every run is finite and what a cell
//! leaves depends only on the final values of the wires that feed it. A cell is one stage of the
//! policy, after those that feed it. Equal cells on equal wires are built once.

use rustc_hash::FxHashMap;

use super::draft::{Draft, StageId};
use super::names::Part;
use super::selection::{Extreme, kth_largest};
use super::wire::Wire;
use crate::network::{Order, ReactionId, SpeciesId};
use crate::predicate::InputId;

/// A number that is never negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Leftover {
    pub wire: Wire,
    /// The species whose final count it is, if there is one.
    pub species: Option<SpeciesId>,
    /// Whether it is known to be 0 or 1.
    pub binary: bool,
}

impl From<Wire> for Leftover {
    fn from(wire: Wire) -> Self {
        Self { wire, ..Self::default() }
    }
}

/// What is left of a wire once its two signs have cancelled. At most one of the two is not zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Balance {
    pub surplus: Leftover,
    pub deficit: Leftover,
}

/// A chain of halvings `2 B_j -> B_(j+1)`.
pub(crate) struct Chain {
    /// What is left at each level: 0 or 1.
    pub left: Vec<Leftover>,
    /// The firings of the top level.
    pub carry: Wire,
}

/// The halving at level `from` also makes one molecule of level `to`, which is no higher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PutBack {
    pub from: usize,
    pub to: usize,
}

pub(crate) struct Circuit {
    pub draft: Draft,
    /// `F -> L`.
    pub fuel: ReactionId,
    /// Its firings less those of `2 L -> L`.
    one: Wire,
    halvings: FxHashMap<Wire, (Leftover, Wire)>,
    balances: FxHashMap<Wire, Balance>,
    /// The terms fed into cells so far.
    written: usize,
    /// Set once it has grown past all use. Its cells are then no longer built.
    pub too_large: bool,
}

impl Circuit {
    const MOST_TERMS: usize = 2_000_000;

    /// The ignitions and the election of one `L`, which is pruned later if no constant is used.
    pub fn new(inputs: usize) -> Self {
        let mut draft = Draft::new(inputs, Order::Linear);
        for input in draft.inputs() {
            draft.react(StageId::IGNITION, &[input], &[]);
        }
        let leader = draft.species("L");
        let fuel = draft.react(StageId::IGNITION, &[draft.fuel()], &[leader]);
        let stage = draft.stage("election");
        let election = draft.react(stage, &[leader, leader], &[leader]);
        let one = &Wire::firings(fuel) - &Wire::firings(election);
        Self {
            draft,
            fuel,
            one,
            halvings: FxHashMap::default(),
            balances: FxHashMap::default(),
            written: 0,
            too_large: false,
        }
    }

    /// An input's count: the firings of its ignition.
    pub fn input(&self, input: InputId) -> Wire {
        Wire::firings(ReactionId(input.0))
    }

    pub fn one(&self) -> &Wire {
        &self.one
    }

    /// `wire + constant`.
    pub fn offset(&self, wire: &Wire, constant: i128) -> Wire {
        Wire::combine([(1, wire), (constant, &self.one)])
    }

    /// `-wire - 1`, which is at least 0 exactly if `wire` is not.
    pub fn complement(&self, wire: &Wire) -> Wire {
        Wire::combine([(-1, wire), (-1, &self.one)])
    }

    /// Makes as many of `species` as a monotone wire says.
    pub fn feed(&mut self, species: SpeciesId, wire: &Wire) {
        debug_assert!(wire.is_monotone());
        for &(rule, count) in wire.terms() {
            self.draft.produce(rule, species, count.unsigned_abs());
        }
        self.written += wire.terms().len();
        self.too_large |= self.written > Self::MOST_TERMS;
    }

    /// `P + N -> nothing`, with `P` fed by what counts for the wire and `N` by what counts against.
    /// Returns the two species and the reaction.
    pub fn cancel(&mut self, wire: &Wire, part: Option<Part>) -> (SpeciesId, SpeciesId, ReactionId) {
        let label = |stem: &'static str| part.map_or(stem.into(), |part| part.label(stem));
        let (positive, negative) = (self.draft.species(label("P")), self.draft.species(label("N")));
        let (plus, minus) = wire.split();
        self.feed(positive, &plus);
        self.feed(negative, &minus);
        let stage = self.draft.stage(label("cancel"));
        (positive, negative, self.draft.react(stage, &[positive, negative], &[]))
    }

    /// The deficit cell. It serves a wire and its negative alike, and a wire of one sign needs none.
    pub fn balance(&mut self, wire: &Wire) -> Balance {
        let (plus, minus) = wire.split();
        if self.too_large {
            return Balance::default();
        } else if plus.is_zero() || minus.is_zero() {
            return Balance { surplus: plus.into(), deficit: minus.into() };
        } else if let Some(known) = self.balances.get(wire) {
            return known.clone();
        } else if let Some(mirror) = self.balances.get(&-wire) {
            return Balance { surplus: mirror.deficit.clone(), deficit: mirror.surplus.clone() };
        }
        let part = self.draft.part();
        let (positive, negative, rule) = self.cancel(wire, Some(part));
        let left = |made: &Wire, species| Leftover {
            wire: made - &Wire::firings(rule),
            species: Some(species),
            binary: false,
        };
        let balance = Balance { surplus: left(&plus, positive), deficit: left(&minus, negative) };
        self.balances.insert(wire.clone(), balance.clone());
        balance
    }

    /// The `k`-th largest of some wires. `min(a, b)` is `a` less the deficit of `b - a`, and
    /// `max(a, b)` is `a` plus the surplus, from the same cell.
    pub fn kth_largest(&mut self, k: usize, wires: Vec<Wire>) -> Wire {
        kth_largest(k, wires, |extreme, a, b| {
            if self.too_large {
                return Wire::default();
            }
            let balance = self.balance(&(b - a));
            match extreme {
                Extreme::Min => a - &balance.deficit.wire,
                Extreme::Max => a + &balance.surplus.wire,
            }
        })
    }

    /// A chain with one level for each monotone wire in `levels`. Without put-backs it adds them as
    /// binary digits: `left` holds the digits of the total, and `carry` the rest.
    pub fn chain(&mut self, name: &'static str, levels: &[Wire], put_backs: &[PutBack]) -> Chain {
        let part = self.draft.part();
        let stage = self.draft.stage(part.label(name));
        // Below every put-back a level is a plain halving, which other chains can share.
        let plain = put_backs.iter().map(|put_back| put_back.to).min().unwrap_or(levels.len());
        let mut chain = Chain { left: Vec::new(), carry: Wire::default() };
        for (level, wire) in levels.iter().enumerate().take(plain) {
            let fed = wire + &chain.carry;
            let (left, carry) = match self.halvings.get(&fed) {
                Some(known) => known.clone(),
                None if fed.is_zero() => (Leftover { binary: true, ..Leftover::default() }, Wire::default()),
                None => {
                    let (species, carry) = self.halving(part, stage, level);
                    let built = (self.fill(species, &fed, &carry), carry);
                    self.halvings.insert(fed, built.clone());
                    built
                }
            };
            chain.left.push(left);
            chain.carry = carry;
        }
        let looped: Vec<_> = (plain..levels.len()).map(|level| self.halving(part, stage, level)).collect();
        for (level, (species, firings)) in (plain..).zip(&looped) {
            let returned = put_backs
                .iter()
                .filter(|put_back| put_back.to == level)
                .map(|put_back| &looped[put_back.from - plain].1);
            let fed = Wire::sum(returned.chain([&levels[level], &chain.carry]));
            chain.left.push(self.fill(*species, &fed, firings));
            chain.carry = firings.clone();
        }
        chain
    }

    fn halving(&mut self, part: Part, stage: StageId, level: usize) -> (SpeciesId, Wire) {
        let species = self.draft.species(part.label("B").at(level));
        (species, Wire::firings(self.draft.react(stage, &[species, species], &[])))
    }

    fn fill(&mut self, species: SpeciesId, fed: &Wire, firings: &Wire) -> Leftover {
        self.feed(species, fed);
        Leftover { wire: Wire::combine([(1, fed), (-2, firings)]), species: Some(species), binary: true }
    }

    /// A wire divided by `2^depth` and rounded down, with the binary digits of the remainder.
    pub fn divide(&mut self, wire: &Wire, depth: u32) -> (Wire, Vec<Leftover>) {
        if depth == 0 {
            return (wire.clone(), Vec::new());
        }
        let chain = self.chain("halve", &wire.digits(depth), &[]);
        (&chain.carry + &wire.above(depth), chain.left)
    }
}
