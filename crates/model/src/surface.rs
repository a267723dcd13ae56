//! The surface of a mesh's polygons: a [`Detail`] where there is one, and otherwise a fan.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DVec3, IVec3, Vec3Swizzles};
use navbake_geometry::{flat::cross, triangle};

use crate::internal::MeshStances;
use crate::{Detail, MeshError, NavMesh, Rings, turn};

/// How far aside from its edge a point of a rim may lie, in lattice steps.
const RIM_SLACK_STEPS: f64 = 1.0;

impl NavMesh {
    /// The same mesh with a detail mesh or none for each polygon. Two neighbours must have the same
    /// points along the edge that they share.
    pub fn with_detail(mut self, details: Vec<Option<Detail>>) -> Result<Self, MeshError> {
        self.details.clear();
        if details.iter().all(Option::is_none) {
            return Ok(self);
        }
        self.details.extend(details.into_iter().map(|detail| detail.map(Arc::new)));
        self.details.resize(self.polygon_count(), None);
        let mut shared = Vec::new();
        for polygon in self.polygons().filter(|&it| self.detail(it).is_some()) {
            self.fits_rim(polygon).then_some(()).ok_or(MeshError::Detail(polygon))?;
            let edges = self.edges(polygon).zip(self.edge_points(polygon));
            let bent = edges.filter(|((_, across), points)| across.is_some() && !points.is_empty());
            shared
                .extend(bent.map(|(([a, b], _), points)| ([a.min(b), a.max(b)], polygon, points)));
        }
        shared.sort_unstable_by_key(|edge| (edge.0, edge.1));
        let is_torn = |sides: &&[(_, u32, &[IVec3])]| !matches!(sides, [one, other] if one.2.iter().eq(other.2.iter().rev()));
        let torn = shared.chunk_by(|a, b| a.0 == b.0).find(is_torn).map(|sides| sides[0].1);
        torn.map_or(Ok(self), |polygon| Err(MeshError::Detail(polygon)))
    }

    /// A polygon's detail mesh, unless its surface is the fan around its first corner.
    #[inline]
    pub fn detail(&self, polygon: u32) -> Option<&Detail> {
        self.details.get(polygon as usize)?.as_deref()
    }

    /// Whether any polygon has a detail mesh.
    pub fn has_detail(&self) -> bool {
        !self.details.is_empty()
    }

    /// Every point of a polygon's surface, in lattice steps.
    pub fn surface_points(&self, polygon: u32) -> impl Iterator<Item = IVec3> + '_ {
        let (ring, points) = match self.detail(polygon) {
            Some(detail) => (&[][..], detail.points()),
            None => (self.ring(polygon), &[][..]),
        };
        ring.iter().map(|&it| self.vertices()[it as usize]).chain(points.iter().copied())
    }

    /// For each of a polygon's edges, the points of the surface between its ends, in lattice steps.
    pub fn edge_points(&self, polygon: u32) -> impl Iterator<Item = &[IVec3]> {
        let mut rest = self.detail(polygon).map_or(&[][..], Detail::rim);
        self.edges(polygon).map(move |([_, end], _)| {
            let (end, onward) = (self.vertices()[end as usize], rest.get(1..).unwrap_or_default());
            let points;
            (points, rest) = onward.split_at(onward.iter().take_while(|&&it| it != end).count());
            points
        })
    }

    /// Like [`Self::sides`], in pieces that follow the surface.
    pub fn surface_sides(&self, polygon: u32) -> impl Iterator<Item = ([DVec3; 2], Option<u32>)> {
        let edges = self.sides(polygon).zip(self.edge_points(polygon));
        edges.flat_map(move |(([mut from, end], across), points)| {
            let onward = points.iter().map(|&it| self.lattice().to_metres(it)).chain([end]);
            onward.map(move |to| ([std::mem::replace(&mut from, to), to], across))
        })
    }

    /// A polygon's surface in metres, without the triangles that have no area seen from above.
    pub fn triangles(&self, polygon: u32) -> impl Iterator<Item = [DVec3; 3]> + '_ {
        let (ring, detail) = (self.ring(polygon), self.detail(polygon));
        let corners = move |k: usize| match detail {
            Some(detail) => detail.triangles()[k].map(|it| detail.points()[it as usize]),
            None => [ring[0], ring[k + 1], ring[k + 2]].map(|it| self.vertices()[it as usize]),
        };
        let all = (0..detail.map_or(ring.len() - 2, |it| it.triangles().len())).map(corners);
        let with_area = all.filter(|&[a, b, c]| turn(a, b, c) > 0);
        with_area.map(|corners| corners.map(|corner| self.lattice().to_metres(corner)))
    }

    /// The area of a polygon's surface, in square metres.
    pub fn area_m2(&self, polygon: u32) -> f64 {
        self.triangles(polygon).map(|it| triangle::normal(it).length() / 2.0).sum()
    }

    /// A point inside a polygon and on its surface.
    pub fn centre(&self, polygon: u32) -> DVec3 {
        let mean = self.corners(polygon).sum::<DVec3>() / self.ring(polygon).len() as f64;
        mean.with_y(self.height_at(polygon, mean))
    }

    /// The height of a polygon's surface above or below `position`, in metres. Just outside the
    /// polygon it is the height of the nearby border.
    pub fn height_at(&self, polygon: u32, position: DVec3) -> f64 {
        if let Some(height) = self.detail(polygon).and_then(|it| self.height_within(it, position)) {
            return height;
        }
        let mut best = (f64::NEG_INFINITY, position.y);
        for corners @ [a, b, c] in self.triangles(polygon) {
            // Taken from the sides, which rounds a grid's heights as in released files.
            let weights =
                DVec3::from([[b, c], [c, a], [a, b]].map(|[p, q]| cross(q - p, position - p)));
            let depth = weights.min_element() / weights.element_sum();
            if depth > best.0 {
                best = (depth, triangle::weighted_height(corners, weights.max(DVec3::ZERO)));
            }
            if depth >= 0.0 {
                break;
            }
        }
        best.1
    }

    /// The height of the triangle that holds a position. Most are ruled out by their boxes, in steps.
    fn height_within(&self, detail: &Detail, position: DVec3) -> Option<f64> {
        let near = self.lattice().nearest(position).xz();
        detail.triangles().iter().find_map(|triangle| {
            let point = |k: usize| detail.points()[triangle[k] as usize];
            let (a, b, c) = (point(0), point(1), point(2));
            // A sign bit is set on each axis along which all three lie to one side.
            let [p, q, r] = [a.xz(), b.xz(), c.xz()];
            let below = p.wrapping_sub(near) & q.wrapping_sub(near) & r.wrapping_sub(near);
            let above = near.wrapping_sub(p) & near.wrapping_sub(q) & near.wrapping_sub(r);
            ((below.x | below.y | above.x | above.y) >= 0).then_some(())?;
            let metres = |point| self.lattice().to_metres(point);
            triangle::height_at([metres(a), metres(b), metres(c)], position.xz())
        })
    }

    /// The same ground with no detail meshes: each of their triangles is a polygon in its turn.
    pub fn faceted(&self) -> Cow<'_, Self> {
        if !self.has_detail() {
            return Cow::Borrowed(self);
        }
        let (mut vertices, mut rings) = (self.vertices().to_vec(), Rings::default());
        let (mut on_edges, mut stances) = (BTreeMap::new(), Vec::new());
        for polygon in self.polygons() {
            let corners = self.number_surface(polygon, &mut vertices, &mut on_edges);
            let (area, stance) = (self.area_type(polygon), self.stance(polygon));
            let Some(detail) = self.detail(polygon) else {
                rings.push_typed(corners, area);
                stances.push(stance);
                continue;
            };
            for &[a, b, c] in detail.triangles() {
                let corner = |[from, to]: [usize; 2]| {
                    let is_on_rim =
                        from < detail.rim().len() && (from + 1) % detail.rim().len() == to;
                    (corners[from].0, if is_on_rim { corners[from].1 } else { 0 })
                };
                let edges = [[a, b], [b, c], [c, a]].map(|edge| edge.map(|it| it as usize));
                rings.push_typed(edges.map(corner), area);
                stances.push(stance);
            }
        }
        // It fails only for polygons that overlap, which no bake makes.
        Self::new(self.lattice(), &vertices, rings).map_or(Cow::Borrowed(self), |mesh| {
            Cow::Owned(mesh.with_stances(|facet, _| stances[facet as usize]))
        })
    }

    /// The vertex of each point of a polygon's surface, and the type of the edge that it lies on.
    fn number_surface(
        &self,
        polygon: u32,
        vertices: &mut Vec<IVec3>,
        on_edges: &mut BTreeMap<([u32; 2], [i32; 3]), u32>,
    ) -> Vec<(u32, u8)> {
        let mut add = |point: IVec3| {
            vertices.push(point);
            vertices.len() as u32 - 1
        };
        let mut numbers = Vec::new();
        let edges =
            self.edges(polygon).zip(self.edge_points(polygon)).zip(self.edge_types(polygon));
        for ((([a, b], _), points), &edge_type) in edges {
            numbers.push((a, edge_type));
            for &point in points {
                let entry = on_edges.entry(([a.min(b), a.max(b)], point.to_array()));
                numbers.push((*entry.or_insert_with(|| add(point)), edge_type));
            }
        }
        let inner = self.surface_points(polygon).skip(numbers.len());
        numbers.extend(inner.map(|point| (add(point), 0)));
        numbers
    }

    /// Whether a polygon's rim passes through its corners in turn, and keeps to its edges.
    fn fits_rim(&self, polygon: u32) -> bool {
        let mut rim = self.detail(polygon).map_or(&[][..], Detail::rim).iter();
        self.edges(polygon).zip(self.edge_points(polygon)).all(|((ends, _), points)| {
            let [a, b] = ends.map(|end| self.vertices()[end as usize]);
            let slack = RIM_SLACK_STEPS * (b - a).as_dvec3().with_y(0.0).length();
            let is_on_edge = |&point: &IVec3| turn(a, b, point).abs() as f64 <= slack;
            rim.next() == Some(&a) && rim.by_ref().take(points.len()).all(is_on_edge)
        }) && rim.next().is_none()
    }
}
