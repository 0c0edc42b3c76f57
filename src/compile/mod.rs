//! The passes in order, then the self-check.

use crate::diagnostic::Error;
use crate::network::{Epsilon, Protocol};
use crate::predicate::Predicate;
use crate::spec::Program;

/// How to build the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Construction {
    /// The smallest.
    Compact,
    /// The paper's.
    Reference,
    /// Readable in bulk.
    Margin,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub(crate) struct Options {
    pub construction: Option<Construction>,
    pub amplify: Option<Epsilon>,
    pub fuse_inputs: bool,
    pub max_products: Option<u64>,
    pub max_reactions: usize,
    pub self_check: bool,
}

pub(crate) enum CompileError {
    Refused(Error),
    SelfCheck(Error),
}

pub(crate) struct Compiled {
    pub protocol: Protocol,
    pub checked: Option<String>,
}

impl Compiled {
    pub fn summary(&self) -> String {
        todo!()
    }
}

pub(crate) fn compile_normalized(_: &Program, _: &Predicate, _: &Options) -> Result<Compiled, CompileError> {
    todo!()
}
