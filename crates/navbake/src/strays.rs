//! Removes the stray islands, the small and the buried ones, unless something needs them.

use navbake_links::LinkRules;
use navbake_model::internal::{MeshStances, TakeOff};
use navbake_model::{AreaType, DVec3, Layer, Link, LinkKind, Locator, NavMesh, Removal};
use navbake_prune::internal::Sizes;

/// What decides which of a layer's islands are stray.
pub(crate) struct Strays<'a> {
    /// For each polygon, whether it seems to lie inside a solid. It may be empty.
    pub is_buried: &'a [bool],
    pub min_area_m2: f64,
    /// Places in bake space whose ground stays.
    pub anchors: &'a [DVec3],
    pub rules: LinkRules,
    pub area_types: Vec<AreaType>,
}

impl Strays<'_> {
    /// The mesh without any island that might go.
    pub fn plain_ground(&self, layer: &Layer) -> NavMesh {
        let is_small = navbake_prune::internal::small_polygons(layer, self.min_area_m2);
        layer.mesh.subset(|polygon| !is_small[polygon as usize] && !self.buries(polygon))
    }

    pub fn remove(&self, layer: &mut Layer, sizes: Sizes) {
        let fates = self.fates(layer, &[]);
        if fates.iter().any(Option::is_some) {
            navbake_prune::internal::remove_islands(layer, sizes, |polygon| {
                fates[polygon as usize]
            });
        }
    }

    /// For each polygon, why it goes; `None` if it stays. The islands of the `given` polygons stay.
    pub fn fates(&self, layer: &Layer, given: &[u32]) -> Vec<Option<Removal>> {
        let is_small = navbake_prune::internal::small_polygons(layer, self.min_area_m2);
        if !is_small.contains(&true) && !self.is_buried.contains(&true) {
            return vec![None; is_small.len()];
        }
        let floors = layer.mesh.ignoring_stances();
        let [mut is_open, mut stays] = [(); 2].map(|()| vec![false; floors.island_count()]);
        for polygon in floors.polygons() {
            let island = floors.island(polygon) as usize;
            (is_open[island], stays[island]) = (!self.buries(polygon), !is_small[polygon as usize]);
        }
        for &polygon in self.anchored_polygons(layer).iter().chain(given) {
            let island = floors.island(polygon) as usize;
            (is_open[island], stays[island]) = (true, true);
        }
        open_along_links(&layer.links, &floors, &mut is_open);
        stays.iter_mut().zip(&is_open).for_each(|(stays, is_open)| *stays &= is_open);
        navbake_links::internal::keep_stepping_stones(
            layer,
            &floors,
            self.rules,
            &self.area_types,
            &mut stays,
        );
        let fate = |polygon| match floors.island(polygon) as usize {
            island if stays[island] => None,
            island if is_open[island] => Some(Removal::Small),
            _ => Some(Removal::Buried),
        };
        floors.polygons().map(fate).collect()
    }

    fn buries(&self, polygon: u32) -> bool {
        self.is_buried.get(polygon as usize) == Some(&true)
    }

    /// Those under an anchor, at the ends of an authored link, a ladder, a lift or a trigger's own
    /// flight, or by a trigger.
    fn anchored_polygons(&self, layer: &Layer) -> Vec<u32> {
        let mut polygons = Vec::new();
        if !self.anchors.is_empty() {
            let locator = Locator::new(&layer.mesh);
            let placed = self.anchors.iter().filter_map(|&at| locator.place(at, &layer.agent));
            polygons.extend(placed.map(|point| point.polygon));
        }
        for link in &layer.links {
            let is_unsteered = link.legs.iter().all(|leg| leg.steering_mm_s2 == [0; 2])
                && link.abilities().all(|kind| kind != LinkKind::DoubleJump);
            if matches!(link.kind, LinkKind::Authored(_) | LinkKind::Ladder | LinkKind::Lift)
                || (link.take_off() == TakeOff::Pad && is_unsteered)
            {
                polygons.extend([link.from, link.to]);
            } else if link.take_off() == TakeOff::Pad {
                polygons.push(link.from);
            } else if !link.via.is_empty() && is_unsteered {
                polygons.push(link.to);
            }
        }
        polygons
    }
}

/// Opens every island that links lead to from an open one.
fn open_along_links(links: &[Link], floors: &NavMesh, is_open: &mut [bool]) {
    let mut exits = vec![Vec::new(); is_open.len()];
    for [from, to] in
        links.iter().map(|link| [link.from, link.to].map(|end| floors.island(end) as usize))
    {
        exits[from].extend((!is_open[to]).then_some(to));
    }
    let mut pending: Vec<usize> = (0..is_open.len()).filter(|&island| is_open[island]).collect();
    while let Some(island) = pending.pop() {
        is_open[island] = true;
        pending.append(&mut exits[island]);
    }
}
