//! Baking as an editor does: from meshes and typed settings to bytes, with no files.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use navbake::level::{MeshProblem, Winding};
use navbake::model::{DVec3, LinkKind, Nav, UpAxis};
use navbake::{
    Area, AuthoredLink, BakeError, Cache, DMat4, Event, Ladder, Level, LevelError, LevelMesh, Pad,
    PadLaunch, PadPlace, Progress, Settings, Stage, Teleporter, VolumePlace,
};
use navbake_fixtures::shapes::{self, Faces, block, sheet, yard};

use crate::{bake, boxes, island_at, settings};

fn mesh(faces: &Faces) -> LevelMesh {
    LevelMesh::new(faces.concat(), (0..faces.len() as u32).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]))
}

fn built(meshes: &[LevelMesh], settings: &Settings) -> Result<Nav, BakeError> {
    let mut builder = navbake::level_builder(settings)?;
    meshes.iter().try_for_each(|mesh| builder.add(mesh).map(drop))?;
    navbake::bake(&builder.build()?, settings, Progress::silent())
}

/// From metres with Y up to centimetres with Z up.
fn in_cm(x: f64, y: f64, z: f64) -> DVec3 {
    DVec3::new(x, -z, y) * 100.0
}

const IN_CM: &str =
    "[level]\nup = 'z'\nscale = 0.01\nbounds = [[-100, 100, -500], [3900, -1100, 900]]\n";

#[test]
fn meshes_and_typed_settings_give_what_files_do() {
    let objects = [
        ("yard", sheet([0.0, 50.0], 0.0, [0.0, 10.0])),
        ("tower", block([20.0, 26.0], [0.0, 5.0], [2.0, 8.0])),
        ("spring", block([10.0, 12.0], [0.0, 0.0625], [4.0, 6.0])),
        ("rungs", block([26.0, 26.5], [0.0, 6.0], [4.5, 5.5])),
    ];
    let objects = objects.map(|(name, faces)| {
        (name, faces.iter().map(|face| face.map(|it| in_cm(it.x, it.y, it.z))).collect::<Faces>())
    });
    let mut typed = settings(IN_CM);
    let launch = PadLaunch::Target { target: in_cm(23.0, 5.0, 5.0), apex: 2.0 };
    typed.pads.push(Pad::new(PadPlace::Object { object: "spring".into() }, launch));
    typed.ladders.push(Ladder::new(VolumePlace::Objects { volume: "rungs".into() }));
    let corners = [in_cm(34.0, 0.0, 4.0), in_cm(35.0, 2.0, 5.0)];
    typed.teleporters.push(Teleporter::new(VolumePlace::Box { corners }, in_cm(22.0, 5.0, 4.0)));
    typed.authored_links.push(AuthoredLink::new(
        "rope",
        in_cm(2.0, 0.0, 2.0),
        in_cm(24.0, 5.0, 6.0),
    ));
    typed.areas.push(Area::new("mud"));
    typed.areas[0].material = Some("tower*".into());
    let meshes =
        objects.each_ref().map(|(name, faces)| mesh(faces).named(name).with_material(name));
    let mut nav = built(&meshes, &typed).unwrap();
    for kind in [LinkKind::JumpPad, LinkKind::Ladder, LinkKind::Teleport, LinkKind::Authored(0)] {
        assert!(nav.layers[0].links.iter().any(|link| link.kind == kind), "{kind:?}");
    }
    assert_eq!(island_at(&nav, DVec3::new(45.0, 0.0, 5.0)), None);

    let face = |face: &[DVec3; 3]| shapes::obj(&[*face]).replace("f 1 2 3", "f -3 -2 -1");
    let object = |(name, faces): &(&str, Faces)| {
        format!("o {name}\nusemtl {name}\n{}", faces.iter().map(face).collect::<String>())
    };
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("level.obj");
    std::fs::write(&file, objects.iter().map(object).collect::<String>()).unwrap();
    let recorded = Settings::as_baked(&nav, &[file]).unwrap();
    let level = navbake::read_level(&recorded, Progress::silent()).unwrap();
    let from_files = navbake::bake(&level, &recorded, Progress::silent()).unwrap();
    nav.sources.clone_from(&from_files.sources);
    assert!(navbake::encode(&nav).unwrap() == navbake::encode(&from_files).unwrap());
}

#[test]
fn winding_and_mirroring_decide_which_side_is_floor() {
    let up = mesh(&sheet([-5.0, 5.0], 0.0, [-5.0, 5.0]));
    let down = LevelMesh::new([[0.0; 3], [9.0, 0.0, 0.0], [0.0, 0.0, 9.0]], [[0, 1, 2]]);
    let is_floor = |mesh: LevelMesh, text| built(&[mesh], &settings(text)).is_ok();
    let mirror = DMat4::from_scale(DVec3::new(-1.0, 1.0, 1.0));
    assert!(is_floor(up.clone().transformed(mirror), "") && !is_floor(down.clone(), ""));
    assert!(
        is_floor(down.clone().wound(Winding::Cw), "")
            && is_floor(down.clone().wound(Winding::Both), "")
    );
    let clockwise = "[level]\nwinding = 'cw'";
    assert!(is_floor(down, clockwise) && !is_floor(up.clone(), clockwise));
    assert!(is_floor(up.wound(Winding::Ccw), clockwise));
}

#[test]
fn a_bad_mesh_is_named_and_adds_nothing() {
    let mut builder = navbake::level_builder(&Settings::default()).unwrap();
    let corners = [DVec3::ZERO, DVec3::Z, DVec3::X];
    let good = LevelMesh::new(corners, [[0, 1, 2]]);
    let transposed = DMat4::from_translation(DVec3::ONE).transpose();
    for (mesh, expected) in [
        (
            good.clone().with_submesh("ice", [[0, 3, 1]]),
            MeshProblem::Index { triangle: 1, index: 3, vertices: 3 },
        ),
        (LevelMesh::new([DVec3::ZERO, DVec3::NAN], []), MeshProblem::Vertex(1)),
        (good.transformed(transposed), MeshProblem::Transform),
    ] {
        let error = builder.add(&mesh.named("deck")).unwrap_err();
        assert!(error.to_string().starts_with("mesh 0, \"deck\": "));
        assert!(matches!(error, LevelError::Mesh { problem, .. } if problem == expected));
    }
    assert!(matches!(builder.build(), Err(LevelError::NoTriangles)));
}

#[test]
fn bare_triangles_take_the_frame_and_the_bounds_of_the_settings() {
    let link = "[[link]]\nkind = 'rope'\nfrom = [200, -200, 0]\nto = [3000, -200, 0]\n";
    let pad = "[[pad]]\nposition = [1000, -500, 0]\nradius = 1\nvelocity = [500, 0, 900]\n";
    let floor = sheet([0.0, 50.0], 0.0, [0.0, 10.0]);
    let nav = bake(&floor, &format!("{IN_CM}{link}{pad}"));
    assert_eq!((nav.frame.up, nav.frame.scale), (UpAxis::Z, 0.01));
    assert_eq!(
        [10.0, 30.0, 45.0].map(|x| island_at(&nav, DVec3::new(x, 0.0, 5.0))),
        [None, Some(0), None]
    );
    assert!(nav.layers[0].links.len() > 1);
    assert!(navbake::verify(&nav, &Level::from_triangles(floor)).failures.is_empty());
}

#[test]
fn a_level_and_settings_in_two_frames_are_refused() {
    let mut builder = navbake::level_builder(&settings("[level]\nscale = 2")).unwrap();
    builder.add(&mesh(&sheet([0.0, 9.0], 0.0, [0.0, 9.0]))).unwrap();
    let level = builder.build().unwrap();
    let bake = |text| navbake::bake(&level, &settings(text), Progress::silent());
    assert!(bake("[level]\nscale = 3").unwrap_err().to_string().contains("a scale of 2"));
    let nav = bake("[[link]]\nkind = 'rope'\nfrom = [1, 0, 1]\nto = [8, 0, 8]").unwrap();
    assert_eq!(nav.layers[0].mesh.lattice().to_metres(nav.layers[0].links[0].end()).x, 16.0);
}

#[test]
fn a_cancelled_bake_ends_in_its_stage_and_leaves_the_cache_sound() {
    let faces = yard(90.0, &boxes(150));
    let (level, whole) = (Level::from_triangles(faces.clone()), bake(&faces, ""));
    for (stage, steps) in [(Stage::WalkMesh, 2), (Stage::Links, 40), (Stage::Links, 300)] {
        let (flag, done, is_on) =
            (AtomicBool::new(false), AtomicUsize::new(0), AtomicBool::new(false));
        let listener = |event| match event {
            Event::Started(it) => is_on.store(it == stage, Ordering::Relaxed),
            Event::Finished(..) => assert!(!flag.load(Ordering::Relaxed)),
            Event::Advanced(_)
                if is_on.load(Ordering::Relaxed)
                    && done.fetch_add(1, Ordering::Relaxed) == steps =>
            {
                flag.store(true, Ordering::Relaxed);
            }
            _ => {}
        };
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(folder.path()).unwrap();
        let bake =
            |progress| navbake::bake_cached(&level, &Settings::default(), Some(&cache), progress);
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let cut = one_thread.install(|| bake(Progress::new(&listener).cancellable(&flag)));
        assert!(matches!(cut, Err(BakeError::Cancelled)));
        assert!(done.load(Ordering::Relaxed) < steps + 34);
        assert!(bake(Progress::silent()).unwrap() == whole);
    }
}

#[test]
fn advice_names_settings_and_no_flags() {
    let ceiling = sheet([0.0, 20.0], 0.0, [0.0, 20.0]).iter().map(|&[a, b, c]| [a, c, b]).collect();
    let message = built(&[mesh(&ceiling)], &Settings::default()).unwrap_err().to_string();
    assert!(message.contains("`level.winding = \"cw\"`") && !message.contains("--"), "{message}");
}
