//! `navbake prune`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use navbake::{NavFile, Progress, Settings};

use super::Outcome;
use crate::console::Console;
use crate::flags::{self, ProbeFlags};
use crate::outputs;
use crate::report::Report;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "IN.nav")]
    file: PathBuf,
    /// The file to write, which may be IN.nav
    #[arg(short, long, value_name = "OUT.nav", value_parser = flags::nav_output())]
    output: PathBuf,
    /// A settings file, of which the prune table is used; may be repeated, and flags beat all
    #[arg(short, long, value_name = "FILE.toml")]
    config: Vec<PathBuf>,
    #[command(flatten)]
    probes: ProbeFlags,
    /// Print one JSON value instead of tables
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let output =
        outputs::nav(&args.output, &args.config.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
    let nav = NavFile::open(&args.file)?.nav;
    let mut settings = Settings::default();
    settings.prune = match &args.config[..] {
        files @ [_, ..] => Settings::load_all(files)?.prune,
        [] => nav.prune.clone().into(),
    };
    args.probes.apply(&mut settings.prune);
    settings.level.scale = nav.frame.scale;
    flags::validate(&settings)?;
    ensure!(
        settings.prune.probe_objects.is_empty(),
        "prune.probe_objects needs the level, which a baked file does not hold\n\
         bake again with these settings, or give --probe without -c"
    );
    let pruning = settings.prune.without_objects();
    ensure!(
        !pruning.probes.is_empty() || pruning.min_island_area > nav.prune.min_island_area,
        "there is nothing to prune by\ngive --probe X,Y,Z, or a higher --min-island-area"
    );
    let nav = navbake::prune(nav, &pruning, Progress::silent())?;
    let report = Report::new(&args.output, &NavFile::save(nav, &output, Progress::silent())?);
    if args.json { console.json(&report) } else { console.summary(report.in_brief()) }?;
    Ok(Outcome::Done)
}
