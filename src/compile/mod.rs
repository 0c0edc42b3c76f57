//! From a predicate to a checked network: the construction, then the self-check.

mod self_check;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::construct::{self, Construction, Request};
use crate::diagnostic::{Diagnostic, Error, Source};
use crate::limits;
use crate::network::{Condition, Epsilon, Order, Protocol};
use crate::predicate::Predicate;
use crate::spec::{NoFiles, Program};

/// How to compile. Start from [`Options::default`] and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// By default the margin construction where a predicate has concentrations and no remainder, and else the compact one.
    pub construction: Option<Construction>,
    /// Leaves at most this share of the molecules without a vote at the halt.
    pub amplify: Option<Epsilon>,
    /// Lets inputs react and vote directly. Otherwise each is used up by one reaction of its own.
    pub fuse_inputs: bool,
    /// Splits reactions that have more products than this, which is at least 2.
    pub max_products: Option<u64>,
    /// Refuses a network with more reactions. The default is 100,000.
    pub max_reactions: usize,
    /// Tests the network against the source before returning it. It is on by default.
    pub self_check: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            construction: None,
            amplify: None,
            fuse_inputs: false,
            max_products: None,
            max_reactions: limits::REACTIONS,
            self_check: true,
        }
    }
}

/// Why there is no network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CompileError {
    /// The source or the options are wrong, or a limit was passed.
    Refused(Error),
    /// The network failed its self-check, which is a fault in crnc.
    SelfCheck(Error),
}

impl From<Error> for CompileError {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Refused(error) | Self::SelfCheck(error)) = self;
        error.fmt(f)
    }
}

impl std::error::Error for CompileError {}

/// A network, and what was learnt on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The network with its voters, predicate and policy.
    pub protocol: Protocol,
    /// What the self-check covered, in words, if it ran.
    pub checked: Option<String>,
    /// Warnings about the source.
    pub warnings: Vec<Diagnostic>,
}

impl Compiled {
    /// One line: the size, the guarantee and what was checked.
    pub(crate) fn summary(&self) -> String {
        let network = &self.protocol.network;
        let runtime = match self.protocol.order {
            Some(Order::Logarithmic) => "halts in order log n",
            Some(Order::Linearithmic) => "stabilizes in order n and halts in O(n log n)",
            Some(Order::Linear) | None => "halts in order n",
        };
        let checked =
            self.checked.as_ref().map_or("not checked".to_owned(), |checked| format!("checked {checked}"));
        let (reactions, species) =
            (crate::number::counted(network.reactions.len(), "reaction"), network.species().len());
        format!(
            "{reactions}, {species} species, cost {}; {runtime} under weak fairness; {checked}",
            network.cost()
        )
    }
}

/// Compiles a predicate, or a whole program, to a network that decides it.
///
/// The library reads no files, so the text may use the prelude but not `use`.
pub fn compile(text: &str, options: &Options) -> Result<Compiled, CompileError> {
    let (program, predicate) = parse(text)?;
    let warnings = [program.warnings.clone(), predicate.warnings(&program)].concat();
    Ok(Compiled { warnings, ..compile_normalized(&program, &predicate, options)? })
}

/// A library user's text, treated as a file of that kind would be.
pub(crate) fn source(
    name: &str,
    text: &str,
    limit: limits::FileSize,
) -> Result<std::sync::Arc<Source>, Error> {
    Source::check_size(name, text.len() as u64, limit)?;
    Ok(Source::new(name, crate::syntax::decode(name, text.into())?))
}

fn parse(text: &str) -> Result<(Program, Predicate), Error> {
    let program = Program::parse(&source("<predicate>", text, limits::SOURCE)?, &mut NoFiles)?;
    let predicate = Predicate::normalize(&program)?;
    Ok((program, predicate))
}

pub(crate) fn compile_normalized(
    program: &Program,
    predicate: &Predicate,
    options: &Options,
) -> Result<Compiled, CompileError> {
    let protocol = labelled(construct::build(predicate, request(program, predicate, options)?)?, program)?;
    let checked = options
        .self_check
        .then(|| self_check::run(&protocol))
        .transpose()
        .map_err(CompileError::SelfCheck)?;
    Ok(Compiled { protocol, checked: checked.map(|coverage| coverage.to_string()), warnings: Vec::new() })
}

fn request<'a>(program: &Program, predicate: &Predicate, options: &'a Options) -> Result<Request<'a>, Error> {
    if options.max_products.is_some_and(|widest| widest < 2) {
        return Err(Diagnostic::error("no network can do with fewer than 2 products a reaction").into());
    }
    Ok(Request {
        construction: options
            .construction
            .unwrap_or_else(|| construct::default_construction(predicate, program.reference.is_some())),
        amplify: options.amplify.as_ref(),
        fuse_inputs: options.fuse_inputs,
        max_products: options.max_products,
        max_reactions: options.max_reactions,
    })
}

/// Records the source's own expression, so that every later check is made against that.
fn labelled(mut protocol: Protocol, program: &Program) -> Result<Protocol, Error> {
    protocol.predicate = Some(Condition::bind(program.spec.clone(), &protocol.network)?);
    let reference = program.reference.as_ref();
    protocol.reference = reference
        .and_then(|reference| Some((protocol.network.find(&reference.name)?, reference.nanomolar.clone())));
    Ok(protocol)
}
