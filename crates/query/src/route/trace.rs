//! Laying a route on the ground, and adding up what it costs there.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_geometry::tolerance::ROUNDING_M;

use super::corridor::{Corridor, GateCrossing, Stretch, Turn};
use super::ground_profile::GroundProfile;
use crate::priced::PricedWorld;
use crate::world::{Exit, chords};
use crate::{Path, PathLink};

/// A point is left out if the line past it is within this of the ground.
const SAG_M: f64 = 1e-3;
/// A flight is measured as straight pieces of about this length.
const CHORD_M: f64 = 0.25;

#[derive(Clone, Debug, Default)]
pub(super) struct Tracer {
    profile: GroundProfile,
}

/// What the ground's rise and fall adds to a path's cost, beyond the straight lines between its turns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Relief {
    pub in_all: f64,
    pub on_one_leg: f64,
}

impl Tracer {
    pub fn trace(&mut self, ground: PricedWorld, corridor: &Corridor, path: &mut Path) -> Relief {
        path.clear();
        corridor.portals.iter().for_each(|portal| ground.world.prefetch_surface(portal.to));
        let first = &corridor.stretches[0];
        path.points.push(first.from);
        let mut writer = PathWriter {
            ground,
            path,
            cell: first.first_cell,
            at: first.from,
            is_pinned: true,
            relief: Relief::default(),
        };
        for stretch in &corridor.stretches {
            writer.enter(stretch.first_cell);
            self.walk(corridor, stretch, &mut writer);
            if let Some(GateCrossing { gate, shift, exit: Some((exit, cost)) }) = stretch.crossing {
                writer.at = gate.landing(shift);
                fly(ground, writer.path, &exit, cost, gate.placed.half_width * shift, writer.at);
            }
        }
        let relief = writer.relief;
        if let [only] = path.points[..] {
            path.points.push(only);
        }
        relief
    }

    fn walk(&mut self, corridor: &Corridor, stretch: &Stretch, writer: &mut PathWriter) {
        let portals = &corridor.portals[stretch.portals.clone()];
        let end = Turn { position: stretch.to, portal: portals.len() };
        let (mut from, mut passed) = (stretch.from, 0);
        for &Turn { position: turn, portal: before } in
            corridor.turns[stretch.turns.clone()].iter().chain([&end])
        {
            let (mut t, began, before_m) = (0.0, writer.at, writer.path.length_m);
            for (index, portal) in (passed..).zip(&portals[passed..before]) {
                let ahead =
                    portals.get(index + 1).and_then(|it| writer.ground.world.creases(it.to));
                ahead.inspect(|(_, detail)| detail.prefetch());
                t = crossing_t([from, turn], portal.ends()).max(t).min(1.0);
                self.walk_in_cell(from.lerp(turn, t), stretch.rate, writer);
                writer.enter(portal.to);
            }
            self.walk_in_cell(turn, stretch.rate, writer);
            writer.is_pinned = true;
            let added =
                stretch.rate * (writer.path.length_m - before_m - began.distance(writer.at));
            writer.relief = Relief {
                in_all: writer.relief.in_all + added,
                on_one_leg: writer.relief.on_one_leg.max(added),
            };
            (from, passed) = (turn, before);
        }
    }

    #[inline(always)]
    fn walk_in_cell(&mut self, to: DVec3, rate: f64, writer: &mut PathWriter) {
        let way = [writer.at, to];
        self.profile
            .follow(writer.ground.world, writer.cell, way, |point| writer.walk_to(point, rate));
    }
}

/// How far along a way it passes a portal, from 0 to 1 but for rounding.
fn crossing_t(way: [DVec3; 2], portal: [DVec3; 2]) -> f64 {
    let heading = way[1] - way[0];
    let [left, right] = portal.map(|end| flat::cross(heading, end - way[0]));
    if (left - right).powi(2) <= ROUNDING_M.powi(2) * flat::dot(heading, heading) {
        // The way runs along the portal, and may cross as soon as it gets there.
        return flat::along(way, portal[0]).min(flat::along(way, portal[1]));
    }
    flat::along(way, portal[0].lerp(portal[1], (left / (left - right)).clamp(0.0, 1.0)))
}

/// Whether a point that lies between two others seen from above is within [`SAG_M`] of their line.
#[inline]
fn is_in_line([from, to]: [DVec3; 2], point: DVec3) -> bool {
    let (whole, part) = (to - from, point - from);
    let squared = flat::dot(whole, whole);
    squared > 0.0 && (whole.y * flat::dot(part, whole) - part.y * squared).abs() <= SAG_M * squared
}

/// Writes a path, a step at a time.
struct PathWriter<'a> {
    ground: PricedWorld<'a>,
    path: &'a mut Path,
    cell: u32,
    at: DVec3,
    /// Whether the path's last point must stay, even if the next is in line with it.
    is_pinned: bool,
    relief: Relief,
}

impl PathWriter<'_> {
    fn enter(&mut self, cell: u32) {
        let [from, to] = [self.cell, cell].map(|cell| self.ground.world.cell(cell));
        if !from.is_like(to) {
            self.path.cost += self.ground.entry_cost(from, to);
        }
        self.cell = cell;
    }

    #[inline(always)]
    fn walk_to(&mut self, point: DVec3, rate: f64) {
        let step_m = self.at.distance(point);
        self.path.length_m += step_m;
        self.path.cost += rate * step_m;
        if let [.., before, last] = self.path.points[..]
            && !self.is_pinned
            && is_in_line([before, point], last)
        {
            self.path.points.pop();
        }
        self.path.points.push(point);
        (self.at, self.is_pinned) = (point, false);
    }
}

/// Takes a link, moved by `offset` along its width.
pub(super) fn fly(
    ground: PricedWorld,
    path: &mut Path,
    exit: &Exit,
    cost: f64,
    offset: DVec3,
    end: DVec3,
) {
    let (part, rules) = (ground.world.part(exit.part), ground.link_prices(exit.part));
    let link = part.map.link(exit.link);
    let (first, mut length_m) = (path.motions.len(), 0.0);
    for mut leg in part.trajectory(link) {
        leg.start += offset;
        length_m += chords(leg, CHORD_M).map(|[a, b]| a.distance(b)).sum::<f64>();
        path.motions.push(leg);
    }
    // A link starts on the level's own ground, which the mesh only comes close to.
    let (point, start) = (path.points.len() - 1, path.motions[first].start);
    if path.links.last().is_none_or(|before| before.point + 1 < point) {
        path.points[point] = start;
    }
    path.points.push(end);
    path.links.push(PathLink {
        kind: rules.kind_name(link),
        traverse_type: rules.traverse_type_name(link),
        point,
        start,
        end,
        duration: link.duration(),
        cost,
        part: exit.part,
        index: exit.link,
        motions: first..path.motions.len(),
        length_m,
    });
    path.length_m += length_m;
    path.cost += cost;
}
