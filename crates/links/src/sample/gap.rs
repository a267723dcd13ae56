//! A gap: two floors, and a track between them that a flight might take.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_model::{LinkKind, Needs};

use super::march::{Hurdle, March};
use crate::footing::{Spot, climbing_reach_m, lip_reach_m};
use crate::kinds::Movement;
use crate::scene::Scene;
use crate::track::{Line, Track};

/// A flight may take off anywhere behind the first spot and land anywhere beyond the second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub from: Spot,
    pub to: Spot,
    /// Where the track turns, seen from above.
    pub bend: Option<DVec2>,
}

impl Gap {
    pub fn straight(from: Spot, to: Spot) -> Self {
        Self { from, to, bend: None }
    }

    pub fn track(&self) -> Option<Track> {
        Track::through(self.from.at.xz(), self.bend, self.to.at.xz())
    }

    /// Along the track, in metres.
    pub fn length_m(&self) -> f64 {
        let [from, to] = [self.from.at.xz(), self.to.at.xz()];
        self.bend.map_or(from.distance(to), |bend| from.distance(bend) + bend.distance(to))
    }

    pub fn rise_m(&self) -> f64 {
        self.to.at.y - self.from.at.y
    }

    /// The least that a move over the gap can cost, in metres at running speed. None if the agent's
    /// figures alone rule it out. What a march has found of the gap makes both answers sharper.
    pub fn least_cost(
        &self,
        scene: &Scene,
        movement: &Movement,
        hurdle: Option<Hurdle>,
    ) -> Option<f64> {
        let (agent, limits) = (scene.agent, &scene.limit.ballistics);
        let (length_m, rise_m) = (self.length_m(), self.rise_m());
        // With no march to go by, the very ledges may be this much nearer, and higher or lower.
        let (nearer_m, lips_m) = (2.0 * lip_reach_m(agent), agent.step_height + agent.radius);
        let span_m = length_m - nearer_m;
        let hurdle =
            hurdle.unwrap_or(Hurdle { distance_m: span_m, rise_m: rise_m - lips_m, span_m });
        if movement.kind == LinkKind::Climb {
            let fits = self.bend.is_none()
                && length_m <= climbing_reach_m(agent) + lip_reach_m(agent)
                && rise_m > agent.step_height
                && hurdle.rise_m <= agent.climb_height;
            let seconds = (rise_m + length_m) / scene.rules.climb_speed;
            return (fits && agent.climb_height > 0.0).then_some(seconds * agent.run_speed);
        }
        let can_turn =
            movement.jumps == Some(2) || movement.dashes() || agent.air_acceleration > 0.0;
        let is_too_deep = rise_m + lips_m < -limits.max_drop;
        let has_no_fall = movement.kind == LinkKind::Drop && rise_m > -agent.step_height / 2.0;
        if (self.bend.is_some() && !can_turn) || is_too_deep || has_no_fall {
            return None;
        }
        let carries = |rise_m: f64, distance_m| {
            limits
                .reach_of(movement, rise_m.max(-limits.max_drop))
                .is_some_and(|it| it >= distance_m)
        };
        let peak_m = hurdle.rise_m.max(rise_m).max(0.0);
        let over_s = limits.fall_time(peak_m) + limits.fall_time(peak_m - rise_m);
        // A second jump is of use only after the first has had most of its effect.
        let seconds =
            over_s.max(if movement.jumps == Some(2) { limits.rising_time(movement) } else { 0.0 });
        (carries(hurdle.rise_m, hurdle.distance_m) && carries(rise_m - lips_m, hurdle.span_m))
            .then(|| length_m.max(seconds * agent.run_speed))
    }

    /// Marches along the track.
    pub fn passage(&self, scene: &Scene, march: &mut March) -> Passage {
        let Some(track) = self.track() else { return Passage::Closed };
        let landing = DVec2::new(self.length_m(), self.to.at.y);
        let dip_m = scene.limit.ballistics.rise_from(scene.limit.ballistics.second_speed);
        march.run(scene, &track, self.from.at.y, [landing.x, dip_m - self.rise_m().min(0.0)]);
        let is_open = march.reaches(landing, scene.footing.mesh_error_m());
        if is_open { Passage::Open(march.hurdle(scene, landing)) } else { Passage::Closed }
    }

    /// The same gap on a parallel track. None if that bends, or misses one of the floors.
    pub fn shifted(&self, scene: &Scene, aside_m: f64) -> Option<Self> {
        let line = self.track().filter(|_| self.bend.is_none())?.leaving.shifted(aside_m);
        Some(Self::straight(onto(scene, &line, self.from)?, onto(scene, &line, self.to)?))
    }
}

/// The nearest place on a line that is on a spot's polygon, or on one beside it.
fn onto(scene: &Scene, line: &Line, spot: Spot) -> Option<Spot> {
    if !spot.is_on_mesh() {
        return None;
    }
    let x_m = line.coordinates(spot.at).x;
    let polygons = std::iter::once(spot.polygon).chain(scene.mesh.neighbors(spot.polygon));
    let spots = polygons.filter_map(|polygon| {
        let crossing = line.crossing(scene.mesh, polygon)?;
        Some(spot_on(scene, line, polygon, x_m.max(crossing.entry.at.x).min(crossing.exit.at.x)))
    });
    let distance = |other: &Spot| flat::distance(other.at, spot.at);
    spots.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// The place of a line that is on a polygon, at the mesh's height.
pub(crate) fn spot_on(scene: &Scene, line: &Line, polygon: u32, x_m: f64) -> Spot {
    let point: DVec3 = line.point(DVec2::X * x_m);
    Spot { polygon, at: point.with_y(scene.mesh.height_at(polygon, point)) }
}

/// What a march has found of a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Passage {
    Unknown,
    Closed,
    Open(Hurdle),
}

impl Passage {
    pub fn hurdle(self) -> Option<Hurdle> {
        if let Self::Open(hurdle) = self { Some(hurdle) } else { None }
    }
}

/// A gap that might be worth a link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lead {
    pub gap: Gap,
    /// The direction of the border along which its link may be widened.
    pub along: DVec2,
    /// Whether one can walk off into the gap.
    pub is_ledge: bool,
    pub passage: Passage,
    /// Whether it is a further track between two groups of samples. Such a track can only find a
    /// way that the first one lacks, so it is tried only while no link joins their islands.
    pub is_spare: bool,
    /// The abilities with which a route or a link is known to serve the gap.
    pub served_with: Option<Needs>,
}

impl Lead {
    /// A lead that is no spare, and that nothing is known to serve.
    pub fn new(gap: Gap, along: DVec2, is_ledge: bool, passage: Passage) -> Self {
        Self { gap, along, is_ledge, passage, is_spare: false, served_with: None }
    }
}
