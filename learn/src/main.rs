//! The `navbake-learn` command: trains a navigator, and sets it beside the baked routes.

mod arena;
mod checkpoint;
mod commands;
mod curriculum;
mod curve;
mod drivers;
mod features;
mod network;
mod replay;
mod rollout;
mod sac;
mod settings;
mod weights;

use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};

use crate::commands::{evaluate, train};
use crate::settings::Preset;

/// Each update frees and takes megabytes, which the system's allocator would fault in anew.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Trains a navigator by reinforcement learning, and sets it beside the baked routes.
#[derive(Parser)]
#[command(name = "navbake-learn", version, max_term_width = 100)]
struct Cli {
    /// How many threads to use [default: 0, one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Train a policy in a level, or go on training one
    Train(train::Args),
    /// Send a policy, the follower and a straight line on the playtest's trips
    Evaluate(evaluate::Args),
    /// Print a preset as a file for `train --settings`
    Settings {
        #[arg(value_enum, default_value_t)]
        preset: Preset,
    },
}

fn main() -> ExitCode {
    let Err(error) = run(Cli::parse()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::from(2)
}

fn run(cli: Cli) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.unwrap_or(0).into());
    pool.use_current_thread().build_global().context("cannot start threads")?;
    let text = match cli.command {
        Command::Train(args) => train::run(&args)?,
        Command::Evaluate(args) => evaluate::run(&args)?,
        Command::Settings { preset } => toml::to_string(&preset.settings())?,
    };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
