//! Travel times with the links that are kept, against those with every link that saves any time.

use std::error::Error;

use navbake::model::Nav;
use navbake::{Level, Progress, Settings};
use navbake_query::{Map, Navigator, Profile, World};

pub struct Comparison {
    /// With the settings given, and with no detour allowed.
    pub links: [usize; 2],
    /// For each route, how many times as long it takes with the kept links. In rising order.
    pub ratios: Vec<f64>,
    /// The most that any route costs, as a share of what the settings allow it: `max_detour` times the best
    /// route's cost, and `detour_seconds` for each link that the best route takes.
    pub worst_share_of_bound: f64,
}

pub fn compare(
    level: &Level,
    settings: &Settings,
    routes: usize,
) -> Result<Comparison, Box<dyn Error>> {
    // Which small islands stay depends on the links, and both bakes must have the same.
    let mut settings = settings.clone();
    settings.prune.min_island_area = 0.0;
    let mut strict = settings.clone();
    (strict.linking.max_detour, strict.linking.detour_seconds) = (1.0, 0.0);
    let [kept, all] =
        [&settings, &strict].map(|settings| navbake::bake(level, settings, Progress::silent()));
    let (kept, all) = (kept?, all?);
    let links = [&kept, &all].map(|nav| nav.layers[0].links.len());
    let [(kept, mut by_kept), (all, mut by_all)] = [navigate(kept)?, navigate(all)?];
    let slack_m = settings.linking.detour_seconds * settings.agents[0].run_speed;
    let mut worst_share_of_bound = 0.0_f64;
    let ratio = |seed: u64| {
        let from = all.random_point(2 * seed)?.position;
        let to = all.random_point(2 * seed + 1)?.position;
        let best = by_all.path(&all, from, to).ok()?;
        let bound = settings.linking.max_detour * best.cost() + slack_m * best.links().len() as f64;
        let cost = by_kept.path(&kept, from, to).map_or(f64::INFINITY, |path| path.cost());
        worst_share_of_bound = worst_share_of_bound.max(cost / bound);
        Some(cost / best.cost())
    };
    let mut ratios: Vec<f64> = (0..100 * routes as u64).filter_map(ratio).take(routes).collect();
    ratios.sort_by(f64::total_cmp);
    Ok(Comparison { links, ratios, worst_share_of_bound })
}

fn navigate(nav: Nav) -> Result<(World, Navigator), Box<dyn Error>> {
    let world = World::new(&Map::new(nav, None)?);
    let navigator = Navigator::new(&world, Profile::default().exact())?;
    Ok((world, navigator))
}
