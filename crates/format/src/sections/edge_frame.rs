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

    /// The edge whose line passes nearest to `point`: its first corner, and its frame.
    pub fn nearest(mesh: &NavMesh, polygon: u32, point: IVec3) -> (u32, Self) {
        let frames = (0..).map_while(|corner| Some((corner, Self::new(mesh, polygon, corner)?)));
        frames.min_by_key(|(_, frame)| frame.gap(point)).expect("the link's polygon exists")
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

    /// How far `point` lies aside, with a little for how far along, to choose among edges in line.
    fn gap(&self, point: IVec3) -> u64 {
        let (offset, direction) = ((point - self.origin).as_dvec3(), self.direction.as_dvec3());
        let aside = offset.cross(direction).y / direction[self.major];
        ((aside.abs() + 1.0) * (offset[self.major].abs() + 1.0)).to_bits()
    }
}
