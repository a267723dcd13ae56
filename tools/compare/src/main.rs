//! Measures the navbake command from outside, beside Recast and Detour, and prints Markdown tables.

mod agent;
mod bakers;
mod crowds;
mod faces;
mod flights;
mod level;
mod mesh;
mod process;
mod quality;
mod scene;
mod tables;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, Parser, Subcommand};

use crate::bakers::{Bakers, Partition};
use crate::level::Level;

const LEVEL_HELP: &str = "An OBJ file, toy_map, big_map, or town, tower, hills, mountains, \
    scan or plain with :METRES. Options follow after commas: \
    castle.obj,scale=0.01,up=z or town:300,turn=23 (degrees about the vertical)";

/// Measures the navbake command beside Debian's Recast and Detour
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    task: Task,
    /// The binary to measure [default: the repository's release build]
    #[arg(long, global = true, value_name = "FILE")]
    navbake: Option<PathBuf>,
    /// A time is the best of this many runs
    #[arg(long, global = true, value_name = "N", default_value = "5")]
    rounds: NonZeroUsize,
    /// Random points for each share, and random jumps, on each level
    #[arg(long, global = true, value_name = "N", default_value = "200000")]
    samples: NonZeroUsize,
}

#[derive(Subcommand)]
enum Task {
    /// The tables of time, sizes, quality and links
    All(Levels),
    /// Time and peak memory of whole processes
    Time(Levels),
    /// Bytes of the files
    Sizes(Levels),
    /// Polygons, and how true both meshes are to the level
    Quality(Levels),
    /// Links that fail when flown again, and random jumps that the links cannot route
    Links(Levels),
    /// How navbake's time and memory grow with threads, width and height, and what a rebake takes
    Scale {
        /// The side of the smaller town; the larger has twice that
        #[arg(long, value_name = "METRES", default_value = "1000")]
        town: u16,
        /// The height of the lower tower; the higher has four times that
        #[arg(long, value_name = "METRES", default_value = "280")]
        tower: u16,
    },
    /// Time, overlaps and arrivals of a crowd, beside dtCrowd on the same mesh
    Crowds {
        #[arg(help = LEVEL_HELP)]
        level: String,
        /// How many agents each crowd has
        #[arg(long, value_name = "N", value_delimiter = ',', default_value = "200,2000")]
        agents: Vec<usize>,
    },
    /// Write level.obj, navbake's level.nav and Recast's level.bin, for other measurements
    Bake {
        #[arg(help = LEVEL_HELP)]
        level: String,
        /// Where to write them
        #[arg(long, value_name = "FOLDER")]
        into: PathBuf,
    },
}

#[derive(Args)]
struct Levels {
    #[arg(required = true, value_name = "LEVEL", help = LEVEL_HELP)]
    names: Vec<String>,
}

fn main() -> Result<()> {
    let Arguments { task, navbake, rounds, samples } = Arguments::parse();
    let bakers = Bakers::find(navbake)?;
    let time = |levels: &[Level]| tables::time::table(&bakers, levels, rounds.get());
    let sizes = |levels: &[Level]| tables::sizes::table(&bakers, levels);
    let quality = |levels: &[Level]| tables::quality::table(&bakers, levels, samples.get());
    let links = |levels: &[Level]| tables::links::table(&bakers, levels, samples.get());
    match task {
        Task::All(levels) => levels.print(&[&time, &sizes, &quality, &links]),
        Task::Time(levels) => levels.print(&[&time]),
        Task::Sizes(levels) => levels.print(&[&sizes]),
        Task::Quality(levels) => levels.print(&[&quality]),
        Task::Links(levels) => levels.print(&[&links]),
        Task::Scale { town, tower } => {
            tables::scale::table(&bakers, town.into(), tower.into(), rounds.get())?.print()
        }
        Task::Crowds { level, agents } => {
            tables::crowds::table(&bakers, &Level::prepare(&level)?, &agents)?.print()
        }
        Task::Bake { level, into } => bake_into(&bakers, &Level::prepare(&level)?, &into),
    }
}

type Tabulate<'a> = &'a dyn Fn(&[Level]) -> Result<tables::Table>;

impl Levels {
    /// Prepares every level first, so that a wrong name does not cost minutes of measuring.
    fn print(&self, tables: &[Tabulate]) -> Result<()> {
        let levels: Vec<_> = self.names.iter().map(|n| Level::prepare(n)).collect::<Result<_>>()?;
        tables.iter().try_for_each(|table| table(&levels)?.print())
    }
}

fn bake_into(bakers: &Bakers, level: &Level, folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .and_then(|()| fs::copy(level.obj(), folder.join("level.obj")))
        .with_context(|| format!("cannot write into {}", folder.display()))?;
    bakers.navbake(level, &folder.join("level.nav"), &[]).run()?;
    bakers.recast(level, &folder.join("level.bin"), Partition::Watershed).run()?;
    Ok(())
}
