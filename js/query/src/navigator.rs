//! The queries that depend on what an agent may do. Those that find a path leave it in `out`, and return whether
//! there is one.

use std::cell::RefCell;
use std::rc::Rc;

use navbake_query::{CostField, DVec3, Location, Navigator, NoPath, PathSearch, Profile, World};
use wasm_bindgen::prelude::*;

use crate::path::RawPath;
use crate::world::RawWorld;
use crate::{first, flat, points};

#[wasm_bindgen]
#[derive(Default)]
pub struct RawProfile(Profile);

#[wasm_bindgen]
impl RawProfile {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn abilities(self, names: Vec<String>) -> Self {
        Self(self.0.abilities(names))
    }

    pub fn traverse_types(self, names: Vec<String>) -> Self {
        Self(self.0.traverse_types(names))
    }

    pub fn area_cost(self, area: &str, fixed: f64, factor: f64) -> Self {
        Self(self.0.area_cost(area, fixed, factor))
    }

    pub fn link_cost(self, kind: &str, fixed: f64, factor: f64) -> Self {
        Self(self.0.link_cost(kind, fixed, factor))
    }

    pub fn crossing_cost(self, from: &str, to: &str, cost: f64) -> Self {
        Self(self.0.crossing_cost(from, to, cost))
    }

    pub fn blocking_cost(self, cost: f64) -> Self {
        Self(self.0.blocking_cost(cost))
    }

    pub fn wall_distance(self, distance_m: f64) -> Self {
        Self(self.0.wall_distance(distance_m))
    }

    pub fn exact(self) -> Self {
        Self(self.0.exact())
    }
}

#[wasm_bindgen]
pub struct RawField(CostField);

#[wasm_bindgen]
pub struct RawSearch(PathSearch);

#[wasm_bindgen]
impl RawSearch {
    #[wasm_bindgen(constructor)]
    pub fn new(ends: &[f64], may_be_partial: bool) -> Self {
        let (mut search, [start, goal]) = (PathSearch::new(), first(ends));
        if may_be_partial {
            search.start_partial(start, goal)
        } else {
            search.start(start, goal)
        }
        Self(search)
    }
}

#[wasm_bindgen]
pub struct RawNavigator {
    pub(crate) navigator: Navigator,
    pub(crate) world: Rc<RefCell<World>>,
}

#[wasm_bindgen]
impl RawNavigator {
    #[wasm_bindgen(constructor)]
    pub fn new(world: &RawWorld, profile: RawProfile) -> Result<Self, JsError> {
        Ok(Self {
            navigator: Navigator::new(&world.shared.borrow(), profile.0)?,
            world: world.shared.clone(),
        })
    }

    pub fn path(&mut self, ends: &[f64], may_be_partial: bool, out: &mut RawPath) -> bool {
        let find = if may_be_partial { Navigator::partial_path } else { Navigator::path };
        let [start, goal] = first(ends);
        out.take(find(&mut self.navigator, &self.world.borrow(), start, goal))
    }

    /// Returns the index of the goal.
    pub fn nearest_goal(
        &mut self,
        start: &[f64],
        goals: &[f64],
        out: &mut RawPath,
    ) -> Option<usize> {
        let found = self.navigator.nearest_goal(
            &self.world.borrow(),
            first::<1>(start)[0],
            &Vec::from_iter(points(goals)),
        );
        let index = found.as_ref().ok().map(|it| it.0);
        out.take(found.map(|it| it.1));
        index
    }

    pub fn mend(&mut self, ends: &[f64], out: &mut RawPath) -> bool {
        let [start, goal] = first(ends);
        let mended = self.navigator.mend(&self.world.borrow(), &out.path, start, goal);
        out.take(mended)
    }

    pub fn is_open(&mut self, path: &RawPath, point: usize) -> bool {
        self.navigator.is_open(&self.world.borrow(), &path.path, point)
    }

    /// Returns nothing until the search has ended.
    pub fn advance(
        &mut self,
        search: &mut RawSearch,
        budget: f64,
        out: &mut RawPath,
    ) -> Option<bool> {
        self.navigator
            .advance(&self.world.borrow(), &mut search.0, budget as usize)
            .map(|it| out.take(it))
    }

    /// The chunks that a route needs. If there are none, `out` has its path or the reason why there is none.
    pub fn plan(&mut self, ends: &[f64], out: &mut RawPath) -> Vec<u32> {
        let [start, goal] = first(ends);
        let plan = self.navigator.plan(&self.world.borrow(), start, goal);
        let needs = plan.as_ref().map(|it| it.needs().to_vec()).unwrap_or_default();
        out.take(plan.and_then(|it| it.path().filter(|_| it.is_whole()).ok_or(NoPath::NotLoaded)));
        needs
    }

    pub fn reachable(&mut self, ends: &[f64]) -> bool {
        let [start, goal] = first(ends);
        self.navigator.reachable(&self.world.borrow(), start, goal)
    }

    pub fn slide(&mut self, ends: &[f64]) -> Vec<f64> {
        flat(self.around(ends, |it, world, at, to| Some(it.slide(world, at, to)?.position)))
    }

    /// Its end, and then the normal of any wall that stopped it.
    pub fn raycast(&mut self, ends: &[f64]) -> Vec<f64> {
        let ray = self.around(ends, Navigator::raycast);
        flat(ray.into_iter().flat_map(|it| [it.end.position].into_iter().chain(it.wall_normal)))
    }

    pub fn walls(&mut self, point: &[f64], radius_m: f64) -> Vec<f64> {
        let walls = self.around(point, |it, world, at, _| {
            Some(flat(it.walls(world, at, radius_m).as_flattened().iter().copied()))
        });
        walls.unwrap_or_default()
    }

    /// Its point, its normal, and its distance three times over.
    pub fn nearest_wall(&mut self, point: &[f64], radius_m: f64) -> Vec<f64> {
        let wall = self.around(point, |it, world, at, _| it.nearest_wall(world, at, radius_m));
        flat(wall.into_iter().flat_map(|it| [it.point, it.normal, DVec3::splat(it.distance)]))
    }

    pub fn random_point(&mut self, centre: &[f64], radius_m: f64, seed: f64) -> Vec<f64> {
        flat(self.around(centre, |it, world, at, _| {
            Some(it.random_point(world, at, radius_m, seed.to_bits())?.position)
        }))
    }

    pub fn field(
        &mut self,
        centre: &[f64],
        most_cost: f64,
        is_inward: bool,
    ) -> Result<RawField, JsError> {
        let (mut field, fill) =
            (CostField::new(), if is_inward { Navigator::costs_to } else { Navigator::costs_from });
        fill(
            &mut self.navigator,
            &self.world.borrow(),
            first::<1>(centre)[0],
            most_cost,
            &mut field,
        )?;
        Ok(RawField(field))
    }

    pub fn cost_in(&mut self, field: &RawField, point: &[f64]) -> Option<f64> {
        self.around(point, |_, world, at, _| field.0.cost(world, at))
    }

    pub fn path_in(&mut self, field: &RawField, point: &[f64], out: &mut RawPath) -> bool {
        self.around(point, |it, world, at, _| Some(out.take(Ok(it.path_in(world, &field.0, at)?))))
            .is_some()
    }

    /// Each place, and then its cost three times over.
    pub fn places_in(&self, field: &RawField) -> Vec<f64> {
        flat(
            field
                .0
                .places(&self.world.borrow())
                .flat_map(|(at, cost)| [at.position, DVec3::splat(cost)]),
        )
    }

    pub fn is_current(&self, field: &RawField) -> bool {
        field.0.is_current(&self.world.borrow())
    }

    pub fn effort(&self) -> usize {
        self.navigator.effort()
    }
}

impl RawNavigator {
    /// A query that begins on the mesh at the first of some points, and is also given the second.
    fn around<T>(
        &mut self,
        points: &[f64],
        query: impl FnOnce(&mut Navigator, &World, &Location, DVec3) -> Option<T>,
    ) -> Option<T> {
        let (world, [place, second]) = (self.world.borrow(), first(points));
        query(&mut self.navigator, &world, &world.locate(place)?, second)
    }
}
