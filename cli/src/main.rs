//! The `navbake` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    navbake_cli::internal::run(std::env::args_os()).into()
}
