//! Detour's detail mesh of one piece.

use navbake_geometry::{convex, flat};
use navbake_model::{DVec3, NavMesh};

use crate::geometry::weld;

/// Detour counts a piece's points and triangles in a byte each.
const MOST: usize = u8::MAX as usize;

pub(super) struct PieceDetail {
    /// Those after the piece's own corners.
    pub points: Vec<DVec3>,
    /// Three points, and two bits for each edge, set where it lies on the outline.
    pub triangles: Vec<[u8; 4]>,
}

impl PieceDetail {
    /// For the part of a polygon that has these corners. None if Detour cannot count so far.
    pub fn new(mesh: &NavMesh, polygon: u32, corners: &[DVec3]) -> Option<Self> {
        if mesh.detail(polygon).is_none() {
            let last = corners.len() as u8 - 1;
            let outline = |k: u8| u8::from(k == 2) | 0x04 | u8::from(k == last) << 4;
            let triangles = (2..=last).map(|k| [0, k - 1, k, outline(k)]).collect();
            return Some(Self { points: Vec::new(), triangles });
        }
        let fans = clipped(mesh, polygon, corners);
        let (mut points, numbers) = weld(corners.iter().chain(fans.as_flattened()).copied());
        (points.len().max(fans.len()) <= MOST && !fans.is_empty()).then_some(())?;
        let slack_m = 2.0 * mesh.lattice().horizontal_m;
        let is_outline = |ends: [u32; 2]| {
            let is_on = |side, end: u32| flat::left_of(side, points[end as usize]) <= slack_m;
            u8::from(convex::sides(corners).any(|side| ends.iter().all(|&end| is_on(side, end))))
        };
        let triangle = |&[a, b, c]: &[u32; 3]| {
            let outline = is_outline([a, b]) | is_outline([b, c]) << 2 | is_outline([c, a]) << 4;
            [a as u8, b as u8, c as u8, outline]
        };
        let triangles = numbers[corners.len()..].as_chunks().0.iter().map(triangle).collect();
        Some(Self { points: points.split_off(corners.len()), triangles })
    }
}

/// A polygon's triangles, cut along those sides of a piece that run through it.
fn clipped(mesh: &NavMesh, polygon: u32, corners: &[DVec3]) -> Vec<[DVec3; 3]> {
    let is_cut = |side: &[DVec3; 2]| mesh.sides(polygon).all(|(ends, _)| ends != *side);
    let cuts: Vec<_> = convex::sides(corners).filter(is_cut).collect();
    let fan = |triangle: [DVec3; 3]| {
        let ring = cuts.iter().fold(triangle.to_vec(), |ring, &cut| convex::left_part(&ring, cut));
        (2..ring.len()).map(move |k| [ring[0], ring[k - 1], ring[k]])
    };
    mesh.triangles(polygon).flat_map(fan).collect()
}
