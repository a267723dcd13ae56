//! Layers with awkward shapes, and what any engine's copy of them must satisfy.

use std::collections::BTreeMap;

use navbake_model::{
    Agent, AreaType, DVec3, IVec3, Lattice, Layer, Leg, LegMode, Link, LinkKind, Nav, NavMesh,
    Rings,
};

pub const ODD_NAME: &str = "say \"hi\"\\\n[node]";

/// A file in whole metres, of rings with their area types. Equal corners are one vertex.
pub fn nav_of(polygons: impl IntoIterator<Item = (Vec<[i32; 3]>, u16)>) -> Nav {
    let (mut numbers, mut vertices, mut rings) = (BTreeMap::new(), Vec::new(), Rings::default());
    for (ring, area) in polygons {
        let number = |corner: [i32; 3]| {
            *numbers.entry(corner).or_insert_with(|| {
                vertices.push(IVec3::from(corner));
                vertices.len() as u32 - 1
            })
        };
        rings.push(ring.into_iter().map(number), area);
    }
    let mesh = NavMesh::new(Lattice::new(1.0, 1.0), &vertices, rings).unwrap();
    let mut nav = Nav::default();
    nav.area_types.push(AreaType::new(ODD_NAME.to_owned(), 2.0, 3.0));
    nav.layers.push(Layer::new(Agent::default(), mesh, Vec::new()));
    nav
}

pub fn square([x, y, z]: [i32; 3], side: i32) -> Vec<[i32; 3]> {
    vec![[x, y, z], [x, y, z + side], [x + side, y, z + side], [x + side, y, z]]
}

/// Squares of one metre, `side` by `side`.
pub fn chessboard(side: i32) -> Nav {
    nav_of((0..side * side).map(|k| (square([k / side, 0, k % side], 1), 0)))
}

pub fn add_link(nav: &mut Nav, kind: LinkKind, polygons: [u32; 2], ends: [[i32; 3]; 2]) {
    let [start, end] = ends.map(IVec3::from);
    let mode = if matches!(kind, LinkKind::Authored(_)) { LegMode::Run } else { LegMode::Air };
    let legs = vec![Leg::new(mode, end - start, 1000)];
    nav.layers[0].links.push(Link::new(kind, polygons[0], polygons[1], start, legs));
}

/// A square with a corner every metre, a bent neighbour of another area, and two far islands: one
/// reached by a jump from the square's very corner, and one by a teleport.
pub fn awkward() -> Nav {
    let sides: [fn(i32) -> [i32; 3]; 4] =
        [|k| [0, 0, k], |k| [k, 0, 8], |k| [8, 0, 8 - k], |k| [8 - k, 0, 0]];
    let mut nav = nav_of([
        (sides.into_iter().flat_map(|side| (0..8).map(side)).collect(), 0),
        (vec![[8, 0, 3], [8, 0, 4], [14, 15, 8], [14, 0, 0]], 1),
        (square([-9, 1, 0], 5), 0),
        (square([90, 20, 70], 5), 0),
    ]);
    nav.layers[0].authored_kinds.push(ODD_NAME.to_owned());
    add_link(&mut nav, LinkKind::Jump, [0, 2], [[0, 0, 0], [-4, 1, 2]]);
    add_link(&mut nav, LinkKind::Authored(0), [2, 3], [[-6, 1, 2], [92, 20, 72]]);
    nav
}

/// Asserts that rings are convex and upward, have the mesh's surface, and join into its islands
/// by whole shared edges.
#[track_caller]
pub fn assert_same_ground(nav: &Nav, rings: &[Vec<DVec3>]) {
    let mesh = &nav.layers[0].mesh;
    let key = |point: DVec3| (point * 1e4).round().as_i64vec3().to_array();
    let (mut area_m2, mut owners) = (0.0, BTreeMap::new());
    for (index, ring) in rings.iter().enumerate() {
        for k in 0..ring.len() {
            let [a, b, c] = [k, k + 1, k + 2].map(|k| ring[k % ring.len()]);
            assert!((b - a).cross(c - b).y > -1e-4, "{ring:?} is not convex and upward");
            area_m2 += (a - ring[0]).cross(b - ring[0]).length() / 2.0;
            assert_eq!(owners.insert([key(a), key(b)], index), None, "{a} to {b} comes twice");
        }
    }
    let expected_m2: f64 = mesh.polygons().map(|polygon| mesh.area_m2(polygon)).sum();
    assert!((area_m2 - expected_m2).abs() < 0.01, "{area_m2} is not {expected_m2}");
    let joins = owners.iter().filter_map(|(&[a, b], &ring)| Some([ring, *owners.get(&[b, a])?]));
    assert_eq!(count_parts(rings.len(), joins), mesh.island_count());
}

pub fn count_parts(count: usize, joins: impl Iterator<Item = [usize; 2]>) -> usize {
    let mut exits = vec![Vec::new(); count];
    joins.for_each(|[from, to]| exits[from].push(to));
    let mut is_seen = vec![false; count];
    let starts_a_part = |&seed: &usize| {
        let (is_new, mut open) = (!is_seen[seed], vec![seed]);
        while let Some(item) = open.pop() {
            is_seen[item] = true;
            open.append(&mut exits[item]);
        }
        is_new
    };
    (0..count).filter(starts_a_part).count()
}

/// Reads little-endian fields.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn bytes(&mut self, count: usize) -> &'a [u8] {
        self.0.split_off(..count).unwrap()
    }

    pub fn u16(&mut self) -> usize {
        u16::from_le_bytes(self.bytes(2).try_into().unwrap()).into()
    }

    pub fn u32(&mut self) -> usize {
        u32::from_le_bytes(self.bytes(4).try_into().unwrap()) as usize
    }

    pub fn f32(&mut self) -> f64 {
        f32::from_bits(self.u32() as u32).into()
    }

    pub fn point(&mut self) -> DVec3 {
        DVec3::new(self.f32(), self.f32(), self.f32())
    }

    pub fn many<T>(&mut self, count: usize, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| read(self)).collect()
    }
}
