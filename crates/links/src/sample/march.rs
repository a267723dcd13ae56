//! The march: where along a track the feet can get to, column by column.
//!
//! Each column is one word, with a bit for each cell of height. The level's cuts close cells, and
//! the march spreads up and down through each column's open cells and on into the next column.
//!
//! Columns stand a radius apart, and each heeds the level within half a radius. So every wall closes
//! a column, and every shaft that the body fits leaves one open.

use glam::DVec2;
use navbake_geometry::Interval;

use crate::footing::lip_reach_m;
use crate::scene::Scene;
use crate::track::{Track, clipped};

type Column = u128;

/// The level is cut for so many columns at first, and for three times as many each time after. Many
/// marches end at a near wall, and a long one pays for few searches of the level's index. At 3, the
/// search takes 3% longer, and 30 is no quicker.
const FIRST_COLUMNS: usize = 10;

/// Half a radius from its axis, a capsule's round ends are this many radii short of its full height.
const ROUND_RADII: f64 = 0.15;

/// The highest thing that a flight must get over, or onto. Metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hurdle {
    /// How far it lies beyond the last ground that the flight can take off from.
    pub distance_m: f64,
    /// How far above that ground the feet must be there.
    pub rise_m: f64,
    /// The least that the flight's ends can be apart, from ledge to ledge.
    pub span_m: f64,
}

/// Its buffers are kept from one march to the next.
#[derive(Debug, Default)]
pub(crate) struct March {
    /// The cells that the feet get to. It ends before the first column that has none.
    reached: Vec<Column>,
    closed: Vec<Column>,
    /// The cuts of the faces that can be stood on, if the march is to keep them.
    ground: Option<Vec<[DVec2; 2]>>,
    cells: Cells,
    /// The height of the ground that it started from.
    ground_m: f64,
}

/// How places map to columns and cells.
#[derive(Clone, Copy, Debug, Default)]
struct Cells {
    stride_m: f64,
    columns_per_metre: f64,
    bottom_m: f64,
    cells_per_metre: f64,
}

/// Something that a march comes down onto.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floor {
    /// It is a little low.
    pub at: DVec2,
    /// Whether it is level enough to stand on.
    pub is_ground: bool,
}

/// The places of the floors that are ground, or of those that are not.
pub(crate) fn places(floors: &[Floor], is_ground: bool) -> Vec<DVec2> {
    floors.iter().filter(|floor| floor.is_ground == is_ground).map(|floor| floor.at).collect()
}

impl March {
    /// One that can tell which of its floors are ground.
    pub fn keeping_ground() -> Self {
        Self { ground: Some(Vec::new()), ..Self::default() }
    }

    /// Marches from X = 0 on the ground at `height_m`, for `length_m`, and down to `depth_m` lower.
    pub fn run(
        &mut self,
        scene: &Scene,
        track: &Track,
        height_m: f64,
        [length_m, depth_m]: [f64; 2],
    ) {
        let (agent, error_m) = (scene.agent, scene.footing.mesh_error_m());
        let heights = Self::heights(scene, height_m, depth_m);
        self.cells = Cells {
            stride_m: agent.radius,
            columns_per_metre: agent.radius.recip(),
            bottom_m: heights.low,
            cells_per_metre: f64::from(Column::BITS) / heights.width(),
        };
        self.ground_m = height_m;
        self.reached.clear();
        self.ground.iter_mut().for_each(Vec::clear);
        let (count, mut batch) = (self.cells.column(length_m) + 1, FIRST_COLUMNS);
        let mut reached = self.cells.touching(height_m, height_m + error_m);
        while self.reached.len() < count {
            self.close(scene, track, batch.min(count - self.reached.len()), heights);
            for &closed in &self.closed {
                reached = spread(reached, !closed);
                if reached == 0 {
                    return;
                }
                self.reached.push(reached);
            }
            batch *= 3;
        }
    }

    /// The heights that a march covers. The feet may leave from a kerb, and land on eaves that are
    /// lower than their roof's mesh.
    pub fn heights(scene: &Scene, height_m: f64, depth_m: f64) -> Interval {
        let slack_m = scene.agent.step_height + scene.footing.mesh_error_m();
        Interval::new(height_m - depth_m - slack_m, height_m + scene.highest_rise + slack_m)
    }

    /// How far it got, in metres.
    pub fn length_m(&self) -> f64 {
        (self.reached.len() as f64 - 0.5) * self.cells.stride_m
    }

    /// Whether the feet get to a place, or up to `above_m` over it.
    pub fn reaches(&self, place: DVec2, above_m: f64) -> bool {
        let cells = self.cells.touching(place.y, place.y + above_m);
        self.reached.get(self.cells.column(place.x)).is_some_and(|column| column & cells != 0)
    }

    /// Whether the feet get to a place, or to any height under it or up to `above_m` over it.
    pub fn reaches_under(&self, place: DVec2, above_m: f64) -> bool {
        let lowest_m = |&column: &Column| self.cells.lowest_m(column);
        self.reached.iter().map(lowest_m).all(|it| it <= place.y + above_m)
    }

    /// The least X at which the feet get onto the ground between two places.
    pub fn first_on(&self, [entry, exit]: [DVec2; 2], above_m: f64) -> Option<f64> {
        let cells = self.cells;
        let mut columns = cells.column(entry.x)..(cells.column(exit.x) + 1).min(self.reached.len());
        let slope = (exit.y - entry.y) / (exit.x - entry.x).max(f64::EPSILON);
        let first = columns.find(|&column| {
            let x_m = (column as f64 * cells.stride_m).max(entry.x).min(exit.x);
            let y_m = entry.y + slope * (x_m - entry.x);
            self.reached[column] & cells.touching(y_m, y_m + above_m) != 0
        })?;
        Some(entry.x.max((first as f64 - 0.5) * cells.stride_m))
    }

    /// The floors that lie outside some boxes, and are `wanted`.
    pub fn floors_outside(
        &mut self,
        boxes: impl Iterator<Item = [DVec2; 2]>,
        wanted: impl Fn(DVec2) -> bool,
    ) -> impl Iterator<Item = Floor> {
        // The buffer of closed cells is free once the march has ended.
        let (floors, cells) = (&mut self.closed, self.cells);
        floors.clear();
        floors.extend(self.reached.iter().map(|reached| reached & !(reached << 1) & !1));
        for [low, high] in boxes {
            let (outside, count) = (!cells.touching(low.y, high.y), floors.len());
            let columns = cells.column(low.x).min(count)..(cells.column(high.x) + 1).min(count);
            floors[columns].iter_mut().for_each(|column| *column &= outside);
        }
        let ground = self.ground.as_deref().unwrap_or_default();
        let floor = move |at: DVec2| {
            // A column heeds the level within half a stride, and a round foot sinks a little beside it.
            let near = Interval::new(at.x - cells.stride_m / 2.0, at.x + cells.stride_m / 2.0);
            let heights = Interval::new(
                at.y,
                at.y + ROUND_RADII * cells.stride_m + 2.0 / cells.cells_per_metre,
            );
            let is_under = |&cut: &[DVec2; 2]| {
                clipped(cut, near).is_some_and(|[p, q]| heights.contains(p.y.max(q.y)))
            };
            Floor { at, is_ground: ground.iter().any(is_under) }
        };
        let places = floors.iter().enumerate().flat_map(move |(column, &all)| {
            let rests = std::iter::successors(Some(all), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| DVec2::new(column as f64 * cells.stride_m, cells.lowest_m(rest)))
        });
        places.filter(move |&at| wanted(at)).map(floor)
    }

    /// What stands in the way of a flight to a place that the march got to. Each figure errs low.
    pub fn hurdle(&self, scene: &Scene, landing: DVec2) -> Hurdle {
        let (cells, agent) = (self.cells, scene.agent);
        let (last, lip) =
            (cells.column(landing.x).min(self.reached.len() - 1), cells.column(lip_reach_m(agent)));
        let step_m =
            agent.step_height + (ROUND_RADII * agent.radius) + cells.cells_per_metre.recip();
        // The ground goes on from a column to the next if that has a floor within a step, or a slope.
        let onward = |(_, height_m): (usize, f64), column: usize| {
            Some((column, self.floor_near(column, height_m, step_m.max(agent.radius))?))
        };
        let walk = |from: (usize, f64), columns: &mut dyn Iterator<Item = usize>| {
            let places =
                columns.scan(from, |at, column| onward(*at, column).inspect(|&next| *at = next));
            places.fold((from.0, Interval::new(from.1, from.1)), |(_, all), (column, height_m)| {
                (column, all.union(Interval::new(height_m, height_m)))
            })
        };
        let (ledge, near) = walk((0, self.ground_m), &mut (1..=lip.min(last)));
        let (sill, far) =
            walk((last, landing.y), &mut (last.saturating_sub(lip).max(ledge)..last).rev());
        let ground_m = near.high.min(self.ground_m + agent.step_height + agent.radius);
        let between =
            (ledge + 1..sill).map(|column| (column, cells.lowest_m(self.reached[column])));
        // A slope may begin anywhere within the sill's column.
        let slope_m = (far.width() - 2.0 * ROUND_RADII * agent.radius).clamp(0.0, agent.radius);
        let (column, height_m) =
            between.fold((sill, far.low - slope_m), |a, b| if b.1 > a.1 { b } else { a });
        let beyond_m = |column: usize| column.saturating_sub(ledge + 1) as f64 * cells.stride_m;
        let rise_m = height_m
            - ground_m
            - if ground_m > self.ground_m { step_m - agent.step_height } else { 0.0 };
        Hurdle { distance_m: beyond_m(column), rise_m, span_m: beyond_m(sill) }
    }

    /// The highest floor of a column that is within `reach_m` of a height. It errs low.
    fn floor_near(&self, column: usize, height_m: f64, reach_m: f64) -> Option<f64> {
        let reached = self.reached[column];
        let floors = reached
            & !(reached << 1)
            & !1
            & self.cells.touching(height_m - reach_m, height_m + reach_m);
        (floors != 0).then(|| self.cells.lowest_m(1 << floors.ilog2()))
    }

    /// Fills `closed` for the next `count` columns.
    fn close(&mut self, scene: &Scene, track: &Track, count: usize, heights: Interval) {
        let (first, cells, agent) = (self.reached.len(), self.cells, scene.agent);
        let edge_m = |column: usize| (column as f64 - 0.5) * cells.stride_m;
        let round_m = ROUND_RADII * agent.radius.min(agent.height / 2.0);
        let closes = |a_m: f64, b_m: f64| {
            let (low_m, high_m) = if a_m < b_m { (a_m, b_m) } else { (b_m, a_m) };
            cells.within(low_m - agent.height + round_m, high_m - round_m)
        };
        self.closed.clear();
        self.closed.resize(count, 0);
        let span = Interval::new(edge_m(first), edge_m(first + count));
        let heights = Interval::new(heights.low, heights.high + agent.height);
        track.for_each_cut(scene.collider, [span, heights], |face, [p, q]| {
            if let Some(ground) = &mut self.ground
                && q.x > p.x
                && scene.footing.is_walkable(face)
            {
                ground.push([p, q]);
            }
            let column = |x_m: f64| cells.column(x_m).min(first + count - 1).max(first);
            let (from, to) = (column(p.x), column(q.x));
            let columns = &mut self.closed[from - first..=to - first];
            if from == to || p.y == q.y {
                let closed = closes(p.y, q.y);
                return columns.iter_mut().for_each(|column| *column |= closed);
            }
            let (slope, mut entry_m) = ((q.y - p.y) / (q.x - p.x), p.y);
            for (column, next) in columns.iter_mut().zip(from + 1..) {
                let exit_m = if next > to { q.y } else { p.y + slope * (edge_m(next) - p.x) };
                *column |= closes(std::mem::replace(&mut entry_m, exit_m), exit_m);
            }
        });
    }
}

impl Cells {
    #[inline(always)]
    fn column(&self, x_m: f64) -> usize {
        (x_m * self.columns_per_metre + 0.5) as u32 as usize
    }

    /// The bottom of the lowest of some cells.
    #[inline(always)]
    fn lowest_m(&self, cells: Column) -> f64 {
        self.bottom_m + f64::from(cells.trailing_zeros()) / self.cells_per_metre
    }

    /// The cells that lie wholly between two heights.
    #[inline(always)]
    fn within(&self, low_m: f64, high_m: f64) -> Column {
        cells_from(self.cell(low_m) + 1.0) & !cells_from(self.cell(high_m))
    }

    /// The cells that hold any height between two.
    #[inline(always)]
    fn touching(&self, low_m: f64, high_m: f64) -> Column {
        cells_from(self.cell(low_m)) & !cells_from(self.cell(high_m) + 1.0)
    }

    #[inline(always)]
    fn cell(&self, height_m: f64) -> f64 {
        (height_m - self.bottom_m) * self.cells_per_metre
    }
}

/// The cell that holds a height, in cells, and all above it.
#[inline(always)]
fn cells_from(cell: f64) -> Column {
    // A table, since a shift of two words by any number takes a dozen instructions.
    static FROM: [Column; Column::BITS as usize + 1] = {
        let (mut table, mut cell) = ([0; _], 0);
        while cell < Column::BITS {
            table[cell as usize] = Column::MAX << cell;
            cell += 1;
        }
        table
    };
    FROM[usize::from(cell as u8).min(Column::BITS as usize)]
}

/// Each run of open cells that holds one of `seeds`, whole.
#[inline(always)]
fn spread(seeds: Column, mut open: Column) -> Column {
    let mut reached = 0;
    while open & seeds != 0 {
        // Adding its lowest cell to the lowest run carries through all of that run, and clears it.
        let others = open & open.wrapping_add(open & open.wrapping_neg());
        let run = open ^ others;
        reached |= if run & seeds == 0 { 0 } else { run };
        open = others;
    }
    reached
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn a_march_fills_the_runs_that_it_is_in_and_no_others() {
        assert_eq!(spread(0b0100_0101_0100, 0b1110_1111_1011), 0b1110_1111_1000);
        assert_eq!(spread(1 << 127, !1), !1);
    }
}
