//! `navbake completions`

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use super::Outcome;
use crate::arguments::Cli;
use crate::console::Console;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will load the script
    shell: Shell,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    // The generator panics on a failed write, so it is kept away from pipes.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "navbake", &mut script);
    console.print(String::from_utf8(script)?)?;
    Ok(Outcome::Done)
}
