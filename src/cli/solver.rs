//! An SMT solver as a child process, which never outlives its use.

use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::interrupt::{self, Guard};
use crate::analysis::prove::{Solver, Trouble};
use crate::diagnostic::{Diagnostic, Result};

/// The solvers that are looked for on PATH, in order.
const KNOWN: [&str; 2] = ["z3", "cvc5"];
const INSTALL: &str = "install z3 with `apt install z3`, `brew install z3`, `conda install -c conda-forge z3` or \
                       `pip install z3-solver`; or name a solver with --solver";
/// The longest response that is read.
const RESPONSE_BYTES: usize = 64_000_000;
/// What z3 may allocate. cvc5 has no such option.
const MEGABYTES: u32 = 1500;
/// How long after our limit the solver ends itself, in case we were killed and could not end it.
const GRACE: Duration = Duration::from_secs(2);

/// A solver that is installed.
pub(super) struct Program(PathBuf);

impl Program {
    /// z3 or else cvc5, if either is on PATH.
    pub fn find() -> Option<Self> {
        KNOWN.into_iter().find_map(|name| Self::on_path(Path::new(name)))
    }

    /// The solver of this name or path, or else any.
    pub fn require(wanted: Option<&Path>) -> Result<Self> {
        let (found, missing) = match wanted {
            None => (Self::find(), "proving needs an SMT solver, and neither z3 nor cvc5 is on PATH".into()),
            Some(path) if path.components().count() > 1 => (
                path.is_file().then(|| Self(path.into())),
                format!("there is no solver at {}", path.display()),
            ),
            Some(name) => (Self::on_path(name), format!("the solver `{}` is not on PATH", name.display())),
        };
        found.ok_or_else(|| Diagnostic::error(missing).help(INSTALL).into())
    }

    fn on_path(name: &Path) -> Option<Self> {
        let mut file = name.as_os_str().to_owned();
        if name.extension().is_none() {
            file.push(std::env::consts::EXE_SUFFIX);
        }
        let folders = std::env::var_os("PATH")?;
        // Joining keeps an empty entry of PATH from turning the result into a name to search again.
        let candidates =
            std::env::split_paths(&folders).map(|folder| Path::new(".").join(folder).join(&file));
        candidates.into_iter().find(|path| system::is_executable(path)).map(Self)
    }

    /// Its file name, such as `z3`.
    pub fn name(&self) -> String {
        self.0.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn arguments(&self, limit: Duration) -> Vec<String> {
        // Both solvers keep this limit in 32 bits of milliseconds.
        let seconds = (limit + GRACE).as_secs().min(u64::from(u32::MAX) / 1000);
        if self.name().to_lowercase().contains("cvc") {
            vec!["--lang=smt2".into(), "--incremental".into(), format!("--tlimit={}", seconds * 1000)]
        } else {
            vec!["-smt2".into(), "-in".into(), format!("-T:{seconds}"), format!("-memory:{MEGABYTES}")]
        }
    }

    /// Starts it. Every answer after `limit` is a timeout.
    pub fn start(&self, limit: Duration) -> Result<Process> {
        let deadline = Instant::now() + limit;
        let mut command = Command::new(&self.0);
        command
            .args(self.arguments(limit))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        system::isolate(&mut command);
        let spawn = || {
            let mut child = command.spawn()?;
            let pipes = child.stdin.take().zip(child.stdout.take()).expect("both were asked for");
            let child = Running(Arc::new(Mutex::new(Some(child))));
            let interrupted = child.clone();
            io::Result::Ok(((child, pipes), move || interrupted.end()))
        };
        let cannot = |cause| {
            Diagnostic::error(format!("cannot run the solver {}: {cause}", self.0.display())).help(INSTALL)
        };
        let ((child, (mut input, output)), guard) = interrupt::guarded(spawn).map_err(cannot)?;
        let (commands, unsent) = mpsc::channel::<String>();
        let (received, responses) = mpsc::sync_channel(0);
        let process = Process { child, commands, responses, deadline, _guard: guard };
        // Each pipe has a thread, so that a solver that stops reading or writing cannot hold us up.
        let write = move || unsent.iter().try_for_each(|text| input.write_all(text.as_bytes()));
        let mut bytes = BufReader::new(output).bytes().map_while(io::Result::ok);
        let read =
            move || std::iter::from_fn(|| read_response(&mut bytes)).try_for_each(|text| received.send(text));
        std::thread::Builder::new().spawn(write).map_err(cannot)?;
        std::thread::Builder::new().spawn(read).map_err(cannot)?;
        Ok(process)
    }
}

/// A child that either of two threads may end, once.
#[derive(Clone)]
struct Running(Arc<Mutex<Option<Child>>>);

impl Running {
    fn end(&self) {
        // The lock is held until the child is gone, so an interrupt waits for that too.
        let mut running = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(mut child) = running.take() {
            system::end_descendants(&child);
            // Either fails only if the child has ended already.
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

/// A running solver. Dropping it ends the process, and so does Ctrl-C.
pub(super) struct Process {
    child: Running,
    commands: Sender<String>,
    responses: Receiver<String>,
    deadline: Instant,
    _guard: Guard,
}

impl Solver for Process {
    fn exchange(&mut self, commands: String) -> std::result::Result<String, Trouble> {
        // A solver that no longer reads shows in what it answers.
        let _ = self.commands.send(commands);
        loop {
            let left = self.deadline.checked_duration_since(Instant::now()).ok_or(Trouble::Timeout)?;
            match self.responses.recv_timeout(left) {
                // The standard leaves open whether the command that turns these off still gets one.
                // It also lets a solver decline an option, as cvc5 does the seed.
                Ok(response) if response == "success" || response == "unsupported" => {}
                Ok(response) => return Ok(response),
                Err(RecvTimeoutError::Timeout) => return Err(Trouble::Timeout),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Trouble::Broken("ended without an answer".into()));
                }
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.end();
    }
}

/// Whole lines, until their parentheses balance. Only an error message has parentheses in a string,
/// and its first line is enough.
fn read_response(bytes: &mut impl Iterator<Item = u8>) -> Option<String> {
    let (mut response, mut depth) = (Vec::new(), 0);
    for byte in bytes.skip_while(u8::is_ascii_whitespace).take(RESPONSE_BYTES) {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        if byte == b'\n' && (depth <= 0 || !response.starts_with(b"(") || response.starts_with(b"(error")) {
            break;
        }
        response.push(byte);
    }
    (!response.is_empty()).then(|| String::from_utf8_lossy(response.trim_ascii_end()).into_owned())
}

#[cfg(unix)]
mod system {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};

    use nix::sys::signal::{Signal, killpg};
    use nix::unistd::Pid;

    pub fn is_executable(path: &Path) -> bool {
        path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    }

    /// Gives the child a process group, so that a wrapper script can be ended with all that it started.
    pub fn isolate(command: &mut Command) {
        command.process_group(0);
    }

    /// The child has not been waited for, so its number still names its own group.
    pub fn end_descendants(child: &Child) {
        if let Ok(group) = child.id().try_into() {
            let _ = killpg(Pid::from_raw(group), Signal::SIGKILL);
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub fn is_executable(path: &std::path::Path) -> bool {
        path.is_file()
    }

    pub fn isolate(_: &mut std::process::Command) {}

    pub fn end_descendants(_: &std::process::Child) {}
}
