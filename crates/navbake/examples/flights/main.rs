//! Flies random flights, and lists those that the baked links have no route for.
//!
//! `flights FIRST LAST` takes the random scenes of those seeds, and `flights LEVEL.obj` a level.
//! `flights SEED` writes that scene as an OBJ file, to look at a miss.

mod oracle;

use std::error::Error;

use navbake::{Level, Progress, Settings};
use rayon::prelude::*;

use self::oracle::scenes::{AGENTS, level};

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let seeds: Result<Vec<u64>, _> = words.iter().map(|word| word.parse()).collect();
    let (jobs, tries): (Vec<(String, Level, usize)>, u64) = match (seeds.as_deref(), &words[..]) {
        (Ok(&[seed]), _) => {
            print!("{}", navbake_fixtures::shapes::obj(&level(seed)));
            return Ok(());
        }
        (Ok(&[first, last]), _) => {
            let agent = |seed| seed as usize % AGENTS.len();
            let job =
                |seed| (format!("scene {seed}"), Level::from_triangles(level(seed)), agent(seed));
            ((first..=last).map(job).collect(), 2000)
        }
        (Err(_), [file]) => {
            let mut settings = Settings::default();
            settings.level.files.push(file.into());
            let level = navbake::read_level(&settings, Progress::silent())?;
            ((0..AGENTS.len()).map(|agent| (file.clone(), level.clone(), agent)).collect(), 10_000)
        }
        _ => return Err("give two seeds, one seed, or a level".into()),
    };
    let judge = |(_, level, agent): &(_, Level, usize)| {
        oracle::judge(level, AGENTS[*agent], tries).map_err(|error| error.to_string())
    };
    let verdicts = jobs.par_iter().map(judge).collect::<Result<Vec<_>, _>>()?;
    for ((name, _, agent), verdict) in jobs.iter().zip(&verdicts) {
        for (flight, route_s) in &verdict.misses {
            println!(
                "{name}, agent {agent}: {:?} from {:.2} to {:.2} takes {:.2} s, and a route {route_s:.2}",
                flight.abilities, flight.from, flight.to, flight.seconds
            );
        }
    }
    let flights: usize = verdicts.iter().map(|verdict| verdict.flights).sum();
    let routed = flights - verdicts.iter().map(|verdict| verdict.misses.len()).sum::<usize>();
    println!(
        "{routed} of {flights} flights have a route: {:.3}%",
        100.0 * routed as f64 / flights as f64
    );
    Ok(())
}
