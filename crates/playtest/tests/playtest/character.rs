//! The controller, against what physics says.

use navbake::model::Agent;
use navbake_playtest::{
    Character, DVec2, DVec3, Input, Pad, Physique, Scenery, Stance, TICK_S, Throw,
};

use crate::levels::{Triangles, assert_near, at, block, platform, quad, yard};

fn east() -> Input {
    Input::moving(DVec2::X)
}

fn yard_with(more: Triangles) -> Scenery {
    Scenery::new([yard(), more].concat(), [])
}

fn spawn(scenery: &Scenery, feet: DVec3) -> Character<'_> {
    Character::new(scenery, Physique::new(&Agent::default()), feet)
}

/// Holds an input. Returns the greatest height of the feet.
fn hold(character: &mut Character, input: Input, seconds: f64) -> f64 {
    (0..(seconds / TICK_S).round() as u32).fold(f64::MIN, |highest, _| {
        character.step(input);
        highest.max(character.feet().y)
    })
}

/// Where a second of running east from the origin ends.
fn run_into(obstacle: Triangles) -> DVec3 {
    let scenery = yard_with(obstacle);
    let mut character = spawn(&scenery, DVec3::ZERO);
    hold(&mut character, east(), 1.0);
    character.feet()
}

fn ramp(degrees: f64) -> Triangles {
    let top = 8.0 * degrees.to_radians().tan();
    quad([at(2.0, 0.0, -5.0), at(2.0, 0.0, 5.0), at(10.0, top, 5.0), at(10.0, top, -5.0)])
}

#[test]
fn it_speeds_up_to_its_running_speed_and_no_further() {
    let scenery = yard_with(Vec::new());
    let mut character = spawn(&scenery, DVec3::ZERO);
    hold(&mut character, Input::moving(DVec2::X * 100.0), 0.05);
    assert_near(character.velocity().x, 2.5, 1e-9);
    hold(&mut character, Input::moving(DVec2::X * 100.0), 0.5);
    assert_near(character.velocity().x, 5.0, 1e-9);
    hold(&mut character, Input::moving(DVec2::NAN).jumping(f64::NAN), 0.5);
    assert_eq!((character.velocity(), character.stance()), (DVec3::ZERO, Stance::Standing));
}

#[test]
fn it_falls_under_gravity_and_lands_on_a_thin_floor_at_any_speed() {
    let scenery = Scenery::new(yard()[..2].to_vec(), []);
    let mut character = spawn(&scenery, at(1.0, 500.0, 2.0));
    hold(&mut character, Input::default(), 2.0);
    assert_near(character.feet().y, 500.0 - 9.81 * 2.0, 1e-6);
    hold(&mut character, Input::default(), 9.0);
    assert_eq!(character.stance(), Stance::Standing);
    assert_near(character.feet().distance(at(1.0, 0.0, 2.0)), 0.0, 1e-9);
}

#[test]
fn it_steps_up_onto_a_steep_slope_but_not_onto_one_that_starts_too_high() {
    let mut agent = Agent::default();
    (agent.radius, agent.step_height, agent.max_slope) = (0.2, 0.5, 60.0);
    for (riser, climbs) in [(0.47, true), (0.6, false)] {
        let across = |[x0, y0]: [f64; 2], [x1, y1]: [f64; 2]| {
            quad([at(x0, y0, -5.0), at(x0, y0, 5.0), at(x1, y1, 5.0), at(x1, y1, -5.0)])
        };
        let rock = [across([2.0, 0.0], [2.0, riser]), across([2.0, riser], [10.0, riser + 12.3])];
        let scenery = yard_with(rock.concat());
        let mut character = Character::new(&scenery, Physique::new(&agent), DVec3::ZERO);
        assert_eq!(hold(&mut character, east(), 1.5) > 1.0, climbs, "{riser}");
    }
}

#[test]
fn it_slides_along_a_wall() {
    let scenery = yard_with(block([2.0, 2.1], [0.0, 3.0], [-10.0, 10.0]));
    let mut character = spawn(&scenery, DVec3::ZERO);
    hold(&mut character, Input::moving(DVec2::ONE), 2.0);
    assert_near(character.feet().x, 1.6, 0.02);
    assert!(character.feet().z > 5.0);
}

#[test]
fn it_steps_up_as_high_as_its_step_and_no_higher() {
    assert_near(run_into(block([2.0, 9.0], [0.0, 0.4], [-9.0, 9.0])).y, 0.4, 1e-9);
    for height in [0.45, 0.55, 0.7, 1.0] {
        for far_side in [2.01, 9.0] {
            let feet = run_into(block([2.0, far_side], [0.0, height], [-9.0, 9.0]));
            assert!(feet.x < 2.0 && feet.y.abs() < 1e-9, "{height} m high: {feet}");
        }
    }
}

#[test]
fn it_does_not_fit_under_a_low_beam_or_through_a_narrow_door() {
    let beam = |height| block([2.0, 2.5], [height, 3.0], [-9.0, 9.0]);
    assert!(run_into(beam(1.81)).x > 4.0);
    assert!(run_into(beam(1.7)).x < 2.0);
    let post = |z| block([2.0, 2.5], [0.0, 3.0], z);
    let door = |width: f64| [post([-9.0, -width / 2.0]), post([width / 2.0, 9.0])].concat();
    assert!(run_into(door(0.81)).x > 4.0);
    assert!(run_into(door(0.7)).x < 2.0);
}

#[test]
fn it_walks_up_a_slope_and_slides_down_a_steeper_one() {
    let feet = run_into(ramp(45.0));
    assert_near(feet.y, feet.x - 2.0, 1e-6);
    assert!(feet.y > 2.5);
    assert!(run_into(ramp(50.0)).y < 0.1);

    let scenery = yard_with(ramp(55.0));
    let mut character = spawn(&scenery, at(6.0, 7.0, 0.0));
    hold(&mut character, Input::default(), 4.0);
    assert!(character.stance() == Stance::Standing && character.feet().x < 2.3);
}

#[test]
fn it_crosses_a_crack_and_falls_down_a_gap() {
    let end_of_run = |gap: f64| {
        let scenery = Scenery::new(
            [platform([-5.0, 2.0], 0.0), platform([2.0 + gap, 30.0], 0.0)].concat(),
            [],
        );
        let mut character = spawn(&scenery, DVec3::ZERO);
        hold(&mut character, Input::moving(DVec2::X * 0.2), 6.0);
        character.is_lost()
    };
    assert!(!end_of_run(0.15));
    assert!(end_of_run(1.0));
}

#[test]
fn jumps_rise_as_far_as_the_agent_says_and_there_is_no_third() {
    let scenery = yard_with(Vec::new());
    let summit = |presses: &[f64]| {
        let mut character = spawn(&scenery, DVec3::ZERO);
        for &strength in presses {
            character.step(Input::default().jumping(strength));
            while character.velocity().y > 0.0 {
                character.step(Input::default());
            }
        }
        character.feet().y
    };
    assert_near(summit(&[1.0]), 1.2, 0.01);
    assert_near(summit(&[0.5]), 0.3, 0.01);
    assert_near(summit(&[9.0, 9.0]), 2.2, 0.01);
    assert_near(summit(&[1.0, 1.0, 1.0]), 2.2, 0.02);
}

#[test]
fn a_step_adds_nothing_to_the_height_of_a_jump() {
    let reaches = |height: f64| {
        let scenery = yard_with(block([2.0, 9.0], [0.0, height], [-9.0, 9.0]));
        (0..20).any(|decimetres| {
            let mut character = spawn(&scenery, at(-4.0, 0.0, 0.0));
            while character.feet().x < 1.5 - f64::from(decimetres) / 5.0 {
                character.step(east());
            }
            character.step(east().jumping(1.0));
            hold(&mut character, east(), 1.2);
            character.feet().y > 1.0
        })
    };
    assert!(reaches(1.19));
    assert!(!reaches(1.45));
}

#[test]
fn a_steep_slope_cannot_be_climbed_by_jumping() {
    let scenery = yard_with(ramp(55.0));
    let mut character = spawn(&scenery, DVec3::ZERO);
    assert!(hold(&mut character, east().jumping(1.0), 10.0) < 2.3);
}

#[test]
fn it_can_jump_out_of_a_wedge() {
    let side =
        |x: f64| quad([at(0.0, 0.0, -5.0), at(0.0, 0.0, 5.0), at(x, 3.0, 5.0), at(x, 3.0, -5.0)]);
    let scenery = Scenery::new([side(-1.0), side(1.5)].concat(), []);
    let mut character = spawn(&scenery, at(0.0, 3.0, 0.0));
    hold(&mut character, Input::default(), 3.0);
    let resting_m = character.feet().y;
    assert_eq!(character.stance(), Stance::Perched);
    character.step(Input::default().jumping(1.0));
    assert_near(hold(&mut character, Input::default(), 1.0), resting_m + 1.2, 0.01);
}

#[test]
fn a_ceiling_stops_a_jump() {
    let scenery = yard_with(block([-9.0, 9.0], [2.3, 2.31], [-9.0, 9.0]));
    let mut character = spawn(&scenery, DVec3::ZERO);
    character.step(Input::default().jumping(1.0));
    assert_near(hold(&mut character, Input::default(), 1.0), 0.5, 0.02);
}

#[test]
fn only_air_acceleration_and_the_second_jump_steer_a_flight() {
    let (scenery, mut agent) = (yard_with(Vec::new()), Agent::default());
    for air_acceleration in [0.0, 4.0] {
        agent.air_acceleration = air_acceleration;
        let mut character = Character::new(&scenery, Physique::new(&agent), DVec3::ZERO);
        character.step(Input::default().jumping(1.0));
        hold(&mut character, east(), 0.5);
        assert_near(character.velocity().x, air_acceleration * 0.5, 1e-9);
        character.step(Input::moving(DVec2::NEG_X).jumping(1.0));
        assert_near(character.velocity().x, -5.0, 1e-9);
    }
}

#[test]
fn a_pad_throws_whoever_touches_it_to_its_target() {
    let (middle, target) = (at(3.0, 0.0, 0.5), at(20.0, 6.0, 2.0));
    let round = Pad::new(vec![[middle; 3]], 1.0, Throw::Target(target, 2.0));
    let square =
        Pad::new(block([2.0, 4.0], [-0.1, 0.0], [-1.0, 1.0]), 0.0, Throw::Target(target, 2.0));
    for pad in [round, square] {
        let scenery = Scenery::new([yard(), platform([18.0, 25.0], 6.0)].concat(), [pad]);
        let mut passer_by = spawn(&scenery, at(0.0, 0.0, -1.1));
        assert_eq!(hold(&mut passer_by, east(), 1.0), 0.0);

        let mut character = spawn(&scenery, DVec3::ZERO);
        hold(&mut character, east(), 0.6);
        assert_eq!(character.stance(), Stance::Thrown);
        assert_near(hold(&mut character, Input::default(), 3.0), 8.0, 0.01);
        assert_near(character.feet().distance(target), 0.0, 0.35);
    }
}

#[test]
fn a_jump_from_against_a_wall_of_a_little_more_than_a_step_stays_out_of_it() {
    for (height, depth) in [0.45, 0.5, 0.51].into_iter().flat_map(|it| [(it, 0.0), (it, 1.5)]) {
        let floor = block([-9.0, 0.0], [-depth - 0.1, 0.0], [-9.0, 9.0]);
        let scenery =
            Scenery::new([floor, block([0.0, 4.0], [-depth, height], [-9.0, 9.0])].concat(), []);
        let mut character =
            Character::new(&scenery, Physique::new(&Agent::default()), at(-1.0, 0.0, 0.0));
        let onward = Input::moving(DVec2::X);
        (0..30).for_each(|_| character.step(onward));
        character.step(onward.jumping(1.0));
        (0..20).for_each(|_| character.step(onward));
        assert!(character.feet().y > 1.0, "{height}: {}", character.feet());
    }
}
