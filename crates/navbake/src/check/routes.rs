//! Tests the `[[expect]]` routes, by asking what a game would ask.

use std::collections::BTreeSet;

use navbake_model::{DVec3, Layer, Nav};
use navbake_query::{Map, MapError, Navigator, NoPath, Path, Profile, World};

use super::{CheckError, CheckReport, Finding};
use crate::settings::{Expectation, Settings, SettingsError};
use crate::{Position, Progress};

/// What became of one route in one layer.
enum Outcome {
    Holds,
    /// It holds, for a reason that the user may not have meant.
    Doubtful(String),
    Fails(String),
}

/// The settings with a position for each object that their routes name, and with the routes of the file's markers.
pub(super) fn placed(nav: &Nav, settings: &Settings) -> Result<Settings, CheckError> {
    let mut placed = settings.clone();
    if let Some(index) = settings.expectations.iter().position(|it| !it.named.0.is_empty()) {
        let mut baked = Settings::as_baked(nav, &settings.level.files)?;
        // The reader then keeps the objects that they name, even if those are excluded.
        baked.expectations.clone_from(&settings.expectations);
        let level = crate::read_level(&baked, Progress::silent()).map_err(|cause| {
            let problem = format!("it names an object, so the level is needed: {cause}");
            settings.refusal(&format!("expect.{index}"), problem)
        })?;
        placed.place_routes(&level)?;
    }
    Ok(placed.with_recorded_routes(nav))
}

pub(super) fn check(
    nav: &Nav,
    settings: &Settings,
    report: &mut CheckReport,
) -> Result<(), CheckError> {
    refuse_unknown_names(nav, settings)?;
    for layer in &nav.layers {
        let agent = &layer.agent.name;
        let applies = |route: &Expectation| route.agent.as_ref().is_none_or(|name| name == agent);
        if !settings.expectations.iter().any(applies) {
            continue;
        }
        let map = map_of(nav, layer)?;
        let mut plain = RouteChecker::new(World::new(&map), Profile::default())?;
        let has_costs = settings.expectations.iter().any(|it| applies(it) && it.max_cost.is_some());
        let mut priced = has_costs.then(|| RouteChecker::priced(&map, settings)).transpose()?;
        for (index, route) in settings.expectations.iter().enumerate().filter(|(_, r)| applies(r)) {
            report.checks += 1;
            // A blocker must not make a forbidden route seem closed, so only costs heed `[path]`.
            let checker =
                priced.as_mut().filter(|_| route.max_cost.is_some()).unwrap_or(&mut plain);
            let (findings, message) = match checker.outcome(route)? {
                Outcome::Holds => continue,
                Outcome::Doubtful(message) => (&mut report.warnings, message),
                Outcome::Fails(message) => (&mut report.failures, message),
            };
            let (name, agent) = (route.name.clone(), Some(agent.clone()));
            let finding = Finding::new("expect", message).at(settings, &format!("expect.{index}"));
            findings.push(Finding { name, agent, ..finding });
        }
    }
    Ok(())
}

fn refuse_unknown_names(nav: &Nav, settings: &Settings) -> Result<(), SettingsError> {
    for (index, route) in settings.expectations.iter().enumerate() {
        if let Some((key, problem)) = unknown_name(nav, route) {
            return Err(settings.refusal(&format!("expect.{index}.{key}"), problem));
        }
    }
    Ok(())
}

/// The key that names what no layer has, and a message about it.
fn unknown_name(nav: &Nav, route: &Expectation) -> Option<(&'static str, String)> {
    if let Some(agent) = route.agent.as_ref().filter(|agent| nav.layer(agent).is_none()) {
        let known: Vec<&String> = nav.layers.iter().map(|layer| &layer.agent.name).collect();
        return Some(("agent", format!("the baked file has no agent {agent:?}, only {known:?}")));
    }
    let doors = || nav.layers.iter().flat_map(|layer| &layer.doors).map(|door| &door.name);
    if let Some(name) = route.closed.iter().find(|name| doors().all(|known| known != *name)) {
        let known: BTreeSet<&String> = doors().collect();
        return Some((
            "closed",
            format!("the baked file has no door {name:?}, only {:?}", Vec::from_iter(known)),
        ));
    }
    route.abilities.iter().flatten().find_map(|name| {
        let refusals = nav.layers.iter().map(|layer| layer.abilities([name]).err());
        Some(("abilities", refusals.collect::<Option<Vec<_>>>()?.first()?.to_string()))
    })
}

/// A map of one of a file's layers.
pub(crate) fn map_of(nav: &Nav, layer: &Layer) -> Result<Map, MapError> {
    let mut alone = Nav::default();
    (alone.frame, alone.grid) = (nav.frame, nav.grid);
    (alone.area_types, alone.layers) = (nav.area_types.clone(), vec![layer.clone()]);
    Map::new(alone, None)
}

struct RouteChecker {
    world: World,
    profile: Profile,
    navigator: Navigator,
}

impl RouteChecker {
    fn new(world: World, profile: Profile) -> Result<Self, CheckError> {
        Ok(Self { navigator: Navigator::new(&world, Profile::default())?, world, profile })
    }

    /// With the costs and blockers that `navbake path` takes from the settings.
    fn priced(map: &Map, settings: &Settings) -> Result<Self, CheckError> {
        let world = settings.world(map)?;
        let profile = settings.profile(map, &world)?;
        Self::new(world, profile)
    }

    fn outcome(&mut self, route: &Expectation) -> Result<Outcome, CheckError> {
        // The names have been checked, and every layer of a file has the same doors.
        route.closed.iter().for_each(|name| _ = self.world.close_door(name));
        let outcome = self.outcome_as_it_is(route);
        route.closed.iter().for_each(|name| _ = self.world.open_door(name));
        outcome
    }

    fn outcome_as_it_is(&mut self, route: &Expectation) -> Result<Outcome, CheckError> {
        // An authored kind that only other layers have gives this one nothing.
        let profile = self.profile.clone().exact().allow_unknown_names();
        let profile = route.abilities.iter().fold(profile, Profile::abilities);
        self.navigator.set_profile(&self.world, profile)?;
        let off_mesh = |end, point| off_mesh(&self.world, end, point);
        Ok(match self.navigator.path(&self.world, route.from, route.to) {
            Ok(path) => outcome_of(route, path),
            Err(NoPath::StartOffMesh) => Outcome::Fails(off_mesh("start", route.from)),
            Err(NoPath::GoalOffMesh) if route.reachable => {
                Outcome::Fails(off_mesh("end", route.to))
            }
            // Pruning removes just the places that cannot be reached.
            Err(NoPath::GoalOffMesh) => {
                Outcome::Doubtful(format!("holds, because {}", off_mesh("end", route.to)))
            }
            Err(why) if route.reachable => {
                Outcome::Fails(format!("there is no route {}: {why}", describe(route)))
            }
            Err(_) => Outcome::Holds,
        })
    }
}

fn outcome_of(route: &Expectation, path: &Path) -> Outcome {
    // A cost is a sum of floats, so a route that costs exactly its budget may come out a little over.
    const ROUNDING: f64 = 1e-6;
    let (way, cost) = (describe(route), path.cost());
    if !route.reachable {
        let links = path.links().iter().map(|l| format!("; {} at {}", l.kind, rounded(l.start)));
        let links: String = links.collect();
        return Outcome::Fails(format!("there is a route {way}, and there must be none{links}"));
    }
    match route.max_cost.filter(|most| cost > most + ROUNDING) {
        Some(most) => {
            Outcome::Fails(format!("the route {way} costs {cost:.2}, and max_cost is {most}"))
        }
        None => Outcome::Holds,
    }
}

fn off_mesh(world: &World, end: &str, point: DVec3) -> String {
    let nearest = world.nearest(point).map_or_else(String::new, |nearest| {
        format!("; the nearest place on it is {}", rounded(nearest.position))
    });
    format!("the route's {end} at {} is off the mesh{nearest}", Position::from(point))
}

fn rounded(point: DVec3) -> Position {
    Position::from((point * 1000.0).round() / 1000.0 + 0.0)
}

fn describe(route: &Expectation) -> String {
    let means = match route.abilities.as_deref() {
        None => String::new(),
        Some([]) => " on foot".to_owned(),
        Some(names) => format!(" with {}", names.join(", ")),
    };
    let closed = if route.closed.is_empty() {
        String::new()
    } else {
        format!(" while {} is closed", route.closed.join(", "))
    };
    format!("from {} to {}{means}{closed}", Position::from(route.from), Position::from(route.to))
}
