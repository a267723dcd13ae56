//! The names of what is in a world.

use easy_ext::ext;
use glam::IVec3;
use navbake_model::Link;

/// Names a map that has been placed in a [`World`](crate::World), or a chunk for as long as it stays loaded. It is
/// never used for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PartId(pub(super) u32);

impl PartId {
    /// The map that a world was made from.
    pub const FIRST: Self = Self(0);
}

/// Names a blocker in a [`World`](crate::World). It is never used for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockerId(pub(super) u64);

/// Names a link of a [`World`](crate::World), baked or added. It stays the same when the link's chunk is dropped and loaded
/// again, and after a patch that leaves the link as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LinkId {
    /// For a link of a chunk, the first map.
    pub(super) part: PartId,
    kind: u32,
    pub(super) ends: [IVec3; 2],
}

impl LinkId {
    pub(super) fn new(part: PartId, link: &Link) -> Self {
        Self { part, kind: link.kind.code(), ends: [link.start, link.end()] }
    }
}

/// A link's id as plain numbers, for another language.
#[ext(LinkWords)]
pub impl LinkId {
    /// The numbers that stand for the id.
    fn to_words(self) -> [i32; 8] {
        let [[a, b, c], [x, y, z]] = self.ends.map(|end| end.to_array());
        [self.part.0 as i32, self.kind as i32, a, b, c, x, y, z]
    }

    /// The id that these numbers stand for.
    fn from_words([part, kind, a, b, c, x, y, z]: [i32; 8]) -> Self {
        let ends = [IVec3::new(a, b, c), IVec3::new(x, y, z)];
        Self { part: PartId(part as u32), kind: kind as u32, ends }
    }
}

/// A convex surface, before any blocker cuts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SourcePolygon {
    Polygon(PartId, u32),
    Bridge(BridgeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BridgeId {
    /// In rising order.
    pub parts: [PartId; 2],
    pub index: u32,
}

/// All of one part that is joined by walking, as it was baked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Island {
    /// The part that it belongs to. For ground in a chunk, that is the world's first map.
    pub part: PartId,
    /// Its number in that part's layer.
    pub index: u32,
}
