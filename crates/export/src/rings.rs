//! Cuts polygons into pieces that engines accept, without changing their surface.

use navbake_model::{Layer, NavMesh, Space, turn};

use crate::geometry::is_planar;

/// An engine that knows only polygons was asked to take the named agent's grid or flight volume.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("agent {0:?} has a grid or a flight volume, and this format holds only a walk mesh")]
pub struct NotAMesh(String);

/// A layer's mesh, if its polygons are neighbours exactly where they share an edge.
pub(crate) fn walk_mesh(layer: &Layer) -> Result<&NavMesh, NotAMesh> {
    match layer.agent.space {
        Space::Mesh | Space::Side => Ok(&layer.mesh),
        _ => Err(NotAMesh(layer.agent.name.clone())),
    }
}

/// A polygon as convex rings of at most `most` corners. Every edge is kept, every ring has an
/// area, and the fans around the rings' first corners make up the polygon's surface.
pub(crate) fn split(mesh: &NavMesh, polygon: u32, most: usize) -> Vec<Vec<u32>> {
    let (mut open, mut done) = (vec![mesh.ring(polygon).to_vec()], Vec::new());
    while let Some(mut ring) = open.pop() {
        if ring.len() <= most {
            done.push(ring);
        } else if let Some(end) = diagonal(mesh, &ring, most) {
            open.push(ring[..1].iter().chain(&ring[end..]).copied().collect());
            open.push(ring[..=end].to_vec());
        } else {
            // The ring is a triangle with corners on its sides, so any fan of it is as good.
            ring.rotate_left(1);
            open.push(ring);
        }
    }
    done
}

/// A polygon as rings that run clockwise from above, and each lie in the plane of their first
/// three corners.
pub(crate) fn flat_clockwise(mesh: &NavMesh, polygon: u32, most: usize) -> Vec<Vec<u32>> {
    let mut pieces = split(mesh, polygon, if is_planar(mesh, polygon) { most } else { 3 });
    for ring in &mut pieces {
        ring.reverse();
        while !turns(mesh, [ring[2], ring[1], ring[0]]) {
            ring.rotate_left(1);
        }
    }
    pieces
}

/// The corner to join to the first: the one that cuts off the most that fits, if one does.
fn diagonal(mesh: &NavMesh, ring: &[u32], most: usize) -> Option<usize> {
    let last = ring.len() - 1;
    (2..most).rev().chain(most..last).find(|&end| {
        turns(mesh, [ring[0], ring[1], ring[end]]) && turns(mesh, [ring[0], ring[end], ring[last]])
    })
}

fn turns(mesh: &NavMesh, corners: [u32; 3]) -> bool {
    let [a, b, c] = corners.map(|vertex| mesh.vertices()[vertex as usize]);
    turn(a, b, c) > 0
}
