//! A cache and shards save work, and never change the result.

use std::sync::Mutex;

use navbake::model::{DVec3, Layer, LinkKind, Nav};
use navbake::{Cache, CacheUse, Event, Level, Progress, Shard};
use navbake_fixtures::shapes::{Faces, block, quad, sheet, yard};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

use crate::{bake, boxes, settings};

fn cached(faces: &Faces, text: &str, folder: &TempDir) -> (Nav, CacheUse) {
    let used = Mutex::new(CacheUse::default());
    let listener = |event| {
        if let Event::Cached(counts) = event {
            *used.lock().unwrap() = counts;
        }
    };
    let (level, cache) =
        (Level::from_triangles(faces.clone()), Cache::open(folder.path()).unwrap());
    let nav = navbake::bake_cached(&level, &settings(text), Some(&cache), Progress::new(&listener))
        .unwrap();
    (nav, used.into_inner().unwrap())
}

/// A cluttered street of 20 x 300 m.
fn street() -> Faces {
    let boxes = boxes(90);
    let lots = boxes
        .chunks(6)
        .zip(0..)
        .map(|(boxes, k)| (yard(20.0, boxes), DVec3::Z * 20.0 * f64::from(k)));
    lots.flat_map(|(faces, offset)| {
        faces.into_iter().map(move |face| face.map(|corner| corner + offset))
    })
    .collect()
}

/// If this fails, and the change is meant, raise `REVISION` in `cache/keys.rs` and note the new
/// hash here. Otherwise old caches would go on giving the old result.
#[test]
fn the_same_revision_gives_the_same_polygons_and_links() {
    let folder = TempDir::new().unwrap();
    let ramp = quad([[-9.0, -3.0, 2.0], [-9.0, -3.0, 6.0], [0.0, 0.0, 6.0], [0.0, 0.0, 2.0]]);
    let ledge = block([8.0, 12.0], [-1.0, 2.6], [-4.0, 0.0]);
    let faces = [yard(30.0, &boxes(40)), ramp, ledge, sheet([-20.0, -9.0], -3.0, [0.0, 9.0])];
    let text = "[[agent]]\nclimb_height = 2.8\nair_acceleration = 4\nmax_slope = 37\n\
        [[pad]]\nposition = [-14, -3, 4]\nradius = 1\nvelocity = [6, 13, 2]\n\
        [[area]]\nname = 'mud'\nprism = { points = [[3, 0, 3], [12, 0, 5], [6, 0, 14]], height = 9 }";
    let (nav, _) = cached(&faces.concat(), text, &folder);
    let Layer { mesh, links, .. } = &nav.layers[0];
    for kind in [LinkKind::Drop, LinkKind::DoubleJump, LinkKind::Climb, LinkKind::JumpPad] {
        assert!(links.iter().any(|link| link.kind == kind), "{kind:?}");
    }
    assert!(mesh.polygons().any(|polygon| mesh.area_type(polygon) == 1));
    let entries = std::fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap());
    let results = entries
        .fold(0_u64, |sum, entry| sum.wrapping_add(xxhash_rust::xxh3::xxh3_64(&entry[16..])));
    assert_eq!(results, 15_100_624_563_767_980_760);
}

#[test]
fn faces_put_first_and_far_away_leave_all_else_valid() {
    let (folder, faces) = (TempDir::new().unwrap(), street());
    let (_, cold) = cached(&faces, "", &folder);
    let grown = [sheet([-900.0, -895.0], -70.0, [-900.0, -898.0]), faces].concat();
    let (nav, warm) = cached(&grown, "", &folder);
    assert_eq!(warm.reused, cold.computed);
    assert!(nav == bake(&grown, ""));
}

#[test]
fn one_wall_redoes_only_what_is_near_it() {
    let (folder, faces) = (TempDir::new().unwrap(), street());
    cached(&faces, "", &folder);
    let (_, warm) =
        cached(&[faces, block([2.0, 9.0], [0.0, 1.0], [150.0, 150.3])].concat(), "", &folder);
    assert!(warm.computed > 0 && 3 * warm.computed < warm.reused, "{warm:?}");
}

#[test]
fn a_post_in_a_long_gap_is_seen_by_every_link_that_would_pass_it() {
    let (folder, agent) = (TempDir::new().unwrap(), "radius = 1\nheight = 2.5\nmax_drop = 1");
    let text = format!("[grid]\ncell_size = 0.6\n[[agent]]\n{agent}\ndouble_jump_height = 0");
    let banks = [[1.0, 8.0], [11.0, 18.0]].map(|z| block([155.0, 229.0], [-1.0, 0.0], z)).concat();
    cached(&banks, &text, &folder);
    for x in [158.0, 225.0] {
        let faces = [banks.clone(), block([x, x + 1.0], [-5.0, 9.0], [9.4, 9.6])].concat();
        assert!(cached(&faces, &text, &folder).0 == bake(&faces, &text), "{x}");
    }
}

#[test]
fn every_setting_that_matters_is_in_the_key() {
    let (folder, faces) = (TempDir::new().unwrap(), yard(30.0, &boxes(25)));
    for text in [
        "",
        "[[agent]]\nradius = 0.5",
        "[[agent]]\nstep_height = 0.7",
        "[[agent]]\njump_height = 2.0",
        "[[agent]]\nshape = 'cylinder'",
        "[[agent]]\nledge_margin = 0.35",
        "[[agent]]\nmax_gap = 0.7",
        "[[agent]]\ncrouch_height = 0.9",
        "[[agent]]\ndash_distance = 3",
        "[[agent]]\nair_acceleration = 8",
        "[[teleporter]]\nbox = [[5, 2, 5], [25, 9, 6]]\nto = [15, 9, 15]",
        "[grid]\ncell_size = 0.15",
        "[linking]\nmax_detour = 3.0",
        "[prune]\nmin_island_area = 6.0",
        "[[traverse]]\nname = 'up'\nrise = [1, 9]\nagents = []",
        "[[area]]\nname = 'a'\nbox = [[5, -1, 5], [20, 9, 20]]",
        "[[area]]\nname = 'a'\nbox = [[5, -1, 5], [20, 9, 20]]\nwalkable = false",
        "[[pad]]\nposition = [15, 0, 15]\nradius = 2\nvelocity = [0, 9, 0]",
    ] {
        assert!(cached(&faces, text, &folder).0 == bake(&faces, text), "{text}");
    }
}

#[test]
fn damaged_entries_are_made_again() {
    let (folder, faces) = (TempDir::new().unwrap(), yard(30.0, &boxes(25)));
    let (whole, cold) = cached(&faces, "", &folder);
    for (index, entry) in std::fs::read_dir(folder.path()).unwrap().enumerate() {
        let path = entry.unwrap().path();
        let mut bytes = std::fs::read(&path).unwrap();
        match index % 3 {
            0 => bytes.clear(),
            1 => bytes.truncate(bytes.len() - 1),
            _ => *bytes.last_mut().unwrap() ^= 1,
        }
        std::fs::write(path, bytes).unwrap();
    }
    assert!(cached(&faces, "", &folder) == (whole, cold));
    assert_eq!(cached(&faces, "", &folder).1.computed, 0);
}

#[test]
fn shards_together_leave_nothing_for_the_last_bake() {
    let (folder, faces) = (TempDir::new().unwrap(), street());
    let (level, cache) =
        (Level::from_triangles(faces.clone()), Cache::open(folder.path()).unwrap());
    let entries_after = |number| {
        navbake::bake_shard(
            &level,
            &settings(""),
            &cache,
            Shard::new(number, 3).unwrap(),
            Progress::silent(),
        )
        .unwrap();
        cache.trim(u64::MAX).unwrap().entries
    };
    let entries = [1, 2, 3].map(entries_after);
    assert!(entries[0] < entries[1] && entries[1] < entries[2], "{entries:?}");
    let (nav, used) = cached(&faces, "", &folder);
    assert_eq!(used.computed, 0);
    assert!(nav == bake(&faces, ""));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn after_random_edits_a_warm_bake_equals_a_cold_one(
        edits in prop::collection::vec((0..70_usize, prop::option::of(prop::array::uniform7(0.0..1.0))), 4),
    ) {
        let (folder, mut boxes) = (TempDir::new().unwrap(), boxes(80));
        cached(&yard(110.0, &boxes), "", &folder);
        for (index, added) in edits {
            match added {
                Some(added) => boxes.insert(index, added),
                None => _ = boxes.remove(index),
            }
            let faces = yard(110.0, &boxes);
            prop_assert!(cached(&faces, "", &folder).0 == bake(&faces, ""));
        }
    }
}
