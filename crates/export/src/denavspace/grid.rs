//! A grid as navigation spaces of vertices and edges.

use navbake_model::{Join, NavMesh};

use super::{Records, divide};
use crate::geometry::weld_by;

const GRID_SPACE: u16 = 0;

/// Spaces share the vertices on their seams. A vertex with no edge is left out.
pub(super) fn spaces(mesh: &NavMesh) -> Vec<Vec<u8>> {
    let mut edges: Vec<[Join; 2]> = mesh.join_pairs().collect();
    // At worst, each edge brings two vertices of its own.
    let parts = divide(&mut edges, &|_| 2, &|edge| mesh.centre(edge[0].to));
    parts.into_iter().map(|edges| encode(mesh, edges)).collect()
}

fn encode(mesh: &NavMesh, edges: &[[Join; 2]]) -> Vec<u8> {
    let (vertices, numbers) = weld_by(edges.iter().flatten().map(|join| join.to), |&vertex| vertex);
    let record = |([back, onward], ends): (&[Join; 2], &[u32])| {
        [ends[0] as u16, ends[1] as u16, onward.area, back.area]
    };
    let vertices = vertices.into_iter().map(|vertex| mesh.centre(vertex)).collect();
    let edges = edges.iter().zip(numbers.chunks(2)).map(record).collect();
    Records { vertices, edges, ..Records::default() }.encode(GRID_SPACE)
}
