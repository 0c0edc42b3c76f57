//! Predicates to protocols.
