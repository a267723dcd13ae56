//! The environment and the occupancy grid.

use std::f64::consts::{FRAC_PI_2, TAU};

use navbake_playtest::learning::{Action, Environment, Occupancy, Rules, Teacher};
use navbake_playtest::{DVec3, PlaytestError, Scenery};

use crate::levels::{Site, assert_near, at, block, quad, yard};

/// Runs a test in a yard with a wall across X = 5.
fn in_walled_yard(rules: Rules, test: impl FnOnce(Environment)) {
    let site = Site::baked([yard(), block([5.0, 6.0], [0.0, 4.0], [-10.0, 10.0])].concat(), "");
    let (course, occupancy) = (site.course(), Occupancy::bake(&site.scenery, 0.5).unwrap());
    test(Environment::new(&course, &occupancy, rules));
}

fn forward(amount: f64) -> Action {
    Action::new(amount, 0.0, 0.0, false)
}

#[test]
fn the_teacher_gets_round_walls_and_over_links_with_a_learners_controls() {
    let wall = block([-4.0, -3.0], [0.0, 4.0], [-10.0, 6.0]);
    let site =
        Site::baked([yard(), wall, block([13.0, 25.0], [0.0, 1.8], [-10.0, 10.0])].concat(), "");
    let (course, occupancy) = (site.course(), Occupancy::bake(&site.scenery, 0.5).unwrap());
    let (mut environment, mut jumps) = (Environment::new(&course, &occupancy, Rules::default()), 0);
    for seed in 0..40 {
        let (mut teacher, seen) = (Teacher::new(&course), environment.reset(seed).unwrap());
        let mut step = || {
            let action = teacher.advise(&environment).unwrap();
            jumps += usize::from(action.jump);
            environment.step(action)
        };
        assert!((0..200).any(|_| step().arrived), "{} to {}", seen.position, seen.goal);
    }
    assert!(jumps >= 10, "{jumps}");
}

#[test]
fn a_radius_keeps_the_goal_near_the_start() {
    in_walled_yard(Rules::default(), |mut environment| {
        let distance_m = |seed| environment.reset_within(seed, 4.0).unwrap().relative_goal.length();
        assert_near((0..50).map(distance_m).fold(0.0, f64::max), 3.7, 0.35);
    });
}

#[test]
fn actions_are_along_its_own_axes() {
    in_walled_yard(Rules::default(), |mut environment| {
        let mut after = |action| {
            environment.reset_to(DVec3::ZERO, FRAC_PI_2, at(3.0, 0.0, -8.0));
            environment.step(action).observation
        };
        assert_near(after(forward(1.0)).velocity.distance(at(0.0, 0.0, -5.0)), 0.0, 1e-9);
        assert_near(after(Action::new(0.0, 1.0, 0.0, false)).velocity.x, 5.0, 1e-9);
        assert_near(after(Action::new(0.0, 0.0, 1.0, false)).yaw, FRAC_PI_2 + TAU / 10.0, 1e-9);
        assert!(after(Action::new(0.0, 0.0, 0.0, true)).position.y > 0.4);
        assert_near(after(Action::default()).relative_goal.distance(at(3.0, 0.0, 8.0)), 0.0, 1e-9);
    });
}

#[test]
fn only_a_new_best_approach_is_rewarded_and_arrival_adds_one() {
    in_walled_yard(Rules::default(), |mut environment| {
        environment.reset_to(at(-6.0, 0.0, 0.0), 0.0, at(4.0, 0.0, 0.0));
        let actions = [[1.0; 6], [-1.0; 6], [1.0; 6], [1.0; 6], [1.0; 6], [1.0; 6], [1.0; 6]];
        let steps: Vec<_> =
            actions.concat().into_iter().map(|it| environment.step(forward(it))).collect();
        assert_near(steps[3].reward, 0.5 - 0.01, 1e-9);
        assert!(steps[7..16].iter().all(|step| step.reward == -0.01));

        let last = steps.iter().position(|step| step.terminated).unwrap();
        assert!(steps[last].arrived && steps[last + 1].reward == 0.0);
        let total: f64 = steps.iter().map(|step| step.reward).sum();
        let approach_m = steps[last].observation.position.x + 6.0;
        assert_near(total, approach_m - 0.01 * (last + 1) as f64 + 1.0, 1e-9);
    });
}

#[test]
fn an_episode_ends_with_a_fall_or_with_its_last_step() {
    let mut rules = Rules::default();
    rules.max_steps = 30;
    in_walled_yard(rules, |mut environment| {
        let mut end_of = |action| {
            environment.reset_to(at(-9.0, 0.0, 0.0), 0.0, at(4.0, 0.0, 0.0));
            let step = (0..30).map(|_| environment.step(action)).last().unwrap();
            (step.arrived, step.terminated, step.truncated)
        };
        assert_eq!(end_of(forward(-1.0)), (false, true, false));
        assert_eq!(end_of(forward(0.0)), (false, false, true));
    });
}

#[test]
fn the_seed_chooses_the_episode() {
    in_walled_yard(Rules::default(), |mut environment| {
        let [a, b, again] = [1, 2, 1].map(|seed| environment.reset(seed).unwrap());
        assert!(a == again && a.goal != b.goal && a.is_supported);
    });
}

#[test]
fn it_sees_the_wall_and_the_floor() {
    in_walled_yard(Rules::default(), |mut environment| {
        let seen = environment.reset_to(at(3.6, 0.0, 0.0), 0.0, at(-9.0, 0.0, 0.0));
        let depth = |row: usize, column: usize| f64::from(seen.depths[row * 9 + column]);
        assert_near(depth(2, 4), 1.4, 1e-5);
        assert_near(depth(2, 0), 2.8, 1e-5);
        let cell = |up: usize, ahead: usize| seen.occupancy[(4 * 9 + up) * 9 + ahead];
        assert_eq!((0..9).filter(|&ahead| cell(4, ahead)).collect::<Vec<_>>(), [7]);
        assert_eq!((0..9).filter(|&up| cell(up, 4)).collect::<Vec<_>>(), [1, 3]);

        let wall_on_right = environment.reset_to(at(3.6, 0.0, 0.0), FRAC_PI_2, DVec3::ZERO).depths;
        assert!(wall_on_right[2 * 9] == 30.0 && wall_on_right[2 * 9 + 8] < 2.0);
    });
}

#[test]
fn the_grid_holds_the_cells_that_faces_cross_and_exports_as_npy() {
    let ramp = quad([at(0.0, 0.0, 0.0), at(0.0, 0.0, 0.9), at(3.9, 1.5, 0.9), at(3.9, 1.5, 0.0)]);
    let scenery = Scenery::new(ramp, []);
    let mut bytes = Vec::new();
    Occupancy::bake(&scenery, 1.0).unwrap().write_npy(&mut bytes).unwrap();
    let (header, cells) = bytes.split_at(128);
    assert!(
        header.starts_with(b"\x93NUMPY\x01\x00\x76\x00{'descr': '|b1'") && header.ends_with(b" \n")
    );
    assert!(String::from_utf8_lossy(header).contains("'shape': (4, 2, 1)"));
    assert_eq!(cells, [1, 0, 1, 0, 1, 1, 0, 1]);

    assert!(matches!(Occupancy::bake(&scenery, 1e-5), Err(PlaytestError::TooManyCells { .. })));
    assert!(matches!(Occupancy::bake(&scenery, f64::NAN), Err(PlaytestError::NotPositive { .. })));
}
