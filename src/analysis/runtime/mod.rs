//! The `runtime` analysis.
