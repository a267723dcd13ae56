//! Places on ground that pruning removed. A file lists only the largest such islands, so the walk
//! mesh is made again.

use navbake_geometry::flat;
use navbake_model::internal::MeshStances;
use navbake_model::{DVec3, Layer, Locator, MeshPoint, Nav, NavMesh, Removal};

use super::on_mesh::{ASIDE_M, on_layer};
use super::{Explanation, PrunedIsland};
use crate::ground::Ground;
use crate::{BakeError, Position, Progress, Stage, walk_mesh};

/// A layer's whole walk mesh, with no links.
pub(super) struct Unpruned<'a> {
    baked: &'a Layer,
    whole: Layer,
    is_buried: Vec<bool>,
    /// Those of the places that only the whole mesh has.
    lost: Vec<MeshPoint>,
}

impl<'a> Unpruned<'a> {
    /// None unless one of `points`, in bake space, is on ground that the layer has lost.
    pub fn if_needed(
        ground: &Ground,
        baked: &'a Layer,
        locator: &Locator<&NavMesh>,
        points: [DVec3; 2],
        progress: Progress,
    ) -> Result<Option<Self>, BakeError> {
        let agent = &baked.agent;
        let is_underfoot = |point: DVec3, stood: MeshPoint| {
            flat::distance(point, stood.position) <= ASIDE_M
                && (point.y - stood.position.y).abs() <= agent.step_height
        };
        let is_plain =
            |&point: &DVec3| locator.place(point, agent).is_some_and(|it| is_underfoot(point, it));
        if baked.pruned.is_none() || points.iter().all(is_plain) {
            return Ok(None);
        }
        let build = || walk_mesh::build(ground, std::slice::from_ref(agent), &|_| true, progress);
        let walk = progress.stage(Stage::WalkMesh, build)?.remove(0);
        let whole = Locator::new(&walk.mesh);
        let lost = |point: DVec3| {
            let there = whole.place(point, agent)?;
            // Beside a block, the floor inside it is nearer than the floor that is meant.
            let is_open = !walk.is_buried[there.polygon as usize];
            let is_meant = is_open && locator.place(point, agent).is_none()
                || flat::distance(point, there.position) <= ASIDE_M;
            (is_meant && locator.nearest_within(there.position, ASIDE_M).is_none()).then_some(there)
        };
        let lost: Vec<MeshPoint> = points.into_iter().filter_map(lost).collect();
        let whole = Layer::new(agent.clone(), walk.mesh, Vec::new());
        Ok((!lost.is_empty()).then_some(Self { baked, whole, is_buried: walk.is_buried, lost }))
    }

    pub fn explain(
        &self,
        nav: &Nav,
        ground: &Ground,
        ends: [DVec3; 2],
        progress: Progress,
    ) -> Result<Explanation, BakeError> {
        let mut found = on_layer(ground, &self.whole, ends, progress)?;
        if found.reason == "missing" {
            // With no links to compare with, that only means that the move can be made.
            let rest = found.message.splitn(3, '\n').nth(2).unwrap_or_default().to_owned();
            found.message =
                format!("a {} would lead there", found.kind.as_deref().unwrap_or("move"));
            found.add_line(&rest);
        }
        found.pruned = self.lost.iter().map(|&point| self.island(nav, ground, point)).collect();
        let lines: Vec<String> = found.pruned.iter().map(|island| describe(nav, island)).collect();
        found.lead_with("pruned", &lines.join("\n  "));
        Ok(found)
    }

    fn island(&self, nav: &Nav, ground: &Ground, point: MeshPoint) -> PrunedIsland {
        let floors = self.whole.mesh.ignoring_stances();
        let is_on_it = |polygon: u32| floors.island(polygon) == floors.island(point.polygon);
        let area_m2: f64 =
            floors.polygons().filter(|&it| is_on_it(it)).map(|it| floors.area_m2(it)).sum();
        let locator = Locator::new(&self.whole.mesh);
        let listed = self.baked.pruned.iter().flat_map(|report| &report.removed).find(|island| {
            let at = self.baked.mesh.lattice().to_metres(island.position);
            locator.nearest_within(at, ASIDE_M).is_some_and(|it| is_on_it(it.polygon))
        });
        // Every trap is listed.
        let unlisted =
            if self.is_buried[point.polygon as usize] && !ground.settings.prune.keep_buried {
                Removal::Buried
            } else if area_m2 < nav.prune.min_island_area {
                Removal::Small
            } else {
                Removal::Unreachable
            };
        PrunedIsland {
            reason: listed.map_or(unlisted, |island| island.reason),
            position: Position::from_bake(point.position, nav.frame),
            area_m2: (area_m2 * 100.0).round() / 100.0,
        }
    }
}

fn describe(nav: &Nav, PrunedIsland { reason, position, area_m2 }: &PrunedIsland) -> String {
    let why = match reason {
        Removal::Buried => "buried: it lies inside a solid, and nothing leads into it; a probe on it or keep_buried keeps it".to_owned(),
        Removal::Small => format!("small: min_island_area is {}, and no route needs it", nav.prune.min_island_area),
        Removal::Trap => "a trap: there is no way back from it to a probe".to_owned(),
        _ => "unreachable: no route leads to it from a probe".to_owned(),
    };
    format!("the island of {area_m2} m2 at {position} was removed as {why}")
}
