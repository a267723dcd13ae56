//! One agent's step: the velocity that it wants, the one that others leave it, and the move.

use glam::DVec3;
use navbake_geometry::flat::{self, to_3d};
use navbake_query::{Location, Navigator, World};

use crate::agent::{Agent, Headway, JAM_S, State};
use crate::crossing::{Crossing, LiftPlace, Lifts};
use crate::route::Corner;
use crate::traffic::Traffic;

/// Within this many radii of a corner, an agent looks whether it can already head for the next.
const CORNER_RADII: f64 = 3.0;

/// It looks this many radii ahead, which is past any corner that it is that near to.
const SIGHT_RADII: f64 = 8.0;

/// One that has been pushed looks so often, in seconds, whether it can still get to its corner.
const LOOK_S: f64 = 0.3;

/// Those who press round a take-off keep each other from it, so they begin the link from this many radii away.
const QUEUE_RADII: f64 = 2.5;

/// A swerve of less than this fraction of the speed does not count as being pushed.
const SWERVE_FRACTION: f64 = 0.02;

/// First in a jam for this many seconds, and no nearer to its goal, an agent squeezes past the others. They may
/// have nowhere to back away to, and an overlap is better than a door that stays jammed for good.
const SQUEEZE_S: f64 = 4.0;

/// An agent waits at most this many seconds for room to land, since those there may be waiting for it in turn.
const PATIENCE_S: f64 = 8.0;

/// One that has been held up for so many seconds behind those who have got there stops pressing on.
const GATHER_S: f64 = 0.3;

/// It presses on again once its goal has moved by this many radii, since there may then be room nearer to that. With
/// fewer, a ring round another agent would jostle it, and so never come to rest.
const REGATHER_RADII: f64 = 4.0;

/// Anything smaller than this fraction of its radius is no obstacle to an agent.
const NOTCH_RADII: f64 = 0.05;

/// One that has arrived sets out again if it is pushed this many times its arrival distance away.
const DISPLACED: f64 = 1.5;

/// All that an agent needs for one step.
pub(crate) struct Scene<'a> {
    pub world: &'a World,
    pub navigator: &'a mut Navigator,
    pub traffic: &'a mut Traffic,
    pub lifts: &'a Lifts,
    /// The agent's index in the traffic.
    pub index: usize,
    pub seconds: f64,
}

impl Agent {
    pub(crate) fn step(&mut self, scene: &mut Scene) {
        self.plan.age_s += scene.seconds;
        if self.state != State::OnLink {
            if self.goal.is_none() {
                self.route.clear();
            }
            self.pass_corners(scene);
            self.state = self.next_state(scene);
        }
        self.hindrance = if self.state == State::Queueing { 1.0 } else { 0.0 };
        match self.state {
            State::Queueing => self.queued_s += scene.seconds,
            State::OnLink => self.queued_s = 0.0,
            _ => {}
        }
        match self.state {
            State::OnLink if self.settings.is_moved_by_game => self.takes = DVec3::ZERO,
            State::OnLink => self.cross(scene),
            _ => self.walk(scene),
        }
    }

    fn pass_corners(&mut self, scene: &mut Scene) {
        let is_due = self.headway.pushed_s.is_some_and(|it| it >= LOOK_S)
            || self.headway.stalled_s > JAM_S && self.plan.age_s > JAM_S;
        while let Some((corner, beyond)) = self.route.corner().zip(self.route.beyond()) {
            let gap_m = self.distance_to(corner.position);
            let is_near =
                gap_m <= CORNER_RADII * self.settings.radius + self.settings.speed * scene.seconds;
            if gap_m > 1e-3 && !((is_near || is_due) && self.sees(scene, beyond, !is_near)) {
                break;
            }
            self.route.pass();
        }
        if is_due {
            self.headway.pushed_s = None;
            self.plan.is_lost |=
                self.route.corner().is_some_and(|corner| !self.sees(scene, corner, true));
        }
    }

    /// Whether it can walk straight toward a corner: for some way, or if it must `be_sure`, all the way.
    fn sees(&self, scene: &mut Scene, corner: Corner, be_sure: bool) -> bool {
        let (way, radius) = (corner.position - self.feet, self.settings.radius);
        let reach_m = if be_sure {
            f64::INFINITY
        } else {
            SIGHT_RADII * radius + self.settings.speed * scene.seconds
        };
        let target = self.feet + way * (reach_m / self.distance_to(corner.position)).min(1.0);
        scene
            .navigator
            .raycast(scene.world, &self.location, self.frame.to_level(target))
            .is_some_and(|ray| {
                // A take-off may lie a little outside the mesh. The ground under a corner may be another storey's.
                let end = self.frame.to_bake(ray.end.position);
                let is_whole_way = flat::coincide(target, corner.position);
                flat::distance(end, target) <= NOTCH_RADII * radius
                    && !(is_whole_way && (end.y - target.y).abs() > self.settings.height / 2.0)
            })
    }

    fn next_state(&mut self, scene: &mut Scene) -> State {
        let Some(corner) = self.route.corner() else {
            return match (self.goal, &self.plan.failure) {
                (None, _) => State::Idle,
                (Some(_), None) => State::Planning,
                (Some(_), Some(_)) => State::Stranded,
            };
        };
        if corner.link.is_some()
            && self.is_at(corner, QUEUE_RADII * self.settings.radius)
            && let Some(state) = self.try_link(scene, corner)
        {
            return state;
        }
        let has_settled = matches!(self.state, State::Arrived | State::Stranded);
        let reach_m = self.settings.arrival_distance * if has_settled { DISPLACED } else { 1.0 };
        if corner.link.is_none() && self.route.beyond().is_none() && self.is_at(corner, reach_m) {
            return if self.route.path.shortfall().is_some() {
                State::Stranded
            } else {
                State::Arrived
            };
        }
        let end = self.route.end().unwrap_or(self.feet);
        if self.state != State::Gathered {
            self.gathered_at = end;
        }
        let has_moved = self.gathered_at.distance(end) > REGATHER_RADII * self.settings.radius;
        let is_resting = has_settled || (self.state == State::Gathered && !has_moved);
        let is_behind = (is_resting || self.headway.stalled_s > GATHER_S)
            && scene.traffic.is_behind_another(scene.index, is_resting);
        if is_behind { State::Gathered } else { State::Walking }
    }

    fn is_at(&self, corner: Corner, reach_m: f64) -> bool {
        self.distance_to(corner.position) <= reach_m
            && (corner.position.y - self.feet.y).abs() <= self.settings.height / 2.0 + reach_m
    }

    /// Begins the link at a corner that it is near, or waits for it. None while it should first walk nearer.
    fn try_link(&mut self, scene: &mut Scene, corner: Corner) -> Option<State> {
        let (ends, gap_m) = (self.link_ends()?, self.distance_to(corner.position));
        let lift = LiftPlace::of(scene.world, self.route.link()?, scene.lifts);
        let is_patient = self.queued_s < PATIENCE_S;
        if scene.traffic.is_taken(scene.index, self.feet, ends)
            || is_patient && scene.traffic.is_landing_full(scene.index, ends[1])
            || lift.is_some_and(|it| !it.may_board())
        {
            return Some(State::Queueing);
        }
        let is_crowded = self.state == State::Queueing
            || self.headway.pushed_s.is_some()
            || self.headway.stalled_s > LOOK_S;
        let is_there = gap_m <= self.settings.radius / 2.0 + self.settings.speed * scene.seconds;
        if !(is_there || is_crowded) || !self.sees(scene, corner, true) {
            return None;
        }
        // The planner looks at each path only now and then, and a link cannot be broken off.
        if !scene.world.stays_open(&mut self.route.path, corner.point) {
            self.route.clear();
            self.plan.is_lost = true;
            return Some(State::Planning);
        }
        scene.traffic.note_take_off(scene.index, Some([self.feet, ends[0], ends[1]]));
        self.crossing =
            Some(Crossing::new(self.position(), gap_m / self.settings.speed, lift.is_some()));
        Some(State::OnLink)
    }

    fn cross(&mut self, scene: &mut Scene) {
        let moved = self.crossing.as_mut().zip(self.route.link()).and_then(|(crossing, link)| {
            crossing.advance(
                self.route.path.trajectory(link),
                LiftPlace::of(scene.world, link, scene.lifts),
                scene.seconds,
            )
        });
        match moved {
            Some(motion) => [self.feet, self.velocity] = motion.map(|it| self.frame.to_bake(it)),
            None => {
                self.feet = self.link_ends().map_or(self.feet, |[_, end]| end);
                self.land(scene.world);
            }
        }
        self.takes = self.velocity;
    }

    /// Ends a link where the agent now is.
    pub(crate) fn land(&mut self, world: &World) {
        self.route.pass();
        (self.crossing, self.state, self.headway) = (None, State::Walking, Headway::FRESH);
        self.velocity = self.velocity.with_y(0.0).clamp_length_max(self.settings.speed);
        self.find_ground(world);
    }

    /// Puts an agent on the mesh under it. If something has taken that away, it goes to the nearest open ground.
    fn find_ground(&mut self, world: &World) {
        let under = world.locate(self.position());
        self.plan.is_lost |= under.is_none();
        if let Some(location) = under.or_else(|| world.nearest(self.position())) {
            self.location = location;
            self.feet = if self.settings.is_moved_by_game {
                self.feet
            } else {
                self.frame.to_bake(location.position)
            };
        }
    }

    fn walk(&mut self, scene: &mut Scene) {
        if self.headway.first_s > 0.0 && scene.traffic.is_in_line(scene.index) {
            self.headway.first_s = 0.0;
        }
        let wanted =
            if self.state == State::Walking { self.wanted_velocity(scene) } else { DVec3::ZERO };
        let walls = |reach_m: f64, walls: &mut Vec<[DVec3; 2]>| {
            let near = scene.navigator.walls(scene.world, &self.location, reach_m);
            walls.extend(near.iter().map(|wall| wall.map(|end| self.frame.to_bake(end))));
        };
        let is_squeezing = self.headway.first_s > SQUEEZE_S;
        let allowed =
            if is_squeezing { wanted } else { scene.traffic.steer(scene.index, wanted, walls) };
        self.note_headway(scene, allowed.distance(wanted) > SWERVE_FRACTION * self.settings.speed);
        let lost = (wanted - allowed).dot(wanted.normalize_or_zero()) / self.settings.speed;
        self.hindrance = self.hindrance.max(lost.min(1.0));
        let change = (allowed - self.velocity.with_y(0.0))
            .clamp_length_max(self.settings.acceleration * scene.seconds);
        let mut velocity = self.velocity.with_y(0.0) + change;
        if !is_squeezing {
            velocity = scene.traffic.brake(scene.index, velocity, scene.seconds);
        }
        let Some(location) = self.slide(scene, velocity * scene.seconds) else {
            (self.velocity, self.takes) = (DVec3::ZERO, DVec3::ZERO);
            return self.find_ground(scene.world);
        };
        let [from, to] = [self.location, location].map(|it| self.frame.to_bake(it.position));
        // A blocker that has come down on it pushes it out, which is no speed of its own.
        self.takes =
            (to_3d(flat::offset(from, to)) / scene.seconds).clamp_length_max(self.settings.speed);
        if !self.settings.is_moved_by_game {
            (self.location, self.feet, self.velocity) = (location, to, self.takes);
        }
    }

    /// Where a move ends. One that is held up first steps off its wall, since a notch far smaller than its body
    /// would stop a slide.
    fn slide(&self, scene: &mut Scene, offset: DVec3) -> Option<Location> {
        let (Scene { world, navigator, .. }, mut from) = (scene, self.location);
        let clear_m = NOTCH_RADII * self.settings.radius;
        if self.headway.stalled_s > GATHER_S
            && let Some(wall) = navigator.nearest_wall(world, &from, clear_m)
        {
            from = navigator.slide(
                world,
                &from,
                from.position + wall.normal * ((clear_m - wall.distance) / self.frame.scale),
            )?;
        }
        navigator.slide(world, &from, from.position + self.frame.to_level(offset))
    }

    fn wanted_velocity(&self, scene: &Scene) -> DVec3 {
        let Some(corner) = self.route.corner() else { return DVec3::ZERO };
        let (heading, gap_m) = flat::offset(self.feet, corner.position).normalize_and_length();
        let mut speed = self.settings.speed.min(gap_m / scene.seconds);
        if corner.link.is_none() && self.route.beyond().is_none() {
            speed = speed.min((self.settings.acceleration * gap_m).sqrt());
        }
        let mesh = scene.world.map(self.location.part).map(|map| &map.layer().mesh);
        if mesh.is_some_and(|it| it.has_swim() && it.needs_swim(self.location.polygon)) {
            speed = speed.min(scene.world.agent().swim_speed);
        }
        to_3d(heading) * speed
    }

    fn note_headway(&mut self, scene: &Scene, is_pushed: bool) {
        let (rest_m, headway) = (self.route.rest_m(self.feet), &mut self.headway);
        headway.pushed_s =
            headway.pushed_s.map(|it| it + scene.seconds).or(is_pushed.then_some(0.0));
        if self.state != State::Walking || rest_m < headway.least_m - self.settings.radius {
            *headway = Headway { least_m: rest_m, pushed_s: headway.pushed_s, ..Headway::FRESH };
        } else {
            headway.stalled_s += scene.seconds;
            headway.first_s +=
                if scene.traffic.is_first(scene.index) { scene.seconds } else { 0.0 };
        }
    }
}
