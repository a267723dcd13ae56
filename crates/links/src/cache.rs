//! The link cache's entries: a block's links, to be found again in a bake of a changed level.
//!
//! A block's search reads only its neighbourhood: the polygons and faces within a margin of it.
//! Polygons are named by their place in that neighbourhood, so edits elsewhere change nothing.

use glam::{DVec2, IVec3};
use navbake_model::internal::{LEG_MODES, MeshStances};
use navbake_model::{Leg, Link, LinkKind, NavMesh, Needs};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::blocks::{Block, Blocks};
use crate::found::{Found, Tally};
use crate::scene::Scene;

/// Stores results for one scene.
pub trait LinkCache: Sync {
    /// A hash of `seen`, of the scene's settings, and of all in the level that lies in a box seen
    /// from above, if one is given.
    fn name(&self, level_within: Option<[DVec2; 2]>, seen: &[i32]) -> u128;
    /// What was stored under a name.
    fn recall(&self, name: u128) -> Option<CachedLinks>;
    /// Stores a result under a name.
    fn remember(&self, name: u128, result: &CachedLinks);
}

/// One block's links from one round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CachedLinks {
    tally: Tally,
    links: Vec<Vec<i32>>,
}

/// Hashes of the shapes of a mesh's polygons. Each polygon lies in about nine neighbourhoods, and is hashed
/// only once.
pub(crate) struct Shapes(Vec<[i32; 4]>);

impl Shapes {
    pub fn new(mesh: &NavMesh, cache: &dyn LinkCache) -> Self {
        let shape = |words: &mut Vec<i32>, polygon| {
            words.clear();
            write_shape(mesh, polygon, words);
            words_of(cache.name(None, words))
        };
        Self(mesh.polygons().into_par_iter().with_min_len(1024).map_init(Vec::new, shape).collect())
    }
}

/// The polygon across an edge is the one that has the same edge, so it is enough to say that there is one.
fn write_shape(mesh: &NavMesh, polygon: u32, words: &mut Vec<i32>) {
    words.extend([
        mesh.stance(polygon).index() as i32,
        mesh.area_type(polygon).into(),
        mesh.ring(polygon).len() as i32,
    ]);
    for ([vertex, _], across) in mesh.edges(polygon) {
        words.extend(mesh.vertices()[vertex as usize].to_array());
        words.push(across.is_some().into());
    }
    if let Some(detail) = mesh.detail(polygon) {
        words.push(detail.points().len() as i32);
        detail.points().iter().for_each(|point| words.extend(point.to_array()));
        words.extend(detail.triangles().as_flattened().iter().map(|&corner| corner as i32));
    }
}

/// A name as a part of what another name covers.
pub(crate) fn words_of(name: u128) -> [i32; 4] {
    [0, 32, 64, 96].map(|shift| (name >> shift) as i32)
}

/// All of the mesh that one block's search may look at.
pub(crate) struct Neighbourhood<'a> {
    pub bounds: [DVec2; 2],
    /// In rising order.
    pub polygons: &'a [u32],
}

impl<'a> Neighbourhood<'a> {
    pub fn new(scene: &Scene, blocks: &Blocks, block: &'a Block) -> Self {
        Self {
            bounds: blocks.bounds(block, blocks.margin_m),
            polygons: blocks.polygons_around(scene, block),
        }
    }

    pub fn holds(&self, link: &Link) -> bool {
        self.place(link.from) >= 0 && self.place(link.to) >= 0
    }

    /// The polygons' shapes, and which of them share an island.
    pub fn describe(
        &self,
        scene: &Scene,
        blocks: &Blocks,
        block: &Block,
        shapes: &Shapes,
    ) -> Vec<i32> {
        let mut islands = FxHashMap::default();
        let lengths = [blocks.scale.reach_m, blocks.scale.depth_m].map(|it| (it * 1000.0) as i32);
        let mut words = Vec::with_capacity(4 + 6 * self.polygons.len());
        words.extend(block.index.to_array().into_iter().chain(lengths));
        for &polygon in self.polygons {
            let (island, count) = (scene.mesh.island(polygon), islands.len() as i32);
            words.extend([*islands.entry(island).or_insert(count), scene.is_speck(island).into()]);
            words.extend(shapes.0[polygon as usize]);
        }
        words
    }

    /// Adds a link as numbers, the first of which is how many legs it has.
    pub fn write(&self, link: &Link, words: &mut Vec<i32>) {
        let [from, to] = [link.from, link.to].map(|polygon| self.place(polygon));
        let combines = link.combines.wide_bits() as i32;
        words.extend([link.legs.len() as i32, link.kind.code() as i32, from, to, combines]);
        words.extend(link.start.to_array().into_iter().chain(link.half_width.to_array()));
        for leg in &link.legs {
            let mode = LEG_MODES.iter().take_while(|&&mode| mode != leg.mode).count();
            words.extend([mode as i32, leg.duration_ms as i32].into_iter().chain(leg.offset));
            words.extend(leg.steering_mm_s2.into_iter().chain(leg.support.map(i32::from)));
            words.push(leg.is_contact.into());
        }
    }

    pub fn store(&self, found: &Found) -> CachedLinks {
        let words = |link| {
            let mut words = Vec::new();
            self.write(link, &mut words);
            words
        };
        CachedLinks { tally: found.tally, links: found.links.iter().map(words).collect() }
    }

    /// None if what was stored does not fit.
    pub fn restore(&self, stored: &CachedLinks) -> Option<Found> {
        let links = stored.links.iter().map(|words| self.read(words)).collect::<Option<_>>()?;
        Some(Found { links, tally: stored.tally, ..Found::default() })
    }

    fn read(&self, words: &[i32]) -> Option<Link> {
        let (&[_, kind, from, to, combines, x, y, z, dx, dy, dz], legs) =
            words.split_first_chunk()?;
        let leg = |&[mode, duration_ms, x, y, z, east, south, a, b, c, is_contact]: &[i32; 11]| {
            let mode = *LEG_MODES.get(mode as usize)?;
            let mut leg = Leg::new(mode, IVec3::new(x, y, z), duration_ms as u32);
            leg.steering_mm_s2 = [east, south];
            (leg.support, leg.is_contact) = ([a, b, c].map(|it| it as i16), is_contact != 0);
            Some(leg)
        };
        let legs = legs.as_chunks().0.iter().map(leg).collect::<Option<_>>()?;
        let (from, to) = (*self.polygons.get(from as usize)?, *self.polygons.get(to as usize)?);
        let mut link =
            Link::new(LinkKind::from_code(kind as u32)?, from, to, IVec3::new(x, y, z), legs);
        link.half_width = IVec3::new(dx, dy, dz);
        link.combines = Needs::from_wide_bits(combines as u32);
        Some(link)
    }

    /// Negative for a polygon outside.
    fn place(&self, polygon: u32) -> i32 {
        self.polygons.binary_search(&polygon).map_or(-1, |place| place as i32)
    }
}
