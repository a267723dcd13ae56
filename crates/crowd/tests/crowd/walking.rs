//! Corners, doors, sizes and goals that move.

use navbake_crowd::{AgentSettings, DVec3, State};
use navbake_query::{Blocker, NoPath};

use crate::stage::{STEP_S, Stage, at, hall, ranks};

const SETTLED: [State; 3] = [State::Arrived, State::Gathered, State::Stranded];

#[test]
fn one_alone_takes_about_the_time_of_its_path() {
    let mut stage = Stage::new(hall(&[(1.2, 17.0)], ""));
    let id = stage.send(0, at(18.0, 2.0), at(22.0, 2.0));
    let seconds = stage.play_until(&[State::Arrived], 20.0);
    let planned_s = stage.crowd.agent(id).unwrap().path().unwrap().length() / 5.0;
    assert!((planned_s - 0.2..planned_s + 0.5).contains(&seconds), "{seconds} for {planned_s}");
}

#[test]
fn two_streams_get_through_one_door() {
    for width in [1.0, 1.5, 2.4] {
        let mut stage = Stage::new(hall(&[(width, 10.0)], ""));
        for (west, east) in ranks(24, 12.0, -1.2).zip(ranks(24, 28.0, 1.2)) {
            stage.send(0, west, east + at(5.0, 0.0));
            stage.send(0, east, west - at(5.0, 0.0));
        }
        stage.play_until(&[State::Arrived], 90.0);
        assert!(stage.overlap_rate() < 0.02, "{width}: {}", stage.overlap_rate());
    }
}

#[test]
fn a_door_that_shuts_is_gone_round_or_waited_at() {
    let mut stage = Stage::new(hall(&[(2.0, 3.0), (2.0, 10.0)], ""));
    let trips = ranks(16, 5.0, -1.2).map(|from| stage.send(0, from, from + at(30.0, 0.0)));
    let first = trips.collect::<Vec<_>>()[0];
    (0..30).for_each(|_| stage.step());
    for door in ["door_a", "door_b"] {
        stage.worlds[0].close_door(door).unwrap();
    }
    stage.play_until(&[State::Stranded], 20.0);
    assert!(stage.crowd.agents().all(|(_, agent)| agent.position().x < 20.0));
    assert_eq!(stage.crowd.agent(first).unwrap().shortfall(), Some(&NoPath::Blocked));
    stage.worlds[0].open_door("door_a").unwrap();
    stage.play_until(&[State::Arrived], 40.0);
}

#[test]
fn each_size_takes_the_door_that_it_fits() {
    let sizes = "[[agent]]\nname = 'imp'\nradius = 0.25\n[[agent]]\nname = 'ogre'\nradius = 0.9\nheight = 2.5";
    let mut stage = Stage::new(hall(&[(2.6, 3.0), (1.0, 10.0)], sizes));
    let ogre = stage.send(1, at(25.0, 10.0), at(5.0, 10.0));
    ranks(16, 12.0, -1.2).for_each(|from| _ = stage.send(0, from, from + at(20.0, 0.0)));
    stage.step();
    assert!(stage.crowd.agent(ogre).unwrap().path().unwrap().points().iter().any(|it| it.z < 4.0));
    stage.play_until(&[State::Arrived], 40.0);
    assert!(stage.overlap_rate() < 0.01, "{}", stage.overlap_rate());
}

#[test]
fn chasers_keep_up_with_a_moving_goal_and_come_to_rest_around_it() {
    let mut stage = Stage::new(hall(&[(3.0, 10.0)], ""));
    let ids: Vec<_> = ranks(40, 10.0, -1.2).map(|from| stage.send(0, from, from)).collect();
    let mut quarry = at(12.0, 10.0);
    for step in 0..500 {
        quarry += at(1.2, 1.5 * (f64::from(step) / 20.0).sin()) * STEP_S;
        ids.iter().for_each(|&id| stage.crowd.set_goal(id, quarry).unwrap());
        stage.step();
    }
    stage.play_until(&SETTLED, 20.0);
    let gaps = Vec::from_iter(stage.crowd.agents().map(|(_, it)| it.position().distance(quarry)));
    assert!(gaps.iter().any(|&gap| gap < 0.7) && gaps.iter().all(|&gap| gap < 7.0), "{gaps:?}");
    assert!(stage.overlap_rate() < 0.03, "{}", stage.overlap_rate());
}

#[test]
fn one_that_a_blocker_comes_down_on_gets_out_and_goes_on() {
    let mut stage = Stage::new(hall(&[(2.0, 10.0)], ""));
    let id = stage.send(0, at(5.0, 10.0), at(35.0, 10.0));
    (0..10).for_each(|_| stage.step());
    let here = stage.crowd.agent(id).unwrap().position();
    stage.worlds[0].add_blocker(Blocker::cylinder(here + at(0.1, 0.1), 2.5, 2.0)).unwrap();
    stage.play_until(&[State::Arrived], 15.0);
}

#[test]
fn a_game_moves_its_own_agents_by_the_velocities() {
    let mut stage = Stage::new(hall(&[(1.6, 10.0)], ""));
    let mut settings = AgentSettings::new(&stage.worlds[0]);
    settings.is_moved_by_game = true;
    let mut bodies = Vec::from_iter(
        ranks(16, 12.0, -1.2).map(|from| (stage.send(0, from, from + at(20.0, 0.0)), from)),
    );
    bodies.iter().for_each(|&(id, _)| stage.crowd.set_settings(id, settings).unwrap());
    let worlds = [&stage.worlds[0]];
    for _ in 0..900 {
        stage.crowd.step(&worlds, STEP_S).unwrap();
        for (id, feet) in &mut bodies {
            let agent = stage.crowd.agent(*id).unwrap();
            assert_eq!(agent.position(), *feet);
            // The game's body is a little slow to respond.
            let velocity: DVec3 = agent.velocity() * 0.95;
            *feet += velocity * STEP_S;
            stage.crowd.place(&worlds, *id, *feet, velocity).unwrap();
            assert!(!(19.9..20.1).contains(&feet.x) || (feet.z - 10.0).abs() < 0.5);
        }
    }
    assert_eq!(stage.count(&[State::Arrived]), 16);
}

#[test]
fn the_same_calls_give_the_same_motion_and_a_small_budget_only_delays_it() {
    let play = |effort: usize| {
        let mut stage = Stage::new(hall(&[(1.5, 4.0)], ""));
        stage.crowd.set_effort_per_step(effort);
        ranks(24, 12.0, -1.2).for_each(|from| _ = stage.send(0, from, from + at(20.0, 0.0)));
        stage.step();
        let planning = stage.count(&[State::Planning]);
        stage.play_until(&[State::Arrived], 60.0);
        (planning, Vec::from_iter(stage.crowd.agents().map(|(_, it)| it.position())))
    };
    assert_eq!(play(9999), play(9999));
    assert!(play(9999).0 == 0 && play(3).0 >= 23);
}

#[test]
fn a_ring_round_another_agent_comes_to_rest() {
    let mut stage = Stage::new(hall(&[(3.0, 10.0)], ""));
    let quarry = stage.send(0, at(30.0, 10.0), at(30.0, 10.0));
    let ids: Vec<_> = ranks(40, 10.0, -1.2).map(|from| stage.send(0, from, from)).collect();
    for _ in 0..1200 {
        let goal = stage.crowd.agent(quarry).unwrap().position();
        ids.iter().for_each(|&id| stage.crowd.set_goal(id, goal).unwrap());
        stage.step();
    }
    assert!(stage.crowd.agents().all(|(_, agent)| agent.velocity().length() < 0.1));
}
