//! The configurations that are reachable from a start: all of them, or as few as stubborn sets need.

mod budget;
mod components;
mod layout;
mod parallel;
mod rules;
mod space;
mod starts;
mod store;
mod stubborn;

pub(crate) use budget::{Budget, Limit};
pub(crate) use components::{Components, Partition};
pub(crate) use parallel::in_order;
pub(crate) use rules::Rules;
pub(crate) use space::Space;
pub(crate) use starts::{count_starts, every_start, listing_work};

/// A configuration of one [`Space`]. They are numbered breadth first, so the start is 0.
pub(crate) type Id = u32;
