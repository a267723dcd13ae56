//! From a position to a place on the mesh.

use glam::DVec3;
use navbake_geometry::bvh::{Branch, Child};
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_geometry::{Bounds, convex, flat, segment};
use navbake_model::MeshPoint;
use navbake_model::internal::{LocatorIndex, footing_box, footing_miss};

use super::Island;
use super::ids::SourcePolygon;
use super::{Part, PartId, PolygonRef, World};
use crate::blocker::FARTHEST_M;

/// A point on the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// Where it is, in the world's coordinates.
    pub position: DVec3,
    /// The island that it is on.
    pub island: Island,
    /// The part that it is on: that of its island, or else a chunk.
    pub part: PartId,
    /// The polygon of that part's mesh that holds it, or that it lies beside if it is on a seam.
    pub polygon: u32,
    /// Indexes that part's [`Map::area_types`](crate::Map::area_types).
    pub area_type: u16,
}

/// A point in a cell, in bake space.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CellPoint {
    pub cell: u32,
    pub position: DVec3,
}

/// Why an agent cannot stand at a position.
pub(crate) enum NoFooting {
    OffMesh,
    Blocked,
}

impl World {
    /// Where an agent placed at `position` stands, which is where its paths start and end.
    ///
    /// The ground may lie up to the agent's height below (at least 2 m), its step height above (at
    /// least 0.5 m), and its radius plus 0.5 m to the side. It steps as far out of a blocker.
    pub fn locate(&self, position: DVec3) -> Option<Location> {
        self.stand(position).ok().map(|spot| self.location(spot))
    }

    /// The nearest point that no blocker closes, however far away.
    pub fn nearest(&self, position: DVec3) -> Option<Location> {
        let position = self.frame.to_bake(position);
        let gap = |point: &DVec3| point.distance(position);
        let (source, point) = self.nearest_on_meshes(position)?;
        let on_mesh = self.spot_in(source, point);
        let bridges =
            self.seams.bridges_near(Bounds::of([position]).grown(DVec3::splat(gap(&point))));
        let spot = match on_mesh {
            Some(spot) => nearest_of(self.spots_near(bridges, position).chain([spot]), position),
            None => self.nearest_open(position, gap(&point)),
        };
        spot.map(|spot| self.location(spot))
    }

    /// The up coordinate of the ground under `position`: the highest that is at most a step above
    /// it. Blockers make no difference.
    pub fn ground_height(&self, position: DVec3) -> Option<f64> {
        let position = Some(self.frame.to_bake(position)).filter(|p| p.is_finite())?;
        let column = Bounds::of([position]).grown(DVec3::splat(TOUCHING_M).with_y(f64::INFINITY));
        let on_meshes = self.parts.near(column).flat_map(|(_, part)| {
            let column = part.map.locator().column(part.pose.local(position));
            column.map(|point| part.pose.place(point.position).y)
        });
        let heights = on_meshes.chain(self.bridges_at(position).map(|(_, point)| point.y));
        let highest = heights.filter(|&y| y <= position.y + self.step_m()).reduce(f64::max)?;
        Some(highest / self.frame.scale)
    }

    /// The island that an agent placed at `position` is on. Blockers make no difference.
    pub fn island(&self, position: DVec3) -> Option<Island> {
        self.footing(self.frame.to_bake(position)).map(|(source, _)| self.island_of_source(source))
    }

    pub(crate) fn stand(&self, position: DVec3) -> Result<CellPoint, NoFooting> {
        self.stand_in_bake_space(self.frame.to_bake(position))
    }

    /// Where a location is now. That takes no search as long as its polygon is still under it.
    pub(crate) fn stand_at(&self, location: &Location) -> Option<CellPoint> {
        let position = self.frame.to_bake(location.position);
        let holds = |&cell: &u32| {
            // A tolerance on each side's line would reach far beyond the point of a sliver.
            let (mut is_inside, mut touches) = (true, false);
            self.for_each_side(cell, |side @ [a, b]| {
                if flat::cross(b - a, position - a) < 0.0 {
                    is_inside = false;
                    touches |= segment::distance_from_above(side, position) <= TOUCHING_M;
                }
            });
            is_inside || touches
        };
        let count = self.parts.get(location.part).map_or(0, |part| part.first_cells.len());
        let source = SourcePolygon::Polygon(location.part, location.polygon);
        let known =
            ((location.polygon as usize) < count).then(|| self.cells_of(source).find(holds));
        let spot = known.flatten().map(|cell| CellPoint { cell, position });
        spot.or_else(|| self.stand_in_bake_space(position).ok())
    }

    /// A point that is right seen from above, moved up or down onto its cell.
    pub(crate) fn grounded(&self, CellPoint { cell, position }: CellPoint) -> CellPoint {
        CellPoint { cell, position: self.onto(cell, position) }
    }

    /// For each cell of a polygon, its point that is nearest to a position. A polygon that is gone has none.
    pub(crate) fn nearest_spots(
        &self,
        (id, polygon): PolygonRef,
        position: DVec3,
    ) -> impl Iterator<Item = CellPoint> {
        let part = self.parts.get(id).filter(|it| (polygon as usize) < it.first_cells.len());
        let in_room = part.filter(|it| it.map.mesh().has_cells()).map(|part| {
            let point = part.cell_bounds(polygon).nearest(part.pose.local(position));
            self.footing(part.pose.place(point)).and_then(|it| self.spot_in(it.0, it.1))
        });
        let ground =
            (part.is_some() && in_room.is_none()).then_some(SourcePolygon::Polygon(id, polygon));
        self.spots_near(ground.into_iter(), position).chain(in_room.flatten())
    }

    /// A cell's point that is nearest to a position, seen from above.
    pub(crate) fn nearest_in(&self, cell: u32, position: DVec3) -> CellPoint {
        self.grounded(CellPoint { cell, position: convex::nearest_in(self.sides(cell), position) })
    }

    /// Visits what a branch of a part's index holds, each with the squared distance from a position to its box.
    pub(crate) fn open_branch(
        &self,
        (id, branch): (PartId, Branch),
        position: DVec3,
        visit: impl FnMut(f64, Child),
    ) {
        if let Some(part) = self.parts.get(id) {
            part.map.locator().bvh().open(branch, part.pose.local(position), visit);
        }
    }

    /// Every part, with the squared distance from a position to its box.
    pub(crate) fn part_gaps(&self, position: DVec3) -> impl Iterator<Item = (f64, PartId)> {
        let with_ground = self.parts.all().filter(|(_, part)| part.map.mesh().polygon_count() > 0);
        with_ground.map(move |(id, part)| {
            let local = part.pose.local(position);
            (part.map.bounds().nearest(local).distance_squared(local), id)
        })
    }

    pub(crate) fn stand_in_bake_space(&self, position: DVec3) -> Result<CellPoint, NoFooting> {
        let (source, point) = self.footing(position).ok_or(NoFooting::OffMesh)?;
        self.spot_in(source, point)
            .or_else(|| self.step_out(source, point))
            .ok_or(NoFooting::Blocked)
    }

    pub(crate) fn island_of(&self, cell: u32) -> Island {
        self.island_of_source(self.cells[cell].source)
    }

    pub(crate) fn island_of_polygon(&self, (part, polygon): PolygonRef) -> Island {
        self.island_of_source(SourcePolygon::Polygon(part, polygon))
    }

    pub(super) fn island_of_source(&self, source: SourcePolygon) -> Island {
        let (part, polygon) = self.polygon_of(source);
        match self.plot_of((part, polygon)).zip(self.catalog()) {
            Some((plot, it)) => {
                Island { part: PartId::FIRST, index: it.index().islands[plot as usize] }
            }
            None => Island { part, index: self.part(part).map.mesh().island(polygon) },
        }
    }

    pub(crate) fn location(&self, spot: CellPoint) -> Location {
        let (part, polygon) = self.polygon_of(self.cells[spot.cell].source);
        let position = self.frame.to_level(spot.position);
        let area_type = self.part(part).map.mesh().area_type(polygon);
        Location { position, island: self.island_of(spot.cell), part, polygon, area_type }
    }

    /// The cell that holds a point of a source polygon, unless a blocker closes it.
    pub(super) fn spot_in(&self, source: SourcePolygon, position: DVec3) -> Option<CellPoint> {
        if self.grid_or_volume().is_some() {
            return self.open_spot(source, position, 0.0);
        }
        if let Some(cell) = self.whole_cell(source) {
            return Some(CellPoint { cell, position });
        }
        let nearest = nearest_of(self.spots_near([source].into_iter(), position), position)?;
        (flat::distance(nearest.position, position) <= TOUCHING_M).then_some(nearest)
    }

    /// The nearest point of any mesh, were there no blockers.
    fn nearest_on_meshes(&self, position: DVec3) -> Option<(SourcePolygon, DVec3)> {
        let on_part = |(id, part): (PartId, &Part)| {
            Some(self.placed(id, part.map.locator().nearest(part.pose.local(position))?))
        };
        let gap = |point: DVec3| point.distance(position);
        // The part with the nearest box tells which others are worth a look.
        let (_, id) = self.part_gaps(position).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let first = on_part((id, self.part(id)))?;
        let near = self.parts.near(Bounds::of([position]).grown(DVec3::splat(gap(first.1))));
        let others = near.filter(|&(id, _)| id != self.polygon_of(first.0).0).filter_map(on_part);
        others.chain([first]).min_by(|a, b| gap(a.1).total_cmp(&gap(b.1)).then(a.0.cmp(&b.0)))
    }

    /// The ground that an agent would stand on, were there no blockers.
    pub(super) fn footing(&self, position: DVec3) -> Option<(SourcePolygon, DVec3)> {
        let position = Some(position).filter(|p| p.is_finite())?;
        let near = self.parts.near(footing_box(&self.agent, position, 0.0));
        let on_meshes = near.filter_map(|(id, part)| {
            let point = part.map.locator().place(part.pose.local(position), &self.agent)?;
            Some(self.placed(id, point))
        });
        let gap = |point: DVec3| footing_miss(position, point);
        let best = on_meshes.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1)))?;
        if flat::coincide(best.1, position) {
            return Some(best);
        }
        let is_level_with_it =
            |(_, point): &(_, DVec3)| (point.y - best.1.y).abs() <= self.step_m();
        self.bridges_at(position).find(is_level_with_it).or(Some(best))
    }

    /// The nearest open ground on the same island, if it is close.
    fn step_out(&self, source: SourcePolygon, point: DVec3) -> Option<CellPoint> {
        let (reach_m, island) = (self.agent.radius + 0.5, self.island_of_source(source));
        if self.grid_or_volume().is_some() {
            return self.open_spot(source, point, reach_m);
        }
        let near = self.sources_near(Bounds::of([point]).grown(DVec3::splat(reach_m)));
        let spots = self.spots_near(near.filter(|&p| self.island_of_source(p) == island), point);
        nearest_of(spots, point).filter(|spot| spot.position.distance(point) <= reach_m)
    }

    /// Looks ever farther, starting at `reach_m`.
    fn nearest_open(&self, position: DVec3, reach_m: f64) -> Option<CellPoint> {
        let within = |reach_m: f64| {
            let near = self.sources_near(Bounds::of([position]).grown(DVec3::splat(reach_m)));
            let spot = nearest_of(self.spots_near(near, position), position)?;
            (spot.position.distance(position) <= reach_m).then_some(spot)
        };
        let farthest_m = 4.0 * FARTHEST_M + 2.0 * reach_m;
        let further = |&reach_m: &f64| (reach_m < farthest_m).then_some(reach_m * 2.0);
        std::iter::successors(Some(reach_m + 1.0), further).find_map(within)
    }

    /// For each cell of some source polygons, its point that is nearest to `position` seen from above.
    fn spots_near(
        &self,
        sources: impl Iterator<Item = SourcePolygon>,
        position: DVec3,
    ) -> impl Iterator<Item = CellPoint> {
        sources
            .flat_map(|source| self.cells_of(source))
            .map(move |cell| self.nearest_in(cell, position))
    }

    /// The bridges straight above or below `position`, each with its point there.
    fn bridges_at(&self, position: DVec3) -> impl Iterator<Item = (SourcePolygon, DVec3)> + '_ {
        let column = Bounds::of([position]).grown(DVec3::new(0.0, f64::INFINITY, 0.0));
        self.seams.bridges_near(column).filter_map(move |source| {
            let surface = self.surface(source);
            let holds = |triangle: [DVec3; 3]| {
                flat::coincide(convex::nearest_in(convex::sides(&triangle), position), position)
            };
            let point = position.with_y(surface.height_at(position));
            surface.triangles().any(holds).then_some((source, point))
        })
    }

    fn placed(&self, part: PartId, point: MeshPoint) -> (SourcePolygon, DVec3) {
        (SourcePolygon::Polygon(part, point.polygon), self.part(part).pose.place(point.position))
    }
}

fn nearest_of(spots: impl Iterator<Item = CellPoint>, position: DVec3) -> Option<CellPoint> {
    let gap = |spot: &CellPoint| spot.position.distance_squared(position);
    spots.min_by(|a, b| gap(a).total_cmp(&gap(b)))
}
