//! Routes in a world whose chunks may not all be loaded.

use glam::DVec3;

use super::{Navigator, ends};
use crate::coarse::End;
use crate::world::CellPoint;
use crate::{NoPath, PartId, Path, Plan, World};

impl Navigator {
    /// Like [`Navigator::path`], in a world whose chunks may not all be loaded. The route is chosen on
    /// the file's coarse graph. Load what the plan [needs](Plan::needs), and ask again.
    ///
    /// An error is final: no chunk would give a route.
    pub fn plan(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<&Plan, NoPath> {
        self.begin(world);
        let ends = self.screen.ends(self.rules.on(world), from, to)?;
        let turning_point = self.choose_chunks(world, ends);
        let most_cost = self.rules.blocking_cost;
        match (ends, turning_point) {
            ([End::Stands(start), End::Stands(goal)], _) if self.plan.needs().is_empty() => {
                let screened =
                    self.screen.ask_zones(self.rules.on(world), [start, goal], usize::MAX);
                match screened.and_then(|()| self.route(world, [start, goal], most_cost)) {
                    Ok(()) => self.plan.is_whole = true,
                    Err(NoPath::NotLoaded) => {}
                    Err(reason) => return Err(reason),
                }
                let to_beat = self.plan.path().map_or(ends::most_cost(&self.rules), Path::cost);
                let beside =
                    world.missing_beside_parts().chain(self.screen.missing.iter().copied());
                self.plan.want(beside.chain(self.router.missed(to_beat)));
            }
            // If a blocker is in the way of the beginning, the whole route will show the way round.
            ([End::Stands(start), _], Some(last))
                if self
                    .screen
                    .ask_zones(self.rules.on(world), [start, last], usize::MAX)
                    .is_ok() =>
            {
                _ = self.route(world, [start, last], most_cost);
            }
            _ => {}
        }
        Ok(&self.plan)
    }

    /// Lists the missing chunks of the coarse route, and returns the last point before them.
    fn choose_chunks(&mut self, world: &World, ends: [End; 2]) -> Option<CellPoint> {
        let index = world.catalog()?.index();
        let legs = self.coarse.route(world, self.rules.links(PartId::FIRST).have, ends);
        let is_missing = |&chunk: &u32| world.chunk_part(chunk).is_none();
        let on_the_way = legs.iter().map(|leg| index.chunk_of(leg.plot));
        let all = ends[0].chunks(world).chain(on_the_way.clone()).chain(ends[1].chunks(world));
        self.plan.want(all.filter(is_missing));
        let loaded = on_the_way.take_while(|chunk| !is_missing(chunk)).count();
        let next = legs.get(loaded).or(legs.last()).filter(|_| !self.plan.needs().is_empty())?;
        world.nearest_in_plot(legs[..loaded].last()?.plot, next.ends[0])
    }
}
