//! The `crnc` command.

fn main() -> std::process::ExitCode {
    crnc::cli::main()
}
