//! Exits: the links, or strips of them, that lead out of a cell.

use glam::DVec3;
use navbake_geometry::Interval;
use navbake_model::{Link, Motion};

use super::{Part, PartId};
use crate::profile::Price;

/// The whole width of a link.
pub(super) const EVERY_SHIFT: Interval = Interval::new(-1.0, 1.0);

/// A link, or a strip of a wide one, that leads from one cell to one other at one price.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exit {
    pub part: PartId,
    pub link: u32,
    pub to: u32,
    /// The multiples of the link's half width by which it may be moved.
    pub shifts: Interval,
    /// What open blockers do to its cost.
    pub surcharge: Price,
}

/// An exit that is a whole link of its cell's own part, at the usual price.
#[derive(Clone, Copy, Debug)]
pub(super) struct BriefExit {
    pub link: u32,
    pub to: u32,
}

impl Exit {
    pub(super) fn in_brief(&self, own: PartId) -> Option<BriefExit> {
        let Self { part, link, to, shifts, surcharge } = *self;
        (part == own && shifts == EVERY_SHIFT && surcharge == Price::PLAIN)
            .then_some(BriefExit { link, to })
    }
}

impl BriefExit {
    #[inline(always)]
    pub fn in_full(self, part: PartId) -> Exit {
        Exit { part, link: self.link, to: self.to, shifts: EVERY_SHIFT, surcharge: Price::PLAIN }
    }
}

/// Where a link lies in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedLink {
    pub start: DVec3,
    pub end: DVec3,
    pub half_width: DVec3,
}

impl PlacedLink {
    pub fn new(part: &Part, link: &Link) -> Self {
        let half_width = part.pose.turn(part.map.mesh().lattice().to_metres(link.half_width));
        Self { start: part.point(link.start), end: part.point(link.end()), half_width }
    }
}

/// A leg as straight pieces of about `chord_m`.
pub(crate) fn chords(leg: Motion, chord_m: f64) -> impl Iterator<Item = [DVec3; 2]> {
    // Pieces grow longer on an absurdly long leg, which only makes blockers seem a little larger.
    const MOST: f64 = 10_000.0;
    let top_speed = leg.velocity.length().max(leg.velocity_at(leg.duration).length());
    let count = (top_speed * leg.duration / chord_m).ceil().clamp(1.0, MOST);
    let at = move |k: u32| leg.position_at(leg.duration * f64::from(k) / count);
    (0..count as u32).map(move |k| [at(k), at(k + 1)])
}
