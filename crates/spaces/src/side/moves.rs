//! Each movement's candidates in two dimensions. Its reach and rules are those of any link.

use glam::DVec2;
use navbake_links::internal::LinkBuilder;
use navbake_model::{LegMode, Link, LinkKind};

use super::arc::{SteeredArc, whole_ms};
use super::network::PlatformLinks;
use super::platforms::in_space;
use super::scene::SideScene;
use super::transitions::Transition;

/// When a movement is looked for.
pub(super) enum Round {
    First(fn(&SideScene, &Transition) -> Option<Link>),
    WhereNoJump(fn(&SideScene, &Transition, &PlatformLinks) -> Option<Link>),
    FromPad,
    /// A side view has no such move.
    Never,
}

pub(super) const MOVES: [(LinkKind, Round); LinkKind::GENERATED.len()] = [
    (LinkKind::Drop, Round::First(drop)),
    (LinkKind::Jump, Round::First(jump)),
    (LinkKind::Climb, Round::First(climb)),
    (LinkKind::DoubleJump, Round::WhereNoJump(double_jump)),
    (LinkKind::JumpPad, Round::FromPad),
    (LinkKind::JumpPadDoubleJump, Round::FromPad),
    (LinkKind::Dash, Round::Never),
    (LinkKind::JumpDash, Round::Never),
    (LinkKind::DoubleJumpDash, Round::Never),
    (LinkKind::Ladder, Round::Never),
    (LinkKind::Teleport, Round::Never),
    (LinkKind::Swim, Round::Never),
    (LinkKind::Lift, Round::Never),
];

/// Where a jump's time lies between the shortest and the longest. The first leaves a margin to both.
const TIME_FRACTIONS: [f64; 5] = [0.4, 0.15, 0.7, 1.0, 0.0];

/// For a double jump: the fraction of the jump height that its first impulse gives, and how far it
/// falls before the second, as a fraction of the fall that keeps it in the air the longest.
const FIRST_ARCS: [[f64; 2]; 5] = [[1.0, 0.0], [1.0, 1.0], [0.5, 0.0], [0.5, 1.0], [0.15, 1.0]];

/// How far short of its very limit a double jump turns back, in metres.
const TURNING_SLACK_M: f64 = 0.02;

/// Off the end of the platform. If the body cannot fall clear from there, as in a narrow shaft, it
/// walks on until its side leaves the ledge.
fn drop(scene: &SideScene, transition: &Transition) -> Option<Link> {
    let &Transition { from, to, x, outward } = transition;
    let reach_m =
        scene.ballistics.reach(LinkKind::Drop, transition.rise()).filter(|_| to.row < from.row)?;
    let (time, radius) = (scene.ballistics.fall_time(transition.rise()), scene.agent.radius);
    let ends = transition.ends(scene, reach_m + radius + scene.inset_m());
    let mut landings: Vec<DVec2> = ends.iter().map(|ends| ends[1]).collect();
    landings.sort_by(|a, b| (a.x * outward).total_cmp(&(b.x * outward)));
    landings.dedup();
    // The nearest may be the very end of the lower platform, which is the last resort.
    landings.sort_by_key(|landing| *landing != to.spot(landing.x, scene.inset_m()));
    [x, x + outward * radius].into_iter().find_map(|leaves| {
        let start = DVec2::new(leaves, from.height);
        let mut near =
            landings.iter().filter(|end| (-1e-9..=reach_m).contains(&((end.x - leaves) * outward)));
        near.find_map(|&end| {
            scene.prove(LinkKind::Drop, [from, to], &[SteeredArc::new(start, end, time)])
        })
    })
}

fn jump(scene: &SideScene, transition: &Transition) -> Option<Link> {
    let reach_m = scene.ballistics.reach(LinkKind::Jump, transition.rise())?;
    transition.ends(scene, reach_m).into_iter().find_map(|[start, end]| {
        arcs(scene, scene.ballistics.jump_speed, [start, end], &TIME_FRACTIONS)
            .find_map(|arc| scene.prove(LinkKind::Jump, [transition.from, transition.to], &[arc]))
    })
}

/// Arcs that leave upward at `speed` or less, and come down onto their end.
pub(super) fn arcs<'a>(
    scene: &SideScene,
    speed: f64,
    [start, end]: [DVec2; 2],
    fractions: &'a [f64],
) -> impl Iterator<Item = SteeredArc> + use<'a> {
    let times = scene.ballistics.arc_times(speed, (end.x - start.x).abs(), end.y - start.y);
    times.into_iter().flat_map(move |[least, most]| {
        // Times are rounded down, which must not make the shortest too fast.
        let least = (least + 1e-3).min(most);
        fractions.iter().map(move |t| SteeredArc::new(start, end, least + (most - least) * t))
    })
}

fn double_jump(
    scene: &SideScene,
    transition: &Transition,
    network: &PlatformLinks,
) -> Option<Link> {
    let (ballistics, platforms) = (&scene.ballistics, [transition.from, transition.to]);
    let ends = transition.ends(scene, ballistics.reach(LinkKind::DoubleJump, transition.rise())?);
    let &[start, end] = ends.first()?;
    // It would take about as long as rising twice.
    let least_s = (ballistics.jump_speed + ballistics.second_speed) / ballistics.gravity;
    let least_cost = (least_s * scene.agent.run_speed).max((end.x - start.x).abs());
    if network.leads(scene, (transition.from, start.x), (transition.to, end.x), least_cost) {
        return None;
    }
    let [first_m, second_m] =
        [ballistics.jump_speed, ballistics.second_speed].map(|it| ballistics.rise_from(it));
    ends.iter().find_map(|&[start, end]| {
        FIRST_ARCS.into_iter().find_map(|[height_fraction, fall_fraction]| {
            let apex = first_m * height_fraction;
            let fall = fall_fraction
                * Some(apex + second_m - transition.rise()).filter(|spare| *spare >= 0.0)?
                / 2.0;
            let time = whole_ms(ballistics.fall_time(apex) + ballistics.fall_time(fall));
            let height =
                start.y + ballistics.gravity * time * (ballistics.fall_time(apex) - time / 2.0);
            let rest = ballistics.landing_time(ballistics.second_speed, end.y - height)?;
            turns(scene, transition, [start.x, end.x], [time, rest]).find_map(|x| {
                let first = SteeredArc::new(start, DVec2::new(x, height), time);
                let seconds = arcs(scene, ballistics.second_speed, [first.to, end], &[0.5, 1.0]);
                let mut seconds = scene.could_fly(&first).then_some(seconds)?;
                seconds.find_map(|arc| scene.prove(LinkKind::DoubleJump, platforms, &[first, arc]))
            })
        })
    })
}

/// Where the second impulse may come, given the times before and after it: at one speed all the
/// way, or out beside the higher platform's end so as to turn back around it.
fn turns(
    scene: &SideScene,
    transition: &Transition,
    [start, end]: [f64; 2],
    times: [f64; 2],
) -> impl Iterator<Item = f64> + use<> {
    let [before, after] = times.map(|time| time * scene.ballistics.run_speed);
    let (least, most) = ((start - before).max(end - after), (start + before).min(end + after));
    let steady = start + (end - start) * times[0] / (times[0] + times[1]);
    let beside =
        [1.0, 2.0].map(|insets| transition.x + transition.outward * insets * scene.inset_m());
    let beside = beside.into_iter().take(if transition.outward == 0.0 { 0 } else { 2 });
    // From under an overhang, only the fastest way out may clear it.
    let furthest = Some(if transition.outward > 0.0 {
        most - TURNING_SLACK_M
    } else {
        least + TURNING_SLACK_M
    });
    let furthest = furthest.filter(|_| {
        [start, end].iter().all(|x| (x - transition.x) * transition.outward <= 0.0)
            && transition.outward != 0.0
    });
    [steady].into_iter().chain(beside).chain(furthest).filter(move |x| (least..=most).contains(x))
}

/// Straight up beside the higher platform's end, and then onto it.
fn climb(scene: &SideScene, transition: &Transition) -> Option<Link> {
    let &Transition { from, to, x, outward } = transition;
    let foot = x + outward * scene.agent.radius;
    let is_in_reach =
        transition.rise() > 0.0 && transition.rise() <= scene.agent.climb_height + 1e-9;
    if !is_in_reach || outward == 0.0 || from.spot(foot, 0.0).x != foot {
        return None;
    }
    let climb = |builder: LinkBuilder, end| {
        builder.move_to(LegMode::Climb, in_space(end), scene.rules.climb_speed)
    };
    let top = climb(scene.link_from(LinkKind::Climb, from, foot), DVec2::new(foot, to.height));
    Some(scene.finish(climb(top, to.spot(x, scene.inset_m())), to))
        .filter(|link| scene.accepts(link))
}
