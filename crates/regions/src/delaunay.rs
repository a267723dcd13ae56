//! The constrained Delaunay triangulation of a region's contour.

use glam::{IVec3, Vec3Swizzles};
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::profile::BorderEdge;
use crate::triangles::{Across, HalfEdge, Triangles};

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Fills `out` with the triangles left of the border. None if the border crosses itself.
pub(crate) fn triangulate(border: &[BorderEdge], out: &mut Triangles) -> Option<()> {
    let key = |vertex: &IVec3| vertex.xz().to_array();
    out.vertices.clear();
    out.vertices.extend(border.iter().map(|edge| edge.ends[0]));
    // A contour can touch itself at a point.
    out.vertices.sort_unstable_by_key(|vertex| (key(vertex), vertex.y));
    out.vertices.dedup_by_key(|vertex| key(vertex));
    let index_of = |end: IVec3| out.vertices.partition_point(|vertex| key(vertex) < key(&end));
    let constraints: Vec<[usize; 2]> = border.iter().map(|edge| edge.ends.map(index_of)).collect();
    let cdt = build(&out.vertices, &constraints)?;

    let mut sides = vec![None; cdt.num_directed_edges()];
    let mut open = Vec::with_capacity(border.len());
    for (edge, ends) in border.iter().zip(&constraints) {
        let [from, to] = ends.map(FixedVertexHandle::from_index);
        let side = cdt.get_edge_from_neighbors(from, to)?.fix();
        let across = if edge.is_seam { Across::Seam } else { Across::Obstacle };
        if sides[side.index()].replace(across).is_some() {
            return None;
        }
        open.push(side);
    }
    collect_inside(&cdt, &sides, open, out)
}

fn build(vertices: &[IVec3], constraints: &[[usize; 2]]) -> Option<Cdt> {
    let origin = *vertices.first()?;
    let offsets = vertices.iter().map(|&vertex| (vertex - origin).as_dvec3());
    let points = offsets.map(|at| Point2::new(at.x, at.z));
    let mut crosses = constraints.iter().any(|[from, to]| from == to);
    if crosses {
        return None;
    }
    let cdt =
        Cdt::try_bulk_load_cdt(points.collect(), constraints.to_vec(), |_| crosses = true).ok()?;
    (!crosses).then_some(cdt)
}

/// Floods from the left of the border's edges. Reaching the right of one means that a ring is
/// turned inside out.
fn collect_inside(
    cdt: &Cdt,
    sides: &[Option<Across>],
    mut open: Vec<FixedDirectedEdgeHandle>,
    out: &mut Triangles,
) -> Option<()> {
    let mut numbers = vec![None; sides.len()];
    out.edges.clear();
    while let Some(first) = open.pop() {
        if numbers[first.index()].is_some() {
            continue;
        }
        for edge in cdt.directed_edge(first).face().as_inner()?.adjacent_edges() {
            let (number, twin) = (out.edges.len() as u32, edge.rev().fix());
            numbers[edge.index()] = Some(number);
            let across = match (sides[edge.index()], sides[twin.index()], numbers[twin.index()]) {
                (Some(border), None, _) => border,
                (_, Some(_), _) => return None,
                (None, None, Some(twin)) => {
                    out.edges[twin as usize].across = Across::Edge(number);
                    Across::Edge(twin)
                }
                (None, None, None) => {
                    open.push(twin);
                    // Set when the twin's triangle is reached.
                    Across::Obstacle
                }
            };
            let vertex = edge.from().index() as u32;
            out.edges.push(HalfEdge { vertex, across, is_crease: false });
        }
    }
    Some(())
}
