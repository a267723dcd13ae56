//! Adds spans over cracks, and over steep faces that are lower than a step, such as the bevel of
//! a kerb. Without them, whether these are obstacles would depend on where the nodes fall.

use glam::IVec2;

use crate::ground::GroundProfile;
use crate::sampling::Facing;
use crate::spans::{BridgeSpan, Spans};
use crate::{Body, Direction, Heightfield, SpanId};

/// A patch lies in a crossing crack, with no ground of its own, and stands for this many cells of it.
const PATCH_CELLS: f64 = 0.75;

/// Where two cracks cross, the banks are themselves patches, so that takes a second pass.
pub(crate) fn span_cracks(spans: &mut Spans, field: &Heightfield, body: &Body) {
    for is_second in [false, true] {
        let patches = bridge_all(spans, field, body, is_second);
        if patches.is_empty() {
            return;
        }
        spans.patch(&patches, field, body);
    }
}

fn bridge_all(spans: &Spans, field: &Heightfield, body: &Body, is_second: bool) -> Vec<BridgeSpan> {
    let (profile, patches) = (GroundProfile::default(), Vec::new());
    let mut bridger =
        Bridger { spans, field, body, direction: Direction::East, is_second, profile, patches };
    for direction in [Direction::East, Direction::South] {
        bridger.direction = direction;
        let ends = spans.edges.iter().filter(|&&span| spans.next(span, direction).is_none());
        ends.for_each(|&span| bridger.bridge_from(span));
    }
    bridger.patches
}

struct Bridger<'a> {
    spans: &'a Spans,
    field: &'a Heightfield,
    body: &'a Body,
    direction: Direction,
    is_second: bool,
    profile: GroundProfile,
    patches: Vec<BridgeSpan>,
}

impl Bridger<'_> {
    fn bridge_from(&mut self, near: SpanId) {
        let Some((far, distance)) = self.far_bank(near) else { return };
        let ((start, near_height), (_, far_height)) =
            (self.spans.place(near), self.spans.place(far));
        let (before, mut over_crack) = (self.patches.len(), false);
        for k in 1..distance {
            let node = start + self.direction.offset() * k;
            let bevel = self.bevel_height(node, near_height, far_height);
            over_crack |= bevel.is_none();
            let height = bevel.unwrap_or(near_height + (far_height - near_height) * k / distance);
            if !self.has_headroom(node, height) {
                return self.patches.truncate(before);
            }
            self.patches.push(BridgeSpan { node, height });
        }
        let is_pinhole =
            distance == 2 && self.is_walled_in(start + self.direction.offset(), near_height);
        let is_narrow =
            over_crack && (is_pinhole || self.gap_cells(near, far, distance) <= self.body.crack());
        // The second pass is for cracks alone, which spares most tiles with bevels a second joining.
        if !is_narrow && (over_crack || self.is_second) {
            self.patches.truncate(before);
        }
    }

    /// Whether a node has spans on both sides of the bridge too. Then the hole is narrower than
    /// the radius each way, as where two cracks cross at a slant.
    fn is_walled_in(&self, node: IVec2, height: i32) -> bool {
        let has_span = |turns: usize| {
            let beside = node + self.direction.turned(turns).offset();
            self.spans
                .in_row(beside.y, beside.x, beside.x)
                .any(|span| (self.spans.heights[span] - height).abs() <= self.body.step)
        };
        self.body.radius >= 2.0 - 1e-9 && has_span(1) && has_span(3)
    }

    /// The first span within a step of `near` in the next few nodes, and how many cells off.
    fn far_bank(&self, near: SpanId) -> Option<(SpanId, i32)> {
        let (start, height) = self.spans.place(near);
        let bank = (1..=self.body.radius_in_nodes() + 1).find_map(|distance| {
            let node = start + self.direction.offset() * distance;
            let mut spans = self.spans.in_row(node.y, node.x, node.x);
            let level =
                spans.find(|&far| (self.spans.heights[far] - height).abs() <= self.body.step);
            level.map(|far| (far as SpanId, distance))
        });
        bank.filter(|&(far, distance)| {
            distance > 1 && self.spans.next(far, self.direction.turned(2)).is_none()
        })
    }

    /// The highest steep face over a node that is within a step of both banks.
    fn bevel_height(&self, node: IVec2, near: i32, far: i32) -> Option<i32> {
        let range = near.max(far) - self.body.step..=near.min(far) + self.body.step;
        let steep = self.field.column(node).iter().rev().filter(|face| face.is(Facing::Steep));
        steep.map(|face| face.height()).find(|height| range.contains(height))
    }

    fn has_headroom(&self, node: IVec2, height: i32) -> bool {
        let body = height + self.body.step + 1..height + self.body.height;
        !self.field.column(node).iter().any(|face| body.contains(&face.height()))
    }

    /// The widest opening in the ground between two banks. Near a crossing, one line meets two
    /// cracks with the corner of a plank between them.
    fn gap_cells(&mut self, near: SpanId, far: SpanId, distance: i32) -> f64 {
        let ((start, near_height), far_height) = (self.spans.place(near), self.spans.place(far).1);
        let overhang = |bank| if self.spans.is_patch(bank) { PATCH_CELLS } else { 0.0 };
        let mut footholds =
            vec![[0.0, overhang(near)], [f64::from(distance) - overhang(far), distance.into()]];
        for k in 0..distance {
            let height = near_height + (far_height - near_height) * k / distance;
            let place = (start + self.direction.offset() * k, height);
            let found = self.profile.footholds(self.field, self.body, place, self.direction);
            footholds.extend(found.map(|ends| ends.map(|end| end + f64::from(k))));
        }
        footholds.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let widen = |(covered, widest): (f64, f64), &[from, to]: &[f64; 2]| {
            (covered.max(to), widest.max(from - covered))
        };
        footholds.iter().fold((0.0, 0.0), widen).1
    }
}
