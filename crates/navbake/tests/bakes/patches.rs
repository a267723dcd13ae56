//! A patched world is that of a whole bake, and tells the paths that it outdates.

use std::sync::atomic::AtomicBool;

use navbake::level::MeshProblem;
use navbake::model::DVec3;
use navbake::query::{
    Blocker, Body, Follower, Map, MapError, Navigator, NoPath, Path, Profile, Setback, World,
    WorldError,
};
use navbake::{BakeError, Level, LevelEdit, LevelError, LevelMesh, Patcher, Progress, Settings};
use navbake_fixtures::shapes::{Faces, block, sheet, yard};

use crate::{boxes, settings};

fn mesh(name: &str, faces: &Faces) -> LevelMesh {
    let triangles = (0..faces.len() as u32).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]);
    LevelMesh::new(faces.as_flattened().iter().copied(), triangles).named(name)
}

fn level(settings: &Settings, meshes: &[LevelMesh]) -> Level {
    let mut builder = navbake::level_builder(settings).unwrap();
    meshes.iter().for_each(|mesh| _ = builder.add(mesh).unwrap());
    builder.build().unwrap()
}

fn patcher(settings: &Settings, meshes: &[LevelMesh]) -> Patcher {
    Patcher::new(level(settings, meshes), settings, Progress::silent()).unwrap()
}

fn file(settings: &Settings, meshes: &[LevelMesh]) -> Vec<u8> {
    let nav = navbake::bake(&level(settings, meshes), settings, Progress::silent()).unwrap();
    navbake::encode(&nav).unwrap()
}

/// A world of a file, with the chunks that are `wanted`.
fn streamed(file: &[u8], agent: Option<&str>, wanted: impl Fn(u32) -> bool) -> World {
    let map = Map::from_head(file, agent).unwrap();
    let mut world = World::new(&map);
    for number in (0..map.chunk_count()).filter(|&it| wanted(it)) {
        let place = map.chunk_bytes(number).unwrap();
        let bytes = &file[place.start as usize..place.end as usize];
        world.load_chunk(&map.decode_chunk(number, bytes).unwrap()).unwrap();
    }
    world
}

fn patch(patcher: &mut Patcher, world: &mut World, edit: LevelEdit) {
    patcher.apply(&edit, Progress::silent()).unwrap();
    world.replace_map(patcher.map(None).unwrap()).unwrap();
}

fn path(world: &World, from: [f64; 3], to: [f64; 3]) -> Result<Path, NoPath> {
    Navigator::new(world, Profile::default()).unwrap().path(world, from.into(), to.into()).cloned()
}

#[track_caller]
fn assert_same(patched: &World, whole: &World, navigator: &mut Navigator) {
    assert!(patched.loaded_chunks().eq(whole.loaded_chunks()));
    for number in whole.loaded_chunks() {
        let [a, b] = [patched, whole].map(|it| it.map(it.chunk_part(number).unwrap()).unwrap());
        assert!(a.layer() == b.layer(), "chunk {number} differs");
    }
    let mut fresh = Navigator::new(whole, Profile::default().exact()).unwrap();
    for k in 0..12 {
        let [from, to] = [2 * k, 2 * k + 1].map(|it| whole.random_point(it).unwrap().position);
        let found = navigator.path(patched, from, to).map(Path::cost);
        match (found, fresh.path(whole, from, to).map(Path::cost)) {
            (Ok(a), Ok(b)) => assert!((a - b).abs() <= 0.005 * b, "{a} is not {b}"),
            (a, b) => assert_eq!(a, b),
        }
        assert_eq!(patched.island(from), whole.island(from));
    }
}

/// A crate, a wall that may part the yard, a patch of mud, a slab beside the yard or one under it.
fn random_object(random: &mut fastrand::Rng, number: usize) -> LevelMesh {
    let (kind, [x, z, size]) = (random.u8(..7), [70.0, 70.0, 2.0].map(|it| it * random.f64()));
    let name = format!("built_{number}");
    match kind {
        0 => mesh(&name, &block([-1.0, 71.0], [0.0, 3.0 + size], [z, z + 0.4])),
        1 => mesh(&name, &sheet([x, x + 6.0], 0.02, [z, z + 6.0])).with_material("mud"),
        2 => mesh(&name, &sheet([71.0 + size, 82.0], 0.5, [z, z + 5.0])),
        3 => mesh(&name, &sheet([-6.0, -0.5], -1.0 - size, [z, z + 5.0])),
        _ => mesh(&name, &block([x, x + 1.0 + size], [0.0, 0.5 + size], [z, z + 2.0])),
    }
}

#[test]
fn random_edits_give_the_world_of_a_whole_bake() {
    let settings = settings(
        "[grid]\nchunk_size = 25.6\n[[agent]]\n[[agent]]\nname = 'big'\nradius = 0.7\n\
        [[area]]\nname = 'mud'\nmaterial = 'mud'\ncost_per_meter = 3\n\
        [[pad]]\nposition = [5, 0, 30]\nradius = 1\ntarget = [5, 0, 60]\napex = 5\n\
        [[teleporter]]\nbox = [[64, 0, 64], [66, 2, 66]]\nto = [2, 3, 2]\n[[door]]\nobject = 'door'",
    );
    let yard = yard(70.0, &boxes(60));
    let mut meshes = vec![mesh("door", &block([30.0, 34.0], [0.0, 3.0], [30.0, 30.3]))];
    meshes.extend(yard.chunks(12).rev().map(|faces| mesh("yard", &faces.to_vec())));
    let (mut patcher, mut random) = (patcher(&settings, &meshes), fastrand::Rng::with_seed(27));
    let (agents, shipped) = ([None, Some("big")], file(&settings, &meshes));
    let furnished = |file: &[u8], agent| {
        let mut world = streamed(file, agent, |_| true);
        let corners = [DVec3::new(20.0, 0.0, 20.0), DVec3::new(28.0, 2.0, 28.0)];
        world.add_blocker(Blocker::cuboid(corners[0], corners[1])).unwrap();
        world.close_door("door").map(|()| world).unwrap()
    };
    let mut games = agents.map(|agent| {
        let world = furnished(&shipped, agent);
        (Navigator::new(&world, Profile::default().exact()).unwrap(), world)
    });
    for round in 0..14 {
        let mut edit = LevelEdit::new();
        if random.bool() {
            // It is more often one of the last, which were built.
            let first = if random.bool() { 2 } else { meshes.len() - 3 };
            edit = edit.removing(meshes.remove(random.usize(first..meshes.len())));
        }
        for _ in 0..random.usize(1..3) {
            meshes.push(random_object(&mut random, round));
            edit = edit.adding(meshes[meshes.len() - 1].clone());
        }
        patcher.apply(&edit, Progress::silent()).unwrap();
        let whole = file(&settings, &meshes);
        for (agent, (navigator, world)) in agents.into_iter().zip(&mut games) {
            world.replace_map(patcher.map(agent).unwrap()).unwrap();
            assert_same(world, &furnished(&whole, agent), navigator);
        }
    }
}

fn street() -> (Settings, [LevelMesh; 1]) {
    (
        settings("[grid]\nchunk_size = 25.6"),
        [mesh("street", &sheet([0.0, 200.0], 0.0, [0.0, 20.0]))],
    )
}

fn crate_at(x: f64) -> LevelMesh {
    mesh("crate", &block([x - 1.0, x + 1.0], [0.0, 1.0], [9.0, 11.0]))
}

#[test]
fn a_crate_is_jumped_onto_and_only_its_chunk_is_swapped() {
    let (settings, meshes) = street();
    let mut patcher = patcher(&settings, &meshes);
    let mut world = streamed(&file(&settings, &meshes), None, |number| number != 5);
    let parts = |world: &World| Vec::from_iter((0..8).map(|number| world.chunk_part(number)));
    let before = parts(&world);
    patch(&mut patcher, &mut world, LevelEdit::new().adding(crate_at(38.0)));
    let swapped = (0..8).filter(|&number| parts(&world)[number] != before[number]);
    assert_eq!(Vec::from_iter(swapped), [1]);
    let onto = path(&world, [3.0, 0.0, 10.0], [38.0, 1.0, 10.0]).unwrap();
    assert_eq!(Vec::from_iter(onto.links().iter().map(|it| &*it.kind)), ["jump"]);

    let map = patcher.map(None).unwrap();
    assert!(matches!(map.chunk_bytes(5), Err(MapError::NotStored)));
    assert_eq!(path(&world, [3.0, 0.0, 10.0], [190.0, 0.0, 10.0]), Err(NoPath::NotLoaded));
    world.load_chunk(&map.read_chunk(5).unwrap()).unwrap();
    assert!(path(&world, [3.0, 0.0, 10.0], [190.0, 0.0, 10.0]).is_ok());

    let stale = map.read_chunk(1).unwrap();
    patch(&mut patcher, &mut world, LevelEdit::new().removing_objects("cr*"));
    assert!(world.is_outdated(&onto));
    assert_eq!(world.load_chunk(&stale), Err(WorldError::OtherMap));
    assert_eq!(world.locate(DVec3::new(38.0, 1.0, 10.0)).unwrap().position.y, 0.0);
}

#[test]
fn paths_and_followers_near_an_edit_are_told_and_others_are_not() {
    let (settings, meshes) = street();
    let mut patcher = patcher(&settings, &meshes);
    let whole = Map::from_bytes(&file(&settings, &meshes), None).unwrap();
    for mut world in [World::new(&whole), World::new(patcher.map(None).unwrap())] {
        let ends = [[3.0, 70.0], [120.0, 190.0]].map(|ends| ends.map(|x| [x, 0.0, 10.0]));
        let paths = ends.map(|[from, to]| path(&world, from, to).unwrap());
        let mut followers = paths.each_ref().map(|path| Follower::new(&world, path));
        patch(&mut patcher, &mut world, LevelEdit::new().adding(crate_at(38.0)));
        assert_eq!(paths.each_ref().map(|path| world.is_outdated(path)), [true, false]);
        let mut step =
            |k: usize| followers[k].step(&world, Body::at(ends[k][0].into()), 0.02).err();
        assert_eq!(
            [step(0), step(0), step(1)],
            [Some(Setback::Outdated), Some(Setback::Outdated), None]
        );
        let round = path(&world, ends[0][0], ends[0][1]).unwrap();
        assert!(round.length() > paths[0].length() && !world.is_outdated(&round));
        assert_eq!(world.replace_map(&whole), Err(WorldError::NotInChunks));
        patch(&mut patcher, &mut world, LevelEdit::new().removing(crate_at(38.0)));
    }
}

#[test]
fn a_refused_edit_changes_nothing() {
    let (_, meshes) = street();
    let settings = settings("[prune]\nprobes = [[38, 0, 10]]\n[[water]]\nvolume = 'pool'");
    let mut patcher = patcher(&settings, &meshes);
    let mut refusal = |edit: LevelEdit, progress| patcher.apply(&edit, progress).unwrap_err();
    let problem = |error| match error {
        BakeError::Level(LevelError::Mesh { problem, .. }) => problem,
        other => panic!("{other}"),
    };
    let (silent, cancel, edit) = (Progress::silent(), AtomicBool::new(true), LevelEdit::new);
    assert_eq!(problem(refusal(edit().removing(crate_at(38.0)), silent)), MeshProblem::Absent(12));
    let pool = crate_at(38.0).named("pool");
    assert_eq!(problem(refusal(edit().adding(pool), silent)), MeshProblem::NotSolid);
    assert!(refusal(edit().removing_objects("crate"), silent).to_string().contains("\"crate\""));
    let cancelled = refusal(edit().adding(crate_at(70.0)), silent.cancellable(&cancel));
    assert!(matches!(cancelled, BakeError::Cancelled));
    let lid = mesh("lid", &block([30.0, 46.0], [1.2, 3.0], [2.0, 18.0]));
    assert!(refusal(edit().adding(lid), silent).to_string().contains("probe"));

    patcher.apply(&edit().adding(crate_at(150.0)), silent).unwrap();
    let world = World::new(patcher.map(None).unwrap());
    assert_eq!(patcher.level().triangle_count(), 14);
    assert_eq!(path(&world, [3.0, 0.0, 10.0], [100.0, 0.0, 10.0]).unwrap().length(), 97.0);
}
