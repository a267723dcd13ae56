//! The links of a jump pad: a run onto it, and then its throw, left alone or steered.

use glam::{DVec2, IVec2, Vec3Swizzles};
use navbake_links::internal::check_pad_flight;
use navbake_links::{Pad, PadTrouble};
use navbake_model::{Link, LinkKind};

use super::arc::{SteeredArc, whole_ms};
use super::moves;
use super::network::PlatformLinks;
use super::platforms::{Platform, in_space};
use super::scene::SideScene;

/// When the second impulse is tried, in multiples of the time to the top of the throw.
const IMPULSE_TIMES: [f64; 6] = [1.0, 1.3, 0.7, 1.6, 2.0, 0.4];

struct SideThrow<'a> {
    scene: &'a SideScene<'a>,
    from: &'a Platform,
    start: DVec2,
    velocity: DVec2,
}

/// Adds a pad's links, and says what is wrong with it, if anything.
pub(super) fn add_links(
    scene: &SideScene,
    pad: &Pad,
    network: &PlatformLinks,
    links: &mut Vec<Link>,
) -> Option<PadTrouble> {
    let (mut trouble, mut has_landed, mut is_steered) = (PadTrouble::NoWayOn, [false; 2], false);
    for (from, rim) in entries(scene, pad) {
        let [at_rim, at_middle] =
            [rim, pad.centre().x].map(|x| SideThrow::new(scene, pad, from, x));
        let own = at_rim.coast().map(|link| (link, 0)).or_else(|_| Ok((at_middle.coast()?, 1)));
        let reached = own.as_ref().ok().map(|(link, _)| scene.platforms.mesh.island(link.to));
        match own {
            Ok((link, place)) => {
                has_landed[place] = true;
                links.push(link);
            }
            Err(cause) => trouble = cause,
        }
        let others = scene.platforms.all.iter().filter(|to| Some(to.index) != reached);
        let before = links.len();
        links.extend(others.filter_map(|to| at_rim.steer(to, network)));
        is_steered |= links.len() > before && at_rim.velocity.x.abs() < Pad::UPRIGHT_SPEED;
    }
    match has_landed {
        [false, true] => Some(PadTrouble::OnlyFromMiddle),
        [false, false] if !is_steered => Some(trouble),
        _ => None,
    }
}

/// The platforms that end at the pad, each with the place where feet from there are first on it.
fn entries<'a>(scene: &'a SideScene, pad: &'a Pad) -> impl Iterator<Item = (&'a Platform, f64)> {
    let stride_m = scene.headroom.map.tile_m() / 16.0;
    scene.platforms.all.iter().filter_map(move |platform| {
        let side = (pad.centre().x - platform.ends[0]).signum();
        let mut ahead = (1..=16).map(|k| platform.end(side) + side * stride_m * f64::from(k));
        let is_on_pad =
            |&x: &f64| pad.is_within(in_space(DVec2::new(x, platform.height)), 0.0, scene.agent);
        Some((platform, ahead.find(is_on_pad)?))
    })
}

impl<'a> SideThrow<'a> {
    fn new(scene: &'a SideScene, pad: &Pad, from: &'a Platform, x: f64) -> Self {
        let start = DVec2::new(x, from.height);
        let velocity = pad.velocity_from(in_space(start), &scene.ballistics).xy();
        Self { scene, from, start, velocity }
    }

    fn position_at(&self, time: f64) -> DVec2 {
        self.start + (self.velocity + DVec2::NEG_Y * self.scene.agent.gravity * time / 2.0) * time
    }

    /// When and where the feet come down through a height.
    fn descent(&self, height: f64) -> Option<(f64, DVec2)> {
        let time = self.scene.ballistics.landing_time(self.velocity.y, height - self.start.y)?;
        (time > 0.0).then(|| (time, self.position_at(whole_ms(time)).with_y(height)))
    }

    /// The flight with no help from the agent.
    fn coast(&self) -> Result<Link, PadTrouble> {
        let (scene, map) = (self.scene, self.scene.headroom.map);
        let crossings = (1..=map.size().y)
            .rev()
            .filter_map(|row| Some((row, self.descent(f64::from(row) * map.row_m())?)));
        let mut on_ground =
            crossings.filter(|(_, (_, feet))| scene.headroom.has_ground(*feet, 0.0));
        let (row, (time, feet)) = on_ground.next().ok_or(PadTrouble::LandsNowhere)?;
        let to = scene.platforms.at(IVec2::new((feet.x / map.tile_m()) as i32, row));
        let start = scene.link_from(LinkKind::JumpPad, self.from, self.start.x);
        let flown = SteeredArc::new(self.start, feet, time).add_to(start, scene.agent.gravity);
        let link = scene.finish(flown, to.ok_or(PadTrouble::LandsOffMesh(in_space(feet)))?);
        check_pad_flight(scene.permit(&link), scene.validator.check(&link), in_space(feet))?;
        Ok(link)
    }

    /// A flight to a platform that needs steering or the second impulse, unless jumps lead there.
    fn steer(&self, to: &Platform, network: &PlatformLinks) -> Option<Link> {
        let scene = self.scene;
        let (top_s, inset) = ((self.velocity.y / scene.agent.gravity).max(0.0), scene.inset_m());
        let natural = self.descent(to.height).map_or(self.position_at(top_s), |(_, feet)| feet);
        let mut ends = [natural.x, f64::MIN, f64::MAX].map(|x| to.spot(x, inset)).to_vec();
        ends.push(to.spot(natural.x, 0.0));
        ends.dedup();
        let link = ends.iter().find_map(|&end| self.accelerate(to, end));
        let link = link.or_else(|| ends.iter().find_map(|&end| self.jump_again(to, end, top_s)))?;
        let end = scene.platforms.mesh.lattice().to_metres(link.end());
        let cost = link.cost(scene.agent.run_speed);
        (!network.leads(scene, (self.from, self.start.x), (to, end.x), cost)).then_some(link)
    }

    fn accelerate(&self, to: &Platform, end: DVec2) -> Option<Link> {
        let (time, natural) = self.descent(end.y)?;
        let acceleration = 2.0 * (end.x - natural.x) / (whole_ms(time) * whole_ms(time));
        let arc = SteeredArc::new(self.start, end, time).steered(acceleration);
        (acceleration.abs() <= self.scene.agent.air_acceleration).then_some(())?;
        self.scene.prove(LinkKind::JumpPad, [self.from, to], &[arc])
    }

    fn jump_again(&self, to: &Platform, end: DVec2, top_s: f64) -> Option<Link> {
        let speed = Some(self.scene.ballistics.second_speed).filter(|&speed| speed > 0.0)?;
        IMPULSE_TIMES.into_iter().map(|fraction| whole_ms(top_s * fraction)).find_map(|time| {
            let first = SteeredArc::new(self.start, self.position_at(time), time);
            moves::arcs(self.scene, speed, [first.to, end], &[0.5, 1.0]).find_map(|second| {
                self.scene.prove(LinkKind::JumpPadDoubleJump, [self.from, to], &[first, second])
            })
        })
    }
}
