//! A world that is streamed in chunks answers as the plain bake does.

use std::sync::LazyLock;

use navbake::model::DVec3;
use navbake::query::{
    Blocker, Body, DecodeError, Follower, Map, MapError, Navigator, NoPath, PartId, Placement,
    Profile, Setback, World, WorldError,
};
use navbake_fixtures::shapes::{Faces, block, height_map, hills, sheet, yard};

use crate::{bake, boxes};

const SIDE_M: f64 = 110.0;

/// A file in chunks, and the map that its head gives.
struct Streamed {
    file: Vec<u8>,
    map: Map,
}

impl Streamed {
    fn new(faces: &Faces, text: &str) -> Self {
        Self::of(
            navbake::encode(&bake(faces, &format!("[grid]\nchunk_size = 16\n{text}"))).unwrap(),
        )
        .unwrap()
    }

    fn of(file: Vec<u8>) -> Result<Self, MapError> {
        let head = Map::head_bytes(&file[..Map::OPENING_BYTES])? as usize;
        Ok(Self { map: Map::from_head(&file[..head], None)?, file })
    }

    fn bytes(&self, number: u32) -> &[u8] {
        let place = self.map.chunk_bytes(number).unwrap();
        &self.file[place.start as usize..place.end as usize]
    }

    fn load(&self, world: &mut World, number: u32) -> PartId {
        world.load_chunk(&self.map.decode_chunk(number, self.bytes(number)).unwrap()).unwrap()
    }

    fn whole_world(&self) -> World {
        let mut world = World::new(&self.map);
        (0..self.map.chunk_count()).for_each(|number| _ = self.load(&mut world, number));
        world
    }

    /// The cost of a route, once the plan has been given all that it asks for.
    fn cost(
        &self,
        world: &mut World,
        profile: Profile,
        [from, to]: [DVec3; 2],
    ) -> Result<f64, NoPath> {
        let mut navigator = Navigator::new(world, profile.exact()).unwrap();
        loop {
            let plan = navigator.plan(world, from, to)?;
            assert_eq!(plan.is_whole(), plan.needs().is_empty());
            if plan.is_whole() && plan.could_shorten().is_empty() {
                return Ok(plan.path().unwrap().cost());
            }
            for &number in plan.needs().iter().chain(plan.could_shorten()) {
                assert_eq!(world.chunk_part(number), None);
                self.load(world, number);
            }
        }
    }
}

/// A yard of boxes with mud, a low roof, a pad and a teleporter, and hills beside it: plain and streamed.
static YARD: LazyLock<(Map, Streamed)> = LazyLock::new(|| {
    let slope = height_map(30.0, 1.0, |x, z| hills(3.0 * x, 3.0 * z) * x / 300.0);
    let slope = slope.iter().map(|face| face.map(|it| it + DVec3::X * SIDE_M)).collect();
    let roof = block([40.0, 56.0], [1.2, 1.4], [44.0, 52.0]);
    let faces =
        [yard(SIDE_M, &boxes(220)), slope, roof, sheet([-9.0, 0.0], 0.0, [0.0, SIDE_M])].concat();
    let text = "[[agent]]\ncrouch_height = 1.0\n\
        [[area]]\nname = 'mud'\nbox = [[20, -1, 60], [50, 1, 80]]\ncost_per_meter = 3\n\
        [[pad]]\nposition = [-5, 0, 50]\nradius = 1\ntarget = [-5, 0, 90]\napex = 3\n\
        [[teleporter]]\nname = 'gate'\nbox = [[-7, 0, 103], [-5, 2, 105]]\nto = [-5, 0, 3]";
    (Map::new(bake(&faces, text), None).unwrap(), Streamed::new(&faces, text))
});

fn pairs(world: &World, count: u64) -> Vec<[DVec3; 2]> {
    (0..count)
        .map(|k| [2 * k, 2 * k + 1].map(|it| world.random_point(it).unwrap().position))
        .collect()
}

fn plain_cost(world: &World, profile: Profile, [from, to]: [DVec3; 2]) -> Result<f64, NoPath> {
    Navigator::new(world, profile.exact()).unwrap().path(world, from, to).map(|path| path.cost())
}

/// Ties between sampled crossings may be broken differently, which moves a cost a little.
#[track_caller]
fn assert_agree(streamed: Result<f64, NoPath>, plain: Result<f64, NoPath>) {
    match (&streamed, &plain) {
        (Ok(a), Ok(b)) => assert!((a - b).abs() <= 0.005 * b, "{a} is not {b}"),
        _ => assert_eq!(streamed, plain),
    }
}

fn point(x: f64, z: f64) -> DVec3 {
    DVec3::new(x, 0.0, z)
}

#[test]
fn plans_give_the_plain_routes_and_reasons() {
    let (plain, streamed) = (World::new(&YARD.0), &YARD.1);
    let profiles = [
        Profile::default(),
        Profile::default().abilities(["drop"]),
        Profile::default().blocking_cost(50.0),
    ];
    let (mut found, mut loaded) = (0, 0);
    for (ends, profile) in pairs(&plain, 120).into_iter().zip(profiles.iter().cycle()) {
        let mut world = World::new(&streamed.map);
        let cost = streamed.cost(&mut world, profile.clone(), ends);
        found += usize::from(cost.is_ok());
        loaded += world.loaded_chunks().count() as u32;
        assert_agree(cost, plain_cost(&plain, profile.clone(), ends));
    }
    assert!((60..110).contains(&found), "{found}");
    assert!(loaded < 120 * streamed.map.chunk_count() * 2 / 3, "{loaded}");
}

#[test]
fn loads_drops_and_blockers_in_any_order_leave_the_plain_world() {
    let (mut plain, streamed) = (World::new(&YARD.0), &YARD.1);
    let (mut world, mut random) = (World::new(&streamed.map), fastrand::Rng::with_seed(7));
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let (ends, mut blockers) = (pairs(&plain, 60), Vec::new());
    for round in 0..600 {
        let number = random.u32(..streamed.map.chunk_count());
        match random.u8(..10) {
            0 => {
                let crate_ = Blocker::cylinder(ends[round % 60][0] + point(4.0, 1.0), 2.0, 5.0);
                blockers.push(
                    [&mut plain, &mut world].map(|it| it.add_blocker(crate_.clone()).unwrap()),
                );
            }
            1 if blockers.len() > 20 => {
                let [a, b] = blockers.swap_remove(random.usize(..20));
                assert!(plain.remove_blocker(a) && world.remove_blocker(b));
            }
            2..5 => _ = world.drop_chunk(number),
            _ => _ = streamed.load(&mut world, number),
        }
        let [from, to] = ends[round % 60];
        if let Ok(path) = navigator.path(&world, from, to) {
            assert!(path.points().iter().all(|&it| world.island(it).is_some()));
        }
    }
    (0..streamed.map.chunk_count()).for_each(|number| _ = streamed.load(&mut world, number));
    for ends in ends {
        let [ours, theirs] = [&world, &plain].map(|it| plain_cost(it, Profile::default(), ends));
        assert_agree(ours, theirs);
    }
}

#[test]
fn places_rays_and_islands_do_not_see_the_seams() {
    let worlds = [World::new(&YARD.0), YARD.1.whole_world()];
    let mut navigators = worlds
        .each_ref()
        .map(|it| Navigator::new(it, Profile::default().abilities(["jump"])).unwrap());
    let agree = |answer: &dyn Fn(&World) -> Option<DVec3>| match worlds.each_ref().map(answer) {
        [Some(a), Some(b)] => assert!(a.distance(b) < 1e-6, "{a} is not {b}"),
        [a, b] => assert_eq!(a, b),
    };
    for [from, to] in pairs(&worlds[0], 300) {
        agree(&|world| Some(world.locate(from + DVec3::splat(0.6))?.position));
        agree(&|world| Some(world.nearest(from * 3.0 - to)?.position));
        agree(&|world| Some(DVec3::Y * world.ground_height(from.midpoint(to))?));
        agree(&|world| Some(world.raycast(from, to)?.end.position));
        let joined = worlds.each_ref().map(|world| world.island(from) == world.island(to));
        let reachable = [0, 1].map(|k| navigators[k].reachable(&worlds[k], from, to));
        assert_eq!((joined[0], reachable[0]), (joined[1], reachable[1]));
    }
}

#[test]
fn a_route_grows_as_its_chunks_come() {
    let streamed = Streamed::new(&sheet([0.0, 200.0], 0.0, [0.0, 100.0]), "");
    let (mut world, from, to) = (World::new(&streamed.map), point(5.0, 10.0), point(195.0, 10.0));
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    assert_eq!(navigator.path(&world, from, to), Err(NoPath::NotLoaded));
    assert!(navigator.plan(&world, from, to).unwrap().path().is_none());
    let mut lengths = Vec::new();
    while let plan = navigator.plan(&world, from, to).unwrap()
        && let Some(&next) = plan.needs().first()
    {
        lengths.extend(plan.path().map(|path| path.length()));
        streamed.load(&mut world, next);
    }
    assert!(lengths.len() >= 6 && lengths.is_sorted(), "{lengths:?}");
    assert_eq!(navigator.plan(&world, from, to).unwrap().path().unwrap().points(), [from, to]);
    assert!(world.loaded_chunks().count() * 3 < streamed.map.chunk_count() as usize);
}

#[test]
fn a_teleporter_in_a_chunk_that_is_not_loaded_is_not_missed() {
    let text = "[[teleporter]]\nbox = [[4, 0, 4], [6, 2, 6]]\nto = [395, 0, 5]";
    let streamed = Streamed::new(&sheet([0.0, 400.0], 0.0, [0.0, 10.0]), text);
    let (mut world, ends) = (World::new(&streamed.map), [point(70.0, 5.0), point(380.0, 5.0)]);
    let cost = streamed.cost(&mut world, Profile::default(), ends).unwrap();
    assert!((75.0..85.0).contains(&cost), "{cost}");
    assert!(world.chunks_near(point(250.0, 5.0), 1.0).all(|it| world.chunk_part(it).is_none()));
}

/// Two decks in chunks of their own, with a gap of 3 m between them.
fn decks() -> Streamed {
    Streamed::new(&[[10.0, 24.0], [27.0, 35.0]].map(|x| sheet(x, 0.0, [0.0, 9.0])).concat(), "")
}

#[test]
fn what_names_a_dropped_chunk_is_refused_even_when_it_is_back() {
    let streamed = decks();
    for (dropped, is_reloaded) in [(0, false), (0, true), (1, false)] {
        let mut world = streamed.whole_world();
        let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
        let goal = point(32.0, 4.0);
        let take_off = navigator.path(&world, point(19.0, 4.0), goal).unwrap().links()[0].start;
        let path = navigator.path(&world, take_off, goal).unwrap().clone();
        let (jump, part) = (&path.links()[0], world.chunk_part(dropped).unwrap());
        let mut follower = Follower::new(&world, &path);
        assert!(world.drop_chunk(dropped) && !world.drop_chunk(dropped));
        if is_reloaded {
            assert_ne!(streamed.load(&mut world, dropped), part);
        }
        assert!(world.map(part).is_none());
        let step =
            (0..3).try_for_each(|_| follower.step(&world, Body::at(jump.start), 0.02).map(drop));
        assert_eq!(step, Err(Setback::OtherWorld));
    }
}

#[test]
fn a_chunk_that_is_damaged_or_foreign_fails_alone() {
    let streamed = decks();
    let refusal = |number, bytes| streamed.map.decode_chunk(number, bytes).unwrap_err();
    let mut damaged = streamed.bytes(0).to_vec();
    damaged[3] ^= 1;
    for bytes in [&damaged, streamed.bytes(1), &[]] {
        assert!(matches!(
            refusal(0, bytes),
            MapError::Decode(DecodeError::DamagedChunk { number: 0, .. })
        ));
    }
    assert_eq!(refusal(2, &[]).to_string(), "there is no chunk 2: the map has 2");
    assert!(matches!(streamed.map.read_chunk(0), Err(MapError::NoFile)));
    let mut world = World::new(&streamed.map);
    let foreign = YARD.1.map.decode_chunk(1, YARD.1.bytes(1)).unwrap();
    assert_eq!(world.load_chunk(&foreign), Err(WorldError::OtherMap));
    let (part, moved) = (streamed.load(&mut world, 1), Placement::new(DVec3::X, 0.0));
    assert!(plain_cost(&world, Profile::default(), [point(30.0, 2.0), point(33.0, 7.0)]).is_ok());
    assert_eq!(world.move_part(part, moved), Err(WorldError::InChunks));
    assert_eq!(world.add_part(&streamed.map, moved), Err(WorldError::InChunks));
}

#[test]
fn a_placed_map_joins_the_chunks_as_they_come_and_go() {
    let banks = [[-60.0, 25.0], [55.0, 140.0]].map(|x| sheet(x, 0.0, [0.0, 9.0])).concat();
    let streamed = Streamed::new(&banks, "");
    let bridge = Map::new(bake(&sheet([0.0, 30.0], 0.0, [0.0, 9.0]), ""), None).unwrap();
    let (mut world, ends) = (World::new(&streamed.map), [point(-55.0, 4.0), point(135.0, 4.0)]);
    let part = world.add_part(&bridge, Placement::new(point(25.0, 0.0), 0.0)).unwrap();
    for _ in 0..2 {
        assert_agree(streamed.cost(&mut world, Profile::default(), ends), Ok(190.0));
        assert!((1..6).all(|number| world.drop_chunk(number)));
    }
    world.remove_part(part);
    assert_eq!(streamed.cost(&mut world, Profile::default(), ends), Err(NoPath::Unreachable));
    assert!(world.remove_part(PartId::FIRST) && world.nearest(ends[0]).is_none());
}

/// Puts right the checksums of a changed file's chunks and head, so that a reader has to face the change.
fn reseal(sound: &Streamed, mut file: Vec<u8>) -> Vec<u8> {
    let head = Map::head_bytes(&sound.file).unwrap() as usize;
    for number in 0..sound.map.chunk_count() {
        let (old, place) =
            (crc32fast::hash(sound.bytes(number)), sound.map.chunk_bytes(number).unwrap());
        let new = crc32fast::hash(&file[place.start as usize..place.end as usize]);
        let at = sound.file.windows(4).position(|it| it == old.to_le_bytes()).unwrap();
        file[at..at + 4].copy_from_slice(&new.to_le_bytes());
    }
    let checksum = crc32fast::hash(&[&file[12..43], &file[47..head]].concat());
    file[43..47].copy_from_slice(&checksum.to_le_bytes());
    let checksum = crc32fast::hash(&file[12..]);
    file[8..12].copy_from_slice(&checksum.to_le_bytes());
    file
}

#[test]
fn any_flipped_bit_under_right_checksums_is_refused_or_usable() {
    let faces = [sheet([0.0, 40.0], 0.0, [0.0, 6.0]), block([20.0, 24.0], [0.0, 1.0], [0.0, 3.0])];
    let sound = Streamed::new(
        &faces.concat(),
        "[[teleporter]]\nbox = [[1, 0, 1], [2, 2, 2]]\nto = [38, 0, 3]",
    );
    let first = sound.file.windows(4).position(|it| it == b"INDX").unwrap();
    let mut accepted = 0;
    for bit in 8 * first..8 * sound.file.len() {
        let mut flipped = sound.file.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        let flipped = reseal(&sound, flipped);
        accepted += usize::from(navbake::decode(&flipped).is_ok());
        let Ok(changed) = Streamed::of(flipped) else { continue };
        let mut world = World::new(&changed.map);
        let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
        for number in 0..changed.map.chunk_count() {
            if let Ok(chunk) = changed.map.decode_chunk(number, changed.bytes(number)) {
                world.load_chunk(&chunk).unwrap();
            }
            _ = navigator.plan(&world, point(8.0, 4.0), DVec3::new(22.0, 1.0, 1.0));
            _ = navigator.plan(&world, point(5.0, 4.0), point(35.0, 4.0));
        }
        world.drop_chunk(0);
    }
    assert!((200..7 * (sound.file.len() - first)).contains(&accepted), "{accepted}");
}
