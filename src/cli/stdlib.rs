//! `crnc stdlib`.

use super::{Exit, Outcome, terminal};
use crate::diagnostic::Diagnostic;
use crate::stdlib::{self, Entry};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc stdlib
  crnc stdlib fraction_at_least
  crnc stdlib four-state-majority | crnc verify - --up-to 4")]
pub(super) struct Args {
    /// A definition, an example protocol, or `prelude` for all the definitions
    name: Option<String>,
}

pub(super) fn run(args: &Args) -> Outcome {
    match &args.name {
        Some(name) => terminal::print(find(name)?)?,
        None => terminal::print(&format!(
            "The prelude, which every predicate may use:\n{}\nExample protocols:\n{}\n`crnc stdlib NAME` prints one.\n",
            list(stdlib::definitions()),
            list(stdlib::protocols()),
        ))?,
    }
    Ok(Exit::Done)
}

fn find(wanted: &str) -> Outcome<&'static str> {
    let name = wanted.strip_suffix(".crn").or(wanted.strip_suffix(".pred")).unwrap_or(wanted);
    let entries = || {
        let named = stdlib::definitions().chain(stdlib::protocols()).map(|entry| (entry.name, entry.text));
        named.chain([("prelude", stdlib::PRELUDE)])
    };
    entries().find_map(|(known, text)| (known == name).then_some(text)).ok_or_else(|| {
        Diagnostic::error(format!("the standard library has no `{wanted}`"))
            .suggest(name, entries().map(|(known, _)| known))
            .help("`crnc stdlib` lists what it has")
            .into()
    })
}

/// Each entry with the first sentence of its comment.
fn list(entries: impl Iterator<Item = Entry>) -> String {
    let entries: Vec<_> = entries.collect();
    let width = entries.iter().map(|entry| entry.heading.len()).max().unwrap_or(0);
    let line = |Entry { heading, summary, .. }: &Entry| {
        format!(
            "  {heading:width$}  {}\n",
            summary.split_inclusive(". ").next().unwrap_or_default().trim_end()
        )
    };
    entries.iter().map(line).collect()
}
