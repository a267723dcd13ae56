//! The command line as a whole, and the choice of the command that it names.

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{
    Outcome, bake, cache, check, completions, diff, explain, export, init, inspect, path, playtest,
    prune, verify, view,
};
use crate::console::Console;
use crate::{flags, interrupt, wildcards};

/// Bakes levels into compact navmeshes with proven jump links.
#[derive(Parser)]
#[command(name = "navbake", version, after_help = STATUS_HELP, max_term_width = 100)]
pub(crate) struct Cli {
    /// Print only errors, failures and what was asked for: no progress, warnings or summary
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
    #[command(subcommand)]
    command: Command,
}

const STATUS_HELP: &str = "Exit status: 0 done; 1 the answer is no; 2 bad usage or input, or a \
                           failed read or write.";

#[derive(Subcommand)]
// Builds the flags of only the command that runs, which shows in the time of a small bake.
#[command(defer = true)]
enum Command {
    /// Bake levels into nav files
    Bake(Box<bake::Args>),
    /// Remove from a nav file what cannot be reached from probes
    Prune(prune::Args),
    /// Show what a nav file holds, and what pruning removed
    Inspect(inspect::Args),
    /// Check a nav file's structure, and fly every link again
    Verify(verify::Args),
    /// Send a simulated character on random trips, and count those that arrive
    Playtest(playtest::Args),
    /// Say why there is no walk or link from one place to another
    Explain(explain::Args),
    /// Test nav files against their levels and settings, size budgets and expected routes
    Check(check::Args),
    /// Show what changed between two nav files, or two folders of them
    Diff(diff::Args),
    /// Find the cheapest route between two places
    Path(path::Args),
    /// Write a nav file in another format
    Export(export::Args),
    /// Write a page that shows a nav file and its level in a browser
    View(view::Args),
    /// Print a commented settings file, with a guess at a level's units and axes
    Init(init::Args),
    /// Show the size of a bake's cache, or trim it
    Cache(cache::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the command, whose name is the first argument, and returns its exit status. It takes over the process's
/// signals and threads, and may end the process, so call it only as a program's `main`.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    let mut arguments = flags::repeat_probe_flag(arguments);
    if cfg!(windows) {
        arguments =
            wildcards::expand(Cli::command(), arguments).unwrap_or_else(|error| error.exit());
    }
    let cli = Cli::parse_from(arguments);
    let console = Console::new(cli.quiet);
    let interrupt = interrupt::Interrupt::watch();
    let outcome = match cli.command {
        Command::Bake(args) => bake::run(&args, console),
        Command::Prune(args) => prune::run(&args, console),
        Command::Inspect(args) => inspect::run(&args, console),
        Command::Verify(args) => verify::run(&args, console),
        Command::Playtest(args) => playtest::run(&args, console),
        Command::Explain(args) => explain::run(&args, console),
        Command::Check(args) => check::run(&args, console),
        Command::Diff(args) => diff::run(&args, console),
        Command::Path(args) => path::run(&args, console),
        Command::Export(args) => export::run(&args, console),
        Command::View(args) => view::run(&args, console),
        Command::Init(args) => init::run(&args, console),
        Command::Cache(args) => cache::run(&args, console),
        Command::Completions(args) => completions::run(&args, console),
    };
    interrupt.obey();
    outcome.unwrap_or_else(|error| {
        console.error(&error);
        Outcome::Failed
    }) as u8
}
