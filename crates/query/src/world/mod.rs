//! Maps placed in space, with blockers, as one graph of convex cells.
//!
//! A *source polygon* is a polygon of a placed map or a loaded chunk, or a bridge over the gap between two maps. A *cell* is
//! an open, convex part of a source polygon with one cost all over; a source polygon that nothing cuts is one cell.
//! Cells meet in *portals*, and links leave them as *exits*. An edit redoes the source polygons that it
//! touches, so a search never looks at a blocker or a seam. Inside, all is in bake space.
//!
//! | to learn about | read |
//! |---|---|
//! | what a search sees | `graph`, and its storage in `cells`, `lists` and `exits` |
//! | placed maps | `part` for one, `parts` for all, and `seams` for where two meet |
//! | chunks | `streaming`, `stitches` for where two meet, and `patches` |
//! | an edit | `edit`, which redoes cells with `cut`, `portals` and `exit_search` |
//! | links that a game adds | `added_links`, and `mooring` for their ends |
//! | what is still connected | `zones`, which `zoning` keeps up to date |
//! | queries with no search | `locate`, `walk`, `raycast`, `walls`, `random` and `retrace` |

mod added_links;
mod cell_graph;
mod cells;
mod cut;
mod doors;
mod drawing;
mod edit;
mod error;
mod exit_search;
mod exits;
mod graph;
pub(crate) mod ids;
mod lists;
mod locate;
mod mooring;
mod part;
mod parts;
mod patches;
mod portals;
mod random;
mod raycast;
mod retrace;
mod room_boxes;
mod seam_search;
mod seams;
mod source;
mod stitches;
mod streaming;
mod switches;
mod walk;
mod walls;
mod zones;
mod zoning;

use std::collections::BTreeMap;

use navbake_geometry::Bounds;
use navbake_model::internal::Stance;
use navbake_model::{Agent, AreaType, Frame};
use rustc_hash::FxHashSet;

pub use self::added_links::NewLink;
pub(crate) use self::cells::{Moment, OpenCell, Passage, Portal};
pub use self::drawing::GroundTriangle;
pub use self::error::WorldError;
pub(crate) use self::exits::{Exit, PlacedLink, chords};
pub use self::ids::{BlockerId, Island, LinkId, PartId};
pub use self::locate::Location;
pub(crate) use self::locate::{CellPoint, NoFooting};
pub(crate) use self::part::Part;
pub use self::part::Placement;
pub use self::raycast::Ray;
pub(crate) use self::retrace::{Crossing, Remainder};
pub(crate) use self::stitches::PolygonRef;
pub use self::switches::WorldLink;
pub(crate) use self::walk::Leave;
pub(crate) use self::walls::{NearestWall, Vicinity};
use crate::Map;
use crate::blocker::{Blocking, Volume};
use crate::serial::Identity;

/// An area type, in one stance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GroundType {
    pub area: AreaType,
    pub stance: Stance,
    /// What the stance multiplies the cost of a metre by.
    pub factor: f64,
}

/// Where one kind of agent can go: one or more placed [`Map`]s, and blockers.
///
/// Queries take `&self`, so threads can share a world; edits take `&mut self`. Positions are in the
/// world's [`Frame`], and one that is not finite is off the mesh. Lengths are in metres.
#[derive(Clone, Debug)]
pub struct World {
    frame: Frame,
    agent: Agent,
    join_gap_m: f64,
    identity: Identity,
    edition: u64,
    /// It changes whenever a part or an added link comes, moves or goes.
    layout: u64,
    /// The distinct types of ground of every map that has been placed.
    area_types: Vec<GroundType>,
    parts: parts::Parts,
    stitches: stitches::Stitches,
    seams: seams::Seams,
    blockers: BTreeMap<BlockerId, Volume>,
    blockers_added: u64,
    blocking: Blocking,
    added_links: added_links::AddedLinks,
    switched_off: FxHashSet<LinkId>,
    /// How often a link has been switched off or removed.
    link_closures: u64,
    /// The blocker of each closed door, by its part and its index there.
    closed_doors: BTreeMap<(PartId, usize), BlockerId>,
    cells: cells::CellArena,
    touched: room_boxes::Touched,
    /// Boxes around the ground that patches have taken away or reshaped, oldest first. How many there are
    /// is the world's *revision*.
    patched: Vec<Bounds>,
}

impl World {
    /// A world of one map where it was baked, in its level's own units and axes. If the map has chunks,
    /// only those that are in memory are loaded.
    pub fn new(map: &Map) -> Self {
        Self::with_frame(map, map.frame())
    }

    /// The same in other coordinates. [`Frame::default`] is bake space: metres, with Y up.
    pub fn with_frame(map: &Map, frame: Frame) -> Self {
        let agent = map.layer().agent.clone();
        let mut world = Self {
            frame,
            // Each mesh stops a radius short of its level's edge, give or take half a cell.
            join_gap_m: 2.0 * agent.radius.max(agent.ledge_margin_m()) + map.cell_size_m(),
            agent,
            identity: Identity::new(),
            edition: 0,
            layout: 0,
            area_types: Vec::new(),
            parts: parts::Parts::default(),
            stitches: stitches::Stitches::default(),
            seams: seams::Seams::default(),
            blockers: BTreeMap::new(),
            blockers_added: 0,
            blocking: Blocking::of(std::iter::empty()),
            added_links: added_links::AddedLinks::default(),
            switched_off: FxHashSet::default(),
            link_closures: 0,
            closed_doors: BTreeMap::new(),
            cells: cells::CellArena::default(),
            touched: room_boxes::Touched::default(),
            patched: Vec::new(),
        };
        let ready = map.catalog().into_iter().flat_map(|it| it.ready()).map(|chunk| &chunk.0);
        std::iter::once(map).chain(ready).for_each(|it| _ = world.insert(it, part::Pose::IDENTITY));
        world
    }

    /// The units and axes of every position that goes in or comes out.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The agent that the first map was baked for.
    pub fn agent(&self) -> &Agent {
        &self.agent
    }

    /// The map that a part is a placement of. For a chunk, it holds that chunk's polygons and links,
    /// and a link that leaves the chunk has its `from` for its `to` as well.
    pub fn map(&self, part: PartId) -> Option<&Map> {
        self.parts.get(part).map(|part| &part.map)
    }

    /// Every part with its map, oldest first. Loaded chunks are left out.
    pub fn maps(&self) -> impl Iterator<Item = (PartId, &Map)> {
        self.placed_parts().map(|(id, part)| (id, &part.map))
    }

    /// A number that grows with every edit, for a game that wants to know whether anything has changed.
    pub fn edit_count(&self) -> u64 {
        self.cells.edit_count()
    }

    /// Two worlds with the same edition hold the same maps under the same ids, chunks aside, and know the same
    /// kinds of added link.
    pub(crate) fn edition(&self) -> u64 {
        self.edition
    }

    pub(crate) fn area_types(&self) -> &[GroundType] {
        &self.area_types
    }

    /// The parts that are no chunks.
    pub(crate) fn placed_parts(&self) -> impl Iterator<Item = (PartId, &Part)> {
        self.parts.placed()
    }

    /// At least the parts whose meshes touch a box.
    pub(crate) fn parts_near(&self, near: Bounds) -> impl Iterator<Item = (PartId, &Part)> {
        self.parts.near(near)
    }

    #[inline(always)]
    pub(crate) fn part(&self, id: PartId) -> &Part {
        &self.parts[id]
    }

    pub(crate) fn cell(&self, id: u32) -> &OpenCell {
        &self.cells[id]
    }

    /// Two worlds with the same layout have the same parts and added links in the same places.
    pub(crate) fn layout(&self) -> u64 {
        self.layout
    }

    /// Whether a blocker or a switch closes anything that the bake left open.
    pub(crate) fn closes_any(&self) -> bool {
        self.blocking.closes_any || !self.switched_off.is_empty()
    }

    /// The least that blockers can multiply a cost by.
    pub(crate) fn least_factor(&self) -> f64 {
        self.blocking.least_factor
    }
}
