//! Positions relative to a polygon's edge.
//!
//! Links mostly start and end at an edge, and are wide along it. Of the three numbers that this
//! frame gives such a place or width, two are then near zero. All arithmetic wraps, so any vector
//! comes back exactly.

use navbake_model::{IVec3, NavMesh};

#[derive(Clone, Copy)]
pub(super) struct EdgeFrame {
    origin: IVec3,
    direction: IVec3,
    /// The horizontal axis that the edge runs furthest along: 0 for X or 2 for Z.
    major: usize,
}

impl EdgeFrame {
    /// The frame of the edge that starts at a polygon's `corner`, if both exist.
    pub fn new(mesh: &NavMesh, polygon: u32, corner: u32) -> Option<Self> {
        let ring = mesh.polygons().contains(&polygon).then(|| mesh.ring(polygon))?;
        let from = ring.get(corner as usize)?;
        let to = ring.get(corner as usize + 1).unwrap_or(&ring[0]);
        let [origin, end] = [from, to].map(|&vertex| mesh.vertices()[vertex as usize]);
        let direction = end - origin;
        let major = if direction.x.abs() >= direction.z.abs() { 0 } else { 2 };
        Some(Self { origin, direction, major })
    }

    /// Those of all of a polygon's edges.
    pub fn all(mesh: &NavMesh, polygon: u32) -> impl Iterator<Item = Self> {
        (0..).map_while(move |corner| Self::new(mesh, polygon, corner))
    }

    /// The edge from which `point` is cheapest to store: its first corner, and its frame.
    pub fn nearest(mesh: &NavMesh, polygon: u32, point: IVec3) -> (u32, Self) {
        let seen_from_point = |&vertex: &u32| {
            let offset = mesh.vertices()[vertex as usize].wrapping_sub(point);
            [offset.x as f32, offset.z as f32]
        };
        let ring = mesh.ring(polygon);
        let (mut best, mut end) = ((f32::INFINITY, 0), seen_from_point(&ring[0]));
        for (corner, start) in ring.iter().map(seen_from_point).enumerate().rev() {
            let size = stored_size(start, end);
            best = if size < best.0 { (size, corner as u32) } else { best };
            end = start;
        }
        (best.1, Self::new(mesh, polygon, best.1).expect("the corner is one of the polygon's"))
    }

    /// A vector as how far it goes along the edge, and how far aside from and above that it ends.
    pub fn split(&self, vector: IVec3) -> [i32; 3] {
        let along = vector[self.major].wrapping_mul(self.direction[self.major].signum());
        let miss = vector.wrapping_sub(self.follow(along));
        [along, miss[2 - self.major], miss.y]
    }

    pub fn join(&self, [along, aside, above]: [i32; 3]) -> IVec3 {
        let mut miss = IVec3::new(0, above, 0);
        miss[2 - self.major] = aside;
        self.follow(along).wrapping_add(miss)
    }

    pub fn split_point(&self, point: IVec3) -> [i32; 3] {
        self.split(point.wrapping_sub(self.origin))
    }

    pub fn join_point(&self, parts: [i32; 3]) -> IVec3 {
        self.origin.wrapping_add(self.join(parts))
    }

    /// The edge's direction, scaled to `along` steps on the major axis and rounded toward zero.
    fn follow(&self, along: i32) -> IVec3 {
        let length = i64::from(self.direction[self.major].abs());
        (self.direction.as_i64vec3() * i64::from(along) / length).as_ivec3()
    }
}

/// Roughly how far along an edge the origin lies, times how far aside. The bits that the two take
/// are the logarithm of this.
fn stored_size([ax, az]: [f32; 2], [bx, bz]: [f32; 2]) -> f32 {
    let aside = (ax * bz - az * bx).abs() / (bx - ax).abs().max((bz - az).abs());
    (aside + 1.0) * (ax.abs().max(az.abs()) + 1.0)
}
