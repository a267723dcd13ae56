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
    let ratio = |seed: u64| {
        let (from, to) =
            (all.random_point(2 * seed)?.position, all.random_point(2 * seed + 1)?.position);
        let best = by_all.path(&all, from, to).ok()?.cost();
        Some(by_kept.path(&kept, from, to).map_or(f64::INFINITY, |path| path.cost() / best))
    };
    let mut ratios: Vec<f64> = (0..100 * routes as u64).filter_map(ratio).take(routes).collect();
    ratios.sort_by(f64::total_cmp);
    Ok(Comparison { links, ratios })
}

fn navigate(nav: Nav) -> Result<(World, Navigator), Box<dyn Error>> {
    let world = World::new(&Map::new(nav, None)?);
    let navigator = Navigator::new(&world, Profile::default().exact())?;
    Ok((world, navigator))
}
