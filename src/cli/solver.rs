//! An SMT solver as a child process.
