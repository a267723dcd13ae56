//! The moves that are tried at a crossing: one function for each kind.

use glam::DVec2;
use navbake_model::{LegMode, Link, LinkKind};

use super::crossings::Crossing;
use super::flight::{Arc, Draft, whole_ms};
use super::search::Stage;

/// Where a jump's time lies between the shortest and the longest. The first leaves a margin to both.
const TIME_SHARES: [f64; 5] = [0.4, 0.15, 0.7, 1.0, 0.0];

/// For a double jump: the share of the jump height that its first impulse gives, and how far it
/// falls before the second, as a share of the fall that keeps it in the air the longest.
const FIRST_ARCS: [[f64; 2]; 5] = [[1.0, 0.0], [1.0, 1.0], [0.5, 0.0], [0.5, 1.0], [0.15, 1.0]];

/// How far short of its very limit a double jump turns back, in metres.
const TURNING_SLACK_M: f64 = 0.02;

/// Off the end of the platform. If the body cannot fall clear from there, as in a narrow shaft, it
/// walks on until its side leaves the ledge.
pub(super) fn drop(stage: &Stage, crossing: &Crossing) -> Option<Link> {
    let &Crossing { from, to, x, outward } = crossing;
    let reach_m =
        stage.ballistics.reach(LinkKind::Drop, crossing.rise()).filter(|_| to.row < from.row)?;
    let (time, radius) = (stage.ballistics.fall_time(crossing.rise()), stage.agent.radius);
    let mut landings: Vec<DVec2> = crossing
        .ends(stage, reach_m + radius + stage.inset_m())
        .iter()
        .map(|ends| ends[1])
        .collect();
    landings.sort_by(|a, b| (a.x * outward).total_cmp(&(b.x * outward)));
    landings.dedup();
    // The nearest may be the very end of the lower platform, which is the last resort.
    landings.sort_by_key(|landing| *landing != to.spot(landing.x, stage.inset_m()));
    [x, x + outward * radius].into_iter().find_map(|leaves| {
        let start = DVec2::new(leaves, from.height);
        let mut near =
            landings.iter().filter(|end| (-1e-9..=reach_m).contains(&((end.x - leaves) * outward)));
        near.find_map(|&end| stage.prove(LinkKind::Drop, [from, to], &[Arc::new(start, end, time)]))
    })
}

pub(super) fn jump(stage: &Stage, crossing: &Crossing) -> Option<Link> {
    let reach_m = stage.ballistics.reach(LinkKind::Jump, crossing.rise())?;
    crossing.ends(stage, reach_m).into_iter().find_map(|[start, end]| {
        arcs(stage, stage.ballistics.jump_speed, [start, end], &TIME_SHARES)
            .find_map(|arc| stage.prove(LinkKind::Jump, [crossing.from, crossing.to], &[arc]))
    })
}

/// Arcs that leave upward at `speed` or less, and come down onto their end.
pub(super) fn arcs<'a>(
    stage: &Stage,
    speed: f64,
    [start, end]: [DVec2; 2],
    shares: &'a [f64],
) -> impl Iterator<Item = Arc> + use<'a> {
    let times = stage.ballistics.arc_times(speed, (end.x - start.x).abs(), end.y - start.y);
    times.into_iter().flat_map(move |[least, most]| {
        // Times are rounded down, which must not make the shortest too fast.
        let least = (least + 1e-3).min(most);
        shares.iter().map(move |share| Arc::new(start, end, least + (most - least) * share))
    })
}

pub(super) fn double_jump(stage: &Stage, crossing: &Crossing, ends: &[[DVec2; 2]]) -> Option<Link> {
    let ballistics = &stage.ballistics;
    let [first_m, second_m] =
        [ballistics.jump_speed, ballistics.second_speed].map(|it| ballistics.rise_from(it));
    ends.iter().find_map(|&[start, end]| {
        FIRST_ARCS.into_iter().find_map(|[height_share, fall_share]| {
            let apex = first_m * height_share;
            let fall = fall_share
                * Some(apex + second_m - crossing.rise()).filter(|spare| *spare >= 0.0)?
                / 2.0;
            let time = whole_ms(ballistics.fall_time(apex) + ballistics.fall_time(fall));
            let height =
                start.y + ballistics.gravity * time * (ballistics.fall_time(apex) - time / 2.0);
            let rest = ballistics.landing_time(ballistics.second_speed, end.y - height)?;
            turns(stage, crossing, [start.x, end.x], [time, rest]).find_map(|x| {
                let first = Arc::new(start, DVec2::new(x, height), time);
                let seconds = arcs(stage, ballistics.second_speed, [first.to, end], &[0.5, 1.0]);
                let mut seconds = stage.could_fly(&first).then_some(seconds)?;
                seconds.find_map(|second| {
                    stage.prove(
                        LinkKind::DoubleJump,
                        [crossing.from, crossing.to],
                        &[first, second],
                    )
                })
            })
        })
    })
}

/// Where the second impulse may come, given the times before and after it: at one speed all the
/// way, or out beside the higher platform's end so as to turn back around it.
fn turns(
    stage: &Stage,
    crossing: &Crossing,
    [start, end]: [f64; 2],
    times: [f64; 2],
) -> impl Iterator<Item = f64> + use<> {
    let [before, after] = times.map(|time| time * stage.ballistics.run_speed);
    let (least, most) = ((start - before).max(end - after), (start + before).min(end + after));
    let steady = start + (end - start) * times[0] / (times[0] + times[1]);
    let beside = [1.0, 2.0].map(|insets| crossing.x + crossing.outward * insets * stage.inset_m());
    let beside = beside.into_iter().take(if crossing.outward == 0.0 { 0 } else { 2 });
    // From under an overhang, only the fastest way out may clear it.
    let furthest =
        Some(if crossing.outward > 0.0 { most - TURNING_SLACK_M } else { least + TURNING_SLACK_M });
    let furthest = furthest.filter(|_| {
        [start, end].iter().all(|x| (x - crossing.x) * crossing.outward <= 0.0)
            && crossing.outward != 0.0
    });
    [steady].into_iter().chain(beside).chain(furthest).filter(move |x| (least..=most).contains(x))
}

/// Straight up beside the higher platform's end, and then onto it.
pub(super) fn climb(stage: &Stage, crossing: &Crossing) -> Option<Link> {
    let &Crossing { from, to, x, outward } = crossing;
    let foot = x + outward * stage.agent.radius;
    let is_in_reach = crossing.rise() > 0.0 && crossing.rise() <= stage.agent.climb_height + 1e-9;
    if !is_in_reach || outward == 0.0 || from.spot(foot, 0.0).x != foot {
        return None;
    }
    let speed = stage.rules.climb_speed.min(stage.agent.run_speed);
    let draft = Draft::new(stage, LinkKind::Climb, from, foot)
        .go(LegMode::Climb, DVec2::new(foot, to.height), speed)
        .go(LegMode::Climb, to.spot(x, stage.inset_m()), speed);
    Some(draft.finish(to)).filter(|link| stage.accepts(link))
}
