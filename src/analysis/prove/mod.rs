//! The `prove` analysis.
