//! Gives double-sided floors that are wound downward their upper side.
//!
//! A double-sided material hides from its author which way a face looks. Many exporters make every
//! material double-sided, though, and the underside of a solid must not become a floor. So an object is
//! split into patches whose faces agree about their outside, and only a patch that looks inward or
//! down as a whole gets backs. Its fronts stay, since it may as well be a ceiling.

use std::ops::Range;

use glam::DVec3;
use navbake_geometry::{Bounds, triangle};
use rustc_hash::FxHashMap;

use crate::level::corners;
use crate::names::Part;
use crate::read::error::FileProblem;
use crate::read::memory::{ensure_memory, reserve};
use crate::read::shells::{
    LOWEST_ROOM_M, VOLUME_NOISE_M3, closed_runs, edge_hash, point_hash, volume_under,
};
use crate::read::soup::Soup;

/// Bytes that the search takes for a triangle, at most.
const SEARCH_BYTES: u64 = 256;

/// The parts of one copy of a mesh, which are the last of the soup.
pub(super) struct Placed<'a> {
    /// For each of the parts.
    pub is_double_sided: &'a [bool],
    pub is_mirrored: bool,
}

pub(super) fn add_missing_backs(soup: &mut Soup, object: &Placed) -> Result<(), FileProblem> {
    let first_part = soup.parts.len() - object.is_double_sided.len();
    let first = soup.parts[first_part].triangles.start as usize;
    let (vertices, triangles) = (&soup.vertices[..], &soup.triangles[first..]);
    if !triangles.iter().any(|&it| triangle::normal(corners(vertices, it)).y < 0.0) {
        return Ok(());
    }
    ensure_memory(triangles.len() as u64 * SEARCH_BYTES)?;
    let is_turned = turned_triangles(vertices, triangles, object.is_mirrored);
    reserve(&mut soup.triangles, is_turned.iter().filter(|&&is_turned| is_turned).count())?;
    for (part, _) in (first_part..).zip(object.is_double_sided).filter(|(_, is_so)| **is_so) {
        let first_back = soup.triangles.len() as u32;
        for index in soup.parts[part].triangles().filter(|&it| is_turned[it as usize - first]) {
            let [a, b, c] = soup.triangles[index as usize];
            soup.triangles.push([c, b, a]);
        }
        let triangles = first_back..soup.triangles.len() as u32;
        if !triangles.is_empty() {
            reserve(&mut soup.parts, 1)?;
            soup.parts.push(Part { triangles, names: soup.parts[part].names.clone() });
        }
    }
    Ok(())
}

/// For each triangle, whether its patch looks inward or down.
fn turned_triangles(vertices: &[DVec3], triangles: &[[u32; 3]], is_mirrored: bool) -> Vec<bool> {
    let patches = patches(vertices, triangles);
    let mut members: Vec<usize> = (0..triangles.len()).collect();
    members.sort_by_key(|&index| patches[index]);
    let mut is_turned = vec![false; triangles.len()];
    for patch in members.chunk_by(|&a, &b| patches[a] == patches[b]) {
        let faces = patch.iter().map(|&index| corners(vertices, triangles[index]));
        // A room is hardly ever mirrored, whereas that is how solids come to be inside out.
        if looks_in_or_down(faces.clone()) && (is_mirrored || !is_room(faces)) {
            patch.iter().for_each(|&index| is_turned[index] = true);
        }
    }
    is_turned
}

/// Whether the volume between the faces and a plane below them all is negative.
fn looks_in_or_down(faces: impl Iterator<Item = [DVec3; 3]> + Clone) -> bool {
    let base_m = Bounds::of(faces.clone().flatten()).min.y - 1.0;
    faces.map(|face| volume_under(face, base_m)).sum::<f64>() < -VOLUME_NOISE_M3
}

/// Whether faces that look inward have a floor of their own, and room to stand on it.
fn is_room(faces: impl Iterator<Item = [DVec3; 3]> + Clone) -> bool {
    let seen_from_above = faces.clone().map(|face| triangle::normal(face).y / 2.0);
    let floor_m2: f64 = seen_from_above.clone().map(|area| area.max(0.0)).sum();
    let ceiling_m2 = floor_m2 - seen_from_above.sum::<f64>();
    let base_m = Bounds::of(faces.clone().flatten()).min.y;
    let hollow_m3 = -faces.map(|face| volume_under(face, base_m)).sum::<f64>();
    2.0 * floor_m2 > ceiling_m2 && hollow_m3 >= LOWEST_ROOM_M * floor_m2
}

/// For each triangle, one that stands for its patch. A closed surface is a patch of its own. Other
/// triangles are joined where they run along one edge in opposite directions.
fn patches(vertices: &[DVec3], triangles: &[[u32; 3]]) -> Vec<usize> {
    let mut leaders: Vec<usize> = (0..triangles.len()).collect();
    let mut is_closed = vec![false; triangles.len()];
    for Range { start, end } in closed_runs(vertices, triangles) {
        leaders[start..end].fill(start);
        is_closed[start..end].fill(true);
    }
    let mut unmatched = FxHashMap::default();
    for (index, &triangle) in triangles.iter().enumerate().filter(|it| !is_closed[it.0]) {
        let [a, b, c] = corners(vertices, triangle).map(point_hash);
        for edge in [[a, b], [b, c], [c, a]].map(edge_hash) {
            if let Some(other) = unmatched.remove(&edge.wrapping_neg()) {
                let [ours, theirs] = [index, other].map(|it| leader(&mut leaders, it));
                leaders[ours.max(theirs)] = ours.min(theirs);
            } else {
                unmatched.insert(edge, index);
            }
        }
    }
    (0..triangles.len()).map(|index| leader(&mut leaders, index)).collect()
}

/// The root in a union-find forest, with path halving.
fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}
