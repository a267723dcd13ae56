//! Calls that are refused, and agents that come, stop and go.

use navbake_crowd::{AgentSettings, Crowd, CrowdError, DVec3, State};
use navbake_query::{Frame, Profile, UpAxis, World};

use crate::stage::{STEP_S, Stage, at, hall};

#[test]
fn bad_calls_are_refused() {
    let mut stage = Stage::new(hall(&[(2.0, 10.0)], ""));
    let id = stage.send(0, at(5.0, 5.0), at(9.0, 5.0));
    let (worlds, mut settings) = ([&stage.worlds[0]], AgentSettings::new(&stage.worlds[0]));
    let (crowd, squad) = (&mut stage.crowd, stage.squads[0]);
    assert_eq!(
        crowd.add(&worlds, squad, at(-9.0, 0.0), settings),
        Err(CrowdError::OffMesh(at(-9.0, 0.0)))
    );
    assert_eq!(
        Crowd::new().add(&worlds, squad, at(5.0, 5.0), settings),
        Err(CrowdError::NoSuchSquad)
    );
    assert_eq!(crowd.step(&[], STEP_S), Err(CrowdError::MissingWorld(0)));
    assert!(matches!(crowd.step(&worlds, 0.0), Err(CrowdError::NotPositive { .. })));
    assert!(matches!(crowd.set_goal(id, DVec3::NAN), Err(CrowdError::BadVector(_))));
    assert!(crowd.add_squad(0, worlds[0], Profile::default().abilities(["wings"])).is_err());
    settings.radius = f64::NAN;
    assert!(crowd.set_settings(id, settings).unwrap_err().to_string().contains("radius"));
    assert!(crowd.remove(id) && !crowd.remove(id));
    let other = stage.send(0, at(5.0, 5.0), at(9.0, 5.0));
    assert!(stage.crowd.agent(id).is_none() && stage.crowd.agent(other).is_some());
    assert_eq!(stage.crowd.stop(id), Err(CrowdError::NoSuchAgent));
}

#[test]
fn an_agent_stops_is_put_elsewhere_and_parts_from_one_in_the_same_place() {
    let mut stage = Stage::new(hall(&[(2.0, 10.0)], ""));
    let ids = [0, 1].map(|_| stage.send(0, at(5.0, 5.0), at(35.0, 5.0)));
    ids.into_iter().for_each(|id| stage.crowd.stop(id).unwrap());
    (0..60).for_each(|_| stage.step());
    let [one, other] = ids.map(|id| stage.crowd.agent(id).unwrap().position());
    assert!(stage.count(&[State::Idle]) == 2 && one.distance(other) > 0.75, "{one} {other}");
    stage.crowd.remove(ids[1]);
    stage.crowd.set_goal(ids[0], at(35.0, 5.0)).unwrap();
    (0..10).for_each(|_| stage.step());
    stage.crowd.place(&[&stage.worlds[0]], ids[0], at(33.0, 5.0), DVec3::ZERO).unwrap();
    stage.play_until(&[State::Arrived], 1.0);
}

#[test]
fn a_crowd_works_in_its_worlds_units_and_axes() {
    let map = hall(&[(1.5, 4.0)], "")[0].maps().next().unwrap().1.clone();
    let seconds = [Frame::default(), Frame::new(UpAxis::Z, 0.01)].map(|frame| {
        let (world, mut crowd) = (World::with_frame(&map, frame), Crowd::new());
        let squad = crowd.add_squad(0, &world, Profile::default()).unwrap();
        let id = crowd
            .add(&[&world], squad, frame.to_level(at(5.0, 15.0)), AgentSettings::new(&world))
            .unwrap();
        crowd.set_goal(id, frame.to_level(at(35.0, 15.0))).unwrap();
        (0..900).position(|_| {
            crowd.step(&[&world], STEP_S).is_ok()
                && crowd.agent(id).unwrap().state() == State::Arrived
        })
    });
    assert!(seconds[0].unwrap().abs_diff(seconds[1].unwrap()) <= 1, "{seconds:?}");
}
