//! The `simulate` analysis.
