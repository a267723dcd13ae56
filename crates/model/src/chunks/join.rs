//! From all the chunks of a layer to the whole.

use glam::IVec3;
use navbake_geometry::internal::UnionFind;

use super::{Chunk, SeamKey};
use crate::internal::MeshStances;
use crate::{Layer, Link, MeshError, NavMesh, Rings};

/// Why chunks make no layer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JoinError {
    /// This chunk has a seam that its neighbour lacks.
    #[error("a seam of chunk {0} has no twin in the chunk beyond it")]
    LoneSeam(u32),
    /// The joined polygons are no valid mesh.
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

/// Gives an empty layer the mesh and the links of its chunks, whose departures must all name polygons
/// that exist.
pub fn join(layer: &mut Layer, chunks: Vec<Chunk>) -> Result<(), JoinError> {
    let meshes = || chunks.iter().map(|chunk| &chunk.layer.mesh);
    let vertices: Vec<IVec3> = meshes().flat_map(NavMesh::vertices).copied().collect();
    let first_vertices = running_sums(meshes().map(|mesh| mesh.vertices().len()));
    let mut welder = Welder::default();
    (0..).zip(&chunks).for_each(|(number, chunk)| welder.add(number, chunk));
    let same = welder.finish()?;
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

/// Finds the vertices that seams make the same. They are counted over all chunks, in the order of those.
#[derive(Default)]
pub struct Welder {
    seams: Vec<(SeamKey, u32, [u32; 2])>,
    vertex_count: u32,
}

impl Welder {
    /// Takes note of the next chunk.
    pub fn add(&mut self, number: u32, Chunk { layer, border }: &Chunk) {
        for seam in &border.seams {
            let ends = seam.ends(number, layer).map(|it| self.vertex_count + it);
            self.seams.push((seam.key(number, layer), number, ends));
        }
        self.vertex_count += layer.mesh.vertices().len() as u32;
    }

    /// For each vertex, the first one that it is the same as.
    pub fn finish(mut self) -> Result<Vec<u32>, JoinError> {
        self.seams.sort_unstable();
        let mut same = UnionFind::new(self.vertex_count as usize);
        for twins in self.seams.chunk_by(|a, b| a.0 == b.0) {
            let [(_, chunk, ends), (_, other, other_ends)] = *twins else {
                return Err(JoinError::LoneSeam(twins[0].1));
            };
            if chunk == other {
                return Err(JoinError::LoneSeam(chunk));
            }
            ends.into_iter().zip(other_ends).for_each(|(end, twin)| same.unite(end, twin));
        }
        Ok(same.into_roots())
    }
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
