//! Compiles predicates over molecule counts to chemical reaction networks that decide them.
#![allow(dead_code, unused_imports)]

mod analysis;
#[doc(hidden)]
pub mod cli;
mod compile;
mod construct;
mod diagnostic;
mod formats;
mod limits;
mod network;
mod number;
mod predicate;
mod report;
mod spec;
mod stdlib;
mod syntax;

pub use diagnostic::{Diagnostic, Error, Result};
pub use network::{Guarantee, Protocol};
