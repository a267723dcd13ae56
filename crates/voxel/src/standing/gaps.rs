//! Disconnects the spans between which lies a gap that is too wide to walk over, and narrower than a cell.

use glam::DVec2;

use crate::body::BANK_REACH;
use crate::standing::banks::Bank;
use crate::standing::ground::GroundProfile;
use crate::standing::spans::Spans;
use crate::{Body, Direction, Heightfield, SpanId, standing::pieces};

/// Such a gap has a rim that crosses the line between the spans, so only those lines are tried.
pub(crate) fn disconnect(spans: &mut Spans, field: &Heightfield, body: &Body) {
    if body.crack >= 1.0 {
        return;
    }
    let mut lines = Vec::new();
    for rim in field.rims.all.iter().filter(|rim| !rim.is_bevelled) {
        for crossing in rim.crossings(spans.window) {
            let near = spans.near(crossing.node, crossing.height(), body.step);
            lines.extend(near.map(|span| (span, crossing.way as usize)));
        }
    }
    lines.sort_unstable();
    lines.dedup();
    let mut profile = GroundProfile::default();
    lines.retain(|&(span, way)| {
        let line = (span, Direction::ALL[way]);
        crosses_gap(spans, field, body, line, &mut profile)
            && !cuts_inner_corner(spans, field, body, line)
    });
    for (span, way) in lines {
        spans.part(span, Direction::ALL[way]);
    }
}

/// Whether the line from a span to its neighbour passes over an opening that is no crack.
fn crosses_gap(
    spans: &Spans,
    field: &Heightfield,
    body: &Body,
    (span, way): (SpanId, Direction),
    profile: &mut GroundProfile,
) -> bool {
    let Some(next) = spans.next(span, way) else { return false };
    let place @ (node, height) = spans.place(span);
    profile.wide_openings(field, body, place, way).any(|[from, to]| {
        // An opening that holds a node is judged there: by the crack's true width, or as air.
        let is_judged = (from == 0.0 && spans.support(span).is_some())
            || (to == 1.0 && spans.support(next).is_some());
        let middle = node.as_dvec2() + way.offset().as_dvec2() * from.midpoint(to);
        !is_judged && !is_over_crack(field, body, middle, height)
    })
}

/// Where the mesh reaches to a ledge, the opening may be only the corner between a floor and a beam
/// that leaves it. The beam has no other cells to pass through, so such a line stays joined.
fn cuts_inner_corner(
    spans: &Spans,
    field: &Heightfield,
    body: &Body,
    (span, way): (SpanId, Direction),
) -> bool {
    let Some(next) = spans.next(span, way) else { return false };
    let neighbors = |end| Direction::ALL.into_iter().filter_map(move |to| spans.next(end, to));
    let [a, b] = [span, next].map(|end| spans.heights[end as usize]);
    neighbors(span).chain(neighbors(next)).any(|near| spans.is_overhang(near))
        && !pieces::has_gap(field, body, spans.node(span), [a.min(b), a.max(b)])
}

/// A line may cross a crack at a slant, or where it meets another.
fn is_over_crack(field: &Heightfield, body: &Body, place: DVec2, height: i32) -> bool {
    let banks =
        field.rims.all.iter().filter_map(|rim| Bank::new(rim, place, body.crack * BANK_REACH));
    let mut banks: Vec<Bank> =
        banks.filter(|bank| (bank.height - height).abs() <= body.step).collect();
    banks.sort_unstable_by(Bank::order);
    let Some(near) = banks.first() else { return false };
    near.opposite(&banks, body).is_some_and(|far| near.is_crack_to(far, place, &banks, body))
}
