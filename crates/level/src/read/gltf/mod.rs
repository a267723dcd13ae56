//! glTF 2.0, as text or as GLB. Only what places triangles is read.

mod accessor;
mod backs;
mod buffers;
mod census;
mod container;
mod draco;
mod forecast;
mod markers;
mod meshopt;
mod place;
mod primitive;
mod scene;
mod schema;
mod skin;

use std::sync::Arc;

use glam::DAffine3;
use navbake_model::Winding;
use rustc_hash::FxHashSet;

use self::backs::{Placed, add_missing_backs};
use self::buffers::Buffers;
use self::census::Census;
use self::place::{is_mirrored, place};
use self::primitive::{Geometry, Surface};
use self::scene::{Placement, Scene};
use self::schema::{Document, broken};
use self::skin::Skeleton;
use crate::level::Marker;
use crate::marked::MarkedObject;
use crate::names::{Names, Part};
use crate::read::Input;
use crate::read::error::{FileProblem, GltfProblem};
use crate::read::format::Format;
use crate::read::memory::{ensure_memory, reserve};
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;
use crate::read::text::quoted;
use crate::warning::Oddity;

/// The JSON of a file, and the binary chunk that came with it.
pub(crate) struct Parts<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

impl<'a> Parts<'a> {
    /// `None` for a file of another format.
    pub fn of(text: &'a [u8], format: Format) -> Result<Option<Self>, GltfProblem> {
        let (json, binary) = match format {
            Format::Obj => return Ok(None),
            Format::Gltf => (text, None),
            Format::Glb => container::split_glb(text)?,
        };
        Ok(Some(Self { json, binary }))
    }
}

pub(super) fn read(Parts { json, binary }: Parts, input: Input) -> Result<Soup, FileProblem> {
    let (document, options) = (&container::parse(json)?, input.options);
    let Scene { placements, points, markers } = scene::walk(document, json, options)?;
    let surfaces = primitive::surfaces(document)?;
    let soup = Soup {
        oddities: oddities(document, &placements, options),
        ..room_for(Census::of(document, &placements, &surfaces, options)?, input)?
    };
    let (buffers, skeleton) = (Buffers::new(document, input, binary)?, Skeleton::new(document));
    let mut builder = Builder { document, input, buffers, surfaces, skeleton, soup };
    placements.iter().try_for_each(|placement| builder.add(placement))?;
    markers.into_iter().try_for_each(|(marker, cube)| builder.add_marker(marker, cube))?;
    let marker = |(names, point)| Some((names, Marker::at(options.place(point)?)));
    let markers = points.into_iter().filter_map(marker).collect();
    Ok(Soup { markers, companions: builder.buffers.files(), ..builder.soup })
}

/// An empty soup that can hold this much, if the limits and the memory allow it.
fn room_for(census: Census, input: Input) -> Result<Soup, FileProblem> {
    input.budget.allow(census.vertices, census.triangles)?;
    census.require_stored()?;
    forecast::check(census, input)?;
    input.budget.admit(census.vertices, census.triangles)?;
    let mut soup = Soup::default();
    reserve(&mut soup.vertices, census.vertices as usize)?;
    reserve(&mut soup.triangles, census.triangles as usize)?;
    ensure_memory(census.further_bytes())?;
    Ok(soup)
}

fn oddities(document: &Document, placements: &[Placement], options: &ReadOptions) -> Vec<Oddity> {
    let any_is_set = |weights: &[f64]| weights.iter().any(|&weight| weight != 0.0);
    let meshes: Vec<bool> = document.meshes.iter().map(|it| any_is_set(&it.weights)).collect();
    let is_deformed =
        |it: &&Placement| it.node.weights.as_deref().map_or(meshes[it.mesh], any_is_set);
    let (scenes, deformed) = (document.scenes.len(), placements.iter().filter(is_deformed).count());
    let scenes = (scenes > 1).then(|| Oddity::OtherScenes { count: scenes - 1 });
    let deformed = (deformed > 0).then_some(Oddity::Deformed { count: deformed });
    scenes.into_iter().chain(deformed).chain(hidden_nodes(document, placements, options)).collect()
}

/// The nodes that hide an obstacle, unless the options ask for it by name.
fn hidden_nodes(
    document: &Document,
    placements: &[Placement],
    options: &ReadOptions,
) -> Option<Oddity> {
    let is_unasked = |it: &&Placement| {
        options.include.is_empty() && it.names.marker.is_none() && options.selects(&it.names)
    };
    let title = |index: usize| match document.nodes[index].name.as_deref() {
        None | Some("") => format!("node {index}"),
        Some(name) => quoted(name),
    };
    let mut seen = FxHashSet::default();
    let hiding = placements.iter().filter(is_unasked).filter_map(|it| it.hidden_by);
    let subjects: Vec<_> = hiding.filter(|&node| seen.insert(node)).map(title).collect();
    (!subjects.is_empty()).then_some(Oddity::HiddenNodes { subjects })
}

struct Builder<'a> {
    document: &'a Document,
    input: Input<'a>,
    buffers: Buffers<'a>,
    /// For each mesh.
    surfaces: Vec<Vec<Surface<'a>>>,
    skeleton: Skeleton<'a>,
    soup: Soup,
}

impl Builder<'_> {
    fn add(&mut self, placement: &Placement) -> Result<(), FileProblem> {
        let (surfaces, copies) = (&self.surfaces[placement.mesh], placement.copies(self.document)?);
        if surfaces.is_empty() || copies == 0 {
            return Ok(());
        }
        if !self.input.options.keeps(&placement.names) {
            let end = self.soup.triangles.len() as u32;
            self.soup.parts.push(Part { triangles: end..end, names: placement.names.clone() });
            return Ok(());
        }
        let skin = placement.node.skin.filter(|_| surfaces.iter().any(Surface::has_joints));
        let pose = skin.map(|skin| self.skeleton.pose(skin, &self.buffers)).transpose()?;
        let geometries = surfaces.iter().map(|surface| surface.read(&self.buffers, pose));
        let geometries = geometries.collect::<Result<Vec<_>, _>>()?;
        self.make_room(&geometries, copies.into())?;
        self.place_copies(placement, &geometries)?;
        self.input.budget.allow(0, self.soup.triangles.len() as u64)
    }

    fn add_marker(
        &mut self,
        marker: Arc<MarkedObject>,
        cube: Option<DAffine3>,
    ) -> Result<(), FileProblem> {
        let options = self.input.options;
        if let Some(transform) = cube {
            let names = Names {
                object: Some(marker.name.clone()),
                groups: marker.above.clone(),
                material: None,
                marker: Some(marker.clone()),
            };
            let cube = markers::unit_cube(options.winding == Winding::Cw);
            place(&mut self.soup, &cube, transform, names, options).ok_or_else(|| {
                GltfProblem::Marker {
                    subject: format!("object {}", quoted(&marker.name)),
                    problem: "its scale is NaN or infinite".to_owned(),
                }
            })?;
        }
        self.soup.marked.push(marker);
        Ok(())
    }

    /// The census may fall short, since a Draco stream can hold more than its accessors declare.
    fn make_room(&mut self, geometries: &[Geometry], copies: u64) -> Result<(), FileProblem> {
        let count = |each: fn(&Geometry) -> usize| {
            copies.saturating_mul(geometries.iter().map(each).sum::<usize>() as u64)
        };
        let (more_vertices, more_triangles) =
            (count(|it| it.positions.len()), count(|it| it.triangles.len()));
        let Soup { vertices, triangles, .. } = &mut self.soup;
        self.input.budget.allow(
            more_vertices.saturating_add(vertices.len() as u64),
            more_triangles.saturating_add(triangles.len() as u64),
        )?;
        reserve(vertices, more_vertices as usize)?;
        reserve(triangles, more_triangles as usize)
    }

    fn place_copies(
        &mut self,
        placement: &Placement,
        geometries: &[Geometry],
    ) -> Result<(), FileProblem> {
        let (surfaces, options) = (&self.surfaces[placement.mesh], self.input.options);
        let is_double_sided: &[bool] = &Vec::from_iter(surfaces.iter().map(|it| it.double_sided));
        let may_lack_backs = is_double_sided.contains(&true) && options.winding != Winding::Both;
        for instance in placement.instances(self.document, &self.buffers)? {
            let names = placement.names.for_new_instance();
            let mut object = Placed { is_double_sided, is_mirrored: false };
            for (geometry, surface) in geometries.iter().zip(surfaces) {
                let names = Names { material: surface.material.clone(), ..names.clone() };
                // Joints alone place a skinned mesh, wherever its node is.
                let is_posed = placement.node.skin.is_some() && surface.has_joints();
                let transform = if is_posed { instance } else { placement.transform * instance };
                object.is_mirrored |= is_mirrored(geometry, transform);
                place(&mut self.soup, geometry, transform, names, options).ok_or_else(|| {
                    broken("node", placement.node_index, "has a NaN or infinite vertex")
                })?;
            }
            if may_lack_backs {
                add_missing_backs(&mut self.soup, &object)?;
            }
        }
        Ok(())
    }
}
