//! How to interpret level files.

use glam::DVec3;
use navbake_model::{Frame, Winding};

use super::error::LevelError;
use crate::names::{Names, Pattern};

/// How to interpret level files. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The files' units and up axis.
    pub frame: Frame,
    /// Which side of a face is outside.
    pub winding: Winding,
    /// When there are any, only objects and groups that match one of these are read.
    pub include: Vec<Pattern>,
    /// Objects and groups that match one of these are left out, even if included.
    pub exclude: Vec<Pattern>,
    /// Objects and groups that [`Level::markers`](crate::Level::markers) finds even if they are
    /// left out.
    pub markers: Vec<Pattern>,
    /// Objects and groups that are no obstacle, and that [`Level::volumes`](crate::Level::volumes)
    /// finds, whatever is included or left out.
    pub volumes: Vec<Pattern>,
    /// The layers, classes and true properties that make the tiles of a Tiled map solid. If there
    /// are none, the usual words do.
    pub solid: Vec<Pattern>,
    /// The same for one-way platforms.
    pub one_way: Vec<Pattern>,
    /// Two opposite corners, in the level's own coordinates, of a box to limit the bake to.
    pub bounds: Option<[DVec3; 2]>,
}

impl ReadOptions {
    pub(crate) fn validate(&self) -> Result<(), LevelError> {
        if !(self.frame.scale.is_finite() && self.frame.scale > 0.0) {
            return Err(LevelError::BadScale(self.frame.scale));
        }
        match self.bounds_limit() {
            Some([low, high]) if !(low.cmplt(high).all() && (high - low).is_finite()) => {
                Err(LevelError::BadBounds)
            }
            _ => Ok(()),
        }
    }

    /// The lowest and highest corner of the bounds, in bake space.
    pub(crate) fn bounds_limit(&self) -> Option<[DVec3; 2]> {
        let [a, b] = self.bounds?.map(|corner| self.frame.to_bake(corner));
        let ascending = a.cmplt(b);
        Some([DVec3::select(ascending, a, b), DVec3::select(ascending, b, a)].map(snap))
    }

    /// Whether triangles with these names must be read.
    pub(crate) fn keeps(&self, names: &Names) -> bool {
        let mut others = self.markers.iter().chain(&self.volumes);
        self.selects(names)
            || names.marker.is_some()
            || others.any(|pattern| names.matches_object(pattern))
    }

    /// Whether triangles with these names belong to the level.
    pub(crate) fn selects(&self, names: &Names) -> bool {
        let matched = |patterns: &[Pattern]| patterns.iter().any(|p| names.matches_object(p));
        names.is_marked_solid().unwrap_or_else(|| self.include.is_empty() || matched(&self.include))
            && !self.excludes(names)
            && !matched(&self.volumes)
    }

    pub(crate) fn excludes(&self, names: &Names) -> bool {
        self.exclude.iter().any(|pattern| names.matches_object(pattern))
    }

    /// A file's vertex in bake space, or `None` if it is not a usable position.
    pub(crate) fn place(&self, vertex: DVec3) -> Option<DVec3> {
        // Up to this size, the squared area of a triangle cannot overflow.
        const FARTHEST: DVec3 = DVec3::splat(1e40);
        let position = self.frame.to_bake(vertex);
        position.abs().cmplt(FARTHEST).all().then(|| snap(position))
    }
}

/// Rounds to multiples of 2^-16 m, which removes the last-bit differences that a change of units
/// leaves.
fn snap(position: DVec3) -> DVec3 {
    // Doubles near this number are 2^-16 apart, so the addition does the rounding. Unlike
    // `round`, it is no library call on baseline x86-64, and it turns -0 into 0.
    const SHIFT: f64 = 1.5 * (1u64 << 36) as f64;
    (position + SHIFT) - SHIFT
}
