//! The predicate or network that a command works on, and the flags that shape it.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Exit, Failure, Outcome, files, terminal};
use crate::compile::{self, CompileError, Options};
use crate::construct::Construction;
use crate::diagnostic::{Diagnostic, Source};
use crate::formats::{self, Format, Override};
use crate::limits;
use crate::network::{self, Epsilon, Protocol};
use crate::predicate::Predicate;
use crate::spec::Program;

#[derive(clap::Args)]
pub(super) struct SourceArgs {
    /// A predicate (.pred) or a network (.crn, .json, SBML, Visual DSD, Nuskell); - is standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// The predicate or network itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    compiling: CompileFlags,
    #[command(flatten)]
    directives: DirectiveFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Compiling a predicate")]
struct CompileFlags {
    /// How to build the network [default: compact, or margin for concentrations]
    #[arg(long, value_name = "NAME")]
    construction: Option<Construction>,
    /// Leave at most this fraction of the molecules without a vote at the halt
    #[arg(long, value_name = "EPS", allow_hyphen_values = true)]
    amplify: Option<String>,
    /// Let inputs react and vote directly, for the smallest network
    #[arg(long)]
    fuse_inputs: bool,
    /// Split reactions that have more products than this
    #[arg(long, value_name = "N", value_parser = products)]
    max_products: Option<u64>,
    /// Refuse a network with more reactions [default: 100000]
    #[arg(long, value_name = "N", value_parser = super::start::count)]
    max_reactions: Option<u64>,
    /// Skip the self-check
    #[arg(long)]
    no_check: bool,
}

fn products(text: &str) -> Result<u64, String> {
    Some(super::start::count(text)?)
        .filter(|&most| most >= 2)
        .ok_or_else(|| "no network can do with fewer than 2".into())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Supplying or overriding a network's directives")]
struct DirectiveFlags {
    /// What the network decides, over the starting inputs
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "goal")]
    predicate: Option<String>,
    /// The species that vote yes
    #[arg(long, value_name = "A,B")]
    yes: Option<String>,
    /// The species that vote no
    #[arg(long, value_name = "A,B")]
    no: Option<String>,
    /// A condition on the counts at the end; initial(X) is a starting count
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    goal: Option<String>,
    /// The input species
    #[arg(long, value_name = "A,B")]
    inputs: Option<String>,
    /// The fuel species
    #[arg(long, value_name = "F")]
    fuel: Option<String>,
    /// Molecules that every start holds, such as '2 A + B'
    #[arg(long, value_name = "MOLECULES")]
    context: Option<String>,
    /// Which starts count
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    require: Option<String>,
    /// When a run has finished
    #[arg(long, value_name = "KIND", value_parser = ["halting", "stable"])]
    guarantee: Option<String>,
    /// A title
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    /// Species that are in no reaction
    #[arg(long, value_name = "A,B")]
    species: Option<String>,
    /// The default start
    #[arg(long, value_name = "START")]
    start: Option<String>,
    /// The input that stands for concentrations, and its amount: 'ref 10 nM'
    #[arg(long, value_name = "TEXT", hide_short_help = true)]
    reference: Option<String>,
    /// The yes-voter and the no-voter to read in bulk
    #[arg(long, value_name = "P,N", hide_short_help = true)]
    signals: Option<String>,
    /// The promised runtime order: 'log n', 'n' or 'n log n'
    #[arg(long, value_name = "ORDER", hide_short_help = true)]
    order: Option<String>,
}

fn flag_overrides<'a>(flags: impl IntoIterator<Item = (&'static str, &'a Option<String>)>) -> Vec<Override> {
    let given = flags.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
    given.map(|(name, value)| (name, Source::new(format!("--{name}"), value).whole())).collect()
}

impl DirectiveFlags {
    fn overrides(&self) -> Vec<Override> {
        flag_overrides([
            ("name", &self.name),
            ("species", &self.species),
            ("inputs", &self.inputs),
            ("fuel", &self.fuel),
            ("context", &self.context),
            ("predicate", &self.predicate),
            ("yes", &self.yes),
            ("no", &self.no),
            ("goal", &self.goal),
            ("require", &self.require),
            ("guarantee", &self.guarantee),
            ("start", &self.start),
            ("reference", &self.reference),
            ("signals", &self.signals),
            ("order", &self.order),
        ])
    }
}

/// What the source turned out to be.
pub(super) enum Opened {
    Predicate(Box<(Program, Predicate)>),
    Network(Box<Protocol>),
}

/// A network to work on.
pub(super) struct Loaded {
    pub protocol: Protocol,
    /// What the self-check covered, if this very protocol was compiled and checked.
    pub checked: Option<String>,
}

impl SourceArgs {
    /// Reads the source and prints its warnings. A predicate is normalized, but not compiled.
    pub fn open(&self) -> Outcome<Opened> {
        let extension = self.file.as_deref().and_then(files::extension);
        let source = match &self.file {
            None => Source::new("-e", self.text.clone().unwrap_or_default()),
            Some(path) if extension.as_deref() == Some("pred") => files::read(path, limits::SOURCE)?,
            Some(path) => files::read(path, limits::NETWORK)?,
        };
        match Format::detect(extension.as_deref(), &source.text) {
            Some(format) => self.open_network(&source, format),
            None => self.open_predicate(&source),
        }
    }

    fn open_predicate(&self, source: &Arc<Source>) -> Outcome<Opened> {
        Source::check_size(&source.name, source.text.len() as u64, limits::SOURCE)?;
        let program = Program::parse(source, &mut files::Disk::starting_at(self.file.as_deref(), source))?;
        terminal::diagnose(&program.warnings);
        let predicate = Predicate::normalize(&program)?;
        terminal::diagnose(&predicate.warnings(&program));
        Ok(Opened::Predicate(Box::new((program, predicate))))
    }

    fn open_network(&self, source: &Arc<Source>, format: Format) -> Outcome<Opened> {
        let mut overrides = self.directives.overrides();
        overrides.extend(flag_overrides([("amplify", &self.compiling.amplify)]));
        let mut warnings = Vec::new();
        let protocol = formats::read(source, format, &overrides, &mut warnings)?;
        terminal::diagnose(&warnings);
        self.compiling
            .check_against(&protocol, if self.file.is_some() { &source.name } else { "the text" })?;
        Ok(Opened::Network(Box::new(protocol)))
    }

    /// The first flag that would change what a compiled network claims.
    pub fn changed_claim(&self) -> Option<&'static str> {
        let mut names = self.directives.overrides().into_iter().map(|(name, _)| name);
        names.find(|&name| !matches!(name, "name" | "start" | "species" | "guarantee"))
    }

    /// Reads the source, and compiles it if it is a predicate.
    pub fn load(&self) -> Outcome<Loaded> {
        let (program, predicate) = match self.open()? {
            Opened::Network(protocol) => return Ok(Loaded { protocol: *protocol, checked: None }),
            Opened::Predicate(opened) => *opened,
        };
        let mut compiled = compile::compile_normalized(&program, &predicate, &self.compiling.options()?)
            .map_err(|error| match error {
                CompileError::Refused(error) => Failure(error, Exit::Refused),
                CompileError::SelfCheck(error) => Failure(error, Exit::Incorrect),
            })?;
        terminal::say(&compiled.summary());
        let changed = self.changed_claim();
        if let Some(name) = changed {
            compiled.protocol.order = None;
            let warning = format!(
                "--{name} changes what the network claims, after it was compiled; the line above is about the network before"
            );
            terminal::diagnose(&[
                Diagnostic::warning(warning).help("`crnc verify` and `crnc prove` judge the new claim")
            ]);
        }
        let checked = compiled.checked.filter(|_| changed.is_none());
        Ok(Loaded { protocol: formats::amend(compiled.protocol, &self.directives.overrides())?, checked })
    }
}

impl CompileFlags {
    fn options(&self) -> Outcome<Options> {
        let epsilon = |text: &String| Epsilon::parse(&Source::new("--amplify", text).whole());
        Ok(Options {
            construction: self.construction,
            amplify: self.amplify.as_ref().map(epsilon).transpose()?,
            fuse_inputs: self.fuse_inputs,
            max_products: self.max_products,
            max_reactions: self
                .max_reactions
                .map_or(limits::REACTIONS, |most| most.try_into().unwrap_or(usize::MAX)),
            self_check: !self.no_check,
        })
    }

    /// A network that was read is never rebuilt, so a flag that asks for that is not dropped in silence.
    fn check_against(&self, protocol: &Protocol, name: &str) -> Outcome<()> {
        let reactions = &protocol.network.reactions;
        let too_wide =
            |most: u64| reactions.iter().any(|reaction| network::size(&reaction.products) > most.into());
        let rebuilding = [
            ("--construction", self.construction.is_some()),
            ("--fuse-inputs", self.fuse_inputs),
            ("--max-products", self.max_products.is_some_and(too_wide)),
        ];
        if let Some((flag, _)) = rebuilding.iter().find(|(_, given)| *given) {
            let error =
                Diagnostic::error(format!("{flag} applies to a predicate, but {name} is already a network"));
            return Err(error.help("compile its predicate with this flag, or leave the flag out").into());
        }
        if let Some(most) = self.max_reactions.filter(|&most| reactions.len() as u64 > most) {
            return Err(Diagnostic::error(format!(
                "{name} has {} reactions, more than --max-reactions {most}",
                reactions.len()
            ))
            .into());
        }
        if self.amplify.is_some() {
            let warning = Diagnostic::warning(
                "on a network, --amplify only states the promised EPS; it adds no amplifier",
            );
            terminal::diagnose(&[warning.help("to build one, compile the predicate with --amplify")]);
        }
        Ok(())
    }
}
