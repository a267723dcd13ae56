//! A level that is baked in sectors agrees with its whole bake.

use std::collections::BTreeSet;
use std::sync::Mutex;

use navbake::model::{DVec3, Layer, Nav};
use navbake::query::{Map, Navigator, Profile, World};
use navbake::{Cache, Event, Excerpt, OpenWorld, Progress, Settings, Shard};
use navbake_fixtures::shapes::{Faces, block, height_map, hills, obj, sheet, yard};
use tempfile::TempDir;

use crate::{boxes, settings};

const SECTOR_M: f64 = 110.0;

/// Level files in a folder, and the settings that name them.
struct Site {
    folder: TempDir,
    settings: Settings,
}

impl Site {
    /// Each file is one object.
    fn new(objects: &[(&str, Faces)], text: &str) -> Self {
        let (folder, mut settings) = (TempDir::new().unwrap(), settings(text));
        settings.grid.chunk_size = Some(32.0);
        for (name, faces) in objects {
            let path = folder.path().join(format!("{name}.obj"));
            std::fs::write(&path, format!("o {name}\n{}", obj(faces))).unwrap();
            settings.level.files.push(path);
        }
        Self { folder, settings }
    }

    fn world(&self) -> OpenWorld<'_> {
        OpenWorld::survey(&self.settings, SECTOR_M, Progress::silent()).unwrap().unwrap()
    }

    fn bytes(&self) -> Vec<u8> {
        self.world().bake(None, Progress::silent()).unwrap()
    }

    /// In sectors, and whole.
    fn both(&self) -> [Nav; 2] {
        let level = navbake::read_level(&self.settings, Progress::silent()).unwrap();
        let whole = navbake::bake(&level, &self.settings, Progress::silent()).unwrap();
        let in_sectors = navbake::decode(&self.bytes()).unwrap();
        assert_eq!(navbake::verify(&in_sectors, &level).failures, []);
        [in_sectors, whole]
    }
}

fn moved(faces: &Faces, x: f64, z: f64) -> Faces {
    faces.iter().map(|face| face.map(|corner| corner + DVec3::new(x, 0.0, z))).collect()
}

fn polygons(layer: &Layer) -> BTreeSet<Vec<[i32; 3]>> {
    let points = |it| layer.mesh.surface_points(it).map(|point| point.to_array()).collect();
    layer.mesh.polygons().map(points).collect()
}

fn cost(world: &World, profile: Profile, [from, to]: [DVec3; 2]) -> Option<f64> {
    let mut navigator = Navigator::new(world, profile.exact()).unwrap();
    let cost = navigator.path(world, from, to).map(|path| path.cost()).ok();
    assert_eq!(navigator.reachable(world, from, to), cost.is_some());
    cost
}

#[test]
fn ground_routes_and_reports_agree_across_borders() {
    let (all, side_m) = (boxes(400), 80.0);
    let quarter = |k: usize, x, z| moved(&yard(side_m, &all[100 * k..][..100]), x, z);
    let slope = height_map(side_m, 2.0, |x, z| hills(3.0 * x, 3.0 * z) * x / 300.0);
    let objects = [
        ("a", quarter(0, 0.0, 0.0)),
        ("b", quarter(1, side_m, 0.0)),
        ("c", quarter(2, 0.0, side_m)),
        ("d", quarter(3, side_m, side_m)),
        ("hill", moved(&slope, 2.0 * side_m, 40.0)),
        ("low_roof", block([90.0, 110.0], [1.2, 1.4], [90.0, 104.0])),
    ];
    let text = "[[agent]]\ncrouch_height = 1.0\n[[agent]]\nname = 'slim'\nradius = 0.25\n\
        [[area]]\nname = 'mud'\nobject = 'hill'\ncost_per_meter = 2";
    let [in_sectors, whole] = Site::new(&objects, text).both();
    assert_eq!((&in_sectors.sources, &in_sectors.prune), (&whole.sources, &whole.prune));
    for (ours, theirs) in in_sectors.layers.iter().zip(&whole.layers) {
        // Either may keep another stepping stone.
        let differing = polygons(ours).symmetric_difference(&polygons(theirs)).count();
        assert!(differing * 200 <= theirs.mesh.polygon_count(), "{differing} polygons differ");
        assert!(ours.links.len().abs_diff(theirs.links.len()) * 50 <= theirs.links.len());
        let [a, b] = [ours, theirs].map(|layer| layer.pruned.clone().unwrap());
        assert_eq!((a.buried_islands, a.buried_area_dm2), (b.buried_islands, b.buried_area_dm2));
        assert!(a.lost.bytes.abs_diff(b.lost.bytes) * 4 <= b.lost.bytes);
        let name = Some(&*ours.agent.name);
        let worlds =
            [&in_sectors, &whole].map(|it| World::new(&Map::new(it.clone(), name).unwrap()));
        for k in 0..60 {
            let ends = [2 * k, 2 * k + 1].map(|it| worlds[1].random_point(it).unwrap().position);
            for profile in [Profile::default(), Profile::walking()] {
                match worlds.each_ref().map(|world| cost(world, profile.clone(), ends)) {
                    [Some(a), Some(b)] => assert!((a - b).abs() <= 0.02 * b, "{a} is not {b}"),
                    [a, b] => assert_eq!(a, b),
                }
            }
        }
    }
}

/// Decks that are 400 m apart, which only triggers and authored links join.
fn archipelago(more: &str) -> Site {
    let deck = |x: f64| sheet([x, x + 20.0], 0.0, [0.0, 20.0]);
    let objects = [
        ("home", deck(0.0)),
        ("second", deck(400.0)),
        ("third", deck(800.0)),
        ("fourth", deck(1200.0)),
        ("lost", deck(1600.0)),
        ("spring", sheet([409.0, 411.0], 0.01, [9.0, 11.0])),
        ("spawn", block([2.0, 2.2], [0.0, 0.2], [2.0, 2.2])),
    ];
    let text = "[[teleporter]]\nbox = [[9, 0, 9], [11, 2, 11]]\nto = [403, 1, 3]\n\
        [[pad]]\nobject = 'spring'\ntarget = [810, 0, 10]\napex = 60\n\
        [[link]]\nkind = 'rope'\nfrom = [815, 0, 15]\nto = [1205, 0, 5]\n";
    Site::new(&objects, &format!("{text}{more}"))
}

#[test]
fn triggers_links_and_probes_reach_into_far_sectors() {
    let [in_sectors, whole] = archipelago("[prune]\nprobe_objects = ['spawn']").both();
    let [ours, theirs] = [&in_sectors, &whole].map(|nav| &nav.layers[0]);
    assert_eq!((&ours.mesh, &ours.links), (&theirs.mesh, &theirs.links));
    assert_eq!((&ours.triggers, &ours.reachability), (&theirs.triggers, &theirs.reachability));
    assert_eq!(in_sectors.prune, whole.prune);
    assert_eq!(ours.pruned.as_ref().unwrap().removed, theirs.pruned.as_ref().unwrap().removed);
    let world = World::new(&Map::new(in_sectors, None).unwrap());
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let path = navigator.path(&world, DVec3::new(5.0, 0.0, 5.0), DVec3::new(1210.0, 0.0, 10.0));
    let kinds = Vec::from_iter(path.unwrap().links().iter().map(|link| &*link.kind));
    assert_eq!(kinds, ["teleport", "jump_pad", "rope"]);
    assert!(world.locate(DVec3::new(1610.0, 0.0, 10.0)).is_none());
}

#[test]
fn a_lake_is_swum_across_many_sectors() {
    let shore = |x: f64| block([x, x + 20.0], [-9.0, 0.0], [0.0, 12.0]);
    let text = "[[agent]]\nswim_speed = 2\n[[water]]\nbox = [[20, -9, 0], [420, -0.2, 12]]";
    let [in_sectors, _] = Site::new(&[("west", shore(0.0)), ("east", shore(420.0))], text).both();
    let world = World::new(&Map::new(in_sectors, None).unwrap());
    let [west, east] = [5.0, 435.0].map(|x| DVec3::new(x, 0.0, 6.0));
    assert!(
        [[west, east], [east, west]]
            .iter()
            .all(|&it| cost(&world, Profile::default(), it).is_some())
    );
}

#[test]
fn shards_fill_a_cache_from_which_the_same_bytes_are_assembled() {
    let site = archipelago("");
    let (cache, world) = (Cache::open(&site.folder.path().join("cache")).unwrap(), site.world());
    for number in 1..=3 {
        world.bake_shard(&cache, Shard::new(number, 3).unwrap(), Progress::silent()).unwrap();
    }
    let computed = Mutex::new(None);
    let listener = |event| {
        if let Event::Cached(used) = event {
            *computed.lock().unwrap() = Some(used.computed);
        }
    };
    assert_eq!(world.bake(Some(&cache), Progress::new(&listener)).unwrap(), site.bytes());
    assert_eq!(*computed.lock().unwrap(), Some(0));

    let before = site.bytes();
    let longer = format!("o third\n{}", obj(&sheet([800.0, 826.0], 0.0, [0.0, 20.0])));
    std::fs::write(&site.settings.level.files[2], longer).unwrap();
    let error = world.bake(None, Progress::silent()).unwrap_err().to_string();
    assert!(error.contains("third.obj") && error.contains("changed"), "{error}");
    let after = site.world().bake(Some(&cache), Progress::silent()).unwrap();
    assert!(after == site.bytes() && after != before);
}

#[test]
fn mistakes_are_told_once_and_only_if_they_hold_in_every_sector() {
    let site = archipelago(
        "[level]\nexclude = ['lost', 'nothing']\n[[area]]\nname = 'sand'\nobject = 'third'\n\
        [[area]]\nname = 'air'\nbox = [[0, 50, 0], [9, 60, 9]]\n\
        [[pad]]\nposition = [600, 0, 10]\nradius = 1\nvelocity = [3, 9, 0]",
    );
    let warnings = Mutex::new(Vec::new());
    let listener = |event| {
        if let Event::Warning(text) = event {
            warnings.lock().unwrap().push(text);
        }
    };
    let progress = Progress::new(&listener);
    OpenWorld::survey(&site.settings, SECTOR_M, progress)
        .unwrap()
        .unwrap()
        .bake(None, progress)
        .unwrap();
    let warnings = warnings.into_inner().unwrap();
    let count = |words: &str| warnings.iter().filter(|text| text.contains(words)).count();
    let told = ["nothing", "\"air\"", "pad 2", "lost", "sand", "spring"].map(count);
    assert_eq!(told, [1, 1, 1, 0, 0, 0], "{warnings:#?}");

    let astray = archipelago("[prune]\nprobes = [[5, 0, 5], [1205, 40, 5]]");
    let error = astray.world().bake(None, Progress::silent()).unwrap_err().to_string();
    assert!(error.contains("1205"), "{error}");
    assert!(OpenWorld::survey(&site.settings, 2000.0, Progress::silent()).unwrap().is_none());
    assert!(OpenWorld::survey(&site.settings, f64::NAN, Progress::silent()).is_err());
}

#[test]
fn an_excerpt_flies_its_own_links_through_all_that_they_pass() {
    let site = archipelago("");
    let file = site.folder.path().join("world.nav");
    std::fs::write(&file, site.bytes()).unwrap();
    let corners = [DVec3::new(390.0, -5.0, -5.0), DVec3::new(430.0, 5.0, 25.0)];
    let (excerpt, whole) =
        (Excerpt::open(&file, corners).unwrap(), navbake::decode(&site.bytes()).unwrap());
    let layer = &excerpt.file.nav.layers[0];
    assert!(layer.links.iter().all(|link| layer.via_names(link) == ["spring"]));
    let report = excerpt.verify(&excerpt.read_level(&site.settings).unwrap());
    assert_eq!((report.links_flown, &report.failures[..]), (layer.links.len(), &[][..]));

    let wall = obj(&block([600.0, 601.0], [0.0, 200.0], [-20.0, 40.0]));
    std::fs::write(&site.settings.level.files[4], wall).unwrap();
    let level = navbake::read_level(&site.settings, Progress::silent()).unwrap();
    let report = excerpt.verify(&excerpt.read_level(&site.settings).unwrap());
    assert_eq!(report.level_differences, ["lost.obj has changed since it was baked"]);
    assert!(!report.failures.is_empty());
    assert_eq!(report.failures, navbake::verify(&whole, &level).failures);
}
