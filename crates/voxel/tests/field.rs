//! Where the field says that a body can stand, in levels whose answer is known.

use glam::{DVec3, IVec3};
use navbake_fixtures::shapes::{Faces, PLACINGS, block, height_map, quad, scanned, sheet};
use navbake_level::Level;
use navbake_model::{Agent, Grid};
use navbake_voxel::{
    Body, Heightfield, Sampling, TILE_CELLS, Tile, VoxelError, WalkableField, Zones,
};

fn tiles(faces: Faces) -> Result<Vec<Tile>, VoxelError> {
    Tile::occupied(
        &Level::from_triangles(faces),
        &Sampling::new(&Grid::default(), &Agent::default()),
        6,
        None,
    )
}

/// Every floor's position, and whether the default agent can stand there.
fn floors(faces: Faces) -> Vec<(DVec3, bool)> {
    sampled_floors(faces, false)
}

fn sampled_floors(faces: Faces, is_thinned: bool) -> Vec<(DVec3, bool)> {
    let (level, agent) = (Level::from_triangles(faces), Agent::default());
    let sampling = Sampling::new(&Grid::default(), &agent);
    let body = Body::new(&agent, &sampling).unwrap();
    let (mut heightfield, mut field, mut all) =
        (Heightfield::default(), WalkableField::default(), Vec::new());
    for tile in Tile::occupied(&level, &sampling, body.apron(), None).unwrap() {
        match is_thinned {
            true => heightfield.fill_thinned(&level, &tile, &sampling, &body).unwrap(),
            false => heightfield.fill(&level, &tile, &sampling).unwrap(),
        }
        field.fill(&heightfield, &body, &Zones::default());
        let first = field.first_node();
        for floor in (first.y..first.y + TILE_CELLS)
            .flat_map(|row| field.spans_in_row(row, first.x..first.x + TILE_CELLS))
        {
            let at = Sampling::node_position(field.node(floor));
            all.push((
                sampling.lattice().to_metres(IVec3::new(at.x, field.height(floor), at.y)),
                field.is_free(floor),
            ));
        }
    }
    all
}

/// The floors on the ground of a placed level, in the level's own coordinates.
fn ground_in_each_placing(faces: &Faces) -> impl Iterator<Item = (DVec3, bool)> {
    PLACINGS.into_iter().flat_map(|placing| {
        let axes =
            [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| placing.vector(axis));
        let unplace = move |at: DVec3| {
            DVec3::from(axes.map(|axis| axis.dot(at - DVec3::from(placing.offset))))
        };
        floors(placing.faces(faces))
            .into_iter()
            .map(move |(at, is_free)| (unplace(at), is_free))
            .filter(|(at, _)| at.y < 0.1)
    })
}

#[test]
fn the_body_keeps_exactly_its_radius_from_walls_rails_and_ledges() {
    let rail = block([2.0, 2.02], [0.9, 0.92], [-9.0, 9.0]);
    let slanted_wall =
        quad([[-2.0, -1.0, -9.0], [-2.0, 3.0, -9.0], [-2.0, 5.0, 9.0], [-2.0, -1.0, 9.0]]);
    let mut count = 0;
    for (at, is_free) in
        ground_in_each_placing(&[sheet([-5.0, 5.0], 0.0, [-3.0, 3.0]), rail, slanted_wall].concat())
    {
        let room = ((at.x - 2.01).abs() - 0.01)
            .min((at.x + 2.0).abs())
            .min(5.0 - at.x.abs())
            .min(3.0 - at.z.abs());
        assert!((room - 0.4).abs() < 0.01 || is_free == (room > 0.4), "{at}");
        count += 1;
    }
    assert!(count > 4000);
}

#[test]
fn headroom_is_not_rounded_to_cells() {
    for (ceiling, fits) in [(1.79, false), (1.81, true)] {
        let faces =
            [sheet([-5.0, 5.0], 0.0, [-3.0, 3.0]), block([-1.0, 1.0], [ceiling, 4.0], [-9.0, 9.0])]
                .concat();
        let mut under = ground_in_each_placing(&faces).filter(|(at, _)| at.x.abs() < 0.9);
        assert_eq!(under.any(|(_, is_free)| is_free), fits);
    }
}

#[test]
fn floors_have_the_true_height_of_a_slope() {
    let ramp = quad([[0.0, 0.0, 0.0], [0.0, 0.0, 4.0], [30.0, 21.0, 4.0], [30.0, 21.0, 0.0]]);
    let floors = floors(ramp);
    assert_eq!(floors.len(), 150 * 20);
    assert!(floors.iter().all(|(at, _)| (at.y - 0.7 * at.x).abs() <= 0.0026));
}

#[test]
fn three_hundred_storeys_each_have_their_floor_and_keep_clear_of_their_own_rail() {
    let rail = |y: f64| {
        quad([[0.0, y + 1.0, 1.0], [4.0, y + 1.0, 1.0], [4.0, y + 1.1, 1.0], [0.0, y + 1.1, 1.0]])
    };
    let railed = (0..300).flat_map(|k| {
        [sheet([0.0, 4.0], 2.0 * f64::from(k), [0.0, 2.0]), rail(4.0 * f64::from(k))].concat()
    });
    let free: Vec<_> = floors(railed.collect())
        .into_iter()
        .filter(|(at, is_free)| *is_free && (at.z - 1.0).abs() < 0.39)
        .collect();
    assert_eq!(free.len(), 150 * 16 * 4);
    assert!(free.iter().all(|(at, _)| at.y % 4.0 == 2.0));

    let floors =
        floors((0..300).flat_map(|k| sheet([0.0, 2.0], 2.0 * f64::from(k), [0.0, 2.0])).collect());
    assert_eq!(floors.iter().filter(|(_, is_free)| *is_free).count(), 300 * 6 * 6);
}

#[test]
fn only_tiles_with_a_floor_are_made() {
    let far = sheet([100_000.0, 100_001.0], 0.0, [10.0, 11.0]);
    let sky_wall = quad([[-1e6, 0.0, 50.0], [1e6, 0.0, 50.0], [1e6, 1e5, 50.0], [-1e6, 1e5, 50.0]]);
    assert_eq!(
        tiles([sheet([5.0, 15.0], 0.0, [5.0, 15.0]), far, sky_wall].concat()).unwrap().len(),
        2
    );
}

#[test]
fn a_floor_beyond_the_limits_is_refused() {
    assert!(matches!(tiles(sheet([0.0, 1e9], 0.0, [0.0, 1e9])), Err(VoxelError::TooLarge { .. })));
    assert!(matches!(
        tiles(sheet([1e7, 1e7 + 1.0], 0.0, [0.0, 1.0])),
        Err(VoxelError::TooFar { .. })
    ));
}

#[test]
fn thinning_a_dense_mesh_leaves_the_same_places_to_stand() {
    let near = |x: f64, z: f64, [east, south]: [f64; 2]| (x - east).hypot(z - south);
    let ground = |x: f64, z: f64| {
        let mound = (1.5 - 2.0 * near(x, z, [8.0, 3.0])).max(0.0);
        scanned(x, z) + mound + if z > 10.0 { 0.3 } else { 0.0 }
    };
    let mut faces = height_map(12.0, 0.05, ground);
    faces.retain(|[a, ..]| near(a.x, a.z, [3.0, 3.0]) > 0.5 && near(a.x, a.z, [6.0, 6.0]) > 0.2);
    let beam = height_map(0.15, 0.03, |_, _| 1.4).into_iter();
    faces.extend(beam.map(|[a, b, c]| [a, c, b].map(|it| it + DVec3::new(3.02, 0.0, 8.03))));
    faces.extend(block([8.0, 8.1], [-1.0, 3.0], [8.0, 9.0]));
    for placing in PLACINGS {
        let [whole, thinned] = [false, true].map(|is_thinned| {
            let floors = sampled_floors(placing.faces(&faces), is_thinned).into_iter();
            floors.filter(|floor| floor.1).map(|floor| floor.0).collect::<Vec<_>>()
        });
        assert!((2500..3000).contains(&whole.len()), "{}", whole.len());
        assert_eq!(whole.len(), thinned.len());
        assert!(whole.iter().zip(thinned).all(|(a, b)| a.distance(b) < 0.04));
    }
}
