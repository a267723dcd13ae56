//! Detour's tile sets, by their layout. `tools/checks/exports.test.js` loads them into Detour itself.

use navbake_export::{DetourError, to_detour};
use navbake_model::{AreaType, DVec3, Frame, LinkKind, Nav, UpAxis};

use crate::sample::{Reader, add_link, assert_same_ground, awkward, chessboard, nav_of, square};

struct Polygon {
    corners: Vec<DVec3>,
    neighbours: Vec<usize>,
    flags: usize,
    area: u8,
}

struct Connection {
    ends: [DVec3; 2],
    side: u8,
    user_id: usize,
}

struct Tile {
    /// Its column and row.
    cell: [usize; 2],
    layer: usize,
    ground: Vec<Polygon>,
    /// Each with its polygon.
    connections: Vec<(Connection, Polygon)>,
}

struct TileSet {
    origin: DVec3,
    cell_size: f64,
    tiles: Vec<Tile>,
}

fn export(nav: &Nav, tile_size_m: Option<f64>) -> Result<TileSet, DetourError> {
    let bytes = to_detour(nav, &nav.layers[0], tile_size_m)?;
    let mut file = Reader(&bytes);
    assert_eq!(file.bytes(8), b"TESM\x01\0\0\0");
    let (count, origin, cell_size, _) = (file.u32(), file.point(), file.f32(), file.f32());
    let (most_tiles, most_polygons) = (file.u32(), file.u32());
    assert!(count <= most_tiles && most_tiles * most_polygons <= 1 << 22);
    let tiles = file.many(count, |file| {
        let (_reference, size) = (file.u32(), file.u32());
        read_tile(Reader(file.bytes(size)))
    });
    assert!(file.0.is_empty());
    assert!(tiles.iter().all(|tile| tile.ground.len() + tile.connections.len() <= most_polygons));
    Ok(TileSet { origin, cell_size, tiles })
}

fn read_tile(mut data: Reader) -> Tile {
    assert_eq!(data.bytes(8), b"VAND\x07\0\0\0");
    let [x, z, layer, _, polygons, vertices, links, details, 0, triangles, nodes, count, base] =
        data.many(13, Reader::u32)[..]
    else {
        panic!("a tile has detail vertices");
    };
    data.bytes(40);
    let vertices = data.many(vertices, Reader::point);
    let mut ground = data.many(polygons, |data| {
        let (_, ring, across) = (data.u32(), data.many(6, Reader::u16), data.many(6, Reader::u16));
        let (flags, count, area) = (data.u16(), usize::from(data.bytes(1)[0]), data.bytes(1)[0]);
        let corners = ring[..count].iter().map(|&vertex| vertices[vertex]).collect();
        Polygon { corners, neighbours: across[..count].to_vec(), flags, area }
    });
    data.bytes(12 * links + 12 * details + 4 * triangles + 16 * nodes);
    let connections = data.many(count, |data| {
        let (ends, _radius, _polygon) = ([data.point(), data.point()], data.f32(), data.u16());
        let &[0, side] = data.bytes(2) else { panic!("a connection is two-way") };
        Connection { ends, side, user_id: data.u32() }
    });
    assert!(data.0.is_empty());
    let connections = connections.into_iter().zip(ground.split_off(base)).collect();
    Tile { cell: [x, z], layer, ground, connections }
}

impl TileSet {
    fn ground(&self) -> impl Iterator<Item = &Polygon> {
        self.tiles.iter().flat_map(|tile| &tile.ground)
    }

    fn rings(&self) -> Vec<Vec<DVec3>> {
        self.ground().map(|polygon| polygon.corners.clone()).collect()
    }

    fn cell_of(&self, point: DVec3) -> [usize; 2] {
        [0, 2].map(|axis| ((point - self.origin)[axis] / self.cell_size) as usize)
    }
}

fn dead_links(result: Result<TileSet, DetourError>) -> Vec<usize> {
    let Err(DetourError::DeadLinks(links)) = result else { panic!("no link is dead") };
    links.iter().map(|link| link.index).collect()
}

#[test]
fn the_ground_is_the_same_however_it_is_tiled() {
    let nav = awkward();
    for size_m in [None, Some(7.0), Some(3.0)] {
        let set = export(&nav, size_m).unwrap();
        assert_eq!(set.tiles.len() == 1, size_m.is_none());
        assert_same_ground(&nav, &set.rings());
        for polygon in set.ground() {
            let is_bent_part =
                polygon.corners.iter().any(|corner| (8.001..15.0).contains(&corner.x));
            assert_eq!((polygon.flags, polygon.area), (1, u8::from(is_bent_part)));
        }
    }
}

#[test]
fn an_edge_names_the_neighbour_that_shares_it_or_the_side_that_it_faces() {
    for tile in export(&chessboard(6), Some(2.5)).unwrap().tiles {
        for polygon in &tile.ground {
            for (k, &code) in polygon.neighbours.iter().enumerate() {
                let [a, b] = [k, k + 1].map(|k| polygon.corners[k % polygon.corners.len()]);
                let outward = (b - a).cross(DVec3::Y).normalize();
                let sides = [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z];
                assert!(match code {
                    0 => a.distance(b) < 0.021 || [a.x, a.z].iter().any(|v| v % 6.0 == 0.0),
                    0x8000.. => outward.abs_diff_eq(sides[(code & 7) / 2], 1e-6),
                    _ => [a, b].iter().all(|end| tile.ground[code - 1].corners.contains(end)),
                });
            }
        }
    }
}

#[test]
fn a_long_link_ends_in_the_next_cell_because_tiles_share_cells() {
    let set = export(&awkward(), Some(7.0)).unwrap();
    assert!(set.tiles.iter().any(|tile| tile.layer > 0));
    let mut found = Vec::new();
    for tile in &set.tiles {
        for (Connection { ends, side, user_id }, polygon) in &tile.connections {
            assert_eq!(set.cell_of(ends[0]), tile.cell);
            found.push((*user_id, polygon.flags, polygon.area, *side, set.cell_of(ends[1])));
        }
    }
    found.sort_unstable();
    assert_eq!(found, [(0, 0x04, 0x7f, 0xff, [0, 0]), (1, 0x40, 0x7f, 1, [1, 1])]);
}

#[test]
fn an_end_on_a_border_moves_just_inside_in_the_levels_units_with_y_up() {
    let mut nav = awkward();
    nav.frame = Frame::new(UpAxis::Z, 0.01);
    let [start, end] = export(&nav, None).unwrap().tiles[0].connections[0].0.ends;
    assert!(start.x > 0.0 && start.z > 0.0 && start.length() < 2.0, "{start}");
    assert!(end.x < -400.0 && end.distance(DVec3::new(-400.0, 100.0, 200.0)) < 2.0, "{end}");
}

#[test]
fn an_end_on_a_sliver_moves_to_the_ground_beside_it() {
    let [tip, left, right] = [[0, 0, 0], [9000, 0, 1], [9000, 0, 0]];
    let mut nav = nav_of([(vec![tip, left, right], 0), (vec![tip, [0, 0, 9], left], 0)]);
    add_link(&mut nav, LinkKind::Jump, [0, 1], [tip, [1, 0, 5]]);
    let [start, _] = export(&nav, None).unwrap().tiles[0].connections[0].0.ends;
    assert!(start.x > 0.0 && start.z > start.x / 9000.0 && start.length() < 0.02, "{start}");
}

#[test]
fn a_mesh_too_large_for_one_tile_gets_several() {
    let nav = chessboard(182);
    let set = export(&nav, None).unwrap();
    assert_eq!(set.tiles.len(), 4);
    assert_same_ground(&nav, &set.rings());
    assert_eq!(export(&nav, Some(200.0)).err(), Some(DetourError::CrowdedTile));
}

#[test]
fn links_that_would_die_are_named() {
    let mut nav = chessboard(40);
    add_link(&mut nav, LinkKind::Jump, [0, 1], [[0, 0, 0], [0, 0, 2]]);
    add_link(&mut nav, LinkKind::JumpPad, [0, 1599], [[0, 0, 0], [40, 0, 40]]);
    assert_eq!(dead_links(export(&nav, Some(2.0))), [1]);
    assert!(export(&nav, Some(5.0)).is_ok());

    let mut nav = nav_of([(square([0, 0, 0], 9), 0), (square([0, 1, 0], 9), 0)]);
    (nav.layers[0].agent.step_height, nav.layers[0].agent.height) = (2.0, 8.0);
    add_link(&mut nav, LinkKind::Jump, [0, 1], [[1, 0, 1], [5, 1, 5]]);
    assert_eq!(dead_links(export(&nav, None)), [0]);
}

#[test]
fn what_detour_cannot_number_is_refused() {
    let mut nav = nav_of([(square([0, 0, 0], 9), 63)]);
    nav.area_types.resize(64, AreaType::new("lava".to_owned(), 0.0, 1.0));
    assert_eq!(export(&nav, None).err(), Some(DetourError::TooManyAreas("lava".to_owned())));
    for size_m in [0.0, -4.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(export(&awkward(), Some(size_m)), Err(DetourError::BadTileSize { .. })));
    }
}

#[test]
fn a_way_too_narrow_for_a_portal_is_never_cut_in_silence() {
    let mut nav = nav_of([(vec![[0, 0, 0], [0, 0, 1], [50, 0, 1], [50, 0, 0]], 0)]);
    nav.frame = Frame::new(UpAxis::Y, 100.0);
    assert!(matches!(export(&nav, Some(30.0)), Err(DetourError::Severed(_))));
    assert!(export(&nav, None).is_ok());
}

#[test]
fn an_empty_layer_is_an_empty_set() {
    assert!(export(&nav_of([]), None).unwrap().tiles.is_empty());
}
