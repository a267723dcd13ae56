//! One layer of a baked file, indexed for queries and shared.

mod catalog;
pub(crate) mod chunks;
mod error;

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_model::internal::{KindSummary, KindTable, LocatorIndex, MeshCopies, Stance};
use navbake_model::{Abilities, AreaType, Frame, Layer, Link, Locator, Motion, Nav, NavMesh};

pub(crate) use self::catalog::Catalog;
pub use self::chunks::Chunk;
pub(crate) use self::chunks::ChunkPlace;
pub use self::error::MapError;
use crate::route::{Creases, Landmarks};

/// On a mesh with fewer polygons, landmarks would save a search next to nothing.
const LANDMARK_POLYGONS: usize = 500;

/// Links are ordered by polygon, so this many in a row lie close together and can share a box.
const LINKS_PER_BOX: usize = 32;

/// One layer of a baked file. Clones share it, so it can be placed many times, in many worlds.
#[derive(Clone, Debug)]
pub struct Map(Arc<Indexed>);

#[derive(Debug)]
struct Indexed {
    frame: Frame,
    cell_size_m: f64,
    area_types: Vec<AreaType>,
    layer: Arc<Layer>,
    locator: Locator<MeshOf>,
    role: Role,
    bounds: Bounds,
    kinds: Vec<KindSummary>,
    leaps: Vec<u32>,
    /// By polygon; empty if none has a detail mesh.
    creases: Vec<Option<Box<Creases>>>,
    // Only some games need these, so they are made on first use.
    link_boxes: OnceLock<Vec<Bounds>>,
    links_by_landing: OnceLock<Vec<u32>>,
    running_area_m2: OnceLock<Vec<f64>>,
    /// For walking, and with links.
    landmarks: [OnceLock<Landmarks>; 2],
}

/// How much of its layer a map holds.
#[derive(Debug)]
enum Role {
    Whole,
    /// No polygons, but all that is known of the layer's chunks.
    Head(Box<Catalog>),
    Chunk(ChunkPlace),
}

/// Lets the locator share the layer's mesh.
#[derive(Debug)]
pub(crate) struct MeshOf(Arc<Layer>);

impl Deref for MeshOf {
    type Target = NavMesh;

    fn deref(&self) -> &NavMesh {
        &self.0.mesh
    }
}

impl Map {
    /// Reads a file's layer for the agent with this name, or its first layer for `None`. If the file
    /// has chunks, they are all read and joined; [`Map::open`] reads none of them.
    pub fn load(path: impl AsRef<std::path::Path>, agent: Option<&str>) -> Result<Self, MapError> {
        Self::new(navbake_format::load(path)?, agent)
    }

    /// The same from a file's bytes.
    pub fn from_bytes(bytes: &[u8], agent: Option<&str>) -> Result<Self, MapError> {
        Self::new(navbake_format::decode(bytes)?, agent)
    }

    /// The same from a bake that is in memory.
    pub fn new(nav: Nav, agent: Option<&str>) -> Result<Self, MapError> {
        Self::in_role(nav, agent, |_| Role::Whole)
    }

    fn in_role(
        mut nav: Nav,
        agent: Option<&str>,
        role: impl FnOnce(&Layer) -> Role,
    ) -> Result<Self, MapError> {
        nav.check()?;
        let layer = nav.layers.swap_remove(layer_index(&nav, agent)?);
        Ok(Self::indexed(&nav, layer, role))
    }

    /// The layer must be sound with the settings of `nav`.
    fn indexed(nav: &Nav, layer: Layer, role: impl FnOnce(&Layer) -> Role) -> Self {
        let layer = Arc::new(layer);
        let mesh = &layer.mesh;
        let links = (0..).zip(&layer.links);
        let points = mesh.polygons().flat_map(|polygon| mesh.surface_points(polygon));
        let creases = |polygon| mesh.detail(polygon).map(Creases::new).map(Box::new);
        Self(Arc::new(Indexed {
            creases: mesh.polygons().filter(|_| mesh.has_detail()).map(creases).collect(),
            landmarks: Default::default(),
            frame: nav.frame,
            cell_size_m: nav.grid.cell_size,
            area_types: nav.area_types.clone(),
            locator: Locator::lean(MeshOf(layer.clone())),
            bounds: Bounds::of(points.map(|point| mesh.lattice().to_metres(point))),
            role: role(&layer),
            kinds: KindSummary::of(&layer),
            leaps: links
                .filter(|(_, link)| link.kind.may_outrun())
                .map(|(index, _)| index)
                .collect(),
            link_boxes: OnceLock::new(),
            links_by_landing: OnceLock::new(),
            running_area_m2: OnceLock::new(),
            layer,
        }))
    }

    /// A map for the same agent and on the same lattice, with one link of an authored kind and no polygons.
    pub(crate) fn with_only(&self, link: Link, kind: &str) -> Self {
        let mut layer =
            Layer::new(self.layer().agent.clone(), self.mesh().gather(0..0), vec![link]);
        layer.authored_kinds.push(kind.to_owned());
        let mut nav = Nav::default();
        nav.frame = self.frame();
        Self::indexed(&nav, layer, |_| Role::Whole)
    }

    /// The layer's agent, mesh and links, in bake space. If the map was [opened](Map::open) and has
    /// chunks, the mesh and the links are in those.
    pub fn layer(&self) -> &Layer {
        &self.0.layer
    }

    /// The level's own units and axes.
    pub fn frame(&self) -> Frame {
        self.0.frame
    }

    /// The kinds of ground, with the costs that they were baked with.
    pub fn area_types(&self) -> &[AreaType] {
        &self.0.area_types
    }

    pub(crate) fn mesh(&self) -> &NavMesh {
        &self.0.layer.mesh
    }

    pub(crate) fn locator(&self) -> &Locator<MeshOf> {
        &self.0.locator
    }

    /// What is known of the chunks, if the map is the head of a layer that has some.
    pub(crate) fn catalog(&self) -> Option<&Catalog> {
        if let Role::Head(catalog) = &self.0.role { Some(catalog) } else { None }
    }

    /// Its place among the chunks of a layer, if the map is one of them.
    pub(crate) fn chunk(&self) -> Option<&ChunkPlace> {
        if let Role::Chunk(place) = &self.0.role { Some(place) } else { None }
    }

    /// Whether a seam or a link leads from a polygon into another chunk.
    pub(crate) fn leads_out(&self, polygon: u32) -> bool {
        self.chunk().is_some_and(|place| place.leads_out[polygon as usize])
    }

    /// What any polygon needs, in a chunk or not.
    pub(crate) fn any_stance(&self) -> Stance {
        let own = Stance { crouches: self.mesh().has_crouch(), swims: self.mesh().has_swim() };
        self.catalog().map_or(own, |catalog| catalog.index().any_stance)
    }

    /// Whether some abilities lead from one island to another, by the stored tables.
    pub(crate) fn can_reach(&self, islands @ [from, to]: [u32; 2], abilities: &Abilities) -> bool {
        match self.catalog() {
            Some(it) => it.index().can_reach(islands, abilities, self.layer().authored_kinds.len()),
            None => self.layer().can_reach(from, to, abilities),
        }
    }

    pub(crate) fn creases(&self, polygon: u32) -> Option<&Creases> {
        self.0.creases.get(polygon as usize)?.as_deref()
    }

    #[inline]
    pub(crate) fn prefetch_creases(&self, polygon: u32) {
        self.creases(polygon).inspect(|it| crate::prefetch::item(*it));
    }

    /// None for a small mesh, for a chunk, and for other kinds of space.
    pub(crate) fn landmarks(&self, takes_links: bool) -> Option<&Landmarks> {
        let (layer, [walking, with_links]) = (self.layer(), &self.0.landmarks);
        let is_large = layer.mesh.polygon_count() >= LANDMARK_POLYGONS;
        (is_large && !layer.mesh.has_cells() && self.chunk().is_none()).then(|| match takes_links {
            true => with_links.get_or_init(|| Landmarks::with_links(layer)),
            false => walking.get_or_init(|| Landmarks::walking(&layer.mesh)),
        })
    }

    pub(crate) fn cell_size_m(&self) -> f64 {
        self.0.cell_size_m
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The kinds of link that the layer has at least one of.
    pub(crate) fn kinds(&self) -> &[KindSummary] {
        self.catalog().map_or(&self.0.kinds, |catalog| &catalog.index().kinds)
    }

    /// The links whose kind may outrun the agent.
    pub(crate) fn leaps(&self) -> impl Iterator<Item = &Link> {
        self.0.leaps.iter().map(|&index| self.link(index))
    }

    pub(crate) fn link(&self, index: u32) -> &Link {
        &self.0.layer.links[index as usize]
    }

    /// The indices of the links that start on a polygon.
    pub(crate) fn links_from(&self, polygon: u32) -> std::ops::Range<u32> {
        let first = self.layer().links.partition_point(|link| link.from < polygon);
        let onward = self.layer().links[first..].iter();
        first as u32..(first + onward.take_while(|link| link.from == polygon).count()) as u32
    }

    /// The links that end on a polygon.
    pub(crate) fn links_onto(&self, polygon: u32) -> impl Iterator<Item = &Link> {
        let order = self.0.links_by_landing.get_or_init(|| {
            let mut order: Vec<u32> = (0..self.layer().links.len() as u32).collect();
            order.sort_by_key(|&index| self.link(index).to);
            order
        });
        let onward = &order[order.partition_point(|&index| self.link(index).to < polygon)..];
        onward.iter().map(|&index| self.link(index)).take_while(move |link| link.to == polygon)
    }

    pub(crate) fn trajectory<'a>(&self, link: &'a Link) -> impl Iterator<Item = Motion> + use<'a> {
        link.trajectory(self.mesh().lattice(), self.layer().agent.gravity)
    }

    /// The links on which the feet may pass through a box.
    pub(crate) fn links_near(&self, near: Bounds) -> impl Iterator<Item = &Link> {
        let groups = || self.layer().links.chunks(LINKS_PER_BOX);
        let enclose = |group: &[Link]| {
            group.iter().map(|link| self.link_bounds(link)).fold(Bounds::EMPTY, Bounds::union)
        };
        let boxes = self.0.link_boxes.get_or_init(|| groups().map(enclose).collect());
        let groups = groups().zip(boxes).filter(move |(_, bounds)| bounds.touches(near));
        groups.flat_map(|(group, _)| group).filter(move |link| self.link_bounds(link).touches(near))
    }

    /// A box around everywhere that the feet go on a link.
    pub(crate) fn link_bounds(&self, link: &Link) -> Bounds {
        // A parabola stays within the triangle of its ends and the meeting of their tangents.
        let triangle =
            |leg: Motion| [leg.start, leg.start + leg.velocity * (leg.duration / 2.0), leg.end()];
        let half_width: DVec3 = self.mesh().lattice().to_metres(link.half_width);
        Bounds::of(self.trajectory(link).flat_map(triangle)).grown(half_width.abs())
    }

    /// For each polygon, the area of it and all before it.
    pub(crate) fn running_area_m2(&self) -> &[f64] {
        self.0.running_area_m2.get_or_init(|| {
            let add = |sum: &mut f64, polygon| {
                *sum += self.mesh().area_m2(polygon);
                Some(*sum)
            };
            self.mesh().polygons().scan(0.0, add).collect()
        })
    }
}

/// Of one map for each agent, that of the agent with this name, or the first for `None`.
pub fn choose_map<'a>(maps: &'a [Map], agent: Option<&str>) -> Result<&'a Map, MapError> {
    Ok(&maps[index_of(maps.iter().map(Map::layer), agent)?])
}

fn layer_index(nav: &Nav, agent: Option<&str>) -> Result<usize, MapError> {
    index_of(nav.layers.iter(), agent)
}

fn index_of<'a>(
    layers: impl Iterator<Item = &'a Layer> + Clone,
    agent: Option<&str>,
) -> Result<usize, MapError> {
    let names = || layers.clone().map(|layer| &layer.agent.name);
    match agent {
        _ if names().next().is_none() => Err(MapError::NoLayers),
        None => Ok(0),
        Some(name) => names().position(|known| known == name).ok_or_else(|| {
            MapError::UnknownAgent { name: name.to_owned(), known: names().cloned().collect() }
        }),
    }
}
