//! Each kind of move, just within the agent's figures and just beyond them.
//!
//! The default agent's jump rises 1.2 m and carries 4.95 m; its double jump 2.2 m and 9.46 m.

use glam::DVec3;
use navbake_fixtures::shapes::{Faces, PLACINGS, block, platform, profile, wall_with_gap};
use navbake_model::LinkKind::{Climb, Dash, DoubleJump, Drop, Jump};
use navbake_model::{Agent, LegMode};

use crate::course::{Course, HERE, agent, assert_reach, gap, single_jumper};

#[test]
fn a_jump_carries_to_within_three_percent_of_its_reach() {
    for (width, carries) in [(1.0, true), (4.8, true), (5.0, false)] {
        assert_reach(
            &gap(width, 0.0),
            &Agent::default(),
            [width + 3.0, 0.0, 0.0],
            &[Jump],
            carries,
        );
    }
}

#[test]
fn a_double_jump_carries_to_within_three_percent_of_its_reach() {
    for (width, carries) in [(9.2, true), (9.5, false)] {
        assert_reach(
            &gap(width, 0.0),
            &Agent::default(),
            [width + 3.0, 0.0, 0.0],
            &[DoubleJump],
            carries,
        );
    }
}

#[test]
fn jumps_rise_to_within_three_percent_of_their_height() {
    for (rise, kind, gets_up) in [
        (1.17, Jump, true),
        (1.22, Jump, false),
        (2.14, DoubleJump, true),
        (2.22, DoubleJump, false),
    ] {
        let faces =
            [platform([-6.0, 0.0], 0.0), block([0.0, 6.0], [-0.3, rise], [-3.0, 3.0])].concat();
        assert_reach(&faces, &Agent::default(), [3.0, rise, 0.0], &[kind], gets_up);
    }
}

#[test]
fn a_jump_lands_on_eaves_that_are_lower_than_the_roofs_mesh() {
    for (eaves, kind, gets_up) in
        [(1.08, Jump, true), (1.25, Jump, false), (2.08, DoubleJump, true)]
    {
        let [a, b, c, d] = [[0.0, -3.0], [0.0, 3.0], [6.0, 3.0], [6.0, -3.0]]
            .map(|[x, z]| DVec3::new(x, eaves + 0.45 * x, z));
        let house =
            [block([0.0, 6.0], [-0.3, eaves], [-3.0, 3.0]), vec![[a, b, c], [a, c, d]]].concat();
        let faces = [platform([-6.0, 0.0], 0.0), house].concat();
        assert_reach(&faces, &Agent::default(), [3.0, eaves + 1.35, 0.0], &[kind], gets_up);
    }
}

#[test]
fn a_jump_lands_on_a_lip_that_is_a_step_under_the_mesh() {
    for (lip, gets_up) in [(1.0, true), (1.25, false)] {
        let steps = [(0.0, lip), (0.4, lip + 0.3)]
            .map(|(x, top)| block([x, 6.0], [-0.3, top], [-3.0, 3.0]));
        let faces = [platform([-6.0, 0.0], 0.0), steps.concat()].concat();
        assert_reach(&faces, &single_jumper(), [3.0, lip + 0.3, 0.0], &[Jump], gets_up);
    }
}

#[test]
fn a_jump_takes_off_from_a_kerb_at_the_ledge() {
    for (rise, gets_up) in [(1.4, true), (1.55, false)] {
        let faces = [gap(2.0, rise), block([-0.3, 0.0], [0.0, 0.3], [-3.0, 3.0])].concat();
        assert_reach(&faces, &single_jumper(), [5.0, rise, 0.0], &[Jump], gets_up);
    }
}

#[test]
fn a_long_jump_over_a_parapet_takes_off_at_the_ledge_and_lands_well_in() {
    for (width, top, clears) in [
        (2.6, 1.1, true),
        (2.8, 1.05, true),
        (3.0, 1.0, true),
        (3.3, 0.8, true),
        (3.3, 1.15, false),
    ] {
        let faces =
            [gap(width, 0.3), block([width, width + 0.2], [0.0, top], [-9.0, 9.0])].concat();
        assert_reach(&faces, &single_jumper(), [width + 3.0, 0.3, 0.0], &[Jump], clears);
    }
}

#[test]
fn a_long_jump_from_behind_a_parapet_takes_off_well_in_and_lands_on_the_ledge() {
    for (width, top, clears) in [(2.9, 0.9, true), (3.2, 0.7, true), (3.9, 0.9, false)] {
        let faces = [gap(width, 0.0), block([-0.2, 0.0], [-0.3, top], [-9.0, 9.0])].concat();
        assert_reach(&faces, &single_jumper(), [width + 3.0, 0.0, 0.0], &[Jump], clears);
    }
}

#[test]
fn a_drop_is_one_way_and_limited() {
    let walker = agent(|agent| agent.jump_height = 0.0);
    for (rise, gets_there) in [(-3.95, true), (-4.1, false), (3.0, false)] {
        assert_reach(
            &gap(0.0, rise),
            &walker,
            [3.0, rise, 0.0],
            &[Drop, Jump, DoubleJump],
            gets_there,
        );
    }
}

#[test]
fn a_climb_needs_its_height_and_room_overhead() {
    let climber = agent(|agent| (agent.climb_height, agent.jump_height) = (2.5, 0.0));
    let cliff =
        |rise| [platform([-6.0, 0.0], 0.0), block([0.0, 6.0], [-0.3, rise], [-3.0, 3.0])].concat();
    assert_reach(&cliff(2.45), &climber, [3.0, 2.45, 0.0], &[Climb], true);
    assert_reach(&cliff(2.6), &climber, [3.0, 2.6, 0.0], &[Climb], false);
    let roofed = [cliff(2.0), block([-6.0, 0.0], [3.5, 9.0], [-9.0, 9.0])].concat();
    assert_reach(&roofed, &climber, [3.0, 2.0, 0.0], &[Climb], false);
}

#[test]
fn an_opening_in_mid_air_is_found_wherever_it_is() {
    for (middle, width, fits) in [
        (0.0, 1.0, true),
        (0.37, 1.0, true),
        (-1.23, 1.0, true),
        (2.1, 1.1, true),
        (0.0, 0.75, false),
    ] {
        let faces = [gap(3.0, 0.0), wall_with_gap(1.5, middle, width)].concat();
        assert_reach(&faces, &single_jumper(), [6.0, 0.0, 0.0], &[Jump], fits);
    }
}

#[test]
fn a_window_with_a_sill_is_jumped_through() {
    for middle in [0.0, 0.55, -1.9] {
        let across = |y| block([-0.1, 0.1], y, [-9.0, 9.0]);
        let faces = [
            platform([-6.0, 6.0], 0.0),
            wall_with_gap(0.0, middle, 1.1),
            across([0.0, 0.8]),
            across([3.0, 8.0]),
        ]
        .concat();
        assert_reach(&faces, &single_jumper(), [3.0, 0.0, 0.0], &[Jump], true);
    }
}

#[test]
fn a_low_drop_is_made_at_a_crawl_in_heavy_gravity_and_with_a_flat_bottom() {
    let changes: [fn(&mut Agent); 3] = [
        |agent| agent.run_speed = 1.2,
        |agent| agent.gravity = 30.0,
        |agent| {
            (agent.radius, agent.height, agent.step_height, agent.run_speed) = (0.8, 0.9, 0.3, 3.0)
        },
    ];
    let faces = [block([-6.0, 0.0], [-2.0, 0.0], [-3.0, 3.0]), platform([0.0, 6.0], -0.6)].concat();
    for change in changes {
        assert_reach(&faces, &agent(change), [3.0, -0.6, 0.0], &[Drop], true);
    }
}

#[test]
fn who_may_jump_gets_wherever_a_drop_leads() {
    let low_roof = block([-9.0, 9.0], [1.83, 4.0], [-9.0, 9.0]);
    for faces in [gap(0.0, -3.0), [gap(0.0, -3.0), low_roof].concat()] {
        assert_reach(&faces, &Agent::default(), [3.0, -3.0, 0.0], &[Jump], true);
    }
}

#[test]
fn a_jump_leaves_and_enters_a_corridor_that_is_barely_wider_than_the_body() {
    for half in [0.44, 0.5] {
        let walls = [[half, 3.0], [-3.0, -half]].map(|z| block([-6.0, 0.0], [0.0, 4.0], z));
        for placing in PLACINGS {
            let course = Course::new(
                placing.faces(&[gap(2.0, 0.0), walls.concat()].concat()),
                &single_jumper(),
            );
            let [inside, beyond] = [HERE, [5.0, 0.0, 0.0]].map(|point| placing.point(point));
            assert!(
                course.reaches(inside, beyond, &[Jump]) && course.reaches(beyond, inside, &[Jump])
            );
        }
    }
}

/// With two falls of 0.6 m, the jump carries 5.97 m besides the dash.
#[test]
fn a_dash_adds_its_length_alone_and_to_a_jump() {
    let dasher = agent(|agent| (agent.dash_distance, agent.double_jump_height) = (4.0, 0.0));
    for (width, kinds, carries) in [
        (3.8, &[Dash][..], true),
        (4.1, &[Dash], false),
        (9.7, &[Dash, Jump], true),
        (10.1, &[Dash, Jump], false),
    ] {
        assert_reach(&gap(width, 0.0), &dasher, [width + 3.0, 0.0, 0.0], kinds, carries);
    }
}

#[test]
fn a_dash_turns_back_under_a_roof_and_round_a_wall() {
    let dasher = agent(|agent| (agent.dash_distance, agent.double_jump_height) = (4.0, 0.0));
    let storeys = [platform([-6.0, 0.0], 0.0), platform([-6.0, 0.0], -3.5)].concat();
    let parted =
        [platform([-6.0, 6.0], 0.0), block([-0.2, 0.2], [-8.0, 8.0], [-14.0, 3.6])].concat();
    for (faces, to) in [(storeys, [-3.0, -3.5, 0.0]), (parted, [3.0, 0.0, 0.0])] {
        assert_reach(&faces, &dasher, to, &[Drop, Jump, Dash], true);
        assert_reach(&faces, &dasher, to, &[Drop, Jump], false);
    }
}

#[test]
fn a_hatch_is_dropped_down_and_a_tighter_one_is_hopped_down() {
    for (half, kind) in [(0.6, Drop), (0.52, Drop), (0.48, Jump)] {
        assert_reach(&hatch(half), &Agent::default(), [3.0, -3.0, 0.0], &[kind], true);
    }
    assert_reach(&hatch(0.39), &Agent::default(), [3.0, -3.0, 0.0], &[Drop, Jump], false);
}

fn hatch(half: f64) -> Faces {
    let rim = [
        ([-6.0, -half], [-3.0, 3.0]),
        ([half, 6.0], [-3.0, 3.0]),
        ([-half, half], [-3.0, -half]),
        ([-half, half], [half, 3.0]),
    ];
    let walls = [
        block([-7.0, -6.0], [-4.0, 6.0], [-4.0, 4.0]),
        block([6.0, 7.0], [-4.0, 6.0], [-4.0, 4.0]),
        block([-7.0, 7.0], [-4.0, 6.0], [3.0, 4.0]),
        block([-7.0, 7.0], [-4.0, 6.0], [-4.0, -3.0]),
    ];
    [
        rim.map(|(x, z)| block(x, [-0.3, 0.0], z)).concat(),
        walls.concat(),
        platform([-6.0, 6.0], -3.0),
    ]
    .concat()
}

#[test]
fn a_low_ceiling_leaves_only_flat_jumps() {
    for (width, carries) in [(2.2, true), (3.4, false)] {
        let faces = [gap(width, 0.0), block([-9.0, 12.0], [2.2, 9.0], [-14.0, 14.0])].concat();
        assert_reach(&faces, &single_jumper(), [width + 3.0, 0.0, 0.0], &[Jump], carries);
    }
}

#[test]
fn a_small_top_is_reached_corner_to_corner() {
    let faces = [platform([-6.0, 0.0], 0.0), block([3.0, 4.1], [-2.0, 0.0], [6.0, 7.1])].concat();
    assert_reach(&faces, &single_jumper(), [3.55, 0.0, 6.55], &[Jump], true);
}

#[test]
fn a_double_jump_turns_back_onto_the_roof_and_round_a_wall() {
    let strong = agent(|agent| (agent.jump_height, agent.double_jump_height) = (2.0, 2.0));
    let roofed = [platform([-6.0, 0.0], 0.0), platform([-6.0, 0.0], 3.5)].concat();
    assert_reach(&roofed, &strong, [-3.0, 3.5, 0.0], &[DoubleJump], true);
    assert_reach(&roofed, &strong, [-3.0, 3.5, 0.0], &[Jump], false);
    let parted =
        [platform([-6.0, 6.0], 0.0), block([-0.2, 0.2], [-8.0, 8.0], [-14.0, 3.6])].concat();
    assert_reach(&parted, &Agent::default(), [3.0, 0.0, 0.0], &[DoubleJump], true);
    assert_reach(&parted, &Agent::default(), [3.0, 0.0, 0.0], &[Jump], false);
}

#[test]
fn a_crag_is_left_at_a_slant_where_the_floor_ahead_is_too_deep() {
    // The hillside falls away to the east, and a wall shuts the crag off from its upper part.
    let hillside = profile(&[[-6.0, -1.0], [0.0, -2.5], [9.0, -9.0]], [-9.0, 9.0]);
    let walls = [[-0.7, -0.6], [0.6, 0.7]].map(|z| block([-3.7, -3.0], [-9.0, 9.0], z));
    let back = block([-3.7, -3.6], [-9.0, 9.0], [-0.7, 0.7]);
    let crag = block([-3.6, -2.0], [-9.0, 0.0], [-0.6, 0.6]);
    let faces = [hillside, walls.concat(), back, crag].concat();
    let wary = agent(|agent| (agent.max_drop, agent.double_jump_height) = (2.3, 0.0));
    assert_reach(&faces, &wary, [-3.0, -1.75, 6.0], &[Drop, Jump], true);
}

#[test]
fn no_leg_of_a_short_dash_is_too_brief_for_a_button() {
    let dasher = agent(|agent| {
        (agent.jump_height, agent.dash_distance, agent.dash_speed) = (0.0, 0.9, 40.0)
    });
    let links = Course::new(gap(0.7, 0.0), &dasher).layer.links;
    let legs = links.iter().flat_map(|link| &link.legs);
    let dashes: Vec<_> = legs.filter(|leg| leg.mode == LegMode::Dash).collect();
    assert!(!dashes.is_empty() && dashes.iter().all(|leg| leg.duration_ms >= 50), "{dashes:?}");
}

#[test]
fn mirroring_a_level_or_adding_an_ability_loses_no_route() {
    let stones = [[1.5, 0.9, 2.0], [6.0, 1.8, 5.5], [11.5, -1.0, 3.0], [19.0, -1.0, -1.0]];
    let steering = agent(|agent| (agent.air_acceleration, agent.dash_distance) = (8.0, 3.0));
    for (side, body) in [(1.0, Agent::default()), (-1.0, Agent::default()), (-1.0, steering)] {
        let top = |[x, y, z]: [f64; 3]| {
            block([x - 0.7, x + 0.7], [y - 0.3, y], [side * z - 0.7, side * z + 0.7])
        };
        let faces = [platform([-6.0, -1.0], 0.0), stones.map(top).concat()].concat();
        assert_reach(&faces, &body, [19.0, -1.0, -side], &[Jump, DoubleJump], true);
    }
}
