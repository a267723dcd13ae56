//! A game with the least physics, that tells the follower only where its body is.

use navbake::model::{DVec3, Frame};
use navbake::query::{Action, Body, Follower, Map, Navigator, Profile, Setback, Support, World};
use navbake_fixtures::shapes::platform;

use crate::bake;

const GRAVITY: f64 = 9.81;

/// Platforms along X, each with its ends and its height.
type Platforms = [([f64; 2], f64)];

fn world(platforms: &Platforms, text: &str) -> World {
    let faces = platforms.iter().flat_map(|&(ends, y)| platform(ends, y)).collect();
    World::new(&Map::new(bake(&faces, text), None).unwrap())
}

/// A point that falls, in bake space.
struct Game<'a> {
    platforms: &'a Platforms,
    /// What the level's pads and teleporters do to the feet and the velocity.
    triggers: fn(&mut DVec3, &mut DVec3),
    feet: DVec3,
    velocity: DVec3,
}

impl Game<'_> {
    fn obey(&mut self, action: Action, wanted: DVec3, frame: Frame, seconds: f64) {
        match action {
            Action::Jump => self.velocity = wanted,
            Action::Fly { steering } => self.velocity += frame.to_bake(steering) * seconds,
            Action::Dash { onward, .. } => {
                (self.feet, self.velocity) = (self.feet + wanted * seconds, frame.to_bake(onward));
                return;
            }
            Action::Carry { feet } => {
                return (self.feet, self.velocity) = (frame.to_bake(feet), DVec3::ZERO);
            }
            _ if self.velocity.y == 0.0 => self.velocity = wanted,
            _ => {}
        }
        let before = self.feet.y;
        self.feet += (self.velocity - DVec3::Y * GRAVITY * seconds / 2.0) * seconds;
        self.velocity.y -= GRAVITY * seconds;
        for &([west, east], y) in self.platforms {
            if (west - 0.15..east + 0.15).contains(&self.feet.x) && before >= y && self.feet.y < y {
                (self.feet.y, self.velocity.y) = (y, 0.0);
            }
        }
        (self.triggers)(&mut self.feet, &mut self.velocity);
    }
}

/// Goes from the first platform to the last, at several rates of steps. Returns the links' kinds.
#[track_caller]
fn cross(platforms: &Platforms, text: &str, triggers: fn(&mut DVec3, &mut DVec3)) -> Vec<String> {
    let (world, ([_, east], y)) = (world(platforms, text), platforms[platforms.len() - 1]);
    let (frame, start, goal) =
        (world.frame(), DVec3::new(1.0, 0.0, 1.0), DVec3::new(east - 1.0, y, 0.0));
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let path = navigator.path(&world, frame.to_level(start), frame.to_level(goal)).unwrap();
    for rates in [[30.0; 2], [60.0; 2], [144.0; 2], [45.0, 70.0]] {
        let mut game = Game { platforms, triggers, feet: start, velocity: DVec3::ZERO };
        let (mut follower, mut links) = (Follower::new(&world, path), Vec::new());
        for seconds in rates.map(f64::recip).into_iter().cycle() {
            let step = follower.step(&world, Body::at(frame.to_level(game.feet)), seconds);
            let step = step.unwrap_or_else(|it| panic!("{it} at {} and {rates:?}", game.feet));
            if step.action == Action::Arrived {
                break;
            }
            links.extend(follower.link().filter(|link| !links.contains(link)));
            game.obey(step.action, frame.to_bake(step.velocity), frame, seconds);
        }
        assert!(game.feet.distance(goal) < 0.4 && links.len() == path.links().len());
    }
    path.links().iter().map(|link| link.kind.to_string()).collect()
}

const COURSE: &Platforms =
    &[([0.0, 8.0], 0.0), ([11.0, 18.0], 0.5), ([24.5, 32.0], 1.0), ([32.0, 40.0], -2.0)];

#[test]
fn it_jumps_twice_over_and_drops_in_any_units() {
    for text in ["", "[level]\nup = 'z'\nscale = 0.01"] {
        assert_eq!(cross(COURSE, text, |_, _| ()), ["jump", "double_jump", "drop"]);
    }
}

#[test]
fn it_dashes_and_is_carried() {
    let platforms = [([0.0, 8.0], 0.0), ([15.0, 22.0], 0.0), ([50.0, 58.0], 9.0)];
    let text = "[[agent]]\ndouble_jump_height = 0\ndash_distance = 4\n\
        [[link]]\nkind = 'rope'\nfrom = [20, 0, 0]\nto = [52, 9, 0]";
    assert_eq!(cross(&platforms, text, |_, _| ()), ["dash", "rope"]);
}

#[test]
fn it_notices_pads_and_teleporters() {
    let platforms = [([0.0, 9.0], 0.0), ([16.0, 34.0], 5.0), ([60.0, 68.0], 0.0)];
    let text = "[[pad]]\nposition = [6, 0, 0]\nradius = 1\nvelocity = [8, 13, 0]\n\
        [[teleporter]]\nbox = [[31, 5, -3], [32, 7, 3]]\nto = [63, 0.5, 0]";
    let triggers = |feet: &mut DVec3, velocity: &mut DVec3| {
        if feet.y == 0.0 && feet.distance(DVec3::X * 6.0) <= 1.0 {
            *velocity = DVec3::new(8.0, 13.0, 0.0);
        } else if (30.6..32.0).contains(&feet.x) {
            (*feet, *velocity) = (DVec3::new(63.0, 0.5, 0.0), DVec3::ZERO);
        }
    };
    assert_eq!(cross(&platforms, text, triggers), ["jump_pad", "teleport"]);
}

#[test]
fn it_says_when_the_body_is_stuck_or_fallen_or_no_number() {
    let (world, start) = (world(COURSE, ""), DVec3::new(1.0, 0.0, 1.0));
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let follower = Follower::new(&world, navigator.path(&world, start, start.with_x(7.0)).unwrap());
    let setback = |feet: DVec3, seconds| {
        let mut follower = follower.clone();
        (0..99).find_map(|_| follower.step(&world, Body::at(feet), seconds).err())
    };
    assert_eq!(setback(start, 0.02), Some(Setback::Stuck));
    assert_eq!(setback(start.with_y(-3.0), 0.02), Some(Setback::Fell));
    assert_eq!([setback(DVec3::NAN, 0.02), setback(start, 0.0)], [Some(Setback::BadNumber); 2]);
}

#[test]
fn a_body_that_keeps_bouncing_on_the_ledge_misses_its_link() {
    let world = world(&[([0.0, 8.0], 0.0), ([8.0, 16.0], -3.0)], "");
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let path = navigator.path(&world, DVec3::X * 6.0, DVec3::new(12.0, -3.0, 0.0)).unwrap();
    let (mut follower, mut feet) = (Follower::new(&world, path), path.points()[0]);
    while feet.x < 8.0 {
        let body = Body::at(feet).supported_by(Support::Ground);
        feet += follower.step(&world, body, 0.02).unwrap().velocity.with_y(0.0) * 0.02;
    }
    let mut supports = [Support::Air, Support::Edge].into_iter().cycle().take(10_000);
    let setback =
        supports.find_map(|it| follower.step(&world, Body::at(feet).supported_by(it), 0.02).err());
    assert_eq!(setback, Some(Setback::MissedLanding));
}
