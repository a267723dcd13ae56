//! The summaries of a layer's chunks, and its coarse graph.

use navbake_model::internal::chunks::{ChunkIndex, ChunkSummary, Course, Leap, Way};
use navbake_model::{IVec3, Needs};

use crate::error::Fault;
use crate::packing::{Field, Reader, Writer};

/// X, Y and Z of a chunk's lowest corner, less those of the chunk before.
const LOW: Field = Field(0);
/// X, Y and Z of its highest corner, less those of its lowest.
const EXTENT: Field = Field(3);
const POLYGONS: Field = Field(6);
const LINKS: Field = Field(7);
const PLOTS: Field = Field(8);
/// 0 for the first plot of an island, and otherwise how many islands ago that began.
const ISLAND: Field = Field(9);
const WAYS: Field = Field(10);
/// The number of the plot that a way leads to, less its own plot's.
const TO_WITHIN: Field = Field(11);
/// [`WITHIN`], [`ACROSS`] or [`LEAP`].
const COURSE: Field = Field(12);
const NEEDS: Field = Field(13);
/// X and Z, less those of the last way that had them, or less those of the chunk's lowest corner.
const START: Field = Field(14);
/// X and Z, from the start to the end.
const SPAN: Field = Field(16);
const COST: Field = Field(18);
/// For any other way: the number of the plot that it leads to, less that of the last such way of its chunk,
/// or less that of the chunk's first plot.
const TO_BEYOND: Field = Field(19);

const WITHIN: u32 = 0;
const ACROSS: u32 = 1;
const LEAP: u32 = 2;

const TOO_MANY: Fault = Fault::Broken("it counts more than a layer can hold");

pub(crate) fn pack(index: &ChunkIndex) -> Vec<u8> {
    let (mut out, mut last_low, mut island_count) = (Writer::default(), IVec3::ZERO, 0);
    for ChunkSummary { bounds: [low, high], polygons, links, plots } in &index.chunks {
        out.put_row(LOW, low.wrapping_sub(last_low).to_array());
        out.put_row(EXTENT, high.wrapping_sub(*low).to_array());
        out.put(POLYGONS, *polygons);
        out.put(LINKS, *links);
        out.put(PLOTS, plots.len() as u32);
        let mut last = LastWay { to: plots.start, start: [low.x, low.z] };
        for plot in plots.clone() {
            let island = index.islands[plot as usize];
            out.put(ISLAND, island_count - island);
            island_count = island_count.max(island + 1);
            put_ways(&mut out, plot, index.ways_from(plot), &mut last);
        }
        last_low = *low;
    }
    out.finish()
}

fn put_ways(out: &mut Writer, plot: u32, ways: &[Way], last: &mut LastWay) {
    out.put(WAYS, ways.len() as u32);
    for &Way { to, needs, course } in ways {
        out.put(NEEDS, needs.wide_bits());
        match course {
            Course::Within => {
                out.put(COURSE, WITHIN);
                out.put_signed(TO_WITHIN, to.wrapping_sub(plot) as i32);
            }
            Course::Across(start) => {
                out.put(COURSE, ACROSS);
                last.put(out, to, start.to_array());
            }
            Course::Leap(Leap { ends: [start, end], cost_m }) => {
                out.put(COURSE, LEAP);
                last.put(out, to, start.to_array());
                out.put_row(SPAN, end.wrapping_sub(start).to_array());
                out.put(COST, cost_m);
            }
        }
    }
}

/// The last way of a chunk that had a start, from which the next one differs little.
struct LastWay {
    to: u32,
    start: [i32; 2],
}

impl LastWay {
    fn put(&mut self, out: &mut Writer, to: u32, start: [i32; 2]) {
        out.put_signed(TO_BEYOND, to.wrapping_sub(self.to) as i32);
        out.put_row(START, [0, 1].map(|k| start[k].wrapping_sub(self.start[k])));
        *self = Self { to, start };
    }

    fn get(&mut self, input: &mut Reader) -> Result<(), Fault> {
        self.to = self.to.wrapping_add_signed(input.get_signed(TO_BEYOND)?);
        self.start = moved(self.start, input.get_row(START)?);
        Ok(())
    }
}

fn moved([x, z]: [i32; 2], [dx, dz]: [i32; 2]) -> [i32; 2] {
    [x.wrapping_add(dx), z.wrapping_add(dz)]
}

/// Fills in an index that has so many chunks.
pub(crate) fn unpack(stream: &[u8], chunks: usize, index: &mut ChunkIndex) -> Result<(), Fault> {
    let (mut input, mut low, mut island_count) = (Reader::new(stream)?, IVec3::ZERO, 0_u32);
    let mut polygon_count = 0_u32;
    for _ in 0..chunks {
        low = low.wrapping_add(input.get_row(LOW)?.into());
        let bounds = [low, low.wrapping_add(input.get_row(EXTENT)?.into())];
        let (polygons, links) = (input.get(POLYGONS)?, input.get(LINKS)?);
        polygon_count = polygon_count.checked_add(polygons).ok_or(TOO_MANY)?;
        let first = index.islands.len() as u32;
        let plots = first..first.checked_add(input.get(PLOTS)?).ok_or(TOO_MANY)?;
        let mut last = LastWay { to: plots.start, start: [low.x, low.z] };
        for plot in plots.clone() {
            let island = island_count.checked_sub(input.get(ISLAND)?);
            let island = island.ok_or(Fault::Broken("it names an island that does not exist"))?;
            index.islands.push(island);
            island_count = island_count.max(island + 1);
            for _ in 0..input.get(WAYS)? {
                index.ways.push(get_way(&mut input, plot, &mut last)?);
            }
            index.way_ends.push(index.ways.len() as u32);
        }
        index.chunks.push(ChunkSummary { bounds, polygons, links, plots });
    }
    if index.ways.iter().any(|way| way.to as usize >= index.islands.len()) {
        return Err(Fault::Broken("a way leads to a plot that does not exist"));
    }
    index.ways.shrink_to_fit();
    input.finish()
}

fn get_way(input: &mut Reader, plot: u32, last: &mut LastWay) -> Result<Way, Fault> {
    let needs = Needs::from_wide_bits(input.get(NEEDS)?);
    let course = match input.get(COURSE)? {
        WITHIN => {
            let to = plot.wrapping_add_signed(input.get_signed(TO_WITHIN)?);
            return Ok(Way { to, needs, course: Course::Within });
        }
        ACROSS => {
            last.get(input)?;
            Course::Across(last.start.into())
        }
        LEAP => {
            last.get(input)?;
            let ends = [last.start, moved(last.start, input.get_row(SPAN)?)].map(Into::into);
            Course::Leap(Leap { ends, cost_m: input.get(COST)? })
        }
        code => return Err(Fault::Unknown("course of a way", code)),
    };
    Ok(Way { to: last.to, needs, course })
}
