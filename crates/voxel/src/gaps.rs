//! Parts the spans between which lies a gap that is too wide to walk over, and narrower than a cell.

use glam::{DVec2, IVec2, Vec3Swizzles};

use crate::banks::Bank;
use crate::bridges::BANK_REACH;
use crate::ground::GroundProfile;
use crate::rims::Rim;
use crate::spans::Spans;
use crate::window::{nearest, round_down, round_up};
use crate::{Body, Direction, Heightfield, SpanId};

/// Such a gap has a rim that crosses the line between the spans, so only those lines are tried.
pub(crate) fn part(spans: &mut Spans, field: &Heightfield, body: &Body) {
    if body.crack >= 1.0 {
        return;
    }
    let mut lines = Vec::new();
    for rim in field.rims.all.iter().filter(|rim| !rim.is_bevelled) {
        for way in [Direction::East, Direction::South] {
            for (node, height) in crossings(rim, way, spans) {
                let is_near = |&span: &usize| (spans.heights[span] - height).abs() <= body.step;
                let near = spans.in_row(node.y, node.x, node.x).filter(is_near);
                lines.extend(near.map(|span| (span as SpanId, way as usize)));
            }
        }
    }
    lines.sort_unstable();
    lines.dedup();
    let mut profile = GroundProfile::default();
    for (span, way) in lines.into_iter().map(|(span, way)| (span, Direction::ALL[way])) {
        let Some(next) = spans.next(span, way) else { continue };
        let place @ (node, height) = spans.place(span);
        let [from, to] = profile.widest_opening(field, body, place, way);
        let middle = node.as_dvec2() + way.offset().as_dvec2() * from.midpoint(to);
        // A span over a crack has been judged by the crack's true width already.
        let is_bridged = || spans.support(span).or(spans.support(next)).is_some();
        if to - from > body.crack && !is_bridged() && !is_over_crack(field, body, middle, height) {
            spans.part(span, way);
        }
    }
}

/// The first node of each grid line along `way` that a rim crosses, and the rim's height there.
fn crossings(
    rim: &Rim,
    way: Direction,
    spans: &Spans,
) -> impl Iterator<Item = (IVec2, i32)> + use<> {
    let (along, across) = if way == Direction::East { (0, 1) } else { (1, 0) };
    let ([a, b], window) = (rim.ends, spans.window);
    let (from, to) = (a.xz()[across], b.xz()[across]);
    let first = round_up(from.min(to)).max(window.low[across]);
    (first..round_up(from.max(to)).min(window.high[across] + 1)).map(move |line| {
        let point = a.lerp(b, (f64::from(line) - from) / (to - from));
        let mut node = IVec2::splat(line);
        node[along] = round_down(point.xz()[along]);
        (node, nearest(point.y))
    })
}

/// A line may cross a crack at a slant, or where it meets another.
fn is_over_crack(field: &Heightfield, body: &Body, place: DVec2, height: i32) -> bool {
    let banks =
        field.rims.all.iter().filter_map(|rim| Bank::new(rim, place, body.crack * BANK_REACH));
    let mut banks: Vec<Bank> =
        banks.filter(|bank| (bank.height - height).abs() <= body.step).collect();
    banks.sort_unstable_by(Bank::order);
    let Some(near) = banks.first() else { return false };
    near.opposite(&banks, body).is_some_and(|far| near.is_crack_to(far, body))
}
