//! Faces of any shape into triangles.
//!
//! A face becomes a fan from its first corner, as renderers draw it, unless a triangle of that fan
//! would face backwards. Then it is concave, and its ears are clipped in the plane of its mean
//! normal. The result depends on nothing but the positions of the face's own corners.

use earcut::Earcut;
use glam::DVec3;

use crate::read::soup::{has_area, normal_of};

/// Collects the triangles of faces, without those that have no area.
pub(crate) struct Triangulator<'a> {
    vertices: &'a [DVec3],
    /// Room for two fewer than each face has corners.
    triangles: &'a mut [[u32; 3]],
    pub count: usize,
    earcut: Earcut<f64>,
}

impl<'a> Triangulator<'a> {
    pub fn new(vertices: &'a [DVec3], triangles: &'a mut [[u32; 3]]) -> Self {
        Self { vertices, triangles, count: 0, earcut: Earcut::new() }
    }

    /// Adds a face of three or more corners.
    pub fn add_face(&mut self, corners: &[u32]) {
        if let &[a, b, c] = corners {
            return self.add_triangle([a, b, c]);
        }
        let fan = || corners[1..].windows(2).map(|edge| [corners[0], edge[0], edge[1]]);
        let normal: DVec3 = fan().map(|triangle| normal_of(self.vertices, triangle)).sum();
        if fan().all(|triangle| normal_of(self.vertices, triangle).dot(normal) >= 0.0) {
            fan().for_each(|triangle| self.add_triangle(triangle));
        } else {
            self.clip_ears(corners, normal.normalize());
        }
    }

    #[inline(always)]
    pub fn add_triangle(&mut self, triangle: [u32; 3]) {
        if has_area(self.vertices, triangle) {
            self.triangles[self.count] = triangle;
            self.count += 1;
        }
    }

    fn clip_ears(&mut self, corners: &[u32], normal: DVec3) {
        let (across, along) = normal.any_orthonormal_pair();
        let origin = self.vertices[corners[0] as usize];
        let offsets = corners.iter().map(|&corner| self.vertices[corner as usize] - origin);
        let outline = offsets.map(|offset| [offset.dot(across), offset.dot(along)]);
        let mut ears: Vec<u32> = Vec::new();
        self.earcut.earcut(outline, &[], &mut ears);
        for ear in ears.as_chunks::<3>().0.iter().take(corners.len() - 2) {
            self.add_triangle(ear.map(|corner| corners[corner as usize]));
        }
    }
}
