//! Each kind of move, just within the agent's figures and just beyond them.
//!
//! The default agent's jump rises 1.2 m and carries 4.95 m; its double jump 2.2 m and 9.46 m.

use navbake_fixtures::shapes::{block, platform, wall_with_gap};
use navbake_model::Agent;
use navbake_model::LinkKind::{Climb, DoubleJump, Drop, Jump};

use crate::course::{agent, assert_reach, gap, single_jumper};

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
fn a_hatch_is_dropped_down() {
    let rim = [
        ([-6.0, -0.6], [-3.0, 3.0]),
        ([0.6, 6.0], [-3.0, 3.0]),
        ([-0.6, 0.6], [-3.0, -0.6]),
        ([-0.6, 0.6], [0.6, 3.0]),
    ];
    let walls = [
        block([-7.0, -6.0], [-4.0, 6.0], [-4.0, 4.0]),
        block([6.0, 7.0], [-4.0, 6.0], [-4.0, 4.0]),
        block([-7.0, 7.0], [-4.0, 6.0], [3.0, 4.0]),
        block([-7.0, 7.0], [-4.0, 6.0], [-4.0, -3.0]),
    ];
    let faces = [
        rim.map(|(x, z)| block(x, [-0.3, 0.0], z)).concat(),
        walls.concat(),
        platform([-6.0, 6.0], -3.0),
    ]
    .concat();
    assert_reach(&faces, &Agent::default(), [3.0, -3.0, 0.0], &[Drop], true);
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
