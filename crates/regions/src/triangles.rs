//! A triangulation of one region, as half-edges: edge `e` is a side of triangle `e / 3`.

use glam::{IVec2, IVec3, Vec3Swizzles};
use navbake_geometry::exact::turn;

/// What lies across an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Across {
    Edge(u32),
    Obstacle,
    Seam,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfEdge {
    /// The vertex that it starts at.
    pub vertex: u32,
    pub across: Across,
    /// Whether it was turned to follow the ground, and must not be turned back.
    pub is_crease: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Triangles {
    pub vertices: Vec<IVec3>,
    pub edges: Vec<HalfEdge>,
}

#[inline]
pub(crate) fn next(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

#[inline]
pub(crate) fn previous(edge: u32) -> u32 {
    next(next(edge))
}

impl Triangles {
    pub fn count(&self) -> u32 {
        self.edges.len() as u32 / 3
    }

    #[inline]
    pub fn edge(&self, edge: u32) -> HalfEdge {
        self.edges[edge as usize]
    }

    /// Where an edge starts.
    #[inline]
    pub fn start(&self, edge: u32) -> IVec3 {
        self.vertices[self.edge(edge).vertex as usize]
    }

    #[inline]
    pub fn twin(&self, edge: u32) -> Option<u32> {
        match self.edge(edge).across {
            Across::Edge(twin) => Some(twin),
            Across::Obstacle | Across::Seam => None,
        }
    }

    pub fn corners(&self, triangle: u32) -> [IVec3; 3] {
        [0, 1, 2].map(|k| self.start(3 * triangle + k))
    }

    pub fn all(&self) -> impl Iterator<Item = [IVec3; 3]> {
        (0..self.count()).map(|triangle| self.corners(triangle))
    }

    /// The two triangles that turning an edge would make, if both have an area.
    pub fn flipped(&self, edge: u32) -> Option<[[IVec3; 3]; 2]> {
        let twin = self.twin(edge)?;
        let [a, b, c, d] = [edge, twin, previous(edge), previous(twin)].map(|e| self.start(e));
        let triangles = [[c, a, d], [d, b, c]];
        triangles.iter().all(|[p, q, r]| turn(p.xz(), q.xz(), r.xz()) > 0).then_some(triangles)
    }

    /// Turns an inner edge to the other diagonal of its two triangles. The diagonal keeps its two
    /// numbers, and `edge` then starts at what was the far corner of its own triangle.
    pub fn flip(&mut self, edge: u32, twin: u32, is_crease: bool) {
        let [bc, ca, ad, db] =
            [next(edge), previous(edge), next(twin), previous(twin)].map(|e| self.edge(e));
        self.set(edge, HalfEdge { vertex: ca.vertex, across: Across::Edge(twin), is_crease });
        self.set(twin, HalfEdge { vertex: db.vertex, across: Across::Edge(edge), is_crease });
        self.set(next(edge), db);
        self.set(previous(edge), bc);
        self.set(next(twin), ca);
        self.set(previous(twin), ad);
    }

    /// Splits a triangle in three around a new vertex, and returns the edges that face it. If the
    /// vertex lies on a side, one of the three has no area until that side is flipped.
    pub fn split(&mut self, triangle: u32, at: IVec3) -> [u32; 3] {
        let centre = self.vertices.len() as u32;
        self.vertices.push(at);
        let sides = [0, 1, 2].map(|k| self.edge(3 * triangle + k));
        let firsts = [triangle, self.count(), self.count() + 1].map(|triangle| 3 * triangle);
        self.edges.extend([sides[0]; 6]);
        for (k, first) in firsts.into_iter().enumerate() {
            let spoke =
                |vertex, twin| HalfEdge { vertex, across: Across::Edge(twin), is_crease: false };
            self.set(first, HalfEdge { is_crease: false, ..sides[k] });
            self.edges[first as usize + 1] =
                spoke(sides[(k + 1) % 3].vertex, firsts[(k + 1) % 3] + 2);
            self.edges[first as usize + 2] = spoke(centre, firsts[(k + 2) % 3] + 1);
        }
        firsts
    }

    /// Splits an edge, and the triangles on both sides of it, at a new vertex.
    pub fn split_edge(&mut self, edge: u32, at: IVec3) {
        let (middle, twin) = (self.vertices.len() as u32, self.twin(edge));
        self.vertices.push(at);
        let rest = self.halve(edge, middle);
        if let Some(twin) = twin {
            let twin_rest = self.halve(twin, middle);
            for (one, other) in [(edge, twin_rest), (rest, twin)] {
                self.set(one, HalfEdge { across: Across::Edge(other), ..self.edge(one) });
            }
        }
    }

    /// Ends an edge at `middle`, and returns the rest of it, which is a side of a new triangle.
    fn halve(&mut self, edge: u32, middle: u32) -> u32 {
        let (rest, onward, far) =
            (self.edges.len() as u32, self.edge(next(edge)), self.edge(previous(edge)));
        self.edges.extend([HalfEdge { vertex: middle, ..self.edge(edge) }, onward, far]);
        self.set(rest + 1, onward);
        let spoke = HalfEdge { vertex: middle, across: Across::Edge(rest + 2), is_crease: false };
        self.set(next(edge), spoke);
        rest
    }

    pub fn set_crease(&mut self, edge: u32, is_crease: bool) {
        self.set(edge, HalfEdge { is_crease, ..self.edge(edge) });
    }

    /// Whether the corner across an edge lies inside the circle through the edge's own triangle.
    pub fn is_not_delaunay(&self, edge: u32, twin: u32) -> bool {
        let far: IVec2 = self.start(previous(twin)).xz();
        let [a, b, c] =
            [edge, next(edge), previous(edge)].map(|e| (self.start(e).xz() - far).as_i64vec2());
        a.length_squared() * b.perp_dot(c)
            + b.length_squared() * c.perp_dot(a)
            + c.length_squared() * a.perp_dot(b)
            > 0
    }

    fn set(&mut self, edge: u32, value: HalfEdge) {
        self.edges[edge as usize] = value;
        if let Across::Edge(twin) = value.across {
            let twin = &mut self.edges[twin as usize];
            (twin.across, twin.is_crease) = (Across::Edge(edge), value.is_crease);
        }
    }
}
