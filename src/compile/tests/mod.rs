//! Seeded property tests of the constructions, and of the self-check that guards them.

mod expressions;
mod mutants;
mod random;

/// The seeds for a property test: `0..usual`, or the range `FROM..TO` in `CRNC_SEEDS` for a long run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("CRNC_SEEDS") else { return 0..usual };
    let (from, to) = range.split_once("..").expect("CRNC_SEEDS is FROM..TO");
    from.parse().expect("FROM is a number")..to.parse().expect("TO is a number")
}
