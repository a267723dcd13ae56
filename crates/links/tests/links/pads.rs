//! Pads, steered and not.

use glam::{DVec3, Vec3Swizzles};
use navbake_fixtures::shapes::{Faces, block, platform};
use navbake_links::{Launch, LinkRules, Pad, PadTrouble};
use navbake_model::LinkKind::{JumpPad, JumpPadDoubleJump};
use navbake_model::{Agent, LegMode, Locator};

use crate::course::{Course, HERE, agent, single_jumper};

fn with_pad(others: &[Faces], launch: Launch, agent: &Agent) -> Course {
    let faces = [platform([-6.0, 4.0], 0.0), others.concat()].concat();
    Course::with(faces, agent, &[Pad::disc(DVec3::ZERO, 1.0, launch)], LinkRules::default())
}

#[test]
fn a_pad_sets_its_velocity_over_any_distance_and_walkers_keep_off_it() {
    // It is in the air for 60 / 9.81 = 6.12 s, and so carries 245 m.
    let velocity = DVec3::new(40.0, 30.0, 0.0);
    let course =
        with_pad(&[platform([240.0, 250.0], 0.0)], Launch::Velocity(velocity), &single_jumper());
    assert!(course.reaches(HERE, [245.0, 0.0, 0.0], &[JumpPad]));
    let link = course.layer.links.iter().find(|link| link.kind == JumpPad).unwrap();
    let flight = link
        .trajectory(course.layer.mesh.lattice(), 9.81)
        .find(|leg| leg.mode == LegMode::Air)
        .unwrap();
    assert!(
        flight.velocity.distance(velocity) < 0.02 && flight.start.xz().length() <= 1.0,
        "{flight:?}"
    );
    assert!(Locator::new(&course.layer.mesh).nearest_within(DVec3::ZERO, 1.1).is_none());
    assert_eq!(course.found.pad_troubles, []);
}

#[test]
fn a_pad_with_a_target_lands_on_it() {
    let target = DVec3::new(15.0, 8.0, 1.0);
    let course =
        with_pad(&[platform([13.0, 17.0], 8.0)], Launch::Target(target, 3.0), &single_jumper());
    let link = course.layer.links.iter().find(|link| link.kind == JumpPad).unwrap();
    assert!(course.layer.mesh.lattice().to_metres(link.end()).distance(target) < 0.03);
}

#[test]
fn a_pad_that_lands_nowhere_says_so_also_after_a_touch() {
    let launch = Launch::Velocity(DVec3::new(8.0, 14.0, 0.0));
    let wall = block([8.0, 9.0], [-5.0, 30.0], [-20.0, 20.0]);
    let blocked = with_pad(&[platform([13.0, 21.0], 8.0), wall], launch, &single_jumper());
    assert_eq!(blocked.found.pad_troubles, [(0, PadTrouble::LandsNowhere)]);
    assert!(blocked.layer.links.iter().all(|link| link.kind != JumpPad));
    assert_eq!(
        with_pad(&[], launch, &single_jumper()).found.pad_troubles,
        [(0, PadTrouble::LandsNowhere)]
    );
}

#[test]
fn an_upright_pad_leads_wherever_the_agent_can_steer() {
    let ledges =
        [platform([4.0, 8.0], 7.0), platform([-9.0, -4.0], 8.0), platform([30.0, 36.0], 7.0)];
    let launch = Launch::Velocity(DVec3::new(0.0, 14.0, 0.0));
    let steerer = agent(|agent| (agent.air_acceleration, agent.double_jump_height) = (6.0, 0.0));
    for (agent, kind, gets_there) in [
        (steerer, JumpPad, true),
        (Agent::default(), JumpPadDoubleJump, true),
        (single_jumper(), JumpPad, false),
    ] {
        let course = with_pad(&ledges, launch, &agent);
        let launched_to = |point: [f64; 3]| {
            let island = course.layer.mesh.island(course.place(point).polygon);
            course
                .layer
                .links
                .iter()
                .any(|link| link.kind == kind && course.layer.mesh.island(link.to) == island)
        };
        assert_eq!(
            [[6.0, 7.0, 0.0], [-6.0, 8.0, 0.0], [33.0, 7.0, 0.0]].map(launched_to),
            [gets_there, gets_there, false]
        );
        assert_eq!(course.found.pad_troubles.is_empty(), gets_there);
    }
}
