//! A kinematic character controller at a fixed time step.
//!
//! It knows the level's triangles and pads, and nothing of meshes, links or trajectories. It moves
//! a short stride at a time, and is then pushed out of whatever it has entered.

mod fly;
mod ground;
mod physique;
mod swim;
mod triggers;
mod walk;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::to_3d;

pub use self::physique::Physique;
use crate::moment::Moment;
use crate::scenery::Contact;
use crate::{Scenery, TICK_S};

/// How often one stride may be pushed out of a face. A corner takes two or three.
const PUSHES: usize = 6;

/// A thrown body takes so many times as many strides. Where it glances off an edge, the way in which it is
/// turned depends on how deep it has gone in.
const THROWN_STRIDES: f64 = 6.0;

/// A body stands up if that takes it no more skins than this into the level, and is then pushed out.
const RISING_SKINS: f64 = 3.0;

/// What a player does during one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The stick, along X and Z, at most 1 long. On the ground and in a second jump it asks for
    /// that fraction of the running speed, and in flight for that fraction of the air acceleration.
    pub movement: DVec2,
    /// A press of the jump button, with the fraction of the greatest upward speed that it asks for.
    pub jump: Option<f64>,
    /// Whether the crouch button is held. A body that crouches cannot jump.
    pub crouch: bool,
    /// A press of the dash button in flight: the way, and the fraction of the longest dash that it
    /// asks for. The stick at its end gives the speed with which the flight goes on.
    pub dash: Option<DVec2>,
    /// In deep water: the fraction of its swimming speed with which it rises, from -1 to 1. The stick
    /// then asks for a fraction of that speed too. With none, it sinks to the floor, and walks there.
    pub swim: Option<f64>,
}

impl Input {
    /// The stick alone.
    pub fn moving(movement: DVec2) -> Self {
        Self { movement, ..Self::default() }
    }

    /// The same with the jump button pressed, at a strength from 0 to 1.
    #[must_use]
    pub fn jumping(self, strength: f64) -> Self {
        Self { jump: Some(strength), ..self }
    }

    /// The same with the crouch button held or not.
    #[must_use]
    pub fn crouching(self, crouch: bool) -> Self {
        Self { crouch, ..self }
    }

    /// The same with the dash button pressed, along a vector that is at most 1 long.
    #[must_use]
    pub fn dashing(self, way: DVec2) -> Self {
        Self { dash: Some(way), ..self }
    }

    /// The same, swimming upward at a fraction of its speed from -1 to 1.
    #[must_use]
    pub fn swimming(self, rise: f64) -> Self {
        Self { swim: Some(rise), ..self }
    }

    /// What a real controller could send. What is not a number counts as not pressed.
    fn limited(self) -> Self {
        let movement = if self.movement.is_finite() { self.movement } else { DVec2::ZERO };
        let jump = self.jump.filter(|it| !it.is_nan()).map(|strength| strength.clamp(0.0, 1.0));
        let dash = self.dash.filter(|it| it.is_finite()).map(|way| way.clamp_length_max(1.0));
        let swim = self.swim.filter(|it| !it.is_nan()).map(|rise| rise.clamp(-1.0, 1.0));
        Self { movement: movement.clamp_length_max(1.0), jump, dash, swim, ..self }
    }
}

/// What holds a character up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stance {
    /// Its feet are on the ground.
    Standing,
    /// Its body rests on an edge or in a wedge, with no ground under its feet. It can still move
    /// and jump.
    Perched,
    /// It has jumped or fallen.
    Flying,
    /// A pad or a teleporter has launched it, and it has not come down yet.
    Thrown,
    /// Water that is too deep to wade carries it.
    Swimming,
}

/// A body in a level, moved by a player's inputs.
#[derive(Clone, Debug)]
pub struct Character<'a> {
    scenery: &'a Scenery,
    /// Since it was made, which is what the lifts go by.
    clock_s: f64,
    /// As it is now, and as it is upright.
    physique: Physique,
    upright: Physique,
    feet: DVec3,
    velocity: DVec3,
    stance: Stance,
    has_second_jump: bool,
    has_dash: bool,
    dash_left_s: f64,
    /// The stick in this tick.
    stick: DVec2,
    /// The volumes that have acted on it, and that it still touches.
    inside: Vec<usize>,
    launches: usize,
    bumps: usize,
}

impl<'a> Character<'a> {
    /// A character at rest, on the ground near `feet` if there is any.
    pub fn new(scenery: &'a Scenery, physique: Physique, feet: DVec3) -> Self {
        Self::at(Moment { scenery, seconds: 0.0 }, physique, feet)
    }

    fn at(Moment { scenery, seconds }: Moment<'a>, physique: Physique, feet: DVec3) -> Self {
        let mut character = Self {
            scenery,
            clock_s: seconds,
            physique,
            upright: physique,
            feet,
            velocity: DVec3::ZERO,
            stance: Stance::Flying,
            has_second_jump: true,
            has_dash: true,
            dash_left_s: 0.0,
            stick: DVec2::ZERO,
            inside: Vec::new(),
            launches: 0,
            bumps: 0,
        };
        let reach_m = physique.gait.mesh_error_m();
        if let Some(height) = character.ground_height(feet, [reach_m; 2]) {
            character.land(height);
        }
        character.set_crouch(true);
        character.set_crouch(false);
        character
    }

    /// Where its feet are.
    pub fn feet(&self) -> DVec3 {
        self.feet
    }

    /// Metres a second. It is level on the ground, whatever the slope.
    pub fn velocity(&self) -> DVec3 {
        self.velocity
    }

    /// What holds it up.
    pub fn stance(&self) -> Stance {
        self.stance
    }

    /// How often a pad or a teleporter has acted on it.
    pub fn launches(&self) -> usize {
        self.launches
    }

    /// How often a flight has been pushed out of anything but ground that stops its fall.
    pub fn bumps(&self) -> usize {
        self.bumps
    }

    pub(crate) fn moment(&self) -> Moment<'a> {
        Moment { scenery: self.scenery, seconds: self.clock_s }
    }

    pub(crate) fn upright(&self) -> Physique {
        self.upright
    }

    /// In flight, whether it has a second jump left.
    pub(crate) fn can_jump_again(&self) -> bool {
        self.has_second_jump && self.physique.second_jump_speed > 0.0
    }

    pub(crate) fn can_dash(&self) -> bool {
        self.has_dash && self.physique.dash_m > 0.0
    }

    /// Whether it stands with room for its body, and sets nothing off.
    pub(crate) fn is_at_ease(&self) -> bool {
        let pads = &self.scenery.pads;
        self.stance == Stance::Standing
            && self.overlap_m(self.feet) == 0.0
            && pads.under(self.feet, &self.physique).is_none()
            && pads.touching(self.feet, &self.physique).is_empty()
    }

    /// Whether a face is halfway to its axis, as no real body would allow.
    pub(crate) fn is_pierced(&self) -> bool {
        let is_standing = self.stance == Stance::Standing;
        let clearance_m = if is_standing { self.physique.most_lift_m() } else { 0.0 };
        self.piercing(clearance_m).is_some()
    }

    /// The deepest overlap of the body above `clearance_m`, if that is halfway to its axis.
    fn piercing(&self, clearance_m: f64) -> Option<Contact> {
        let contact = deepest(self.contacts(self.feet, clearance_m));
        contact.filter(|it| it.depth_m > 2.0 * self.physique.stride_m())
    }

    /// Whether it crouches, by the button or because there is no room to stand up.
    pub fn is_crouched(&self) -> bool {
        self.physique.height_m < self.upright.height_m
    }

    /// Whether it can run and jump.
    pub fn is_supported(&self) -> bool {
        matches!(self.stance, Stance::Standing | Stance::Perched)
    }

    /// Whether it has fallen below the whole level, further than a second jump makes up for; or is out of
    /// its depth, and cannot swim.
    pub fn is_lost(&self) -> bool {
        let Physique { second_jump_speed, gravity, height_m, .. } = self.physique;
        let rescue_m = second_jump_speed * second_jump_speed / (2.0 * gravity);
        self.feet.y + height_m + rescue_m < self.scenery.bounds[0].y || self.drowns()
    }

    /// Advances by [`TICK_S`].
    pub fn step(&mut self, input: Input) {
        self.ride();
        self.set_crouch(input.crouch);
        if !self.obey_in_water(input.limited()) {
            self.obey(input.limited());
        }
        let fastest = self.velocity.length() + self.physique.gravity * TICK_S;
        let stride_m = self.physique.stride_m()
            / if self.stance == Stance::Thrown { THROWN_STRIDES } else { 1.0 };
        let strides = (fastest * TICK_S / stride_m).ceil().max(1.0);
        for _ in 0..strides as u32 {
            match self.stance {
                Stance::Standing => self.walk(TICK_S / strides),
                Stance::Swimming => self.swim(TICK_S / strides, input.swim.is_none()),
                _ => self.fly(TICK_S / strides),
            }
            self.touch_triggers();
        }
    }

    /// Puts it somewhere else, as a climb or an authored link does.
    pub(crate) fn carry_to(&mut self, feet: DVec3) {
        self.clock_s += TICK_S;
        *self = Self { launches: self.launches, ..Self::at(self.moment(), self.upright, feet) };
    }

    /// Lets a tick pass for the lifts. One that the body is on takes it along.
    fn ride(&mut self) {
        if self.is_supported() {
            self.feet += self.moment().carriage(self.feet, self.physique.most_lift_m(), TICK_S);
        }
        self.clock_s += TICK_S;
    }

    fn set_crouch(&mut self, is_held: bool) {
        if is_held {
            self.physique = self.upright.crouched().unwrap_or(self.upright);
        } else if self.is_crouched() {
            let risen = Self { physique: self.upright, ..self.clone() };
            let allowed_m = self.overlap_m(self.feet) + RISING_SKINS * self.upright.skin_m();
            if risen.overlap_m(self.feet) <= allowed_m {
                self.physique = self.upright;
            }
        }
    }

    fn obey(&mut self, input: Input) {
        let Physique { run_speed, jump_speed, second_jump_speed, .. } = self.physique;
        let top_speed = if self.swims() { self.physique.swim_speed } else { run_speed };
        let (across, wanted) =
            (self.velocity.xz(), (input.movement * run_speed).clamp_length_max(top_speed));
        self.stick = input.movement;
        if self.dash_left_s > 0.0 || input.dash.is_some_and(|way| self.start_dash(way)) {
            return;
        }
        if self.is_supported() {
            self.set_level_velocity(
                across.move_towards(wanted, self.physique.gait.speed_per_tick()),
            );
            if let Some(strength) = input.jump.filter(|_| jump_speed > 0.0 && !self.is_crouched()) {
                self.take_off(Stance::Flying);
                self.velocity.y = strength * jump_speed;
            }
        } else if let Some(strength) = input.jump
            && self.can_jump_again()
        {
            self.has_second_jump = false;
            self.set_level_velocity(wanted);
            self.velocity.y = strength * second_jump_speed;
        } else {
            // A pad may throw it faster than it runs, but steering cannot add to that.
            let steered = across + input.movement * (self.physique.air_acceleration * TICK_S);
            self.set_level_velocity(steered.clamp_length_max(run_speed.max(across.length())));
        }
    }

    /// Returns whether it could.
    fn start_dash(&mut self, way: DVec2) -> bool {
        let (heading, length_m) = (way * self.physique.dash_m).normalize_and_length();
        if self.stance == Stance::Perched && length_m > 0.0 {
            self.start_flight(Stance::Flying);
        }
        let can = length_m > 0.0 && !self.is_supported() && std::mem::take(&mut self.has_dash);
        if can {
            self.velocity = to_3d(heading * self.physique.dash_speed);
            self.dash_left_s = length_m / self.physique.dash_speed;
        }
        can
    }

    fn take_off(&mut self, stance: Stance) {
        if self.stance == Stance::Standing {
            self.rise_onto_rest();
        }
        self.start_flight(stance);
    }

    fn start_flight(&mut self, stance: Stance) {
        (self.stance, self.has_second_jump, self.has_dash, self.dash_left_s) =
            (stance, true, true, 0.0);
    }

    fn land(&mut self, height: f64) {
        (self.stance, self.feet.y) = (Stance::Standing, height);
        self.velocity = to_3d(self.velocity.xz().clamp_length_max(self.physique.run_speed));
    }

    fn set_level_velocity(&mut self, velocity: DVec2) {
        self.velocity = to_3d(velocity).with_y(self.velocity.y);
    }

    /// The level move that ends an overlap, or as much of it as one stride may hold.
    fn level_push(&self, contact: Contact) -> DVec2 {
        let away = contact.normal.xz();
        let push = away * (contact.depth_m / away.length_squared().max(f64::EPSILON));
        push.clamp_length_max(self.physique.stride_m())
    }

    /// The overlaps of the body above `clearance_m`, with its feet at `feet`.
    fn contacts(&self, feet: DVec3, clearance_m: f64) -> impl Iterator<Item = Contact> + use<'a> {
        let radius_m = self.physique.radius_m - self.physique.skin_m();
        // A squat body's round reaches lower than its clearance.
        let is_above =
            move |contact: &Contact| clearance_m == 0.0 || contact.point.y >= feet.y + clearance_m;
        let (Physique { is_round, height_m, .. }, skin) = (self.physique, self.physique.skin_m());
        let flat = [(clearance_m + skin).min(height_m - 2.0 * skin), height_m - skin];
        let axis = if is_round {
            self.physique.axis(feet, clearance_m)
        } else {
            flat.map(|y| feet + DVec3::Y * y)
        };
        self.moment().contacts(axis, radius_m, is_round).filter(move |it| !is_round || is_above(it))
    }
}

/// Overlaps of less than a micrometre are what pushing out leaves behind.
fn deepest(contacts: impl Iterator<Item = Contact>) -> Option<Contact> {
    contacts.filter(|it| it.depth_m > 1e-6).max_by(|a, b| a.depth_m.total_cmp(&b.depth_m))
}
