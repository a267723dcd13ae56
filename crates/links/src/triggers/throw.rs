//! What a trigger does to a body, and where that leads if the agent does nothing.

use glam::{DVec2, DVec3};
use navbake_geometry::flat::to_3d;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_model::{Lattice, Link, LinkKind, Via};

use crate::builder::LinkBuilder;
use crate::footing::{CONTACT_TOLERANCE_M, Spot};
use crate::furniture::trigger::{Launch, PadTrouble};
use crate::internal::check_pad_flight;
use crate::parts::fall::{Ending, Fall};
use crate::parts::slide::push_out;
use crate::scene::Scene;
use crate::validate::contacts::{Contacts, PUSHED_RADII};
use crate::validate::rest::take_off_rest_m;
use crate::validate::runway;
use crate::validate::validator::Validator;

/// A body is thrown from up to this many radii beside the planned place.
const ASTRAY_RADII: f64 = 0.08;

/// A slide is steady if it then ends within so many radii of its link's landing.
const SPREAD_RADII: f64 = 1.5;

/// One pad throws a body at most so often in one link. After that, small errors have grown large.
const MOST_THROWS: usize = 2;

/// A link as far as a trigger, or as far as a touch after one, and the flight that follows.
#[derive(Clone, Debug)]
pub(crate) struct Throw {
    /// It lasts until the feet are below the whole level.
    pub fall: Fall,
    /// The index of that trigger.
    pub trigger: usize,
    /// How high above its feet the body was when it was thrown, in metres.
    rest_m: f64,
}

/// How a flight ends.
pub(crate) enum Outcome {
    /// On the mesh, at this spot.
    Landed(Link, Spot),
    /// In the next trigger.
    Thrown(Throw),
}

impl Outcome {
    /// Sets off the trigger that a fall ends in. The link is not yet validated.
    pub fn of(scene: &Scene, ending: Ending) -> Result<Self, PadTrouble> {
        match ending {
            Ending::Landed(link, end) => Ok(Self::Landed(link, end)),
            Ending::Triggered(so_far, trigger) => {
                Throw::new(scene, so_far, trigger).map(Self::Thrown)
            }
            Ending::OffMesh(feet) => Err(PadTrouble::LandsOffMesh(feet)),
            Ending::Stuck(feet) => Err(PadTrouble::Blocked(feet)),
            Ending::Nowhere => Err(PadTrouble::LandsNowhere),
        }
    }

    fn validated(self, scene: &Scene) -> Result<Self, PadTrouble> {
        let validator = Validator::strict(scene);
        match &self {
            Self::Landed(link, end) => {
                check_pad_flight(scene.permit(link), validator.check(link), end.at)?;
                runway::lack(scene, link, DVec3::ZERO)
                    .map_or(Ok(()), |feet| Err(PadTrouble::LandsOffMesh(feet)))?;
            }
            Self::Thrown(next) if !validator.flies(next.link()) => {
                let hit = validator.first_hit(next.link());
                return Err(PadTrouble::Blocked(hit.unwrap_or(next.fall.flight.start)));
            }
            Self::Thrown(_) => {}
        }
        Ok(self)
    }
}

impl Throw {
    /// Sets a trigger off, where a link has got to.
    pub fn new(scene: &Scene, so_far: LinkBuilder, trigger: usize) -> Result<Self, PadTrouble> {
        let effect = &scene.triggers[trigger];
        if is_loop(scene, &so_far, trigger) {
            return Err(PadTrouble::Loop(trigger));
        } else if effect.launch == Launch::LiftWay {
            return Err(PadTrouble::Blocked(so_far.position()));
        }
        let mut so_far = so_far.via(trigger, effect.kind());
        if let Launch::Teleport(to, _) = effect.launch {
            so_far = so_far.teleport_to(exit(scene, to).ok_or(PadTrouble::LandsNowhere)?);
        }
        let feet = so_far.position();
        let rest_m = take_off_rest_m(scene.collider, scene.agent, scene.footing, feet);
        let velocity = effect.velocity_from(feet + DVec3::Y * rest_m, &scene.limit.ballistics);
        let lowest_m = scene.collider.lowest_m().min(scene.trigger_set().lowest_m()).min(feet.y);
        let fall = Fall::new(scene, so_far, velocity, lowest_m - 1.0 - scene.agent.height);
        Ok(Self { fall, trigger, rest_m })
    }

    pub fn link(&self) -> &Link {
        &self.fall.so_far.link
    }

    pub fn start(&self, scene: &Scene) -> Spot {
        Spot { polygon: self.link().from, at: scene.mesh.lattice().to_metres(self.link().start) }
    }

    /// The flight in stretches of steady steering: whole milliseconds in seconds, and the acceleration.
    pub fn steered(&self, stretches: &[(f64, DVec2)]) -> LinkBuilder {
        let (mut builder, mut motion) = (self.fall.so_far.clone(), self.fall.flight);
        for &(seconds, steering) in stretches.iter().filter(|(seconds, _)| *seconds > 0.0) {
            motion.acceleration = to_3d(steering).with_y(motion.acceleration.y);
            builder = builder.follow(&motion, seconds);
            (motion.start, motion.velocity) =
                (motion.position_at(seconds), motion.velocity_at(seconds));
            motion.is_contact = false;
        }
        builder
    }

    /// Where the throw alone leads, validated; and the free flights that follow its touches.
    pub fn coast(&self, scene: &Scene) -> (Result<Outcome, PadTrouble>, Vec<Self>) {
        let judge = |ending| Outcome::of(scene, ending)?.validated(scene);
        // A flight that only just clears an edge is better stored as clear of it.
        if let clear @ Ok(_) = judge(self.fall.untouched(scene)) {
            return (clear, Vec::new());
        }
        let mut rebounds = Vec::new();
        let note = |fall: &Fall| rebounds.push(Self { fall: fall.clone(), ..*self });
        let ending = self.fall.sliding(scene, self.rest_m, note);
        (judge(ending), rebounds)
    }

    /// Whether a link that slides after this throw ends in much the same place when the body is a little
    /// off its course. After a glancing blow on an edge, it does not.
    pub fn is_steady(&self, scene: &Scene, link: &Link) -> bool {
        if !link.legs[self.link().legs.len()..].iter().any(|leg| leg.is_contact) {
            return true;
        }
        let (radius_m, end) = (scene.agent.radius, scene.ends_of(link)[1].at);
        [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z, DVec3::Y].into_iter().all(|way| {
            let flight = self.fall.flight.shifted(way * (ASTRAY_RADII * radius_m));
            let ending = Fall { flight, so_far: self.fall.so_far.clone() }.sliding(scene, self.rest_m, |_| {});
            matches!(ending, Ending::Landed(_, other) if other.at.distance(end) <= SPREAD_RADII * radius_m)
        })
    }
}

/// Whether a link has set a trigger off before, and gains nothing by doing so again. A pad may throw a body
/// that has glanced off something once more, from another place.
fn is_loop(scene: &Scene, so_far: &LinkBuilder, trigger: usize) -> bool {
    let earlier = || so_far.link.via.iter().filter(|via| via.trigger as usize == trigger);
    let is_near = |via: &Via| {
        let throw = so_far.motions().nth(via.leg as usize);
        throw.is_none_or(|it| it.start.distance(so_far.position()) < scene.agent.radius / 2.0)
    };
    let most = if scene.triggers[trigger].kind() == LinkKind::JumpPad { MOST_THROWS } else { 1 };
    earlier().count() >= most || earlier().any(is_near)
}

/// Where the feet appear. They stand on a floor that they are a little under, and a wall that the body
/// overlaps pushes it out. None if that is beyond the lattice.
fn exit(scene: &Scene, to: DVec3) -> Option<DVec3> {
    let (agent, steps) = (scene.agent, scene.mesh.lattice().nearest(to).as_i64vec3());
    if steps.abs().max_element() > Lattice::LIMIT.into() {
        return None;
    }
    let depth_m = agent.step_height / 2.0;
    let on_floor = |feet: DVec3| {
        let floor = scene.footing.ground_height(feet + DVec3::Y * depth_m, depth_m + ROUNDING_M);
        scene.footing.snapped(feet, floor.unwrap_or(feet.y))
    };
    let push = push_out(scene, [on_floor(to); 2], agent.step_height, PUSHED_RADII * agent.radius);
    Some(on_floor(to + push.unwrap_or_default()))
}

/// A link that was aimed at a trigger, as far as the first one that it meets.
pub(super) fn cut_at_trigger(scene: &Scene, aimed: LinkBuilder, first_leg: usize) -> Option<Throw> {
    let contacts = Contacts::of(scene);
    let touch = aimed.motions().enumerate().skip(first_leg).find_map(|(index, leg)| {
        Some((index, leg, contacts.first_volume(&leg, Contacts::acted(&aimed.link, index))?))
    });
    let (trigger, so_far) = match touch {
        // A body that has come down by then rests above its feet, and may never touch it.
        Some((_, leg, (_, time)))
            if leg.velocity_at(time).y < 0.0
                && scene.footing.has_foothold(leg.position_at(time), CONTACT_TOLERANCE_M) =>
        {
            return None;
        }
        Some((index, leg, (trigger, time))) => (trigger, aimed.truncated(index).follow(&leg, time)),
        None => (contacts.pad_under(aimed.position())?, aimed),
    };
    Throw::new(scene, so_far, trigger).ok().filter(|throw| scene.can_input(throw.link()))
}
