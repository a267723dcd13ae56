//! From all the chunks of a layer to the whole.

use glam::IVec3;

use super::{Chunk, SeamKey};
use crate::{Layer, Link, MeshError, NavMesh, Rings};

/// Why chunks make no layer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JoinError {
    #[error("a seam of chunk {0} has no twin in the chunk beyond it")]
    LoneSeam(u32),
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

/// Gives an empty layer the mesh and the links of its chunks, whose departures must all name polygons
/// that exist.
pub fn join(layer: &mut Layer, chunks: Vec<Chunk>) -> Result<(), JoinError> {
    let meshes = || chunks.iter().map(|chunk| &chunk.layer.mesh);
    let vertices: Vec<IVec3> = meshes().flat_map(NavMesh::vertices).copied().collect();
    let first_vertices = running_sums(meshes().map(|mesh| mesh.vertices().len()));
    let same = weld(&chunks, &first_vertices, vertices.len())?;
    let mut rings = Rings::default();
    for (mesh, first) in meshes().zip(&first_vertices) {
        mesh.polygons()
            .for_each(|it| mesh.copy_ring(it, |v| same[(first + v) as usize], &mut rings));
    }
    let polygons = || meshes().flat_map(|mesh| mesh.polygons().map(move |it| (mesh, it)));
    let details = polygons().map(|(mesh, polygon)| mesh.detail(polygon).cloned()).collect();
    let mut stances = polygons().map(|(mesh, polygon)| mesh.stance(polygon));
    layer.mesh = NavMesh::new(layer.mesh.lattice(), &vertices, rings)?
        .with_detail(details)?
        .with_stances(move |_, upright| stances.next().unwrap_or(upright));
    layer.links = links(chunks);
    Ok(())
}

/// For each count, the sum of those before it.
fn running_sums(counts: impl Iterator<Item = usize>) -> Vec<u32> {
    counts.scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count as u32))).collect()
}

/// For each vertex of every chunk, the first one that seams make it the same as.
fn weld(chunks: &[Chunk], first_vertices: &[u32], count: usize) -> Result<Vec<u32>, JoinError> {
    let mut seams: Vec<(SeamKey, u32, [u32; 2])> = Vec::new();
    for ((number, Chunk { layer, border }), first) in (0..).zip(chunks).zip(first_vertices) {
        for seam in &border.seams {
            seams.push((
                seam.key(number, layer),
                number,
                seam.ends(number, layer).map(|it| first + it),
            ));
        }
    }
    seams.sort_unstable();
    let mut same: Vec<u32> = (0..count as u32).collect();
    for twins in seams.chunk_by(|a, b| a.0 == b.0) {
        let [(_, chunk, ends), (_, other, other_ends)] = *twins else {
            return Err(JoinError::LoneSeam(twins[0].1));
        };
        if chunk == other {
            return Err(JoinError::LoneSeam(chunk));
        }
        for (end, other_end) in ends.into_iter().zip(other_ends) {
            let [a, b] = [end, other_end].map(|it| root(&mut same, it));
            same[a.max(b) as usize] = a.min(b);
        }
    }
    // A vertex points at an earlier one, which already points at its root.
    (0..count).for_each(|vertex| same[vertex] = same[same[vertex] as usize]);
    Ok(same)
}

fn root(same: &mut [u32], mut vertex: u32) -> u32 {
    while same[vertex as usize] != vertex {
        same[vertex as usize] = same[same[vertex as usize] as usize];
        vertex = same[vertex as usize];
    }
    vertex
}

fn links(chunks: Vec<Chunk>) -> Vec<Link> {
    let firsts = running_sums(chunks.iter().map(|chunk| chunk.layer.mesh.polygon_count()));
    let mut links = Vec::with_capacity(chunks.iter().map(|chunk| chunk.layer.links.len()).sum());
    for (Chunk { layer, border }, first) in chunks.into_iter().zip(&firsts) {
        for (index, link) in (0..).zip(layer.links) {
            let abroad = border.departure(index).map(|it| firsts[it.chunk as usize] + it.polygon);
            links.push(Link {
                from: first + link.from,
                to: abroad.unwrap_or(first + link.to),
                ..link
            });
        }
    }
    links
}
