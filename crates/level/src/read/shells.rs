//! Finds the closed surfaces in a list of triangles, in one pass and without welding any vertex.
//!
//! Each edge has a hash of the positions of its ends, which changes its sign when the edge is
//! reversed. A closed surface runs along every edge once in each direction, so its hashes add up to
//! zero. Where the running sum comes back to an earlier value, the triangles in between are therefore
//! closed. This keeps apart solids that touch, as welding would not. Solids whose faces are mixed in
//! the file are found as one.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::level::corners;

/// A hollow lower than this, in metres, is no room, but a slab with its faces on the inside.
pub(crate) const LOWEST_ROOM_M: f64 = 1.5;

/// The runs of `triangles` that are closed, in ascending order.
pub(crate) fn closed_runs(vertices: &[DVec3], triangles: &[[u32; 3]]) -> Vec<Range<usize>> {
    /// With no more than this many, the table stays in the processor's cache.
    const REMEMBERED_STARTS: usize = 1 << 13;
    // The running sum at each place where a surface may start.
    let mut starts = FxHashMap::default();
    // The sum is 0 at `open`, where the last closed run ended.
    let (mut runs, mut open, mut sum) = (Vec::new(), 0, 0u64);
    for (index, &triangle) in triangles.iter().enumerate() {
        let [a, b, c] = corners(vertices, triangle).map(point_hash);
        sum = [[a, b], [b, c], [c, a]].map(edge_hash).into_iter().fold(sum, u64::wrapping_add);
        let next = index + 1;
        // A surface ends only where the next triangle does not hang on to this one by an edge.
        let shared = |other: &[u32; 3]| other.iter().filter(|it| triangle.contains(it)).count();
        if sum != 0 && triangles.get(next).is_some_and(|other| shared(other) > 1) {
            continue;
        }
        let start = match sum {
            0 => Some(open),
            _ => starts.insert(sum, next).filter(|&start| start > open),
        };
        if let Some(start) = start {
            runs.push(start..next);
            (open, sum) = (next, 0);
        }
        if starts.len() >= REMEMBERED_STARTS {
            starts.clear();
        }
    }
    runs
}

/// Equal positions have equal hashes, since reading has rounded them.
#[inline(always)]
pub(crate) fn point_hash(point: DVec3) -> u64 {
    let mix = |hash: u64, coordinate: f64| {
        let product = u128::from(hash ^ coordinate.to_bits()) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    point.to_array().into_iter().fold(0x243f_6a88_85a3_08d3, mix)
}

/// The reversed edge has the negative of this hash.
#[inline(always)]
pub(crate) fn edge_hash([from, to]: [u64; 2]) -> u64 {
    from.wrapping_mul(to.rotate_left(32)).wrapping_sub(to.wrapping_mul(from.rotate_left(32)))
}

/// The volume between a triangle and the height `base_m`, in cubic metres. It counts as positive under
/// a face that looks up, so over a closed surface it adds up to the volume inside.
#[inline(always)]
pub(crate) fn volume_under([a, b, c]: [DVec3; 3], base_m: f64) -> f64 {
    (b - a).cross(c - a).y / 2.0 * ((a.y + b.y + c.y) / 3.0 - base_m)
}

/// In cubic metres. The volume of a sheet comes out as zero, give or take less than this.
pub(crate) const VOLUME_NOISE_M3: f64 = 1e-3;
