//! The prelude and the example protocols, built into the binary.

/// The definitions that every predicate may use.
pub(crate) const PRELUDE: &str = include_str!("../stdlib/prelude.pred");
