//! Meshes from text: one character a square metre, X to the right and Z down the page.
//!
//! `#` is wall, `.` is plain ground, and a letter is an area type of that name.

use std::collections::{BTreeMap, BTreeSet};

use navbake_model::{
    Agent, AreaType, IVec3, Lattice, Layer, Leg, LegMode, Link, LinkKind, Locator, Nav, NavMesh,
    Rings,
};
use navbake_query::{Blocker, DVec3, Map, Navigator, NoPath, Path, Profile, World};

const STEPS_PER_M: i32 = 100;

pub fn at(x: f64, z: f64) -> DVec3 {
    DVec3::new(x, 0.0, z)
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

pub fn route(world: &World, profile: Profile, from: DVec3, to: DVec3) -> Result<Path, NoPath> {
    Navigator::new(world, profile).unwrap().path(world, from, to).cloned()
}

/// A linear congruential generator.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    /// A level offset of up to so much along each axis.
    pub fn offset(&mut self, most: f64) -> DVec3 {
        let [x, z] = [(); 2].map(|()| (self.below(200_001) as f64 / 100_000.0 - 1.0) * most);
        at(x, z)
    }
}

#[derive(Clone)]
pub struct Plan {
    rows: Vec<Vec<u8>>,
    /// The longest side of a polygon, in metres.
    longest: usize,
    /// Cuts the ground into rectangles of random sizes, rather than the largest that fit.
    seed: Option<u64>,
    height_m: fn(f64, f64) -> f64,
}

impl Plan {
    pub fn new(text: &str) -> Self {
        let rows = text.split_whitespace().map(|row| row.bytes().collect()).collect();
        Self { rows, longest: usize::MAX, seed: None, height_m: |_, _| 0.0 }
    }

    pub fn open(width: usize, depth: usize) -> Self {
        Self::new(&format!("{}\n", ".".repeat(width)).repeat(depth))
    }

    /// A square with random blocks of each of some characters.
    pub fn scattered(side: usize, blocks: usize, kinds: &str, seed: u64) -> Self {
        let (mut plan, mut dice) = (Self::open(side, side), Dice(seed));
        for kind in kinds.bytes().cycle().take(blocks) {
            let [x, z, width, depth] = [side, side, 8, 8].map(|limit| dice.below(limit));
            for row in plan.rows.iter_mut().skip(z).take(depth + 1) {
                row.iter_mut().skip(x).take(width + 1).for_each(|square| *square = kind);
            }
        }
        plan
    }

    pub fn cut(self, longest: usize, seed: Option<u64>) -> Self {
        Self { longest, seed, ..self }
    }

    pub fn raised(self, height_m: fn(f64, f64) -> f64) -> Self {
        Self { height_m, ..self }
    }

    pub fn nav(&self) -> Nav {
        let mut nav = Nav::default();
        let letters: BTreeSet<u8> =
            self.rows.concat().into_iter().filter(u8::is_ascii_alphabetic).collect();
        let area_type = |&letter: &u8| AreaType::new(char::from(letter).to_string(), 0.0, 1.0);
        nav.area_types.extend(letters.iter().map(area_type));
        let rectangles = self.rectangles();
        let corners = rectangles
            .iter()
            .flat_map(|&[x0, z0, x1, z1]| [[x0, z0], [x0, z1], [x1, z1], [x1, z0]]);
        let numbers: BTreeMap<_, u32> =
            corners.collect::<BTreeSet<_>>().into_iter().zip(0..).collect();
        let mut rings = Rings::default();
        for &[x0, z0, x1, z1] in &rectangles {
            let outline = ((z0..z1).map(|z| [x0, z]).chain((x0..x1).map(|x| [x, z1])))
                .chain((z0 + 1..=z1).rev().map(|z| [x1, z]))
                .chain((x0 + 1..=x1).rev().map(|x| [x, z0]));
            let area = letters.iter().position(|&letter| letter == self.rows[z0][x0]);
            let ring = outline.filter_map(|corner| numbers.get(&corner).copied());
            rings.push(ring, area.map_or(0, |k| k as u16 + 1));
        }
        let lattice = Lattice::new(1.0 / f64::from(STEPS_PER_M), 1.0 / f64::from(STEPS_PER_M));
        let vertex = |&[x, z]: &[usize; 2]| {
            lattice.nearest(DVec3::new(x as f64, (self.height_m)(x as f64, z as f64), z as f64))
        };
        let vertices: Vec<IVec3> = numbers.keys().map(vertex).collect();
        let mesh = NavMesh::new(lattice, &vertices, rings).unwrap();
        nav.layers.push(Layer::new(Agent::default(), mesh, Vec::new()));
        nav
    }

    /// The character of the square that a point is in; `#` beyond the plan.
    pub fn kind_at(&self, point: DVec3) -> u8 {
        let row = self.rows.get(point.z as usize).filter(|_| point.x >= 0.0 && point.z >= 0.0);
        row.and_then(|row| row.get(point.x as usize)).copied().unwrap_or(b'#')
    }

    pub fn map(&self) -> Map {
        Map::new(self.nav(), None).unwrap()
    }

    pub fn world(&self) -> World {
        World::new(&self.map())
    }

    /// Each as its least X and Z, then its greatest.
    fn rectangles(&self) -> Vec<[usize; 4]> {
        let (mut left, mut dice) = (self.rows.clone(), self.seed.map(Dice));
        let mut side = || dice.as_mut().map_or(self.longest, |dice| 1 + dice.below(self.longest));
        let mut rectangles = Vec::new();
        for (z, x) in (0..left.len()).flat_map(|z| (0..self.rows[z].len()).map(move |x| (z, x))) {
            let kind = left[z][x];
            if kind == b'#' {
                continue;
            }
            let width = left[z][x..].iter().take(side()).take_while(|&&k| k == kind).count();
            let fits = |row: &&mut Vec<u8>| row[x..x + width].iter().all(|&k| k == kind);
            let rows = left[z..].iter_mut().take(side()).take_while(fits);
            let depth = rows.map(|row| row[x..x + width].fill(b'#')).count();
            rectangles.push([x, z, x + width, z + depth]);
        }
        rectangles
    }
}

/// Adds a link that takes one second, and so costs 5. `half_width` makes it wide.
pub fn add_link(
    nav: &mut Nav,
    kind: LinkKind,
    [from, to]: [DVec3; 2],
    half_width: DVec3,
) -> &mut Link {
    let layer = &mut nav.layers[0];
    let (lattice, locator) = (layer.mesh.lattice(), Locator::new(&layer.mesh));
    let [first, last] = [from, to].map(|end| locator.nearest(end).unwrap().polygon);
    let mode = if matches!(kind, LinkKind::Authored(_)) { LegMode::Run } else { LegMode::Air };
    let legs = vec![Leg::new(mode, lattice.nearest(to - from), 1000)];
    let mut link = Link::new(kind, first, last, lattice.nearest(from), legs);
    link.half_width = lattice.nearest(half_width);
    let index = layer.links.partition_point(|other| other.from <= first);
    layer.links.insert(index, link);
    layer.reachability = navbake_prune::reachability(layer);
    &mut layer.links[index]
}

pub fn world_of(nav: Nav) -> World {
    World::new(&Map::new(nav, None).unwrap())
}

/// Walls, water, and one-way jumps of up to 4 m.
pub fn yard(side: usize, seed: u64) -> World {
    let mut nav = Plan::scattered(side, side * side / 36, "###w", seed).cut(5, Some(seed)).nav();
    let (bare, mut dice) = (world_of(nav.clone()), Dice(seed));
    for k in 0..side as u64 {
        let from = bare.random_point(1000 + k).unwrap().position;
        let to = bare.nearest(from + dice.offset(4.0)).unwrap().position;
        add_link(&mut nav, LinkKind::Jump, [from, to], DVec3::ZERO);
    }
    world_of(nav)
}

/// A wall along X or Z, from 2 to 13 m long.
pub fn fence(dice: &mut Dice, side: usize) -> Blocker {
    let corner = at(dice.below(side) as f64, dice.below(side) as f64) + dice.offset(0.5);
    let length = 2.0 + dice.below(12) as f64;
    let size = if dice.below(2) == 0 { at(length, 0.2) } else { at(0.2, length) };
    Blocker::cuboid(corner, corner + size + DVec3::Y * 3.0)
}

pub fn two_points(world: &World, seed: u64) -> [DVec3; 2] {
    [0, 1].map(|k| world.random_point(2 * seed + k).unwrap().position)
}
