//! `crnc completions`.

use clap::CommandFactory;

use super::{Cli, Exit, Outcome, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc completions bash > ~/.local/share/bash-completion/completions/crnc
  crnc completions fish > ~/.config/fish/completions/crnc.fish")]
pub(super) struct Args {
    /// The shell to complete for
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "crnc", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Done)
}
