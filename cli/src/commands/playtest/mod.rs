//! `navbake playtest`

mod replay;
mod report;
mod text;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use navbake::query::Map;
use navbake::{Level, NavFile, Output};
use navbake_playtest::learning::Occupancy;
use navbake_playtest::{Course, Physique, Scenery, Trial};

use self::report::{Names, Report};
use super::Outcome;
use crate::clock::Clock;
use crate::console::Console;
use crate::level_files::{BakedLevel, LevelFiles};

const DEFAULT_ROUTES: u32 = 100;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    #[command(flatten)]
    level: LevelFiles,
    /// Make this many trips, each alone [default: 100, or 0 with --crowd or --links]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10_000_000))]
    routes: Option<u32>,
    /// Send this many characters at once, and report overlaps and queues
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    crowd: Option<u32>,
    /// Try every link once
    #[arg(long)]
    links: bool,
    /// Chooses the starts and goals
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The status is 1 if a smaller share of the trips, the crowd or the links succeeds
    #[arg(long, value_name = "PERCENT", default_value_t = 99.0, value_parser = percentage)]
    threshold: f64,
    /// Whose layer to try [default: the first]
    #[arg(long, value_name = "NAME")]
    agent: Option<String>,
    /// On the ground, in metres a second squared [default: running speed in 0.1 s, and within
    /// two thirds of the radius]
    #[arg(long, value_name = "M/S2", allow_negative_numbers = true)]
    acceleration: Option<f64>,
    /// Write a viewer page that replays the trips and the crowd
    #[arg(long, value_name = "OUT.html")]
    replay: Option<PathBuf>,
    /// Write the level's occupancy grid as a NumPy array
    #[arg(long, value_name = "OUT.npy")]
    occupancy: Option<PathBuf>,
    /// The side of that grid's cells
    #[arg(
        long,
        value_name = "METRES",
        default_value_t = 0.5,
        requires = "occupancy",
        allow_negative_numbers = true
    )]
    occupancy_cell: f64,
    /// How many threads to use; it never changes the result [default: 0, one a core]
    #[arg(long, value_name = "N")]
    threads: Option<u16>,
    /// Print one JSON value instead of text
    #[arg(long)]
    json: bool,
}

fn percentage(text: &str) -> Result<f64> {
    let value = text.trim_end_matches('%').parse()?;
    ensure!((0.0..=100.0).contains(&value), "it must be from 0 to 100");
    Ok(value)
}

impl Args {
    fn output(&self, path: Option<&PathBuf>, level: &Level) -> Result<Option<Output>> {
        let inputs: Vec<_> = level
            .paths()
            .iter()
            .chain(&self.level.config)
            .chain([&self.file])
            .map(PathBuf::as_path)
            .collect();
        Ok(path.map(|path| Output::new(path, &inputs)).transpose()?)
    }

    fn trial(&self, count: u32) -> Trial {
        let mut trial = Trial::new(count as usize, self.seed);
        trial.keeps_tracks = self.replay.is_some();
        trial
    }

    fn route_count(&self) -> u32 {
        let asks_for_more = self.links || self.crowd.is_some();
        self.routes.unwrap_or(if asks_for_more { 0 } else { DEFAULT_ROUTES })
    }
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    super::bake::start_threads(args.threads)?;
    let nav = NavFile::open(&args.file)?.nav;
    let baked = args.level.require(&nav, &args.file)?;
    baked.warn_if_changed(&nav, console);
    let BakedLevel { level, settings } = baked;
    let replay_output = args.output(args.replay.as_ref(), &level)?;
    let occupancy_output = args.output(args.occupancy.as_ref(), &level)?;
    let (map, scenery) =
        (Map::new(nav.clone(), args.agent.as_deref())?, navbake::scenery(&level, &settings)?);
    let course = Course::new(&scenery, &map)?.with_physique(physique(args, &map)?);
    let occupancy = occupancy_output.map(|it| write_occupancy(&scenery, args.occupancy_cell, &it));
    let occupancy = occupancy.transpose()?;

    let clock = Clock::new(console, "");
    clock.begin("playtest", None);
    clock.plan(
        u64::from(args.route_count()) + u64::from(args.links) * map.layer().links.len() as u64,
    );
    let play = || {
        let (trips, misses) =
            (course.trips(args.trial(args.route_count()))?, args.links.then(|| course.try_links()));
        let crowd = args.crowd.map(|count| course.crowd(args.trial(count))).transpose()?;
        anyhow::Ok((trips, misses, crowd))
    };
    let (trips, link_misses, crowd) = clock.run(|| clock.set_done(course.finished()), play)?;
    if let Some(output) = replay_output {
        let all = trips.iter().chain(crowd.iter().flat_map(|crowd| &crowd.trips));
        output.write(&replay::page(&args.file, &nav, &level, &map, all)?)?;
    }

    let names = Names::new(&map);
    let mut report = Report::new(&names, args.seed, args.threshold, &trips);
    report.crowd = crowd.as_ref().map(|crowd| names.crowd(crowd));
    report.links = link_misses.map(|misses| names.links(&misses));
    report.occupancy = occupancy.as_ref().map(report::Grid::new);
    report.judge();
    if args.json {
        console.json(&report)?
    } else {
        text::print(&report, console)?
    }
    Ok(Outcome::answer(report.ok))
}

fn physique(args: &Args, map: &Map) -> Result<Physique> {
    let physique = Physique::new(&map.layer().agent);
    Ok(args.acceleration.map_or(Ok(physique), |it| physique.with_ground_acceleration(it))?)
}

fn write_occupancy(scenery: &Scenery, cell_m: f64, output: &Output) -> Result<Occupancy> {
    let occupancy = Occupancy::bake(scenery, cell_m).context("bad --occupancy-cell")?;
    let mut bytes = Vec::new();
    occupancy.write_npy(&mut bytes)?;
    output.write(&bytes)?;
    Ok(occupancy)
}
