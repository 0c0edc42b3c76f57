//! `crnc compile`.

use std::path::PathBuf;

use super::source::SourceArgs;
use super::start::StartArgs;
use super::{Exit, Outcome, files, terminal};
use crate::diagnostic::Diagnostic;
use crate::formats::{self, Format};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc compile -e '19*sick >= healthy and absent(inhibitor)'
  crnc compile -e 'x >= 1000' --fuse-inputs --max-products 2 --emit nuskell
  crnc compile -e '10 nM <= x <= 30 nM' --input x=20nM -o band.xml
  crnc compile -e 'x > y' --construction reference --amplify 0.1 -o majority.json")]
pub(super) struct Args {
    /// The format to write [default: by the extension of -o, else crn]
    #[arg(long, value_name = "FORMAT")]
    emit: Option<Format>,
    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The same as --emit json
    #[arg(long, conflicts_with = "emit")]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    start: StartArgs,
}

impl Args {
    fn format(&self) -> Outcome<Format> {
        let extension = self.output.as_deref().and_then(files::extension);
        match (self.emit.or(self.json.then_some(Format::Json)), extension) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Crn),
            (None, Some(extension)) => Format::from_extension(&extension).ok_or_else(|| {
                let error = Diagnostic::error(format!("no format goes by the extension .{extension}"));
                error.help("use .crn, .json, .dsd, .dna, .xml, .sbml, .nuskell, .dot or .gv, or name the format with --emit").into()
            }),
        }
    }
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.format()?;
    let mut protocol = args.source.load()?.protocol;
    let setup = args.start.optional(&protocol)?;
    protocol.start = args.start.amounts(&protocol)?;
    let mut warnings = Vec::new();
    if args.start.has_tube_flags() && matches!(format, Format::Crn | Format::Json | Format::Dot) {
        let warning = Diagnostic::warning("this format does not record --volume, --k-uni or --k-bi");
        warnings.push(
            warning
                .help("give them again to the command that runs the network, or write SBML, DSD or Nuskell"),
        );
    }
    let text = formats::write(&protocol, format, setup.as_ref(), &mut warnings)?;
    terminal::diagnose(&warnings);
    match &args.output {
        Some(path) => files::write(path, &text)?,
        None => terminal::print(&text)?,
    }
    Ok(Exit::Done)
}
