//! All the areas of a level.

use std::hash::{Hash, Hasher};

use easy_ext::ext;
use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Face, Region};
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_geometry::{Bounds, Polyhedron, convex, flat, segment, triangle};

use crate::{Border, Extent, Mark, Prism, surfaces, volume};

/// A face whose unit normal rises less than this is a wall to every agent.
const UPRIGHT: f64 = 0.01;

/// The level's areas. Where they overlap, the later one counts.
pub struct AreaMap<'a> {
    pub(crate) collider: &'a Collider<'a>,
    /// By rank: plain ground, and then each area in order.
    marks: Vec<Mark>,
    /// Each triangle's rank; empty if no area is made of faces.
    face_ranks: Vec<u32>,
    prisms: Vec<(u32, Prism)>,
    volumes: Vec<(u32, Polyhedron)>,
    /// Volumes that lie over the areas, each with the number of its layer.
    zones: Vec<(u16, Polyhedron)>,
    /// How many area types there are without those.
    type_count: u16,
}

impl<'a> AreaMap<'a> {
    /// Lays areas over the level that `collider` indexes.
    pub fn new(
        collider: &'a Collider<'a>,
        areas: impl IntoIterator<Item = (Mark, Extent)>,
    ) -> Self {
        let (face_ranks, prisms, volumes, zones) = Default::default();
        let mut map = Self {
            collider,
            marks: vec![Mark::PLAIN],
            face_ranks,
            prisms,
            volumes,
            zones,
            type_count: 0,
        };
        for ((mark, extent), rank) in areas.into_iter().zip(1..) {
            map.marks.push(mark);
            match extent {
                Extent::Prism(prism) => map.prisms.push((rank, prism)),
                Extent::Volumes(all) => map.volumes.extend(all.into_iter().map(|it| (rank, it))),
                Extent::Faces(runs) => {
                    map.face_ranks.resize(collider.level().triangle_count(), 0);
                    runs.into_iter()
                        .flatten()
                        .for_each(|face| map.face_ranks[face as usize] = rank);
                }
            }
        }
        map
    }

    /// The areas that are boxes or prisms, in their order.
    pub fn prisms(&self) -> impl DoubleEndedIterator<Item = (Mark, &Prism)> {
        self.prisms.iter().map(|(rank, prism)| (self.marks[*rank as usize], prism))
    }

    /// The mark of the ground within `reach_m` above or below a point.
    pub fn mark_at(&self, near: DVec3, reach_m: f64) -> Mark {
        let (ground, face_rank) = self.ground_at(near, reach_m);
        let prism = self.prisms.iter().rev().find(|(_, prism)| prism.holds(ground));
        let volume = self.volumes.iter().rev().find(|(_, it)| volume::holds(it, ground));
        let ranks = prism.map(|it| it.0).into_iter().chain(volume.map(|it| it.0));
        let zones = self.zones.iter().filter(|(_, zone)| volume::holds(zone, ground));
        match self.marks[ranks.fold(face_rank, u32::max) as usize] {
            Mark::Type(area) => {
                Mark::Type(area + self.type_count * zones.fold(0, |bits, zone| bits | 1 << zone.0))
            }
            Mark::Unwalkable => Mark::Unwalkable,
        }
    }

    /// The borders in a box seen from above, in an order that only the geometry decides. Some may
    /// have the same mark on both sides.
    pub fn borders(&self, bounds: [DVec2; 2]) -> Vec<Border> {
        let mut borders =
            if self.face_ranks.is_empty() { Vec::new() } else { surfaces::borders(self, bounds) };
        for (_, prism) in self.prisms.iter().filter(|(_, prism)| prism.touches(bounds)) {
            let sides = prism
                .sides()
                .filter_map(|side| segment::clip_to_box(side.map(flat::to_3d), bounds));
            let heights = [prism.low.y, prism.high.y];
            borders.extend(sides.map(|side| Border::new(side.map(|end| end.xz()), heights)));
            let inside = [prism.low.xz().max(bounds[0]), prism.high.xz().min(bounds[1])];
            heights.into_iter().for_each(|height| self.add_contour(height, inside, &mut borders));
        }
        for (_, volume) in self.volumes_within(bounds) {
            borders.extend(volume::borders(self, volume, bounds));
        }
        let key = |border: &Border| (border.ends.map(|end| end.to_array()), border.heights);
        borders.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        borders.dedup();
        borders
    }

    /// Feeds a hasher all that decides the marks in a box, but for [`Self::rank_of`].
    pub fn hash_within(&self, bounds: [DVec2; 2], hasher: &mut impl Hasher) {
        (&self.marks, self.type_count).hash(hasher);
        for (rank, prism) in self.prisms.iter().filter(|(_, prism)| prism.touches(bounds)) {
            (rank, prism.outline.len()).hash(hasher);
            let numbers = prism.outline.iter().flat_map(|corner| corner.to_array());
            numbers
                .chain([prism.low.y, prism.high.y])
                .for_each(|number| number.to_bits().hash(hasher));
        }
        for (rank, volume) in self.volumes_within(bounds) {
            (rank, volume.faces().len()).hash(hasher);
            let numbers = volume.faces().iter().flatten().flat_map(|corner| corner.to_array());
            numbers.for_each(|number| number.to_bits().hash(hasher));
        }
    }

    /// The volumes and zones that reach into a box seen from above, each with a number for its kind.
    fn volumes_within(&self, bounds: [DVec2; 2]) -> impl Iterator<Item = (u32, &Polyhedron)> {
        let zones = self.zones.iter().map(|(layer, zone)| (u32::MAX - u32::from(*layer), zone));
        let all = self.volumes.iter().map(|(rank, volume)| (*rank, volume)).chain(zones);
        all.filter(move |(_, it)| volume::touches(it, bounds))
    }

    /// The last area that a triangle is part of, counted from 1; 0 if it is in none.
    pub fn rank_of(&self, face: u32) -> u32 {
        self.face_ranks.get(face as usize).copied().unwrap_or(0)
    }

    fn is_ground(&self, face: &Face) -> bool {
        let upness = face.normal().normalize_or_zero().y;
        upness > UPRIGHT || (self.collider.level().is_two_sided() && upness < -UPRIGHT)
    }

    /// Visits the faces in a region that could be stood on, each with its rank.
    pub(crate) fn for_each_ground(&self, region: &Region, mut visit: impl FnMut(Face, u32)) {
        let level = self.collider.level();
        self.collider.for_each_index(region, |index| {
            let face = Face(level.triangle(index));
            if self.is_ground(&face) {
                visit(face, self.rank_of(index));
            }
        });
    }

    /// The highest ground within reach of a point, and its rank. Over a crack, the point itself.
    pub(crate) fn ground_at(&self, near: DVec3, reach_m: f64) -> (DVec3, u32) {
        let mut crossings = Vec::new();
        let column = Region::new(near - DVec3::Y * reach_m, near + DVec3::Y * reach_m);
        self.for_each_ground(&column, |face, rank| {
            let height = face.height_at(near.xz()).filter(|y| (y - near.y).abs() <= reach_m);
            crossings.extend(height.map(|height| (height, rank)));
        });
        let top = crossings.iter().map(|crossing| crossing.0).reduce(f64::max).unwrap_or(near.y);
        let on_top = crossings.iter().filter(|crossing| crossing.0 >= top - COINCIDENT_M);
        (near.with_y(top), on_top.map(|crossing| crossing.1).max().unwrap_or(0))
    }

    /// Where the ground passes through a height, as a shore does through the top of a lake's box.
    fn add_contour(&self, height: f64, bounds: [DVec2; 2], borders: &mut Vec<Border>) {
        let [low, high] = bounds.map(|corner| corner.extend(height).xzy());
        self.for_each_ground(&Region::new(low, high), |face, _| {
            let line = triangle::cut(face.0, face.0.map(|corner| corner.y - height));
            borders.extend(
                line.and_then(|line| segment::clip_to_box(line, bounds)).map(Border::along),
            );
        });
    }
}

/// What a bake adds to a map of areas, and asks about the ground that the areas cover.
#[ext(AreaCoverage)]
pub impl<'a> AreaMap<'a> {
    /// Lays zones over the areas. They divide the ground without changing what it is. In a zone of the
    /// layer with index `k`, `type_count << k` is added to the area type.
    fn with_zones<const N: usize>(self, type_count: u16, layers: [Vec<Polyhedron>; N]) -> Self {
        let numbered =
            (0..).zip(layers).flat_map(|(k, all)| all.into_iter().map(move |it| (k, it)));
        Self { zones: numbered.collect(), type_count, ..self }
    }

    /// Whether a box, prism or volume reaches into a box seen from above.
    fn has_shape_in(&self, bounds: [DVec2; 2]) -> bool {
        self.prisms.iter().any(|(_, prism)| prism.touches(bounds))
            || self.volumes_within(bounds).next().is_some()
    }

    /// Whether any face that could be stood on is part of an extent, or in the box around it.
    fn has_ground_in(&self, extent: &Extent) -> bool {
        if let Extent::Faces(runs) = extent {
            let level = self.collider.level();
            return runs
                .iter()
                .cloned()
                .flatten()
                .any(|it| self.is_ground(&Face(level.triangle(it))));
        }
        extent.boxes().into_iter().any(|bounds| {
            let Bounds { min, max } = bounds.grown(DVec3::splat(2.0 * COINCIDENT_M));
            let clipped = |ring: Vec<DVec3>, axis: usize| {
                let mut rest = Vec::new();
                convex::clip(
                    &ring,
                    |at| at[axis],
                    [min[axis], max[axis]],
                    |[a, b], t| rest.push(a.lerp(b, t)),
                );
                rest
            };
            let is_inside = |face: &Face| !(0..3).fold(face.0.to_vec(), clipped).is_empty();
            let found = |face: Face| (self.is_ground(&face) && is_inside(&face)).then_some(());
            self.collider.find_map(&Region::new(min, max), found).is_some()
        })
    }
}
