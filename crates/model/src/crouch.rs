//! The part of a mesh that needs crouching. It has islands of its own, so that the reachability
//! tables can tell who gets through.

use std::borrow::Cow;

use glam::DVec3;

use crate::NavMesh;

impl NavMesh {
    /// The same mesh, in which the polygons that `needs_crouch` accepts are too low to stand on.
    #[must_use]
    pub fn with_crouch(mut self, needs_crouch: impl FnMut(u32) -> bool) -> Self {
        let mut crouch: Vec<bool> = self.polygons().map(needs_crouch).collect();
        if !crouch.contains(&true) {
            crouch.clear();
        }
        if crouch == self.crouch {
            return self;
        }
        self.crouch = crouch;
        self.labelled()
    }

    /// Whether the body fits on a polygon only crouched.
    #[inline]
    pub fn needs_crouch(&self, polygon: u32) -> bool {
        self.crouch.get(polygon as usize) == Some(&true)
    }

    /// Whether any polygon needs crouching.
    pub fn has_crouch(&self) -> bool {
        !self.crouch.is_empty()
    }

    /// The same polygons, with islands that are all that walking joins, crouched or not.
    #[doc(hidden)]
    pub fn ignoring_crouch(&self) -> Cow<'_, Self> {
        if self.has_crouch() {
            Cow::Owned(self.clone().with_crouch(|_| false))
        } else {
            Cow::Borrowed(self)
        }
    }

    /// Like [`Self::sides`] for a body that stands, to which ground that needs crouching is a border.
    #[doc(hidden)]
    #[inline]
    pub fn standing_sides(&self, polygon: u32) -> impl Iterator<Item = ([DVec3; 2], Option<u32>)> {
        self.sides(polygon)
            .map(|(ends, across)| (ends, across.filter(|&it| !self.needs_crouch(it))))
    }

    /// The neighbours of which just one needs crouching, in both orders.
    pub(crate) fn crouch_openings(&self) -> impl Iterator<Item = [u32; 2]> {
        let low = (0..self.crouch.len() as u32).filter(|&polygon| self.needs_crouch(polygon));
        low.flat_map(|low| {
            let high = self.neighbors(low).filter(|&other| !self.needs_crouch(other));
            high.flat_map(move |high| [[low, high], [high, low]])
        })
    }
}
