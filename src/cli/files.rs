//! Reading files within a limit, and replacing them whole or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::{interrupt, terminal};
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::limits::{self, FileSize};
use crate::spec::Loader;
use crate::syntax;

/// Every file that this command has read, so that it never writes over one.
static READ: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file's extension, in lower case.
pub(super) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_string_lossy().to_lowercase())
}

/// Reads a file, or standard input for `-`, within its limit.
pub(super) fn read(path: &Path, limit: FileSize) -> Result<Arc<Source>> {
    let name = if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    let cannot = |cause: io::Error| Diagnostic::error(format!("cannot read {name}: {cause}"));
    let mut bytes = Vec::new();
    if is_standard_stream(path) {
        io::stdin().take(limit.bytes + 1).read_to_end(&mut bytes).map_err(cannot)?;
    } else {
        let file = File::open(path).map_err(cannot)?;
        Source::check_size(&name, file.metadata().map_or(0, |metadata| metadata.len()), limit)?;
        file.take(limit.bytes + 1).read_to_end(&mut bytes).map_err(cannot)?;
    }
    // Where the system can say so, standard input may be a file too.
    let origin = if is_standard_stream(path) { Path::new("/dev/stdin") } else { path };
    READ.lock().unwrap_or_else(PoisonError::into_inner).extend(origin.canonicalize().ok());
    Source::check_size(&name, bytes.len() as u64, limit)?;
    let text = syntax::decode(&name, bytes)?;
    Ok(Source::new(name, text))
}

/// Finds used files on disk, relative to the file that names them.
pub(super) struct Disk(BTreeMap<PathBuf, Arc<Source>>);

impl Disk {
    pub fn starting_at(path: Option<&Path>, source: &Arc<Source>) -> Self {
        let root = path.and_then(|path| path.canonicalize().ok());
        Self(root.into_iter().map(|path| (path, Arc::clone(source))).collect())
    }
}

impl Loader for Disk {
    fn load(&mut self, from: &Source, path: &str) -> std::result::Result<Arc<Source>, String> {
        let folder = Path::new(&from.name).parent().filter(|folder| folder != &Path::new(""));
        let path = folder.unwrap_or(Path::new(if path == "-" { "." } else { "" })).join(path);
        let key = path.canonicalize().map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        if let Some(source) = self.0.get(&key) {
            return Ok(Arc::clone(source));
        }
        let source = read(&path, limits::SOURCE)
            .map_err(|error| error.diagnostics().iter().map(Diagnostic::message).collect::<String>())?;
        self.0.insert(key, Arc::clone(&source));
        Ok(source)
    }
}

/// Refuses a path that [`write`] would refuse, so that a long command can ask before it starts.
pub(super) fn check_writable(path: &Path) -> Result<()> {
    let refuse = |cause: &str| Diagnostic::error(format!("cannot write {}: {cause}", path.display()));
    let read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    if is_standard_stream(path) {
        Ok(())
    } else if path.is_file() && path.canonicalize().is_ok_and(|path| read.contains(&path)) {
        Err(refuse("it is an input of this command").help("choose another name").into())
    } else if path.is_dir() {
        Err(refuse("it is a folder").help("name a file in it").into())
    } else if !folder_of(path).is_dir() {
        Err(refuse(&format!("there is no folder {}", folder_of(path).display()))
            .help("create it first")
            .into())
    } else {
        Ok(())
    }
}

/// Refuses a `--plot` that is not named as SVG, or that would mix with JSON on standard output.
pub(super) fn check_plot(path: &Path, json: bool) -> Result<()> {
    if extension(path).is_some_and(|extension| extension != "svg") {
        Err(Diagnostic::error("--plot writes SVG only").help("give a name that ends in .svg").into())
    } else if json && is_standard_stream(path) {
        Err(Diagnostic::error("--json and a file named - would share standard output")
            .help("give the file a name")
            .into())
    } else {
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."))
}

/// Replaces a file whole or not at all. `-` is standard output.
pub(super) fn write(path: &Path, text: &str) -> Result<()> {
    if is_standard_stream(path) {
        return terminal::print(text);
    }
    check_writable(path)?;
    replace(path, text.as_bytes())
        .map_err(|cause| Diagnostic::error(format!("cannot write {}: {cause}", path.display())).into())
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to, not replaced.
        return File::options().write(true).open(path)?.write_all(bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    // A link keeps pointing at the file, which is the one replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let (mut draft, _guard) = interrupt::guarded(|| {
        // Opened by hand, so that it gets the permissions of any new file.
        let draft = tempfile::Builder::new()
            .prefix(".crnc-")
            .make_in(folder_of(&path), |path| File::create_new(path))?;
        let leftover = draft.path().to_owned();
        io::Result::Ok((draft, move || drop(fs::remove_file(leftover))))
    })?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
