//! A world, which its navigators and crowds share.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use navbake_query::{Blocker, BlockerId, LinkId, Map, NewLink, PartId, Placement, World};
use wasm_bindgen::prelude::*;

use crate::{first, flat, points};

#[wasm_bindgen]
pub struct RawWorld {
    pub(crate) shared: Rc<RefCell<World>>,
    map: Map,
}

/// A name, with the world that gave it. Each world counts its blockers, links and parts from the start, so the name
/// alone would stand for something else in another world.
struct Owned<T>(Weak<RefCell<World>>, T);

/// Names a blocker of a world.
#[wasm_bindgen(js_name = BlockerId)]
pub struct JsBlockerId(Owned<BlockerId>);

/// Names a link of a world.
#[wasm_bindgen(js_name = LinkId)]
pub struct JsLinkId(Owned<LinkId>);

/// Names a map that has been added to a world.
#[wasm_bindgen(js_name = PartId)]
pub struct JsPartId(Owned<PartId>);

#[wasm_bindgen]
impl RawWorld {
    /// From a whole file, or with `is_head` from the part of one that comes before its chunks.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8], agent: Option<String>, is_head: bool) -> Result<Self, JsError> {
        let read = if is_head { Map::from_head } else { Map::from_bytes };
        let map = read(bytes, agent.as_deref())?;
        Ok(Self { shared: Rc::new(RefCell::new(World::new(&map))), map })
    }

    pub fn head_size(opening: &[u8]) -> Result<f64, JsError> {
        Ok(Map::head_bytes(opening)? as f64)
    }

    pub fn locate(&self, point: &[f64]) -> Vec<f64> {
        flat(self.shared.borrow().locate(first::<1>(point)[0]).map(|it| it.position))
    }

    pub fn nearest(&self, point: &[f64]) -> Vec<f64> {
        flat(self.shared.borrow().nearest(first::<1>(point)[0]).map(|it| it.position))
    }

    pub fn ground_height(&self, point: &[f64]) -> Option<f64> {
        self.shared.borrow().ground_height(first::<1>(point)[0])
    }

    pub fn island(&self, point: &[f64]) -> Option<u32> {
        self.shared.borrow().island(first::<1>(point)[0]).map(|it| it.index)
    }

    /// Each number is a seed of its own, whole or not.
    pub fn random_point(&self, seed: f64) -> Vec<f64> {
        flat(self.shared.borrow().random_point(seed.to_bits()).map(|it| it.position))
    }

    pub fn triangles(&self) -> Vec<f64> {
        flat(self.shared.borrow().triangles().flat_map(|it| it.corners))
    }

    pub fn arc_kinds(&self) -> Vec<String> {
        self.shared.borrow().arcs().map(|(link, _)| link.kind.to_owned()).collect()
    }

    /// For each link, how many numbers follow, and then its points.
    pub fn arc_points(&self) -> Vec<f64> {
        self.shared
            .borrow()
            .arcs()
            .flat_map(|(_, arc)| [3.0 * arc.len() as f64].into_iter().chain(flat(arc)))
            .collect()
    }

    pub fn doors(&self) -> Vec<String> {
        self.shared.borrow().doors().map(str::to_owned).collect()
    }

    pub fn set_door(&self, name: &str, is_closed: bool) -> Result<(), JsError> {
        let mut world = self.shared.borrow_mut();
        Ok(if is_closed { world.close_door(name) } else { world.open_door(name) }?)
    }

    /// Here and below, `cost` is empty or else a fixed cost and a factor.
    pub fn add_box(&self, corners: &[f64], cost: &[f64]) -> Result<JsBlockerId, JsError> {
        let [corner, opposite] = first(corners);
        self.block(Blocker::cuboid(corner, opposite), cost)
    }

    pub fn add_cylinder(
        &self,
        base: &[f64],
        radius: f64,
        height: f64,
        cost: &[f64],
    ) -> Result<JsBlockerId, JsError> {
        self.block(Blocker::cylinder(first::<1>(base)[0], radius, height), cost)
    }

    pub fn add_hull(&self, corners: &[f64], cost: &[f64]) -> Result<JsBlockerId, JsError> {
        self.block(Blocker::hull(points(corners)), cost)
    }

    pub fn remove_blocker(&self, blocker: &JsBlockerId) -> Result<bool, JsError> {
        Ok(self.shared.borrow_mut().remove_blocker(self.own(&blocker.0)?))
    }

    pub fn add_link(
        &self,
        kind: &str,
        ends: &[f64],
        seconds: Option<f64>,
    ) -> Result<JsLinkId, JsError> {
        let [start, end] = first(ends);
        let link = seconds.into_iter().fold(NewLink::new(kind, start, end), NewLink::lasting);
        Ok(JsLinkId(self.owned(self.shared.borrow_mut().add_link(&link)?)))
    }

    pub fn remove_link(&self, link: &JsLinkId) -> Result<bool, JsError> {
        Ok(self.shared.borrow_mut().remove_link(self.own(&link.0)?))
    }

    pub fn switch_link(&self, link: &JsLinkId, is_on: bool) -> Result<(), JsError> {
        Ok(self.shared.borrow_mut().switch_link(self.own(&link.0)?, is_on)?)
    }

    pub fn links_near(&self, point: &[f64], radius_m: f64, kind: Option<String>) -> Vec<JsLinkId> {
        let world = self.shared.borrow();
        let near = world.links_near(first::<1>(point)[0], radius_m);
        near.filter(|it| kind.as_ref().is_none_or(|kind| kind == it.kind))
            .map(|it| JsLinkId(self.owned(it.id)))
            .collect()
    }

    /// Places the map that another world was made from.
    pub fn add_part(&self, other: &Self, position: &[f64], yaw: f64) -> Result<JsPartId, JsError> {
        let placement = Placement::new(first::<1>(position)[0], yaw);
        Ok(JsPartId(self.owned(self.shared.borrow_mut().add_part(&other.map, placement)?)))
    }

    pub fn move_part(&self, part: &JsPartId, position: &[f64], yaw: f64) -> Result<(), JsError> {
        Ok(self
            .shared
            .borrow_mut()
            .move_part(self.own(&part.0)?, Placement::new(first::<1>(position)[0], yaw))?)
    }

    pub fn remove_part(&self, part: &JsPartId) -> Result<bool, JsError> {
        Ok(self.shared.borrow_mut().remove_part(self.own(&part.0)?))
    }

    pub fn chunk_bytes(&self, number: u32) -> Result<Vec<f64>, JsError> {
        let range = self.map.chunk_bytes(number)?;
        Ok(vec![range.start as f64, range.end as f64])
    }

    pub fn load_chunk(&self, number: u32, bytes: &[u8]) -> Result<(), JsError> {
        Ok(self.shared.borrow_mut().load_chunk(&self.map.decode_chunk(number, bytes)?).map(drop)?)
    }

    pub fn drop_chunk(&self, number: u32) -> bool {
        self.shared.borrow_mut().drop_chunk(number)
    }

    pub fn chunks_near(&self, point: &[f64], radius_m: f64) -> Vec<u32> {
        self.shared.borrow().chunks_near(first::<1>(point)[0], radius_m).collect()
    }

    fn block(&self, blocker: Blocker, cost: &[f64]) -> Result<JsBlockerId, JsError> {
        let priced =
            if let &[fixed, factor] = cost { blocker.costing(fixed, factor) } else { blocker };
        Ok(JsBlockerId(self.owned(self.shared.borrow_mut().add_blocker(priced)?)))
    }
}

impl RawWorld {
    fn owned<T>(&self, id: T) -> Owned<T> {
        Owned(Rc::downgrade(&self.shared), id)
    }

    fn own<T: Copy>(&self, Owned(world, id): &Owned<T>) -> Result<T, JsError> {
        let is_own = world.as_ptr() == Rc::as_ptr(&self.shared);
        is_own.then_some(*id).ok_or_else(|| JsError::new("the id is of another world"))
    }
}
