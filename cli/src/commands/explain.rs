//! `navbake explain`

use std::path::PathBuf;

use anyhow::{Context, Result};
use navbake::NavFile;
use navbake::model::DVec3;

use super::Outcome;
use crate::console::{Console, printable};
use crate::level_files::{BakedLevel, LevelFiles};
use crate::{flags, monitor};

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    #[command(flatten)]
    level: LevelFiles,
    /// Where the link would start
    #[arg(long, value_name = "X,Y,Z", value_parser = flags::point, allow_hyphen_values = true)]
    from: DVec3,
    /// Where it would end
    #[arg(long, value_name = "X,Y,Z", value_parser = flags::point, allow_hyphen_values = true)]
    to: DVec3,
    /// Whose link [default: the first agent's]
    #[arg(long, value_name = "NAME")]
    agent: Option<String>,
    /// Print one JSON value instead of text
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let nav = NavFile::open(&args.file)?.nav;
    let layer = args
        .agent
        .as_ref()
        .map_or(nav.layers.first(), |name| nav.layer(name))
        .with_context(|| {
            let known: Vec<&String> = nav.layers.iter().map(|layer| &layer.agent.name).collect();
            format!("{} has no such agent, only {known:?}", args.file.display())
        })?;
    let BakedLevel { level, settings } = args.level.require(&nav, &args.file)?;
    let (found, _) = monitor::follow(console, None, &settings, |progress| {
        navbake::explain(&nav, layer, &level, &settings, [args.from, args.to], progress)
    });
    let found = found?;
    if args.json {
        console.json(&found)?;
    } else {
        found
            .message
            .lines()
            .try_for_each(|line| console.print(format_args!("{}\n", printable(line))))?;
        console.print(format_args!("  tried from {} to {}\n", found.take_off, found.landing))?;
    }
    Ok(Outcome::Done)
}
