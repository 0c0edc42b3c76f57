//! The limits on input that several modules share.

/// How large a kind of file may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileSize {
    pub kind: &'static str,
    pub bytes: u64,
}

/// Bytes in a predicate's source file.
pub(crate) const SOURCE_BYTES: u64 = 16_000_000;
pub(crate) const SOURCE: FileSize = FileSize { kind: "a source file", bytes: SOURCE_BYTES };
pub(crate) const NETWORK: FileSize = FileSize { kind: "a network file", bytes: 256_000_000 };
/// Levels of nesting in an expression. A flat chain is not nesting.
pub(crate) const NESTING: usize = 256;
/// A constant, a stoichiometry or a starting count.
pub(crate) const CONSTANT: u64 = 1_000_000_000_000_000_000;
/// Terms after expanding definitions and cases.
pub(crate) const TERMS: usize = 100_000;
/// Errors, or warnings of one kind, that are reported at once.
pub(crate) const MOST_ERRORS: usize = 10;
/// The default of `--max-reactions`.
pub(crate) const REACTIONS: usize = 100_000;
/// The default of `--max-configurations`.
pub(crate) const CONFIGURATIONS: u64 = 10_000_000;
