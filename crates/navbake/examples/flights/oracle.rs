//! The oracle for the search for links: every random flight that lands must have a route.

#[path = "pilot.rs"]
mod pilot;
#[path = "scenes.rs"]
pub mod scenes;

use std::error::Error;

use navbake::model::{Agent, DVec3, Layer, Locator};
use navbake::{Level, LinkRules, Progress, Settings};
use navbake_playtest::Scenery;
use navbake_query::{Map, Navigator, Profile, World};

use self::pilot::{Flight, Pilot};

/// What the guarantee in docs/links.md adds to the detour, for the walks to and from the places
/// that the search samples.
const SAMPLING_SECONDS: f64 = 0.5;

#[derive(Debug, Default)]
pub struct Verdict {
    /// The flights that landed, and that no walk stands in for.
    pub flights: usize,
    /// Those of them with no route in time, each with the seconds that the best route takes.
    pub misses: Vec<(Flight, f64)>,
}

/// Bakes a level for an agent with these keys, and flies from so many random places on its mesh.
pub fn judge(level: &Level, agent: &str, tries: u64) -> Result<Verdict, Box<dyn Error>> {
    let text = format!("[prune]\nmin_island_area = 0\n[[agent]]\n{agent}");
    let settings = Settings::parse(&text, "oracle.toml".as_ref())?;
    let map = Map::new(navbake::bake(level, &settings, Progress::silent())?, None)?;
    let (world, layer) = (World::new(&map), map.layer());
    let scenery = Scenery::new(level.triangles(), []);
    let mut pilot = Pilot::new(&scenery, &layer.agent, tries);
    let mut routes = Routes { world: &world, agent: &layer.agent, navigators: Vec::new() };
    let (locator, mut verdict) = (Locator::new(&layer.mesh), Verdict::default());
    for seed in 0..tries {
        let Some(flight) = pilot.fly(start(&world, layer, seed)) else { continue };
        let limit_s = limit_s(&flight, settings.linking);
        let is_on_mesh =
            |at: DVec3| locator.column(at).any(|it| (it.position.y - at.y).abs() < 0.3);
        if !is_on_mesh(flight.to) || routes.seconds(&flight, &[])? <= limit_s {
            continue;
        }
        verdict.flights += 1;
        let route_s = routes.seconds(&flight, &flight.abilities)?;
        if route_s > limit_s {
            verdict.misses.push((flight, route_s));
        }
    }
    Ok(verdict)
}

fn limit_s(flight: &Flight, rules: LinkRules) -> f64 {
    rules.max_detour * flight.seconds + rules.detour_seconds + SAMPLING_SECONDS
}

/// Half of the starts are drawn by area and half by polygon, so that small islands come up.
fn start(world: &World, layer: &Layer, seed: u64) -> DVec3 {
    let mut random = fastrand::Rng::with_seed(seed);
    let polygon = random.u32(layer.mesh.polygons());
    let corners: Vec<DVec3> = layer.mesh.corners(polygon).collect();
    let near_corner = corners[random.usize(..corners.len())];
    let in_polygon = layer.mesh.centre(polygon).lerp(near_corner, random.f64());
    world.random_point(seed).filter(|_| random.bool()).map_or(in_polygon, |point| point.position)
}

struct Routes<'a> {
    world: &'a World,
    agent: &'a Agent,
    navigators: Vec<(Vec<&'static str>, Navigator)>,
}

impl Routes<'_> {
    /// What the best route between a flight's ends takes with some abilities; infinite if there is none.
    fn seconds(
        &mut self,
        flight: &Flight,
        abilities: &[&'static str],
    ) -> Result<f64, Box<dyn Error>> {
        let known = self.navigators.iter().position(|it| it.0 == abilities);
        if known.is_none() {
            let profile = Profile::default().exact().allow_unknown_names();
            let navigator = Navigator::new(self.world, profile.abilities(abilities.to_vec()))?;
            self.navigators.push((abilities.to_vec(), navigator));
        }
        let index = known.unwrap_or(self.navigators.len() - 1);
        let path = self.navigators[index].1.path(self.world, flight.from, flight.to);
        Ok(path.map_or(f64::INFINITY, |path| path.cost() / self.agent.run_speed))
    }
}
