//! Pads and teleporters as volumes, chains of them, and ladders. Every bake here is verified, stored
//! and read again, and each of its links is made by the simulated character.

use std::sync::Mutex;

use navbake::model::internal::TakeOff;
use navbake::model::{DVec3, Layer, LegMode, LinkKind, Locator, Nav};
use navbake::{Event, Launch, Level, Progress};
use navbake_fixtures::shapes::{Faces, block, platform, profile};
use navbake_playtest::{Course, Pad, Scenery, Throw};
use navbake_query::Map;

use crate::settings;

const WEST: [f64; 3] = [-4.0, 0.0, 0.0];
const WALKER: &str = "[[agent]]\njump_height = 0\ndouble_jump_height = 0\nmax_drop = 0\n";
const JUMPER: &str = "[[agent]]\ndouble_jump_height = 0\n";
const ARENA: &str =
    "[[agent]]\ngravity = 25\nrun_speed = 10\ndouble_jump_height = 0\nair_acceleration = 10\n";

struct Baked {
    nav: Nav,
    warnings: String,
}

impl Baked {
    #[track_caller]
    fn new(faces: &[Faces], text: &str) -> Self {
        let (level, settings, warnings) =
            (Level::from_triangles(faces.concat()), settings(text), Mutex::new(String::new()));
        let listen = |event: Event| {
            if let Event::Warning(text) = event {
                *warnings.lock().unwrap() += &format!("{text}\n");
            }
        };
        let nav = navbake::bake(&level, &settings, Progress::new(&listen)).unwrap();
        assert_eq!(navbake::verify(&nav, &level).failures, []);
        assert!(navbake_format::decode(&navbake_format::encode(&nav).unwrap()).unwrap() == nav);
        let pad = |shape: navbake::PadShape| {
            let throw = match shape.launch {
                Launch::Velocity(velocity) => Throw::Velocity(velocity),
                Launch::Target(target, apex) => Throw::Target(target, apex),
                Launch::Teleport(to, velocity) => Throw::Teleport(to, velocity),
                other => panic!("{other:?}"),
            };
            if shape.is_volume {
                Pad::volume(shape.triangles, throw)
            } else {
                Pad::new(shape.triangles, shape.radius_m, throw)
            }
        };
        let scenery = Scenery::new(
            level.triangles(),
            navbake::pad_shapes(&level, &settings).into_iter().map(pad),
        );
        let misses =
            Course::new(&scenery, &Map::new(nav.clone(), None).unwrap()).unwrap().try_links();
        assert_eq!(
            misses,
            [],
            "{:?}",
            misses.first().map(|it| &nav.layers[0].links[it.link.unwrap() as usize])
        );
        Self { nav, warnings: warnings.into_inner().unwrap() }
    }

    fn layer(&self) -> &Layer {
        &self.nav.layers[0]
    }

    fn island(&self, point: [f64; 3]) -> u32 {
        let mesh = &self.layer().mesh;
        mesh.island(
            Locator::new(mesh).nearest_within(point.into(), 0.3).expect("there is ground").polygon,
        )
    }

    fn leads(&self, from: [f64; 3], to: [f64; 3], abilities: &[&str]) -> bool {
        self.layer().can_reach(
            self.island(from),
            self.island(to),
            &self.layer().abilities(abilities).unwrap(),
        )
    }

    fn has_chain(&self, names: &[&str]) -> bool {
        self.layer().links.iter().any(|link| self.layer().via_names(link) == names)
    }
}

#[test]
fn a_volume_on_the_floor_throws_at_the_first_touch_and_walkers_keep_out() {
    let pad = "[[pad]]\nname = 'a'\nbox = [[0, 0, -1], [2, 3, 1]]\nvelocity = [8, 22, 0]";
    let baked = Baked::new(
        &[platform([-6.0, 3.0], 0.0), platform([9.0, 20.0], 5.0)],
        &format!("{ARENA}{pad}"),
    );
    assert!(baked.leads(WEST, [14.0, 5.0, 0.0], &["jump_pad"]));
    let layer = baked.layer();
    for link in layer.links.iter().filter(|link| link.take_off() == TakeOff::Pad) {
        let flight = link
            .trajectory(layer.mesh.lattice(), 25.0)
            .find(|leg| leg.mode == LegMode::Air)
            .unwrap();
        let nearest = flight.start.clamp(DVec3::new(0.0, 0.0, -1.0), DVec3::new(2.0, 3.0, 1.0));
        assert!(
            (flight.start.distance(nearest) - 0.39).abs() < 0.02 && !link.is_chained(),
            "{flight:?}"
        );
    }
    assert!(Locator::new(&layer.mesh).nearest_within(DVec3::X, 1.45).is_none());
}

#[test]
fn a_pad_in_the_air_needs_the_move_into_it_and_a_jump_serves_for_a_drop() {
    let pad = "[[pad]]\nbox = [[3, -2, -2], [5, -1, 2]]\nvelocity = [8, 22, 0]";
    let baked = Baked::new(
        &[platform([-6.0, 0.0], 0.0), platform([11.0, 24.0], 5.0)],
        &format!("{ARENA}{pad}"),
    );
    let leads = |abilities| baked.leads(WEST, [16.0, 5.0, 0.0], abilities);
    assert!(leads(&["drop", "jump_pad"]) && leads(&["jump", "jump_pad"]));
    assert!(!leads(&["jump_pad"]) && !leads(&["drop", "jump"]));
    assert!(
        baked
            .layer()
            .links
            .iter()
            .all(|link| link.is_chained() == (link.kind == LinkKind::JumpPad))
    );
}

#[test]
fn a_teleporter_overhead_is_jumped_into_and_one_too_high_is_not() {
    for (bottom, gets_there) in [(2.6, true), (3.2, false)] {
        let gate =
            format!("[[teleporter]]\nbox = [[-1, {bottom}, -1], [1, 4, 1]]\nto = [65, 0, 0]");
        let baked = Baked::new(
            &[platform([-6.0, 6.0], 0.0), platform([60.0, 70.0], 0.0)],
            &format!("{JUMPER}{gate}"),
        );
        assert_eq!(baked.leads(WEST, [65.0, 0.0, 0.0], &["jump", "teleport"]), gets_there);
        assert!(
            baked.leads(WEST, [0.0; 3], &[]) && !baked.leads(WEST, [65.0, 0.0, 0.0], &["teleport"])
        );
        assert_eq!(
            baked.warnings.contains("teleporter 1 at 0,"),
            !gets_there,
            "{}",
            baked.warnings
        );
    }
}

#[test]
fn a_flight_goes_on_through_pads_and_teleporters_as_one_link() {
    let tables = "[[pad]]\nname = 'a'\nposition = [4, 0, 0]\nradius = 1\nvelocity = [15, 15, 0]\n\
        [[teleporter]]\nname = 'b'\nbox = [[12, 3, -3], [13, 8, 3]]\nto = [65, 3, 0]\n\
        [[pad]]\nname = 'c'\nposition = [65, 0, 0]\nradius = 5\nvelocity = [12, 22, 0]";
    let floors =
        [platform([-6.0, 6.0], 0.0), platform([63.0, 67.0], 0.0), platform([76.0, 90.0], 5.0)];
    let baked = Baked::new(&floors, &format!("{ARENA}{tables}"));
    assert!(baked.has_chain(&["a", "b", "c"]));
    let leads = |abilities| baked.leads(WEST, [84.0, 5.0, 0.0], abilities);
    assert!(
        leads(&["jump_pad", "teleport"])
            && !leads(&["jump_pad", "jump", "drop"])
            && !leads(&["teleport"])
    );
    assert_eq!(baked.warnings, "");
}

#[test]
fn a_teleporter_may_lead_high_into_the_air_but_not_off_the_lattice() {
    let floors = [platform([-6.0, 6.0], 0.0), platform([60.0, 70.0], 0.0)];
    let bake = |to| {
        Baked::new(
            &floors,
            &format!("{WALKER}[[teleporter]]\nbox = [[0, 0, -1], [1, 2, 1]]\nto = {to}"),
        )
    };
    assert!(bake("[65, 2000, 0]").leads(WEST, [65.0, 0.0, 0.0], &["teleport"]));
    assert!(bake("[-1e8, 0, 0]").warnings.contains("from the nearest ground"));
}

#[test]
fn a_loop_of_teleporters_ends_with_a_warning() {
    let gate = |name, x: f64, to: f64| {
        format!(
            "[[teleporter]]\nname = '{name}'\nbox = [[{x}, 0, -1], [{}, 2, 1]]\nto = [{to}, 0, 0]\n",
            x + 1.0
        )
    };
    let text = format!("{WALKER}{}{}", gate("a", 0.0, 64.5), gate("b", 64.0, 0.5));
    let baked = Baked::new(&[platform([-6.0, 6.0], 0.0), platform([60.0, 70.0], 0.0)], &text);
    assert_eq!(baked.layer().links, []);
    assert!(
        baked.warnings.contains("its flight loops, and comes back to teleporter \"a\""),
        "{}",
        baked.warnings
    );
}

#[test]
fn neither_a_walk_nor_a_jump_passes_through_a_teleporter() {
    for (top, jumps_over) in [(0.4, true), (9.0, false)] {
        let gate =
            format!("[[teleporter]]\nbox = [[-0.1, 0, -9], [0.1, {top}, 9]]\nto = [65, 0, 0]");
        let baked = Baked::new(
            &[platform([-6.0, 6.0], 0.0), platform([60.0, 70.0], 0.0)],
            &format!("{JUMPER}{gate}"),
        );
        assert!(
            !baked.leads(WEST, [4.0, 0.0, 0.0], &[])
                && baked.leads(WEST, [65.0, 0.0, 0.0], &["teleport"])
        );
        assert_eq!(baked.leads(WEST, [4.0, 0.0, 0.0], &["jump"]), jumps_over);
    }
}

#[test]
fn verify_finds_a_trigger_that_has_moved_or_come() {
    let (floors, gate) = (
        [platform([-6.0, -1.0], 0.0), platform([1.0, 6.0], 0.0)],
        "[[teleporter]]\nto = [4, 0, 2]\nbox = ",
    );
    let mut nav = Baked::new(&floors, &format!("{JUMPER}{gate}[[-5, 0, -1], [-4, 2, 1]]")).nav;
    nav.other_settings = format!("{gate}[[-0.1, 0, -9], [0.1, 9, 9]]");
    let failures = navbake::verify(&nav, &Level::from_triangles(floors.concat())).failures;
    let has = |kind: &str, fault: &str| {
        failures.iter().any(|it| it.kind == kind && it.fault.contains(fault))
    };
    assert!(has("jump", "touches a trigger") && has("teleport", "no trigger"), "{failures:?}");
}

#[test]
fn verify_tells_a_graze_from_a_wall() {
    let floors = [platform([-6.0, -1.0], 0.0), platform([1.0, 6.0], 0.0)];
    let nav = Baked::new(&floors, JUMPER).nav;
    for (height, fault) in [(0.38, "grazes a sill"), (3.0, "hits the level")] {
        let sill = block([-1.02, -1.0], [0.0, height], [-3.0, 3.0]);
        let level = Level::from_triangles([floors.concat(), sill].concat());
        let failures = navbake::verify(&nav, &level).failures;
        assert!(
            !failures.is_empty() && failures.iter().all(|it| it.fault.contains(fault)),
            "{failures:?}"
        );
    }
}

#[test]
fn pads_work_on_a_ramp_and_on_a_plinth() {
    let ramp = profile(&[[-6.0, 0.0], [0.0, 0.0], [5.0, 2.5]], [-3.0, 3.0]);
    let pad = "[[pad]]\nposition = [2.5, 1.25, 0]\nradius = 2.5\nvelocity = [18, 24, 0]";
    let baked = Baked::new(&[ramp, platform([24.0, 40.0], 5.0)], &format!("{ARENA}{pad}"));
    assert!(baked.leads(WEST, [30.0, 5.0, 0.0], &["jump_pad"]));
    let faces = [
        platform([-6.0, 4.0], 0.0),
        block([0.0, 2.0], [0.0, 0.8], [-1.0, 1.0]),
        platform([9.0, 20.0], 5.0),
    ];
    let baked = Baked::new(
        &faces,
        &format!("{ARENA}[[pad]]\nposition = [1, 0.8, 0]\nradius = 1\nvelocity = [8, 22, 0]"),
    );
    assert!(
        baked.leads(WEST, [14.0, 5.0, 0.0], &["jump", "jump_pad"])
            && !baked.leads(WEST, [14.0, 5.0, 0.0], &["jump_pad"])
    );
}

#[test]
fn a_throw_up_a_shaft_is_steered_off_the_wall_and_back_onto_its_top() {
    let walls =
        [[[-3.5, -3.0], [-2.0, 2.0]], [[-3.0, 0.0], [-2.0, -1.5]], [[-3.0, 0.0], [1.5, 2.0]]];
    let walls = walls.map(|[x, z]| block(x, [0.0, 40.0], z)).concat();
    let faces = [platform([-3.0, 8.0], 0.0), block([0.0, 8.0], [16.0, 26.0], [-3.0, 3.0]), walls];
    let pad = "[[pad]]\nposition = [-1.5, 0, 0]\nradius = 1.5\nvelocity = [1.5, 40, 0]";
    let baked = Baked::new(&faces, &format!("{ARENA}{pad}"));
    assert!(baked.leads([5.0, 0.0, 0.0], [5.0, 26.0, 0.0], &["jump_pad"]));
}

#[test]
fn a_ladder_joins_every_two_of_its_floors_both_ways() {
    let heights = [0.0, 4.0, 8.0];
    let floors = [
        platform([-6.0, 6.0], 0.0),
        platform([0.0, 6.0], 4.0),
        platform([0.0, 6.0], 8.0),
        platform([0.0, 6.0], 12.0),
    ];
    let baked =
        Baked::new(&floors, &format!("{WALKER}[[ladder]]\nbox = [[-0.15, 0, -0.4], [0, 8, 0.4]]"));
    let height = |at| baked.layer().mesh.lattice().to_metres(at).y.round();
    let mut joined: Vec<[f64; 2]> =
        baked.layer().links.iter().map(|it| [it.start, it.end()].map(height)).collect();
    joined.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let pairs = heights.into_iter().flat_map(|from| heights.map(|to| [from, to]));
    assert_eq!(joined, pairs.filter(|[from, to]| from != to).collect::<Vec<_>>());
    assert!(
        baked.leads(WEST, [3.0, 8.0, 0.0], &["ladder"])
            && !baked.leads(WEST, [3.0, 8.0, 0.0], &["climb"])
    );
}

#[test]
fn a_ladder_leads_over_a_parapet_but_not_through_a_floor() {
    let house = [
        platform([-6.0, 0.0], 0.0),
        block([0.0, 6.0], [-0.3, 5.0], [-3.0, 3.0]),
        block([0.0, 0.2], [5.0, 5.9], [-3.0, 3.0]),
    ];
    let text = format!("{WALKER}[[ladder]]\nbox = [[-0.15, 0, -0.4], [0, 6, 0.4]]");
    assert!(Baked::new(&house, &text).leads(WEST, [3.0, 5.0, 0.0], &["ladder"]));
    let sealed = Baked::new(&[platform([-6.0, 6.0], 0.0), platform([-6.0, 6.0], 5.0)], &text);
    assert!(
        sealed.layer().links.is_empty() && sealed.warnings.contains("ladder 1 at"),
        "{}",
        sealed.warnings
    );
}

#[test]
fn the_character_makes_every_dash_and_every_steered_jump() {
    let dasher = "[[agent]]\ndash_distance = 4\n";
    for (width, rise, abilities) in [
        (3.5, 0.0, &["dash"][..]),
        (8.0, 0.0, &["dash", "jump"]),
        (12.0, 1.0, &["dash", "double_jump"]),
    ] {
        let baked =
            Baked::new(&[platform([-6.0, 0.0], 0.0), platform([width, width + 6.0], rise)], dasher);
        assert!(baked.leads(WEST, [width + 3.0, rise, 0.0], abilities), "{width}");
    }
    let narrow = |x| block(x, [-0.3, 0.0], [-0.7, 0.7]);
    let faces =
        [narrow([-5.5, -2.5]), block([-0.2, 0.2], [-9.0, 9.0], [-0.6, 9.0]), narrow([2.5, 5.5])];
    for (steering, gets_round) in [(20, true), (0, false)] {
        let baked =
            Baked::new(&faces, &format!("{JUMPER}run_speed = 8\nair_acceleration = {steering}"));
        assert_eq!(baked.leads(WEST, [4.0, 0.0, 0.0], &["jump"]), gets_round);
    }
}
