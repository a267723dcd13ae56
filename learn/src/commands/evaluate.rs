//! `navbake-learn evaluate`

use std::path::PathBuf;

use anyhow::Result;
use indicatif::ProgressBar;
use navbake::Output;
use navbake::query::{Navigator, Profile};
use navbake_export::Page;
use navbake_playtest::learning::{Environment, Teacher};
use navbake_playtest::{Course, Trial, Trip};
use rayon::prelude::*;
use serde::Serialize;

use crate::arena::{Arena, LevelArgs};
use crate::checkpoint;
use crate::drivers::{self, Run};

const DRIVERS: [&str; 4] = ["policy", "teacher", "follower", "straight line"];

#[derive(clap::Args)]
pub struct Args {
    /// A policy or a checkpoint that `train` wrote
    #[arg(value_name = "POLICY.safetensors")]
    policy: PathBuf,
    #[command(flatten)]
    level: LevelArgs,
    /// How many trips to make
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    routes: u32,
    /// Chooses the trips, which are those of `navbake playtest` with the same seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write a viewer page that replays the policy's trips
    #[arg(long, value_name = "OUT.html")]
    replay: Option<PathBuf>,
    /// Print one JSON value instead of a table
    #[arg(long)]
    json: bool,
}

/// One driver on one kind of goal.
#[derive(Serialize)]
struct Row {
    goals: &'static str,
    driver: &'static str,
    routes: usize,
    arrived: usize,
    /// Means over the trips that arrived: its own, and the follower's on the same ones.
    seconds_taken: Option<f64>,
    seconds_of_follower: Option<f64>,
    microseconds_a_decision: Option<f64>,
}

/// One trip, as each of [`DRIVERS`] made it.
struct Contest {
    /// Whether walks and drops alone lead to its goal.
    is_plain: bool,
    runs: [Run; DRIVERS.len()],
}

pub fn run(args: &Args) -> Result<String> {
    let (settings, policy) = checkpoint::open_policy(&args.policy)?;
    let arena = Arena::bake(&args.level, settings.cell_m)?;
    let inputs = arena.level.paths().iter().chain(&args.level.config).chain([&args.policy]);
    let inputs: Vec<_> = inputs.map(PathBuf::as_path).collect();
    let kind = navbake_export::ExportKind::Page;
    let output =
        |path| Output::new(path, &inputs)?.only_over(kind.name(), |it| kind.recognizes(it));
    let replay = args.replay.as_deref().map(output).transpose()?;
    let course = arena.course()?;
    let trips = course.trips(Trial::new(args.routes as usize, args.seed))?;
    let walker = Navigator::new(course.world(), Profile::default().abilities(["drop"]))?;
    let bar = ProgressBar::new(args.routes.into());
    let contest = |trip: &Trip| {
        let environment = &mut Environment::new(&course, &arena.occupancy, settings.rules());
        let runs = [
            drivers::policy(environment, &settings, &policy, trip),
            drivers::teacher(environment, &settings, &mut Teacher::new(&course), trip),
            drivers::follower(&course, &mut course.navigator(), trip),
            drivers::straight_line(environment, &settings, trip),
        ];
        bar.inc(1);
        Contest { is_plain: walker.clone().reachable(course.world(), trip.start, trip.goal), runs }
    };
    let contests: Vec<Contest> = trips.par_iter().map(contest).collect();
    bar.finish_and_clear();
    if let Some(output) = replay {
        output.write(&page(&arena, &course, &contests)?)?;
    }
    let rows = rows(&contests);
    Ok(if args.json { serde_json::to_string_pretty(&rows)? + "\n" } else { table(&rows) })
}

fn rows(contests: &[Contest]) -> Vec<Row> {
    let kinds = [("all", None), ("no jump", Some(true)), ("jump or pad", Some(false))];
    let of_kind = |(goals, is_plain): (_, Option<bool>)| {
        let contests = contests.iter().filter(|it| is_plain.is_none_or(|kind| kind == it.is_plain));
        let contests: Vec<&Contest> = contests.collect();
        (0..DRIVERS.len()).map(move |driver| row(goals, driver, &contests))
    };
    kinds.into_iter().flat_map(of_kind).collect()
}

fn row(goals: &'static str, driver: usize, contests: &[&Contest]) -> Row {
    let mean = |sum: f64, count: usize| (count > 0).then(|| sum / count as f64);
    let arrived: Vec<_> = contests.iter().filter(|it| it.runs[driver].has_arrived).collect();
    let seconds =
        |of: usize| mean(arrived.iter().map(|it| it.runs[of].seconds()).sum(), arrived.len());
    let runs = || contests.iter().map(|it| &it.runs[driver]);
    let deciding_us = runs().map(|run| 1e6 * run.deciding.as_secs_f64()).sum();
    Row {
        goals,
        driver: DRIVERS[driver],
        routes: contests.len(),
        arrived: arrived.len(),
        seconds_taken: seconds(driver),
        seconds_of_follower: DRIVERS.iter().position(|&it| it == "follower").and_then(seconds),
        microseconds_a_decision: mean(deciding_us, runs().map(|run| run.track.len()).sum()),
    }
}

fn table(rows: &[Row]) -> String {
    let line = |[goals, driver, arrived, share, taken, follower, decision]: [&str; 7]| {
        format!(
            "{goals:<13}{driver:<14}{arrived:>16}{share:>7}{taken:>9}{follower:>12}{decision:>15}\n"
        )
    };
    let row = |row: &Row| {
        let share = Some(100.0 * row.arrived as f64 / row.routes as f64);
        let [share, taken, follower, decision] =
            [share, row.seconds_taken, row.seconds_of_follower, row.microseconds_a_decision]
                .map(|it| it.map_or("-".to_owned(), |it| format!("{it:.1}")));
        let arrived = format!("{} of {}", row.arrived, row.routes);
        line([row.goals, row.driver, &arrived, &share, &taken, &follower, &decision])
    };
    let header =
        line(["goals", "driver", "arrived", "%", "seconds", "follower's", "us a decision"]);
    header + &rows.iter().filter(|row| row.routes > 0).map(row).collect::<String>()
}

fn page(arena: &Arena, course: &Course, contests: &[Contest]) -> Result<Vec<u8>> {
    let shown = |Contest { runs: [run, ..], .. }: &Contest| {
        let failure = (!run.has_arrived).then(|| "the policy did not arrive".to_owned());
        navbake_export::Trip::new(course.layer().agent.name.clone(), run.track.clone(), failure)
    };
    let (trips, mut bytes) = (Vec::from_iter(contests.iter().map(shown)), Vec::new());
    Page::new("a learned navigator", &arena.nav)
        .level(&arena.level)
        .trips(&trips)
        .write(&mut bytes)?;
    Ok(bytes)
}
