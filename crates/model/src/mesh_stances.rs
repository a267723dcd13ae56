//! The stance that each polygon of a mesh needs.

use std::borrow::Cow;

use easy_ext::ext;
use glam::DVec3;

use crate::NavMesh;
use crate::internal::Stance;
use crate::stance::unless_upright;

impl NavMesh {
    /// The same mesh, in which the polygons that `needs_crouch` accepts are too low to stand on.
    #[must_use]
    pub fn with_crouch(self, mut needs_crouch: impl FnMut(u32) -> bool) -> Self {
        self.with_stances(|polygon, stance| Stance { crouches: needs_crouch(polygon), ..stance })
    }

    /// The same mesh, in which the polygons that `needs_swim` accepts lie under deep water.
    #[must_use]
    pub fn with_swim(self, mut needs_swim: impl FnMut(u32) -> bool) -> Self {
        self.with_stances(|polygon, stance| Stance { swims: needs_swim(polygon), ..stance })
    }

    /// Whether the body fits on a polygon only crouched.
    #[inline]
    pub fn needs_crouch(&self, polygon: u32) -> bool {
        self.stance(polygon).crouches
    }

    /// Whether the water over a polygon is too deep to wade.
    #[inline]
    pub fn needs_swim(&self, polygon: u32) -> bool {
        self.stance(polygon).swims
    }

    /// Whether any polygon needs crouching.
    pub fn has_crouch(&self) -> bool {
        self.any_stance.crouches
    }

    /// Whether any polygon needs swimming.
    pub fn has_swim(&self) -> bool {
        self.any_stance.swims
    }
}

/// Crouching and swimming together, as the stance that a polygon needs.
#[ext(MeshStances)]
pub impl NavMesh {
    /// The same mesh, with each polygon's stance changed.
    fn with_stances(mut self, mut change: impl FnMut(u32, Stance) -> Stance) -> Self {
        let stances = unless_upright(self.polygons().map(|it| change(it, self.stance(it))));
        if stances == self.stances {
            return self;
        }
        self.stances = stances;
        self.labelled()
    }

    /// The stance that a polygon needs.
    #[inline]
    fn stance(&self, polygon: u32) -> Stance {
        self.stances.get(polygon as usize).copied().unwrap_or_default()
    }

    /// Whether a polygon needs neither crouching nor swimming.
    #[inline]
    fn is_upright(&self, polygon: u32) -> bool {
        self.stance(polygon) == Stance::UPRIGHT
    }

    /// Whether any polygon needs crouching or swimming.
    fn has_stances(&self) -> bool {
        !self.stances.is_empty()
    }

    /// The same polygons, with islands that are all that the ground joins, in any stance.
    fn ignoring_stances(&self) -> Cow<'_, NavMesh> {
        if self.has_stances() {
            Cow::Owned(self.clone().with_stances(|_, _| Stance::UPRIGHT))
        } else {
            Cow::Borrowed(self)
        }
    }

    /// Like [`NavMesh::sides`] for a body that stands, to which all other ground is a border.
    #[inline]
    fn standing_sides(&self, polygon: u32) -> impl Iterator<Item = ([DVec3; 2], Option<u32>)> {
        self.sides(polygon).map(|(ends, across)| (ends, across.filter(|&it| self.is_upright(it))))
    }

    /// The neighbours whose stances differ, in both orders.
    fn stance_changes(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..self.stances.len() as u32).flat_map(move |from| {
            let others =
                self.neighbors(from).filter(move |&to| self.stance(to) != self.stance(from));
            others.map(move |to| [from, to])
        })
    }
}
