//! Parts a level into sectors. Sectors and the squares of chunks are named by row and column.

use std::collections::BTreeSet;

use glam::{DVec2, DVec3, IVec2, Vec2Swizzles, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_level::internal::Survey;
use navbake_links::{Trigger, influence_m};
use navbake_voxel::internal::district_tiles;
use navbake_voxel::{Body, Sampling, TILE_CELLS};

use crate::triggers::Triggers;
use crate::window::Window;
use crate::{BakeError, Progress, Settings, probes};

/// A level whose box has more sectors than this is more likely in the wrong units than 250 km wide. It is
/// left to the ordinary bake, which copes with empty space, and says what is wrong with the rest.
const MOST_SECTORS: f64 = 65_536.0;

#[derive(Debug)]
pub(super) struct Plan {
    pub chunk_m: f64,
    /// Those that hold anything, row by row.
    pub sectors: Vec<[i32; 2]>,
    /// The box around all triangles.
    pub bounds: Bounds,
    /// In metres, for the agent that needs most: the width of a district of tiles, how far beyond a tile the level decides
    /// its mesh, and how far beyond a sector the mesh decides its links.
    pub tile_m: f64,
    pub apron_m: f64,
    pub influence_m: f64,
    /// The first square of the first sector, the squares along a sector's sides, and the last sector.
    origin: IVec2,
    squares: IVec2,
    last: IVec2,
}

impl Plan {
    /// None unless it takes several sectors.
    pub fn new(
        survey: &Survey,
        settings: &Settings,
        [chunk_m, sector_m]: [f64; 2],
    ) -> Result<Option<Self>, BakeError> {
        let bounds = survey.boxes().fold(Bounds::EMPTY, Bounds::union);
        let limit = survey.furniture().bounds_limit().map_or(bounds, Bounds::of);
        let within = survey.boxes().filter(|it| it.touches(limit)).map(|it| it.overlap(limit));
        let boxes: Vec<Bounds> = within.collect();
        let Bounds { min, max } = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let counts = ((max - min).zx() / sector_m.max(chunk_m)).ceil().max(DVec2::ONE);
        let [low, high] = [min, max].map(|corner| (corner.zx() / chunk_m).floor());
        let is_in_range = low.abs().max(high.abs()).max_element() < f64::from(i32::MAX / 4);
        if !is_in_range || !(2.0..=MOST_SECTORS).contains(&counts.element_product()) {
            return Ok(None);
        }
        let mut plan = Self {
            chunk_m,
            sectors: Vec::new(),
            bounds,
            tile_m: 0.0,
            apron_m: 0.0,
            influence_m: 0.0,
            origin: low.as_ivec2(),
            // The last sector takes what is left over, which is a square at most.
            squares: ((high - low) / counts).ceil().max(DVec2::ONE).as_ivec2(),
            last: counts.as_ivec2() - 1,
        };
        plan.measure_margins(settings)?;
        let marks = marked_places(survey, settings).into_iter().map(|it| Bounds::of([it]));
        plan.sectors = plan.sectors_under(boxes.into_iter().chain(marks));
        Ok(Some(plan))
    }

    /// The sector that holds the square of a chunk. The outer sectors have no end.
    pub fn sector_of(&self, square: [i32; 2]) -> [i32; 2] {
        let offset = IVec2::from(square).saturating_sub(self.origin);
        offset.div_euclid(self.squares).clamp(IVec2::ZERO, self.last).to_array()
    }

    /// A sector along X and Z, in metres.
    pub fn square(&self, sector: [i32; 2]) -> Window {
        let sector = IVec2::from(sector);
        let edge_m =
            |sector: IVec2| (self.origin + sector * self.squares).as_dvec2() * self.chunk_m;
        let low = DVec2::select(sector.cmpeq(IVec2::ZERO), DVec2::NEG_INFINITY, edge_m(sector));
        let high = DVec2::select(sector.cmpeq(self.last), DVec2::INFINITY, edge_m(sector + 1));
        [low.yx(), high.yx()]
    }

    fn measure_margins(&mut self, settings: &Settings) -> Result<(), BakeError> {
        for agent in &settings.agents {
            let sampling = Sampling::new(&settings.grid, agent);
            let [tile_m, apron_m] =
                [TILE_CELLS * district_tiles(&sampling), Body::new(agent, &sampling)?.apron() + 1]
                    .map(|cells| f64::from(cells) * sampling.cell_m());
            // The search rounds the level's height up to a power of two.
            let mut bounded = agent.clone();
            bounded.max_drop =
                agent.max_drop.min(2.0 * (self.bounds.max - self.bounds.min).y + 2.0);
            let reach_m = if settings.with_links { influence_m(&bounded) } else { 0.0 };
            self.tile_m = self.tile_m.max(tile_m);
            self.apron_m = self.apron_m.max(apron_m);
            self.influence_m = self.influence_m.max(reach_m);
        }
        Ok(())
    }

    fn sectors_under(&self, boxes: impl Iterator<Item = Bounds>) -> Vec<[i32; 2]> {
        let mut sectors = BTreeSet::new();
        // A tile belongs to the square of its middle, and so may reach into the next. So may a block.
        let margin = DVec3::splat(self.tile_m.max(self.influence_m));
        for Bounds { min, max } in boxes.map(|it| it.grown(margin)) {
            let [low, high] = [min, max].map(|corner| {
                self.sector_of((corner.zx() / self.chunk_m).floor().as_ivec2().into())
            });
            sectors.extend(
                (low[0]..=high[0]).flat_map(|row| (low[1]..=high[1]).map(move |it| [row, it])),
            );
        }
        sectors.into_iter().collect()
    }
}

/// Where a sector must answer for something even if it has no ground: at each probe, marker, trigger and
/// authored link.
fn marked_places(survey: &Survey, settings: &Settings) -> Vec<DVec3> {
    let (furniture, starts) =
        (survey.furniture(), settings.authored_links.iter().map(|it| it.from));
    let given =
        settings.prune.probes.iter().copied().chain(starts).map(|it| settings.frame().to_bake(it));
    let markers =
        probes::markers(furniture, settings).0.into_iter().map(|it| it.low.midpoint(it.high));
    let triggers = Triggers::find(furniture, settings, Progress::silent());
    given.chain(markers).chain(triggers.all.iter().map(Trigger::centre)).collect()
}
