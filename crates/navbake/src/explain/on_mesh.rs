//! Explains the move between two places of one mesh.

use navbake_model::internal::MeshStances;
use navbake_model::{DVec3, Layer, Locator, MeshPoint};

use super::{Explanation, closure, narrator, off_mesh, pads};
use crate::ground::Ground;
use crate::position::place_on_mesh;
use crate::{BakeError, Position, Progress, Stage, linking};

/// A place that is further than this from the mesh, seen from above, is said to be off it.
pub(super) const ASIDE_M: f64 = 0.05;

pub(super) fn on_layer(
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
        let walk = closure::describe(&found.closures);
        if found.is_tight_passage() { found.put_first(&walk) } else { found.add_line(&walk) }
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
