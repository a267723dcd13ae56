//! What a world holds, for a game or a tool to draw.

use glam::DVec3;

use super::{Island, World, WorldLink, chords};

/// An arc is drawn as straight pieces of about this length, at which it looks round beside a body.
const CHORD_M: f64 = 0.5;

/// A piece of the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroundTriangle {
    /// In the world's coordinates, counter-clockwise seen from above.
    pub corners: [DVec3; 3],
    /// The island that it is on.
    pub island: Island,
    /// Indexes the [`Map::area_types`](crate::Map::area_types) of that island's part.
    pub area_type: u16,
}

impl World {
    /// The ground of every map and every loaded chunk, as it was baked. Blockers make no difference.
    pub fn triangles(&self) -> impl Iterator<Item = GroundTriangle> + '_ {
        self.parts.all().flat_map(move |(id, part)| {
            let mesh = part.map.mesh();
            mesh.polygons().flat_map(move |polygon| {
                let (island, area_type) =
                    (self.island_of_polygon((id, polygon)), mesh.area_type(polygon));
                let placed = move |corner| self.frame.to_level(part.pose.place(corner));
                mesh.triangles(polygon).map(move |it| GroundTriangle {
                    corners: it.map(placed),
                    island,
                    area_type,
                })
            })
        })
    }

    /// Every link, baked and added, with points along its trajectory from its start to its end.
    pub fn arcs(&self) -> impl Iterator<Item = (WorldLink<'_>, Vec<DVec3>)> {
        let added = self.added_links().map(|(id, _)| (id, self.part(id)));
        self.parts.all().chain(added).flat_map(move |(id, part)| {
            part.map.layer().links.iter().map(move |link| {
                let named = self.world_link((id, part), link);
                let starts = part
                    .trajectory(link)
                    .flat_map(|leg| chords(leg, CHORD_M))
                    .map(|[start, _]| start);
                (named, starts.map(|it| self.frame.to_level(it)).chain([named.end]).collect())
            })
        })
    }
}
