//! Queues at take-offs, and every kind of link.

use std::collections::BTreeSet;

use navbake_crowd::{AgentSettings, DVec3, State};
use navbake_fixtures::shapes::{block, sheet};
use navbake_query::NewLink;

use crate::stage::{STEP_S, Stage, at, bake, ranks};

/// Two floors 20 m square, of which the second begins at some X and height.
fn floors(x: f64, y: f64, settings: &str) -> Stage {
    let mut objects = vec![
        ("near", sheet([0.0, 20.0], 0.0, [0.0, 20.0])),
        ("far", block([x, x + 20.0], [y - 9.0, y], [0.0, 20.0])),
    ];
    objects.extend(
        settings
            .contains("[[lift]]")
            .then(|| ("lift", block([20.0, 23.0], [-0.3, 0.0], [8.5, 11.5]))),
    );
    Stage::new(bake(&objects, settings))
}

const LIFT: &str = "[[lift]]\nobject = 'lift'\nstops = [[0, 0, 0], [0, 8, 0]]";

#[test]
fn a_crowd_takes_every_kind_of_link_in_turn() {
    let cases = [
        ("jump", 22.5, 0.0, ""),
        ("drop", 20.0, -3.0, ""),
        ("double_jump", 26.0, 0.0, ""),
        ("dash", 29.0, 0.0, "[[agent]]\ndash_distance = 6"),
        ("climb", 20.0, 3.0, "[[agent]]\nclimb_height = 3.2"),
        ("ladder", 20.0, 7.0, "[[ladder]]\nbox = [[19.85, 0, 9.6], [20, 7, 10.4]]"),
        (
            "jump_pad",
            35.0,
            4.0,
            "[[pad]]\nposition = [17, 0, 10]\nradius = 1\ntarget = [40, 4, 10]\napex = 3",
        ),
        (
            "teleport",
            60.0,
            0.0,
            "[[teleporter]]\nbox = [[17, 0, 9], [19, 2, 11]]\nto = [63, 0, 10]",
        ),
        (
            "swim",
            32.0,
            0.0,
            "[[agent]]\nswim_speed = 3\n[[water]]\nbox = [[20, -8, 0], [32, -0.2, 20]]",
        ),
        ("lift", 23.0, 8.0, LIFT),
        ("rope", 40.0, 0.0, "[[link]]\nkind = 'rope'\nfrom = [19, 0, 10]\nto = [41, 0, 10]"),
    ];
    for (kind, x, y, settings) in cases {
        let (mut stage, mut kinds) = (floors(x, y, settings), BTreeSet::new());
        ranks(16, 12.0, -1.2)
            .for_each(|from| _ = stage.send(0, from, from + DVec3::new(x + 3.0, y, 0.0)));
        while stage.count(&[State::Arrived]) < 16 {
            stage.step();
            kinds.extend(
                stage.crowd.agents().filter_map(|(_, it)| Some(it.link()?.kind.to_string())),
            );
            assert!(
                stage.steps < 2000,
                "{kind}: {:?}",
                Vec::from_iter(
                    stage
                        .crowd
                        .agents()
                        .filter(|it| it.1.state() != State::Arrived)
                        .map(|it| (it.1.state(), it.1.position()))
                )
            );
        }
        assert!(kinds.contains(kind), "{kind}: {kinds:?}");
        assert!(stage.overlap_rate() < 0.02, "{kind}: {}", stage.overlap_rate());
    }
}

#[test]
fn an_agent_waits_for_the_games_lift_and_rides_with_it() {
    let mut stage = floors(23.0, 8.0, LIFT);
    let id = stage.send(0, at(15.0, 10.0), DVec3::new(30.0, 8.0, 10.0));
    for (offset, state, height) in [
        (8.0, State::Queueing, 0.0),
        (0.0, State::OnLink, 0.0),
        (3.0, State::OnLink, 3.0),
        (8.0, State::Arrived, 8.0),
    ] {
        stage.crowd.locate_lift(&[&stage.worlds[0]], "lift", DVec3::Y * offset).unwrap();
        (0..150).for_each(|_| stage.step());
        let agent = stage.crowd.agent(id).unwrap();
        assert!(
            agent.state() == state && (agent.position().y - height).abs() < 0.05,
            "{:?} at {}",
            agent.state(),
            agent.position()
        );
    }
}

#[test]
fn a_lift_that_no_world_has_is_refused_with_the_names_that_there_are() {
    let (mut stage, bare) = (floors(23.0, 8.0, LIFT), floors(23.0, 8.0, ""));
    let worlds = [&bare.worlds[0], &stage.worlds[0]];
    let error = stage.crowd.locate_lift(&worlds, "hoist", DVec3::ZERO).unwrap_err();
    assert_eq!(error.to_string(), "there is no lift called \"hoist\"; choose from lift");
    assert!(stage.crowd.locate_lift(&worlds[..1], "lift", DVec3::ZERO).is_err());
    assert_eq!(stage.crowd.locate_lift(&worlds, "lift", DVec3::ZERO), Ok(()));
}

#[test]
fn a_game_performs_the_links_of_its_own_agents() {
    let mut stage = floors(22.5, 0.0, "");
    let (mut feet, mut settings) = (at(15.0, 10.0), AgentSettings::new(&stage.worlds[0]));
    let id = stage.send(0, feet, at(30.0, 10.0));
    settings.is_moved_by_game = true;
    stage.crowd.set_settings(id, settings).unwrap();
    let (worlds, mut jumps) = ([&stage.worlds[0]], 0);
    for _ in 0..200 {
        stage.crowd.step(&worlds, STEP_S).unwrap();
        let agent = stage.crowd.agent(id).unwrap();
        let (landing, velocity) = (agent.link().map(|link| link.end), agent.velocity());
        feet = landing.unwrap_or(feet + velocity * STEP_S);
        stage.crowd.place(&worlds, id, feet, velocity).unwrap();
        stage.crowd.finish_link(&worlds, id).unwrap();
        jumps += usize::from(landing.is_some());
    }
    assert_eq!((jumps, stage.count(&[State::Arrived])), (1, 1));
}

#[test]
fn nobody_drops_onto_a_ledge_that_is_full() {
    let objects = [
        ("terrace", block([0.0, 20.0], [-3.0, 0.0], [0.0, 20.0])),
        ("ledge", sheet([20.0, 23.6], -3.0, [9.4, 10.6])),
        ("far", sheet([34.0, 60.0], -3.0, [0.0, 20.0])),
    ];
    let mut worlds = bake(&objects, "[[agent]]\njump_height = 0\ndouble_jump_height = 0");
    let [from, to] = [23.0, 35.0].map(|x| DVec3::new(x, -3.0, 10.0));
    worlds[0].add_link(&NewLink::new("rope", from, to).lasting(16.0)).unwrap();
    let mut stage = Stage::new(worlds);
    for from in ranks(24, 17.0, -1.2) {
        stage.send(0, from, from + DVec3::new(35.0, -3.0, 0.0));
    }
    stage.play_until(&[State::Arrived], 120.0);
    assert!(stage.overlap_rate() < 0.05, "{}", stage.overlap_rate());
}
