//! Compiles predicates over molecule counts to chemical reaction networks that decide them.
//!
//! A network needs no leader, and is right under any weakly fair order of reactions.
//!
//! ```
//! use crnc::{Fairness, Format, Options, Protocol, Verdict};
//!
//! let mut options = Options::default();
//! options.fuse_inputs = true;
//! let network = crnc::compile("x > y", &options)?.protocol;
//! assert_eq!(network.reactions().len(), 3);
//! assert_eq!(network.verify("x=30,y=29", Fairness::Weak)?, Verdict::Correct);
//!
//! let text = network.write(Format::Crn)?.replace("x > y", "x >= y");
//! let verdict = Protocol::read(&text, Format::Crn)?.verify("x=2,y=2", Fairness::Weak)?;
//! assert!(matches!(verdict, Verdict::Incorrect(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The `crnc` command also proves, simulates and times networks, and gives its results as JSON.

mod analysis;
mod api;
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

pub use analysis::verify::Fairness;
pub use api::Verdict;
pub use compile::{CompileError, Compiled, Options, compile};
pub use construct::Construction;
pub use diagnostic::{Diagnostic, Error, Result};
pub use formats::Format;
pub use network::{Epsilon, Protocol};
