//! A layer's reachability tables.
//!
//! Islands that follow each other lie near each other, so a hub has mostly just been named, or
//! has a number close to the island's own.

use navbake_model::{HubLabel, HubLists, Needs, Reachability};

use crate::error::Fault;
use crate::packing::{Field, Reader, Writer};
use crate::record::{self, Bytes};

const LABEL_COUNT: Field = Field(0);
/// How many labels ago the same hub was named; 0 if [`HUB`] follows.
const REPEAT: Field = Field(1);
/// The hub's number less the island's.
const HUB: Field = Field(2);
const NEEDS: Field = Field(3);

pub(crate) fn encode(tables: &Reachability, islands: usize) -> Vec<u8> {
    let [outward, inward] = [&tables.outward, &tables.inward].map(|lists| pack(lists, islands));
    record::write(&(Bytes(&outward), Bytes(&inward)))
}

pub(crate) fn decode(payload: &[u8], islands: usize) -> Result<Reachability, Fault> {
    let (Bytes(outward), Bytes(inward)) = record::read(payload)?;
    Ok(Reachability::new(unpack(outward, islands)?, unpack(inward, islands)?))
}

fn pack(lists: &HubLists, islands: usize) -> Vec<u8> {
    let mut out = Writer::default();
    let mut last_named = vec![None; islands];
    let mut positions = 0_u32..;
    for island in 0..islands as u32 {
        out.put(LABEL_COUNT, lists.of(island).len() as u32);
        for (label, position) in lists.of(island).iter().zip(&mut positions) {
            let ago = last_named[label.hub as usize].replace(position).map(|then| position - then);
            let repeat = ago.filter(|&ago| ago <= 8 * label.hub.abs_diff(island).min(1 << 16));
            out.put(REPEAT, repeat.unwrap_or(0));
            if repeat.is_none() {
                out.put_signed(HUB, label.hub.wrapping_sub(island) as i32);
            }
            out.put(NEEDS, label.needs.wide_bits());
        }
    }
    out.finish()
}

fn unpack(stream: &[u8], islands: usize) -> Result<HubLists, Fault> {
    const NO_LABEL: Fault = Fault::Broken("it repeats a hub from before the first");
    let mut input = Reader::new(stream)?;
    let (mut lists, mut labels) = (HubLists::default(), Vec::<HubLabel>::new());
    for island in 0..islands as u32 {
        let first = labels.len();
        for _ in 0..input.get(LABEL_COUNT)? {
            let hub = match input.get(REPEAT)? {
                0 => island.wrapping_add_signed(input.get_signed(HUB)?),
                ago => labels[labels.len().checked_sub(ago as usize).ok_or(NO_LABEL)?].hub,
            };
            labels.push(HubLabel { hub, needs: Needs::from_wide_bits(input.get(NEEDS)?) });
        }
        lists.push(labels[first..].iter().copied());
    }
    input.finish().map(|()| lists)
}
