//! The `explore` analysis.
