//! `navbake playtest`

mod explore;
mod replay;
mod report;
mod text;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use navbake::model::Nav;
use navbake::query::Map;
use navbake::{Level, NavFile, Output};
use navbake_export::ExportKind;
use navbake_playtest::learning::Occupancy;
use navbake_playtest::{
    Course, CrowdReport, Expedition, Exploration, Physique, Scenery, Trial, Trip,
};

use self::explore::{ExploreArgs, Explored};
use self::report::{Names, Report};
use super::Outcome;
use crate::clock::Clock;
use crate::console::Console;
use crate::level_files::{BakedLevel, LevelFiles};
use crate::outputs;

const DEFAULT_ROUTES: u32 = 100;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    #[command(flatten)]
    level: LevelFiles,
    /// Make this many trips, each alone [default: 100, or 0 with --crowd, --links or --explore]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10_000_000))]
    routes: Option<u32>,
    /// Send this many characters at once, and report overlaps and queues
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    crowd: Option<u32>,
    /// Try every link once
    #[arg(long)]
    links: bool,
    /// Chooses the starts and goals, and the explorer's inputs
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
    /// Write a viewer page that replays the trips, the crowd, the links and the explorer's findings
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
    #[command(flatten)]
    explorer: ExploreArgs,
}

fn percentage(text: &str) -> Result<f64> {
    let value = text.trim_end_matches('%').parse()?;
    ensure!((0.0..=100.0).contains(&value), "it must be from 0 to 100");
    Ok(value)
}

impl Args {
    /// Where the replay and the occupancy grid go, if they were asked for.
    fn outputs(&self, level: &Level) -> Result<[Option<Output>; 2]> {
        let inputs = level.paths().iter().chain(&self.level.config).chain([&self.file]);
        let inputs: Vec<_> = inputs.map(PathBuf::as_path).collect();
        ensure!(
            self.replay.is_none() || self.replay != self.occupancy,
            "--replay and --occupancy name the same file"
        );
        let replay = self.replay.as_ref().map(|it| outputs::export(it, ExportKind::Page, &inputs));
        let occupancy = self.occupancy.as_ref().map(|it| outputs::numpy_array(it, &inputs));
        Ok([replay.transpose()?, occupancy.transpose()?])
    }

    fn trial(&self, count: u32) -> Trial {
        let mut trial = Trial::new(count as usize, self.seed);
        trial.keeps_tracks = self.replay.is_some();
        trial
    }

    fn route_count(&self) -> u32 {
        let asks_for_more = self.links || self.crowd.is_some() || self.explorer.explore;
        self.routes.unwrap_or(if asks_for_more { 0 } else { DEFAULT_ROUTES })
    }
}

/// The outcome of each part that was asked for.
struct Played {
    trips: Vec<Trip>,
    link_trips: Option<Vec<Trip>>,
    crowd: Option<CrowdReport>,
    exploration: Option<Exploration>,
}

impl Played {
    fn new(
        args: &Args,
        course: &Course,
        expedition: Option<Expedition>,
        console: Console,
    ) -> Result<Self> {
        let clock = Clock::new(console, "");
        clock.begin("playtest", None);
        let links = u64::from(args.links) * course.layer().links.len() as u64;
        let budget_s = expedition.as_ref().map_or(0, |it| it.budget_s as u64);
        clock.plan(u64::from(args.route_count()) + links + budget_s);
        let play = || {
            Ok(Self {
                exploration: expedition.map(|it| course.explore(&it)).transpose()?,
                trips: course.trips(args.trial(args.route_count()))?,
                link_trips: args.links.then(|| course.link_trips(args.replay.is_some())),
                crowd: args.crowd.map(|count| course.crowd(args.trial(count))).transpose()?,
            })
        };
        clock.run(|| clock.set_done(course.finished()), play)
    }

    fn report(&self, args: &Args, names: &Names, nav: &Nav) -> Report {
        let mut report = Report::new(names, args.seed, args.threshold, &self.trips);
        report.crowd = self.crowd.as_ref().map(|crowd| names.crowd(crowd));
        report.links = self.link_trips.as_ref().map(|trips| names.links(trips));
        let tolerance_m2 = args.explorer.tolerance_m2(nav);
        report.explorer =
            self.exploration.as_ref().map(|it| Explored::new(names, it, tolerance_m2));
        report.judge();
        report
    }

    fn tracks(&self, report: &Report) -> Vec<navbake_export::Trip> {
        let trips = self.trips.iter().chain(self.crowd.iter().flat_map(|crowd| &crowd.trips));
        let trips = trips.chain(self.link_trips.iter().flatten());
        let explored = self.exploration.iter().zip(&report.explorer);
        let findings = explored.flat_map(|(it, told)| it.findings.iter().zip(&told.findings));
        let findings = findings.map(|(it, told)| replay::finding(it, told, &report.agent));
        trips.map(|trip| replay::trip(trip, &report.agent)).chain(findings).collect()
    }
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    super::bake::start_threads(args.threads)?;
    let nav = NavFile::open(&args.file)?.nav;
    let expedition = args.explorer.expedition(&nav, args.seed)?;
    let baked = args.level.require(&nav, &args.file)?;
    baked.warn_if_changed(&nav, console);
    let BakedLevel { level, settings } = baked;
    let [replay_output, occupancy_output] = args.outputs(&level)?;
    let (map, scenery) =
        (Map::new(nav.clone(), args.agent.as_deref())?, navbake::scenery(&level, &settings)?);
    let course = Course::new(&scenery, &map)?.with_physique(physique(args, &map)?);
    let occupancy = occupancy_output.map(|it| write_occupancy(&scenery, args.occupancy_cell, &it));
    let occupancy = occupancy.transpose()?;

    let played = Played::new(args, &course, expedition, console)?;
    let mut report = played.report(args, &Names::new(&map), &nav);
    report.occupancy = occupancy.as_ref().map(report::Grid::new);
    if let Some(output) = replay_output {
        output.write(&replay::page(&args.file, &nav, &level, &played.tracks(&report))?)?;
    }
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
