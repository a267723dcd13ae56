//! Each behaviour does what its name says.

use navbake::query::World;
use navbake_playtest::steering::{Avoidance, Mover, PathFollowing, Side, Vehicle, Wander};
use navbake_playtest::{DVec3, TICK_S};

use crate::levels::{Site, assert_near, at, block, yard};

fn vehicle(position: DVec3) -> Vehicle {
    Vehicle::new(position, 5.0, 10.0)
}

/// One without a turn rate, and one with.
fn both_kinds(position: DVec3) -> [Vehicle; 2] {
    [vehicle(position), vehicle(position).with_turn_rate(4.0)]
}

/// Every state that a vehicle goes through.
fn drive(
    mut vehicle: Vehicle,
    seconds: f64,
    mut wish: impl FnMut(&Vehicle) -> DVec3,
) -> Vec<Vehicle> {
    let tick = |_| {
        vehicle.advance(wish(&vehicle), TICK_S);
        vehicle
    };
    (0..(seconds / TICK_S) as u32).map(tick).collect()
}

/// Where a flock is after ten seconds.
fn fly(mut flock: Vec<Vehicle>, wish: impl Fn(&Vehicle, &[Vehicle]) -> DVec3) -> Vec<Vehicle> {
    for _ in 0..600 {
        let before = flock.clone();
        flock.iter_mut().for_each(|it| it.advance(wish(it, &before), TICK_S));
    }
    flock
}

fn flock(spacing_m: f64) -> Vec<Vehicle> {
    let bird = |k: u32| {
        let velocity = DVec3::X.rotate_y(f64::from(k) * 0.4) * 3.0;
        vehicle(at(f64::from(k % 3), 0.0, f64::from(k / 3)) * spacing_m).with_velocity(velocity)
    };
    (0..9).map(bird).collect()
}

/// The least and the greatest distance between two of them.
fn spread(flock: &[Vehicle], of: impl Fn(&Vehicle) -> DVec3) -> [f64; 2] {
    let pairs = (0..flock.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let gaps = pairs.map(|(a, b)| of(&flock[a]).distance(of(&flock[b])));
    gaps.fold([f64::MAX, 0.0], |[least, most], gap| [least.min(gap), most.max(gap)])
}

fn nearest(states: &[Vehicle], point: DVec3) -> f64 {
    states.iter().map(|it| it.position.distance(point)).fold(f64::MAX, f64::min)
}

/// A yard with a house of 6 x 6 m in its middle.
fn courtyard() -> World {
    let house = block([-3.0, 3.0], [0.0, 9.0], [-3.0, 3.0]);
    World::new(&Site::baked([yard(), house].concat(), "[prune]\nprobes = [[8, 0, 8]]").map)
}

#[test]
fn a_vehicle_keeps_to_its_limits() {
    for start in both_kinds(DVec3::ZERO) {
        let mut ticks = 0_u32;
        let states = drive(start, 20.0, |_| {
            ticks += 1;
            DVec3::X.rotate_y(f64::from(ticks / 70) * 2.0) * 100.0
        });
        for pair in states.windows(2) {
            assert!(pair[1].velocity.length() <= 5.0 + 1e-9);
            assert!(pair[0].velocity.distance(pair[1].velocity) <= 10.0 * TICK_S + 1e-9);
            let turned = pair[0].heading.angle_between(pair[1].heading);
            assert!(start.turn_rate.is_none_or(|rate| turned <= rate * TICK_S + 1e-6));
        }
        assert!(states.iter().any(|it| it.velocity.length() > 4.99));
    }
}

#[test]
fn seek_passes_through_the_point_and_flee_leaves_it() {
    let point = at(-10.0, 0.0, 3.0);
    for start in both_kinds(DVec3::ZERO) {
        let states = drive(start, 4.0, |it| it.seek(point));
        let there = states.iter().find(|it| it.position.distance(point) < 0.1).unwrap();
        assert_near(there.velocity.length(), 5.0, 0.1);
        let fled = *drive(start, 4.0, |it| it.flee(-point)).last().unwrap();
        assert_near(fled.velocity.dot((fled.position + point).normalize()), 5.0, 0.01);
    }
}

#[test]
fn arrive_slows_over_the_stopping_distance_and_stops() {
    let point = at(20.0, 0.0, 0.0);
    for start in both_kinds(DVec3::ZERO) {
        let states = drive(start, 8.0, |it| it.arrive(point));
        let last_at_speed = states.iter().rfind(|it| it.velocity.x > 4.99).unwrap();
        assert_near(last_at_speed.stopping_distance(), 1.25, 0.01);
        assert_near(20.0 - last_at_speed.position.x, 1.4, 0.2);
        assert!(states.iter().all(|it| it.position.x < 20.01));
        assert_near(states.last().unwrap().position.x, 20.0, 1e-3);
    }
}

#[test]
fn a_turning_vehicle_does_not_circle_a_point_beside_it() {
    let start = vehicle(DVec3::ZERO).with_turn_rate(1.0).with_velocity(DVec3::X * 5.0);
    let end = *drive(start, 15.0, |it| it.arrive(DVec3::Z)).last().unwrap();
    assert_near(end.position.distance(DVec3::Z), 0.0, 0.01);
}

#[test]
fn pursuit_catches_a_crossing_quarry_sooner_than_seeking() {
    let ticks_to_catch = |wish: fn(&Vehicle, &Vehicle) -> DVec3| {
        let mut hunter = vehicle(DVec3::ZERO);
        let mut quarry = vehicle(at(20.0, 0.0, -10.0)).with_velocity(DVec3::Z * 4.0);
        let catches = |_: &u32| {
            hunter.advance(wish(&hunter, &quarry), TICK_S);
            quarry.advance(quarry.velocity, TICK_S);
            hunter.position.distance(quarry.position) < 0.3
        };
        (0..6000).find(catches).unwrap()
    };
    let seeking = ticks_to_catch(|hunter, quarry| hunter.seek(quarry.position));
    assert!(ticks_to_catch(Vehicle::pursue) < seeking * 3 / 4);
}

#[test]
fn evasion_keeps_further_from_a_fast_passer_by_than_fleeing() {
    let closest = |wish: fn(&Vehicle, &Vehicle) -> DVec3| {
        let mut prey = vehicle(DVec3::ZERO);
        let mut threat =
            Vehicle::new(at(-20.0, 0.0, 1.0), 12.0, 10.0).with_velocity(DVec3::X * 12.0);
        let gap = |_| {
            prey.advance(wish(&prey, &threat), TICK_S);
            threat.advance(threat.velocity, TICK_S);
            prey.position.distance(threat.position)
        };
        (0..400).map(gap).fold(f64::MAX, f64::min)
    };
    assert!(closest(Vehicle::evade) > 1.3 * closest(|prey, threat| prey.flee(threat.position)));
}

#[test]
fn wandering_turns_smoothly_both_ways_and_follows_its_seed() {
    let walk = |seed| {
        let mut wander = Wander::new(seed, 1.0);
        drive(vehicle(DVec3::ZERO), 60.0, |it| wander.steer(it, TICK_S))
    };
    let rates: Vec<f64> =
        walk(1).windows(2).map(|it| it[0].heading.cross(it[1].heading).y / TICK_S).collect();
    assert!(rates.iter().any(|&rate| rate > 1.0) && rates.iter().any(|&rate| rate < -1.0));
    assert!(rates[60..].windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.5));
    assert!(walk(1) == walk(1) && walk(1) != walk(2));
}

#[test]
fn a_path_is_followed_round_a_house_to_its_end() {
    let points = [at(-8.0, 0.0, -4.0), at(4.0, 0.0, -4.0), at(4.0, 0.0, 4.0), at(-8.0, 0.0, 4.0)];
    for start in both_kinds(points[0]) {
        let mut following = PathFollowing::new(&points, 0.5);
        let states = drive(start, 12.0, |it| following.steer(it));
        assert!(points.iter().all(|&point| nearest(&states, point) < 0.5));
        let astray = |it: &Vehicle| (it.position.x.max(it.position.z.abs()) - 4.0).abs();
        assert_eq!(states.iter().find(|it| astray(it) > 0.5), None);
        assert_near(states.last().unwrap().position.distance(points[3]), 0.0, 0.01);
    }
}

#[test]
fn a_wall_is_followed_round_outer_and_inner_corners() {
    let world = courtyard();
    // The mesh ends a radius of 0.4 m from the house and from the yard's edge.
    let laps = [(4.2, Side::Left, 4.2), (8.8, Side::Right, 8.8)];
    for (z, side, ring_m) in laps {
        let states = drive(vehicle(at(0.0, 0.0, z)), 50.0, |it| it.follow_wall(&world, side, 0.8));
        for position in states.iter().map(|it| it.position) {
            assert_near(position.abs().max_element(), ring_m, 0.6);
        }
        for quarter in 0..4 {
            let middle = at(ring_m, 0.0, 0.0).rotate_y(f64::from(quarter * 90).to_radians());
            assert_near(nearest(&states[60..], middle), 0.0, 0.15);
        }
    }
}

#[test]
fn containment_keeps_a_wanderer_on_the_mesh() {
    let world = courtyard();
    let off_mesh =
        |it: &Vehicle| world.nearest(it.position).unwrap().position.distance(it.position) > 0.02;
    for start in both_kinds(at(6.0, 0.0, 6.0)) {
        let mut wander = Wander::new(3, 1.0);
        assert!(drive(start, 60.0, |it| wander.steer(it, TICK_S)).iter().any(off_mesh));
        let states = drive(start, 60.0, |it| it.contain(&world, wander.steer(it, TICK_S), 0.5));
        assert_eq!(states.iter().find(|it| off_mesh(it)), None);
        assert!(states.iter().map(|it| it.velocity.length() * TICK_S).sum::<f64>() > 100.0);
    }
}

#[test]
fn separation_spreads_a_flock_and_cohesion_gathers_it() {
    let apart = fly(flock(0.3), |it, all| it.separation(all, 2.0));
    assert!(spread(&apart, |it| it.position)[0] > 1.9);
    let together = fly(flock(5.0), |it, all| it.cohesion(all, 30.0));
    assert!(spread(&together, |it| it.position)[1] < 0.5);
}

#[test]
fn alignment_gives_a_flock_one_velocity() {
    let aligned = fly(flock(1.0), |it, all| it.alignment(all, 10.0));
    assert!(spread(&aligned, |it| it.velocity)[1] < 1e-3 && aligned[0].velocity.length() > 1.0);
}

#[test]
fn a_follower_gets_out_of_the_leaders_way_and_falls_in_behind() {
    let mut leader = vehicle(DVec3::ZERO).with_velocity(DVec3::X * 3.0);
    let mut follower = vehicle(at(6.0, 0.0, 0.0));
    for _ in 0..600 {
        follower.advance(follower.follow_leader(&leader, 2.0), TICK_S);
        leader.advance(leader.velocity, TICK_S);
        assert!(follower.position.distance(leader.position) > 0.9);
    }
    assert_near(follower.position.distance(leader.position - DVec3::X * 2.0), 0.0, 0.1);
}

#[test]
fn two_on_a_collision_course_avoid_each_other() {
    let goals = [at(10.0, 0.0, 0.0), at(0.0, 0.0, 10.0)];
    let mut pair = [vehicle(-goals[0]), vehicle(-goals[1] * 1.02)];
    for _ in 0..600 {
        let movers = pair.map(|it| Mover::new(it.position, it.velocity, 0.5));
        for (k, it) in pair.iter_mut().enumerate() {
            let wanted = it.arrive(goals[k]);
            it.advance(
                Avoidance::new(5.0, 2.0).steer(&movers[k], wanted, &[movers[1 - k]], &[]),
                TICK_S,
            );
        }
        assert!(pair[0].position.distance(pair[1].position) > 0.95);
    }
    assert!((0..2).all(|k| pair[k].position.distance(goals[k]) < 0.1));
}

#[test]
fn avoidance_stops_at_a_wall_from_the_side_of_the_ground() {
    let speed_east = |wall| {
        let body = Mover::new(DVec3::ZERO, DVec3::ZERO, 0.5);
        Avoidance::new(5.0, 1.0).steer(&body, DVec3::X * 5.0, &[], &[wall]).x
    };
    let [south, north] = [at(0.2, 0.0, 5.0), at(0.2, 0.0, -5.0)];
    assert_near(speed_east([south, north]), 1.0, 0.01);
    assert_near(speed_east([north, south]), 5.0, 0.01);
}
