//! Places that the settings take out of the mesh.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::{Bounds, flat};

use crate::erode::minkowski::Chords;
use crate::erosion::Erosion;
use crate::standing::spans::Spans;
use crate::window::{round_down, round_up};
use crate::{Body, STEPS_PER_CELL, Sampling, SpanId};

/// Anything narrower could slip between the nodes.
const MIN_MARGIN_CELLS: f64 = 0.75;

/// Ground that no walking route may cross, such as a jump pad.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeepOut {
    /// In metres. It may be as small as a point.
    pub triangle: [DVec3; 3],
    /// How far the mesh stays from it, in metres.
    pub margin_m: f64,
}

impl KeepOut {
    fn in_grid(&self, sampling: &Sampling) -> ([DVec3; 3], f64) {
        let margin = (self.margin_m / sampling.cell_m()).max(MIN_MARGIN_CELLS);
        (self.triangle.map(|corner| sampling.to_grid(corner)), margin)
    }
}

/// The box that a bake is limited to, and its keep-outs, in grid space.
#[derive(Clone, Debug, Default)]
pub struct Zones {
    bounds: Option<[DVec3; 2]>,
    keep_outs: Vec<([DVec3; 3], f64)>,
    /// Those that reach between two heights of their own.
    columns: Vec<([DVec3; 3], f64, [f64; 2])>,
}

impl Zones {
    /// Converts from metres.
    pub fn new(sampling: &Sampling, bounds: Option<[DVec3; 2]>, keep_outs: &[KeepOut]) -> Self {
        let to_grid = |corner: DVec3| sampling.to_grid(corner);
        let keep_outs = keep_outs.iter().map(|zone| zone.in_grid(sampling)).collect();
        Self { bounds: bounds.map(|corners| corners.map(to_grid)), keep_outs, columns: Vec::new() }
    }

    /// Adds keep-outs that take only the ground between two heights, in metres.
    #[must_use]
    pub fn with_columns(
        mut self,
        sampling: &Sampling,
        columns: impl IntoIterator<Item = (KeepOut, [f64; 2])>,
    ) -> Self {
        self.columns.extend(columns.into_iter().map(|(zone, heights)| {
            let (triangle, margin) = zone.in_grid(sampling);
            (triangle, margin, heights.map(|y| sampling.to_grid(DVec3::Y * y).y))
        }));
        self
    }

    /// Whether they take nothing of the ground in a box seen from above, and between two heights.
    pub(crate) fn leave_free(&self, [low, high]: [DVec2; 2], [bottom, top]: [f64; 2]) -> bool {
        let [min, max] = [flat::to_3d(low).with_y(bottom), flat::to_3d(high).with_y(top)];
        let columns = self.columns.iter().map(|&(triangle, margin, _)| (triangle, margin));
        let is_near = |(triangle, margin)| {
            let reach = DVec3::new(margin, f64::INFINITY, margin);
            Bounds::of(triangle).grown(reach).touches(Bounds { min, max })
        };
        self.bounds.is_none_or(|[low, high]| (low.cmple(min) & high.cmpge(max)).all())
            && !self.keep_outs.iter().copied().chain(columns).any(is_near)
    }

    pub(crate) fn keep_clear(&self, spans: &Spans, body: &Body, erosion: &mut [Erosion]) {
        let mut chords = Chords::default();
        chords.fit(spans.window);
        for &([a, b, c], margin) in &self.keep_outs {
            let reach =
                (f64::from(body.step) + margin * body.rise_per_cell).min(f64::from(body.height));
            let Bounds { min, max } = Bounds::of([a, b, c]);
            let heights = [round_down(min.y - reach), round_up(max.y + reach)];
            chords.block([a.xz(), b.xz(), c.xz()], margin, heights, spans, erosion);
        }
        for &(triangle, margin, [bottom, top]) in &self.columns {
            let heights = [round_down(bottom), round_up(top)];
            chords.block(triangle.map(|corner| corner.xz()), margin, heights, spans, erosion);
        }
        if let Some(bounds) = self.bounds {
            for (span, erosion) in erosion.iter_mut().enumerate() {
                let (node, height) = spans.place(span as SpanId);
                erosion.add(outside_erosion(bounds, node.as_dvec2(), height.into()));
            }
        }
    }
}

/// How much of the lines around a node lies outside a box.
fn outside_erosion([low, high]: [DVec3; 2], node: DVec2, height: f64) -> Erosion {
    let (before, beyond) = (low.xz() - node, node - high.xz());
    let [outside_x, outside_z] = before.max(beyond).cmpgt(DVec2::ZERO).into();
    let way_in = |gap: f64| {
        if gap > 0.0 { round_up(gap * f64::from(STEPS_PER_CELL)) } else { STEPS_PER_CELL }
    };
    match (outside_x, outside_z) {
        _ if height < low.y - 1.0 || height > high.y + 1.0 => Erosion::FULL,
        (false, false) => Erosion::NONE,
        (true, true) => Erosion::FULL,
        _ => Erosion::from_steps([before.x, before.y, beyond.x, beyond.y].map(way_in)),
    }
}
