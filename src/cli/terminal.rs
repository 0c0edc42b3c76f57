//! Standard output, for results, and standard error, for all else.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::diagnostic::{Diagnostic, Result};

static CLOSED: AtomicBool = AtomicBool::new(false);

/// Writes a result as it is. A closed pipe is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write to standard output: {cause}")).into())
        }
        written => {
            CLOSED.fetch_or(written.is_err(), Ordering::Relaxed);
            Ok(())
        }
    }
}

/// Whether nobody reads standard output any more, so that a long listing can stop.
pub(super) fn stdout_is_closed() -> bool {
    CLOSED.load(Ordering::Relaxed)
}

pub(super) fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&format!("{value:#}\n"))
}

/// Writes a line to standard error.
pub(super) fn say(line: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn diagnose(diagnostics: &[Diagnostic]) {
    let colour =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    for diagnostic in diagnostics {
        say(&diagnostic.render(colour));
    }
}
