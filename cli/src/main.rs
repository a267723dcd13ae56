//! The `navbake` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    navbake_cli::run(std::env::args_os()).into()
}
