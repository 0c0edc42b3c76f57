//! Plots, and the page about a network.

pub(crate) mod page;
pub(crate) mod plot;
