//! A map's layers as a list, each with what it takes from the groups around it.

use glam::{DVec2, I64Vec2};

use super::data::{Patch, admit, patches};
use super::document::{Layer, LayerKind, Map};
use super::marks::Marks;
use super::sorter::Sorter;
use crate::names::Names;
use crate::read::error::FileProblem;
use crate::read::text::quoted;

pub(super) struct Nested<'a> {
    pub layer: &'a Layer,
    pub names: Names,
    pub offset_px: DVec2,
    /// How fast it scrolls, where 1 is with the level.
    parallax: DVec2,
    /// Its own, and then those of each group.
    pub marks: Marks,
    patches: Vec<Patch<'a>>,
}

/// Every layer, groups too, from the bottom one up.
pub(super) fn flatten<'a>(
    map: &'a Map,
    sorter: &mut Sorter,
) -> Result<Vec<Nested<'a>>, FileProblem> {
    // Each layer, with the index of its group.
    let mut listed: Vec<(&Layer, Option<usize>)> = Vec::new();
    let mut pending: Vec<_> = map.layers.iter().rev().map(|layer| (layer, None)).collect();
    while let Some((layer, group)) = pending.pop() {
        pending.extend(layer.layers.iter().rev().map(|inner| (inner, Some(listed.len()))));
        listed.push((layer, group));
    }
    admit(listed.iter().map(|it| it.0), map.infinite)?;
    let mut all: Vec<Nested> = Vec::new();
    for (layer, group) in listed {
        let own = sorter.of_layer(layer)?;
        all.push(Nested::new(layer, own, group.map(|index| &all[index]), map.infinite)?);
    }
    // A backdrop needs something to lie behind.
    let mut drawn = all.iter_mut().filter(|it| it.has_tiles() || it.has_shapes());
    if let (Some(only), None) = (drawn.next(), drawn.next()) {
        only.parallax = DVec2::ONE;
    }
    Ok(all)
}

impl<'a> Nested<'a> {
    fn new(
        layer: &'a Layer,
        own: Marks,
        group: Option<&Self>,
        is_infinite: bool,
    ) -> Result<Self, FileProblem> {
        let groups = group.iter().flat_map(|it| it.names.object_and_groups()).cloned().collect();
        let parallax = DVec2::new(layer.parallaxx.unwrap_or(1.0), layer.parallaxy.unwrap_or(1.0));
        Ok(Self {
            layer,
            names: Names { object: Some(layer.name.as_str().into()), groups, ..Names::default() },
            offset_px: DVec2::new(layer.offsetx, layer.offsety)
                + group.map_or(DVec2::ZERO, |group| group.offset_px),
            parallax: parallax * group.map_or(DVec2::ONE, |group| group.parallax),
            marks: group.iter().fold(own, |own, group| own.within(&group.marks)),
            patches: patches(layer, is_infinite)?,
        })
    }

    /// How messages name it.
    pub fn title(&self) -> String {
        format!("layer {}", quoted(&self.layer.name))
    }

    pub fn has_tiles(&self) -> bool {
        self.layer.kind == LayerKind::TileLayer
    }

    fn has_shapes(&self) -> bool {
        self.layer
            .objects
            .iter()
            .any(|it| it.template.is_some() || it.width.is_some_and(|it| it > 0.0))
    }

    /// Whether it scrolls at another speed than the level, and so has no fixed place in it.
    pub fn is_backdrop(&self) -> bool {
        !self.parallax.abs_diff_eq(DVec2::ONE, 1e-4)
    }

    /// Its offset in tiles, if that is a whole number of them.
    pub fn shift(&self, cell_px: DVec2) -> Option<I64Vec2> {
        let shift = (self.offset_px / cell_px).as_ivec2();
        (shift.as_dvec2() * cell_px == self.offset_px).then_some(shift.as_i64vec2())
    }

    /// The place and global id of each tile, with rows counted downward.
    pub fn tiles(&self, cell_px: DVec2) -> impl Iterator<Item = (I64Vec2, u32)> {
        let shift = self.shift(cell_px).unwrap_or_default();
        self.patches.iter().flat_map(Patch::tiles).map(move |(place, gid)| (place + shift, gid))
    }
}
