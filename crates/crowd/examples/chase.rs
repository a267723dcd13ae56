//! Forty guards chase a thief through a gate and over a moat. The gate shuts behind the thief, so the guards turn
//! to the postern.
//!
//! `cargo run --release -p navbake-crowd --example chase` writes `chase.html`, which replays it in a browser.

use std::error::Error;
use std::fs::File;
use std::path::Path;

use navbake::{Progress, Settings};
use navbake_crowd::{AgentSettings, Crowd, DVec3};
use navbake_export::{Page, Trip};
use navbake_query::{Map, Profile, World};

const GUARDS: u32 = 40;
const STEPS_PER_SECOND: u32 = 30;
const SECONDS: u32 = 40;

fn main() -> Result<(), Box<dyn Error>> {
    // A game would bake beforehand, and call `Map::load` here.
    let settings =
        Settings::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/chase.toml"))?;
    let level = navbake::read_level(&settings, Progress::silent())?;
    let nav = navbake::bake(&level, &settings, Progress::silent())?;
    let mut world = World::new(&Map::new(nav.clone(), None)?);

    // Everyone may take every link. The thief is a little faster than the guards.
    let mut crowd = Crowd::new();
    let squad = crowd.add_squad(0, &world, Profile::default())?;
    let mut body = AgentSettings::new(&world);
    let thief = crowd.add(&[&world], squad, DVec3::new(14.0, 0.0, 10.0), body)?;
    crowd.set_goal(thief, DVec3::new(52.0, 1.0, 10.0))?;
    body.speed = 4.0;
    let posts = (0..GUARDS).map(|k| DVec3::new(f64::from(2 + k % 4), 0.0, f64::from(5 + k / 4)));
    let guards =
        posts.map(|post| crowd.add(&[&world], squad, post, body)).collect::<Result<Vec<_>, _>>()?;

    // The game's loop. A goal may be set in every frame, and the world may change between steps.
    let mut tracks = vec![Vec::new(); 1 + guards.len()];
    for step in 0..SECONDS * STEPS_PER_SECOND {
        if step == 2 * STEPS_PER_SECOND {
            world.close_door("gate")?;
        }
        let quarry = crowd.agent(thief).ok_or("the thief is gone")?.position();
        for &guard in &guards {
            crowd.set_goal(guard, quarry)?;
        }
        crowd.step(&[&world], 1.0 / f64::from(STEPS_PER_SECOND))?;
        for (track, (_, agent)) in tracks.iter_mut().zip(crowd.agents()) {
            track.push((f64::from(step) / f64::from(STEPS_PER_SECOND), agent.position()));
        }
    }

    let across =
        guards.iter().filter_map(|&it| crowd.agent(it)).filter(|it| it.position().x > 42.0);
    println!("{} of {GUARDS} guards have crossed the moat", across.count());
    let trips = Vec::from_iter(
        tracks.into_iter().map(|it| Trip::new(world.agent().name.clone(), it, None)),
    );
    Page::new("The chase", &nav).level(&level).trips(&trips).write(File::create("chase.html")?)?;
    Ok(())
}
