//! Lays two meshes over each other, by clipping their convex polygons in plan.

use std::collections::BTreeMap;

use navbake_geometry::tolerance::SLIVER_M2;
use navbake_geometry::{Bounds, convex};
use navbake_model::{DVec3, Frame, Locator, NavMesh};
use serde::Serialize;

use crate::Position;

/// Ground that moved up or down by less than this is the same ground.
const SAME_HEIGHT_M: f64 = 0.25;
/// Less than this is an outline that was simplified another way.
const LEAST_AREA_M2: f64 = 0.01;

/// A stretch of ground that only one of two meshes has.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Patch {
    /// Seen from above, in square metres.
    pub area_m2: f64,
    /// The middle of its largest fragment.
    pub position: Position,
}

/// Ground that is one island in the old mesh and one in the new.
pub(super) struct SharedGround {
    /// Old, then new.
    pub islands: [u32; 2],
    pub area_m2: f64,
    pub position: DVec3,
}

/// An area in plan, and its centroid.
#[derive(Clone, Copy)]
struct Fragment {
    area_m2: f64,
    centre: DVec3,
}

/// Where an old polygon and a new one are the same ground.
struct PolygonOverlap {
    polygons: [u32; 2],
    fragment: Fragment,
}

pub(super) struct Overlay<'a> {
    meshes: [&'a NavMesh; 2],
    overlaps: Vec<PolygonOverlap>,
}

impl<'a> Overlay<'a> {
    pub fn new(old: &'a NavMesh, new: &'a NavMesh) -> Self {
        let locator = Locator::new(new);
        let mut overlaps = Vec::new();
        for polygon in old.polygons() {
            let corners: Vec<DVec3> = old.corners(polygon).collect();
            let near = Bounds::of(old.triangles(polygon).flatten()).grown(DVec3::Y * SAME_HEIGHT_M);
            for other in locator.in_box(near.min, near.max) {
                let Some(fragment) = measure(&clip(&corners, new, other)) else { continue };
                let height = new.height_at(other, fragment.centre);
                if (height - old.height_at(polygon, fragment.centre)).abs() <= SAME_HEIGHT_M {
                    let fragment = Fragment { centre: fragment.centre.with_y(height), ..fragment };
                    overlaps.push(PolygonOverlap { polygons: [polygon, other], fragment });
                }
            }
        }
        Self { meshes: [old, new], overlaps }
    }

    /// What only the old mesh covers, and what only the new one does.
    pub fn unshared_ground(&self, frame: Frame) -> [Vec<Patch>; 2] {
        [0, 1].map(|side| patches(self.meshes[side], self.remainders(side), frame))
    }

    /// Largest first.
    pub fn places(&self) -> Vec<SharedGround> {
        let mut found: BTreeMap<[u32; 2], (f64, Fragment)> = BTreeMap::new();
        for PolygonOverlap { polygons, fragment } in &self.overlaps {
            let islands = [0, 1].map(|side| self.meshes[side].island(polygons[side]));
            let (area_m2, largest) = found.entry(islands).or_insert((0.0, *fragment));
            *area_m2 += fragment.area_m2;
            if fragment.area_m2 > largest.area_m2 {
                *largest = *fragment;
            }
        }
        let place = |(islands, (area_m2, it)): (_, (_, Fragment))| SharedGround {
            islands,
            area_m2,
            position: it.centre,
        };
        let mut places: Vec<SharedGround> = found.into_iter().map(place).collect();
        places.retain(|place| place.area_m2 >= LEAST_AREA_M2);
        places.sort_by(|a, b| b.area_m2.total_cmp(&a.area_m2));
        places
    }

    /// For each polygon of one mesh, what is left of it once the other's are taken away.
    fn remainders(&self, side: usize) -> Vec<Option<Fragment>> {
        let mesh = self.meshes[side];
        let whole = |polygon| measure(&mesh.corners(polygon).collect::<Vec<_>>());
        let mut remainders: Vec<Option<Fragment>> = mesh.polygons().map(whole).collect();
        for PolygonOverlap { polygons, fragment } in &self.overlaps {
            let remainder = &mut remainders[polygons[side] as usize];
            *remainder = remainder.and_then(|remainder| remainder.without(*fragment));
        }
        remainders
    }
}

impl Fragment {
    fn without(self, part: Self) -> Option<Self> {
        let area_m2 = self.area_m2 - part.area_m2;
        let centre = self.centre + (self.centre - part.centre) * (part.area_m2 / area_m2);
        (area_m2 > LEAST_AREA_M2 / 10.0).then_some(Self { area_m2, centre })
    }
}

/// Joins the remainders of neighbouring polygons.
fn patches(mesh: &NavMesh, mut remainders: Vec<Option<Fragment>>, frame: Frame) -> Vec<Patch> {
    let mut patches = Vec::new();
    for seed in mesh.polygons() {
        let fragments = super::take_joined(mesh, seed, &mut remainders);
        let area_m2: f64 = fragments.iter().map(|(_, fragment)| fragment.area_m2).sum();
        let largest = fragments.iter().max_by(|a, b| a.1.area_m2.total_cmp(&b.1.area_m2));
        if let Some(&(polygon, Fragment { centre, .. })) =
            largest.filter(|_| area_m2 >= LEAST_AREA_M2)
        {
            let position =
                Position::from_bake(centre.with_y(mesh.height_at(polygon, centre)), frame);
            patches.push(Patch { area_m2: (area_m2 * 100.0).round() / 100.0, position });
        }
    }
    patches.sort_by(|a, b| b.area_m2.total_cmp(&a.area_m2));
    patches
}

/// The part of a convex ring that lies over or under a polygon.
fn clip(ring: &[DVec3], mesh: &NavMesh, polygon: u32) -> Vec<DVec3> {
    mesh.sides(polygon).fold(ring.to_vec(), |ring, (side, _)| convex::left_part(&ring, side))
}

/// `None` if the ring has no area to speak of.
fn measure(ring: &[DVec3]) -> Option<Fragment> {
    let (&first, rest) = ring.split_first()?;
    let (mut area_m2, mut moment) = (0.0, DVec3::ZERO);
    for pair in rest.windows(2) {
        let (u, v) = (pair[0] - first, pair[1] - first);
        let area = u.cross(v).y / 2.0;
        (area_m2, moment) = (area_m2 + area, moment + (u + v) * (area / 3.0));
    }
    (area_m2 > SLIVER_M2).then(|| Fragment { area_m2, centre: first + moment / area_m2 })
}
