//! Times each stage of a bake of the sample towns and of any levels that are named, and then paths on each.
//! Ratios are from the same run.

use std::error::Error;
use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;

use navbake::query::{Map, Navigator, Profile, World};
use navbake::{Cache, Event, NavFile, Output, Progress, Settings};

const ROUNDS: usize = 3;
const PATHS: u64 = 1000;
const FIVE_RADII_M: [f64; 5] = [0.3, 0.4, 0.5, 0.6, 0.8];

type Failure = Box<dyn Error + Send + Sync>;

/// Each stage's name and seconds.
type Times = Vec<(&'static str, f64)>;

fn main() -> Result<(), Failure> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    for (name, town) in
        [("toy_map", navbake_fixtures::toy_map()), ("big_map", navbake_fixtures::big_map())]
    {
        town.write(folder)?;
        bench(name, &Settings::load(&folder.join(format!("{name}.toml")))?, folder)?;
    }
    std::env::args().skip(1).try_for_each(|file| {
        let mut settings = Settings::default();
        settings.level.files.push(file.clone().into());
        bench(&file, &settings, folder)
    })
}

fn bench(name: &str, settings: &Settings, folder: &Path) -> Result<(), Failure> {
    let file = folder.join("out.nav");
    let output = Output::new(&file, &[])?;
    let plain = fastest(settings, None, &output)?;
    println!("{name}, on {} threads", rayon::current_num_threads());
    plain.iter().for_each(|(stage, seconds)| println!("  {stage:12}{:9.1} ms", seconds * 1000.0));
    let report = |what: &str, times: Times| {
        println!("  {what:12}{:9.2} times as long", total(&times) / total(&plain))
    };
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    report("five agents", fastest(&with_five_agents(settings), None, &output)?);
    report("one thread", one_thread.install(|| fastest(settings, None, &output))?);
    report("warm cache", fastest(settings, Some(&Cache::open(&folder.join("cache"))?), &output)?);
    let world = World::new(&Map::load(&file, None)?);
    let walking_s = seconds_a_path(&world, Profile::walking())?;
    println!("  {:12}{:9.1} us", "a walk", walking_s * 1e6);
    for (what, profile) in
        [("with links", Profile::default()), ("exactly", Profile::walking().exact())]
    {
        println!("  {what:12}{:9.2} times as long", seconds_a_path(&world, profile)? / walking_s);
    }
    Ok(())
}

/// Between seeded points that are joined on foot.
fn seconds_a_path(world: &World, profile: Profile) -> Result<f64, Failure> {
    let mut navigator = Navigator::new(world, profile)?;
    let pairs =
        (0..PATHS).filter_map(|k| world.random_point(2 * k).zip(world.random_point(2 * k + 1)));
    let pairs: Vec<_> = pairs.filter(|(from, to)| from.island == to.island).collect();
    let start = Instant::now();
    for (from, to) in &pairs {
        navigator.path(world, from.position, to.position)?;
    }
    Ok(start.elapsed().as_secs_f64() / pairs.len() as f64)
}

fn with_five_agents(settings: &Settings) -> Settings {
    let mut five = settings.clone();
    five.agents = vec![settings.agents[0].clone(); FIVE_RADII_M.len()];
    for (agent, radius) in five.agents.iter_mut().zip(FIVE_RADII_M) {
        (agent.name, agent.radius) = (format!("radius {radius}"), radius);
    }
    five
}

fn fastest(settings: &Settings, cache: Option<&Cache>, output: &Output) -> Result<Times, Failure> {
    let rounds =
        (0..ROUNDS).map(|_| timed_bake(settings, cache, output)).collect::<Result<Vec<_>, _>>()?;
    Ok(rounds.into_iter().min_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or_default())
}

fn timed_bake(
    settings: &Settings,
    cache: Option<&Cache>,
    output: &Output,
) -> Result<Times, Failure> {
    let times = Mutex::new(Times::new());
    let listener = |event| {
        if let (Event::Finished(stage, time), Ok(mut times)) = (event, times.lock()) {
            times.push((stage.name(), time.as_secs_f64()));
        }
    };
    let progress = Progress::new(&listener);
    let level = navbake::read_level(settings, progress)?;
    NavFile::save(navbake::bake_cached(&level, settings, cache, progress)?, output, progress)?;
    Ok(times.into_inner()?)
}

fn total(times: &Times) -> f64 {
    times.iter().map(|(_, seconds)| seconds).sum()
}
