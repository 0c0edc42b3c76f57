//! Visual DSD's plain reactions, in the syntax of its CRN tab and of its DSD tab.

mod read;
mod settings;
mod value;
mod write;

pub(super) use read::read;
pub(super) use write::{Tab, write};
