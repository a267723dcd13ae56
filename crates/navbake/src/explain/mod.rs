//! Why one cannot get from here to there, or how one does.

mod closure;
mod narrator;
mod off_mesh;
mod pads;
mod pruned;

use navbake_level::Level;
use navbake_model::{DVec3, Layer, Locator, MeshPoint, Nav, Space};
use navbake_query::{Navigator, Profile, World};
use serde::Serialize;

pub use self::closure::Closure;
pub use self::pruned::PrunedIsland;
use self::pruned::Unpruned;
use crate::check::map_of;
use crate::ground::{Ground, Index};
use crate::position::place_on_mesh;
use crate::verify::level_differences;
use crate::{BakeError, Position, Progress, Settings, Stage, linking};

/// A place that is further than this from the mesh, seen from above, is said to be off it.
const ASIDE_M: f64 = 0.05;

/// What stands between two places.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// One of `walkable`, `no_ability`, `too_deep`, `too_high`, `too_far`, `blocked`, `forbidden`,
    /// `redundant`, `missing`, `linked`, `pad` and `pruned`.
    pub reason: &'static str,
    /// All of this for people, with its numbers.
    pub message: String,
    /// Where the move was tried from: as far as one walks from the first place toward the second.
    pub take_off: Position,
    /// Where it was tried to.
    pub landing: Position,
    /// The kind of move that the reason is about.
    pub kind: Option<String>,
    /// By how many metres it is too deep, too high or too far.
    pub by_m: Option<f64>,
    /// Where the feet are when it is blocked.
    pub at: Option<Position>,
    /// The index of the link that makes it redundant, or that leads there.
    pub link: Option<usize>,
    /// The kinds of link on the file's cheapest route there, if it has one.
    pub route: Option<Vec<String>>,
    /// If no walk leads there, where one nearly does. The nearest miss comes first.
    pub closures: Vec<Closure>,
    /// The islands under the two places, if pruning removed them.
    pub pruned: Vec<PrunedIsland>,
}

/// Explains the move between two positions in the level's coordinates, for one layer of `nav`.
/// `level` and `settings` are those of [`Settings::as_baked`].
pub fn explain(
    nav: &Nav,
    layer: &Layer,
    level: &Level,
    settings: &Settings,
    ends: [DVec3; 2],
    progress: Progress,
) -> Result<Explanation, BakeError> {
    if layer.agent.space != Space::Mesh {
        return Err(BakeError::NoWalkMesh(layer.agent.name.clone()));
    }
    let (level, settings) = crate::framing::as_baked(level, settings);
    let (level, settings) = (&*level, &*settings);
    level_differences(nav, level).iter().for_each(|difference| progress.warn(difference));
    let index = Index::new();
    let ground = Ground::new(level, settings, &index, progress);
    let locator = Locator::new(&layer.mesh);
    let points = ends.map(|end| nav.frame.to_bake(end));
    let unpruned = Unpruned::if_needed(&ground, layer, &locator, points, progress)?;
    match unpruned {
        Some(unpruned) => unpruned.explain(nav, &ground, ends, progress),
        None => {
            let mut found = on_layer(&ground, layer, ends, progress)?;
            add_route(&mut found, nav, layer, ends);
            Ok(found)
        }
    }
}

fn on_layer(
    ground: &Ground,
    layer: &Layer,
    ends: [DVec3; 2],
    progress: Progress,
) -> Result<Explanation, BakeError> {
    let (locator, frame) = (Locator::new(&layer.mesh), ground.settings.frame());
    let points = ends.map(|end| frame.to_bake(end));
    let from = pads::way_onto(ground, layer, &locator, points)
        .map_or_else(|| stand(ground, layer, &locator, ends[0]), Ok);
    let (from, to) = match (from, stand(ground, layer, &locator, ends[1])) {
        (Ok(from), Ok(to)) => (from, to),
        (Err(first), Err(second)) => return Err(BakeError::Several(vec![first, second])),
        (Err(error), _) | (_, Err(error)) => return Err(error),
    };
    let scene = linking::scene(ground, layer);
    let verdict = navbake_links::explain(&scene, &layer.links, from, to);
    let mut found = narrator::tell(layer, ground.settings, verdict);
    pads::add(&mut found, ground, layer, &scene, [points[0], to.position]);
    for (point, stood) in points.into_iter().zip([from, to]) {
        if navbake_geometry::flat::distance(point, stood.position) > ASIDE_M {
            let [asked, moved] = [point, stood.position].map(|it| Position::from_bake(it, frame));
            let why = off_mesh::rule(ground, &layer.agent, point);
            found.add_line(&format!("{asked} is off the mesh, so {moved} stands for it: {why}"));
        }
    }
    let floors = layer.mesh.ignoring_stances();
    if floors.island(from.polygon) != floors.island(to.polygon) {
        let search = || closure::find(ground, &layer.agent, [from.position, to.position], progress);
        found.closures = progress.stage(Stage::WalkMesh, || Ok::<_, BakeError>(search()))?;
        found.add_line(&closure::describe(&found.closures));
    }
    Ok(found)
}

/// Where the agent stands at a position in the level's coordinates, or why it cannot.
fn stand(
    ground: &Ground,
    layer: &Layer,
    locator: &Locator<&navbake_model::NavMesh>,
    position: DVec3,
) -> Result<MeshPoint, BakeError> {
    let frame = ground.settings.frame();
    place_on_mesh(locator, &layer.agent, position, frame).map_err(|message| {
        let why = off_mesh::rule(ground, &layer.agent, frame.to_bake(position));
        let (first, rest) = message.split_once('\n').unwrap_or((&message, ""));
        BakeError::OffMesh(format!("{first}: {why}\n{rest}").trim_end().to_owned())
    })
}

/// A move that cannot be made says nothing of the way round.
fn add_route(found: &mut Explanation, nav: &Nav, layer: &Layer, [from, to]: [DVec3; 2]) {
    let Ok(world) = map_of(nav, layer).map(|map| World::new(&map)) else { return };
    let Ok(mut navigator) = Navigator::new(&world, Profile::default().exact()) else { return };
    let Ok(path) = navigator.path(&world, from, to) else { return };
    let kinds: Vec<String> = path.links().iter().map(|link| link.kind.to_string()).collect();
    if !["walkable", "redundant", "linked"].contains(&found.reason) {
        let means = if kinds.is_empty() {
            "on foot".to_owned()
        } else {
            format!("by {}", kinds.join(", "))
        };
        found.add_line(&format!(
            "a route leads there all the same: {:.1} m, {means}",
            path.length()
        ));
    }
    found.route = Some(kinds);
}

impl Explanation {
    fn add_line(&mut self, text: &str) {
        text.lines().for_each(|line| self.message += &format!("\n  {}", line.trim_start()));
    }

    /// Gives another reason, and keeps the old one's words below it.
    fn lead_with(&mut self, reason: &'static str, text: &str) {
        let old = std::mem::replace(&mut self.message, format!("{reason}: {text}"));
        self.reason = reason;
        self.add_line(&old);
    }

    /// Whether the reason is that the agent's own moves do not get there.
    fn is_obstacle(&self) -> bool {
        ["no_ability", "too_deep", "too_high", "too_far", "blocked"].contains(&self.reason)
    }
}
