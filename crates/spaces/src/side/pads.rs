//! The links of a jump pad: a run onto it, and then its throw, left alone or steered.

use glam::{DVec2, IVec2, Vec3Swizzles};
use navbake_links::{Fault, Pad, PadTrouble, Permit};
use navbake_model::{Link, LinkKind};

use super::flight::{Arc, Draft, whole_ms};
use super::platforms::Platform;
use super::search::{Network, Stage};
use super::{in_space, moves};

/// When the second impulse is tried, in multiples of the time to the top of the throw.
const IMPULSE_TIMES: [f64; 6] = [1.0, 1.3, 0.7, 1.6, 2.0, 0.4];

struct Throw<'a> {
    stage: &'a Stage<'a>,
    from: &'a Platform,
    start: DVec2,
    velocity: DVec2,
}

/// Adds a pad's links, and says what is wrong with it, if anything.
pub(super) fn add_links(
    stage: &Stage,
    pad: &Pad,
    network: &Network,
    links: &mut Vec<Link>,
) -> Option<PadTrouble> {
    let (mut trouble, mut has_landed, mut is_steered) = (PadTrouble::NoWayOn, [false; 2], false);
    for (from, rim) in entries(stage, pad) {
        let [at_rim, at_middle] = [rim, pad.centre().x].map(|x| Throw::new(stage, pad, from, x));
        let own = at_rim.coast().map(|link| (link, 0)).or_else(|_| Ok((at_middle.coast()?, 1)));
        let reached = own.as_ref().ok().map(|(link, _)| stage.platforms.mesh.island(link.to));
        match own {
            Ok((link, place)) => {
                has_landed[place] = true;
                links.push(link);
            }
            Err(cause) => trouble = cause,
        }
        let others = stage.platforms.all.iter().filter(|to| Some(to.index) != reached);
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
fn entries<'a>(stage: &'a Stage, pad: &'a Pad) -> impl Iterator<Item = (&'a Platform, f64)> {
    let stride_m = stage.clearance.map.tile_m() / 16.0;
    stage.platforms.all.iter().filter_map(move |platform| {
        let side = (pad.centre().x - platform.ends[0]).signum();
        let mut ahead = (1..=16).map(|k| platform.end(side) + side * stride_m * f64::from(k));
        let is_on_pad =
            |&x: &f64| pad.is_within(in_space(DVec2::new(x, platform.height)), 0.0, stage.agent);
        Some((platform, ahead.find(is_on_pad)?))
    })
}

impl<'a> Throw<'a> {
    fn new(stage: &'a Stage, pad: &Pad, from: &'a Platform, x: f64) -> Self {
        let start = DVec2::new(x, from.height);
        Self {
            stage,
            from,
            start,
            velocity: pad.velocity_from(in_space(start), &stage.ballistics).xy(),
        }
    }

    fn position_at(&self, time: f64) -> DVec2 {
        self.start + (self.velocity + DVec2::NEG_Y * self.stage.agent.gravity * time / 2.0) * time
    }

    /// When and where the feet come down through a height.
    fn descent(&self, height: f64) -> Option<(f64, DVec2)> {
        let time = self.stage.ballistics.landing_time(self.velocity.y, height - self.start.y)?;
        (time > 0.0).then(|| (time, self.position_at(whole_ms(time)).with_y(height)))
    }

    /// The flight with no help from the agent.
    fn coast(&self) -> Result<Link, PadTrouble> {
        let (stage, map) = (self.stage, self.stage.clearance.map);
        let crossings = (1..=map.size().y)
            .rev()
            .filter_map(|row| Some((row, self.descent(f64::from(row) * map.tile_m())?)));
        let mut on_ground =
            crossings.filter(|(_, (_, feet))| stage.clearance.has_ground(*feet, 0.0));
        let (row, (time, feet)) = on_ground.next().ok_or(PadTrouble::LandsNowhere)?;
        let to = stage.platforms.at(IVec2::new((feet.x / map.tile_m()) as i32, row));
        let draft = Draft::new(stage, LinkKind::JumpPad, self.from, self.start.x)
            .fly(&Arc::new(self.start, feet, time));
        let link = draft.finish(to.ok_or(PadTrouble::LandsOffMesh(in_space(feet)))?);
        match (stage.permit(&link), stage.judge.check(&link)) {
            (Permit::Forbidden(row), _) => Err(PadTrouble::Forbidden(row)),
            (_, Err(Fault::Blocked(at))) => Err(PadTrouble::Blocked(at)),
            (_, Err(_)) => Err(PadTrouble::LandsOffMesh(in_space(feet))),
            (_, Ok(())) => Ok(link),
        }
    }

    /// A flight to a platform that needs steering or the second impulse, unless jumps lead there.
    fn steer(&self, to: &Platform, network: &Network) -> Option<Link> {
        let stage = self.stage;
        let (top_s, inset) = ((self.velocity.y / stage.agent.gravity).max(0.0), stage.inset_m());
        let natural = self.descent(to.height).map_or(self.position_at(top_s), |(_, feet)| feet);
        let mut ends = vec![
            to.spot(natural.x, inset),
            to.spot(f64::MIN, inset),
            to.spot(f64::MAX, inset),
            to.spot(natural.x, 0.0),
        ];
        ends.dedup();
        let link = ends.iter().find_map(|&end| self.accelerate(to, end));
        let link = link.or_else(|| ends.iter().find_map(|&end| self.jump_again(to, end, top_s)))?;
        let end = stage.platforms.mesh.lattice().to_metres(link.end());
        let cost = link.cost(stage.agent.run_speed);
        (!network.leads(stage, (self.from, self.start.x), (to, end.x), cost)).then_some(link)
    }

    fn accelerate(&self, to: &Platform, end: DVec2) -> Option<Link> {
        let (time, natural) = self.descent(end.y)?;
        let acceleration = 2.0 * (end.x - natural.x) / whole_ms(time).powi(2);
        let arc = Arc::new(self.start, end, time).steered(acceleration);
        (acceleration.abs() <= self.stage.agent.air_acceleration).then_some(())?;
        self.stage.prove(LinkKind::JumpPad, [self.from, to], &[arc])
    }

    fn jump_again(&self, to: &Platform, end: DVec2, top_s: f64) -> Option<Link> {
        let speed = Some(self.stage.ballistics.second_speed).filter(|&speed| speed > 0.0)?;
        IMPULSE_TIMES.into_iter().map(|share| whole_ms(top_s * share)).find_map(|time| {
            let first = Arc::new(self.start, self.position_at(time), time);
            moves::arcs(self.stage, speed, [first.to, end], &[0.5, 1.0]).find_map(|second| {
                self.stage.prove(LinkKind::JumpPadDoubleJump, [self.from, to], &[first, second])
            })
        })
    }
}
