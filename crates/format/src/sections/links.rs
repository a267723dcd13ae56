//! A layer's links, in blocks that can be packed and unpacked on their own.
//!
//! Both ends are stored relative to an edge of their polygon. One leg's offset then follows from
//! the others, and durations are stored as their difference from the time that running would take.

use navbake_model::internal::LEG_MODES;
use navbake_model::internal::chunks::Border;
use navbake_model::{IVec3, Layer, Leg, LegMode, Link, LinkKind};
use serde::{Deserialize, Serialize};

use super::edge_frame::EdgeFrame;
use crate::error::Fault;
use crate::packing::{Field, Reader, Writer, narrow};
use crate::record::{self, Bytes, Choices};
use crate::threads;

/// Enough that a block's codes cost under a thousandth of it.
const LINKS_PER_BLOCK: usize = 1 << 14;

/// The polygon's number less that of the link before.
const FROM: Field = Field(0);
/// The polygon's number less that of `from`.
const TO: Field = Field(1);
const KIND: Field = Field(2);
/// A corner, then along, aside and above.
const START: Field = Field(3);
const END: Field = Field(7);
const IS_WIDE: Field = Field(11);
/// Along, aside and above.
const HALF_WIDTH: Field = Field(12);
/// The mode of the first leg plus one. After a leg, its mode's `next` has the same, or 0 at the end.
const FIRST_LEG: Field = Field(15);
/// X and Z.
const STEERING: Field = Field(31);
/// The index plus one, or 0 for none.
const TRAVERSE_TYPE: Field = Field(33);

const MODE: Choices<LegMode> = Choices { what: "mode of leg", values: LEG_MODES };
const _: () = assert!(LEG_MODES.len() <= 8, "a stream has fields for eight modes");

/// The fields of one mode of leg. `offset` is the first of X, Y and Z.
struct LegFields {
    next: Field,
    offset: Field,
    duration: Field,
}

impl LegFields {
    /// The first three modes have their fields among the others, and later ones five each at the end.
    fn of(mode: LegMode) -> Self {
        let [next, offset, duration] = match MODE.code(mode) as u8 {
            code @ 0..3 => [16 + code, 19 + 3 * code, 28 + code],
            code => [0, 1, 4].map(|k| 34 + 5 * (code - 3) + k),
        }
        .map(Field);
        Self { next, offset, duration }
    }
}

#[derive(Serialize, Deserialize)]
struct Record<'a> {
    #[serde(borrow)]
    authored_kinds: Vec<&'a str>,
    traverse_types: Vec<&'a str>,
    /// How many links each holds, and its stream.
    blocks: Vec<(u32, Bytes<'a>)>,
}

/// `None` if the layer has nothing for this section.
pub(crate) fn encode(layer: &Layer) -> Option<Vec<u8>> {
    let blocks: Vec<_> = layer.links.chunks(LINKS_PER_BLOCK).collect();
    let packed = threads::map(&blocks, |links| {
        let out = pack(layer, links, Optional::of(links), &Border::default());
        (links.len() as u32, out.finish())
    });
    let record = Record {
        authored_kinds: layer.authored_kinds.iter().map(String::as_str).collect(),
        traverse_types: layer.traverse_types.iter().map(String::as_str).collect(),
        blocks: packed.iter().map(|(count, stream)| (*count, Bytes(stream))).collect(),
    };
    let has_names = !record.authored_kinds.is_empty() || !record.traverse_types.is_empty();
    (has_names || !blocks.is_empty()).then(|| record::write(&record))
}

/// Fills in the links of a layer that has its agent and mesh.
pub(crate) fn decode(payload: &[u8], layer: &mut Layer) -> Result<(), Fault> {
    let record: Record = record::read(payload)?;
    let blocks = threads::map_without_new_threads(&record.blocks, |&(count, stream)| {
        unpack(layer, Reader::new(stream.0)?, count, |_| None)
    });
    layer.links.reserve_exact(blocks.iter().flatten().map(Vec::len).sum());
    for block in blocks {
        layer.links.append(&mut block?);
    }
    layer.authored_kinds = record.authored_kinds.into_iter().map(str::to_owned).collect();
    layer.traverse_types = record.traverse_types.into_iter().map(str::to_owned).collect();
    Ok(())
}

/// Which of the fields are there that links can do without.
#[derive(Clone, Copy, Default)]
pub(crate) struct Optional {
    has_types: bool,
    steers: bool,
}

impl Optional {
    pub fn or(self, other: Self) -> Self {
        Self { has_types: self.has_types || other.has_types, steers: self.steers || other.steers }
    }

    pub fn of(links: &[Link]) -> Self {
        Self {
            has_types: links.iter().any(|link| link.traverse_type.is_some()),
            steers: links.iter().flat_map(|link| &link.legs).any(|it| it.steering_mm_s2 != [0; 2]),
        }
    }
}

/// The ends of the links that leave by `border` are left to that.
pub(crate) fn pack(layer: &Layer, links: &[Link], optional: Optional, border: &Border) -> Writer {
    let Optional { has_types, steers } = optional;
    let (mut out, mut previous_from) = (Writer::default(), 0);
    for (index, link) in (0..).zip(links) {
        let stays = border.departure(index).is_none();
        out.put(FROM, link.from.wrapping_sub(previous_from));
        previous_from = link.from;
        if stays {
            out.put_signed(TO, link.to.wrapping_sub(link.from) as i32);
        }
        out.put(KIND, link.kind.code());
        let frame = put_place(&mut out, START, layer, link.from, link.start);
        if stays {
            put_place(&mut out, END, layer, link.to, link.end());
        }
        out.put(IS_WIDE, (link.half_width != IVec3::ZERO).into());
        if link.half_width != IVec3::ZERO {
            out.put_row(HALF_WIDTH, frame.split(link.half_width));
        }
        put_legs(&mut out, layer, &link.legs);
        if steers {
            link.legs.iter().for_each(|leg| out.put_row(STEERING, leg.steering_mm_s2));
        }
        if has_types {
            out.put(TRAVERSE_TYPE, link.traverse_type.map_or(0, |index| u32::from(index) + 1));
        }
    }
    out
}

/// `departure` gives the way from start to end of each link that leaves its chunk.
pub(crate) fn unpack(
    layer: &Layer,
    mut input: Reader,
    count: u32,
    departure: impl Fn(u32) -> Option<IVec3>,
) -> Result<Vec<Link>, Fault> {
    let (mut links, mut from, mut legs) = (Vec::new(), 0_u32, Vec::new());
    for index in 0..count {
        let departure = departure(index);
        from = from.wrapping_add(input.get(FROM)?);
        let to = if departure.is_some() {
            from
        } else {
            from.wrapping_add_signed(input.get_signed(TO)?)
        };
        let code = input.get(KIND)?;
        let kind = LinkKind::from_code(code).ok_or(Fault::Unknown("kind of link", code))?;
        let (start, frame) = get_place(&mut input, START, layer, from)?;
        let span = match departure {
            Some(span) => span,
            None => get_place(&mut input, END, layer, to)?.0.wrapping_sub(start),
        };
        let is_wide = input.get(IS_WIDE)? != 0;
        let half_width = if is_wide { frame.join(input.get_row(HALF_WIDTH)?) } else { IVec3::ZERO };
        get_legs(&mut input, layer, span, &mut legs)?;
        if input.has(STEERING) {
            for leg in &mut legs {
                leg.steering_mm_s2 = input.get_row(STEERING)?;
            }
        }
        // The clone has no spare capacity, which adds up over a million links.
        let mut link = Link::new(kind, from, to, start, legs.clone());
        link.half_width = half_width;
        link.traverse_type =
            input.get_or_zero(TRAVERSE_TYPE)?.checked_sub(1).map(narrow).transpose()?;
        links.push(link);
    }
    links.shrink_to_fit();
    input.finish().map(|()| links)
}

fn put_place(out: &mut Writer, field: Field, layer: &Layer, polygon: u32, at: IVec3) -> EdgeFrame {
    let (corner, frame) = EdgeFrame::nearest(&layer.mesh, polygon, at);
    out.put(field, corner);
    out.put_row(field.nth(1), frame.split_point(at));
    frame
}

fn get_place(
    input: &mut Reader,
    field: Field,
    layer: &Layer,
    polygon: u32,
) -> Result<(IVec3, EdgeFrame), Fault> {
    let frame = EdgeFrame::new(&layer.mesh, polygon, input.get(field)?)
        .ok_or(Fault::Broken("a link names a polygon or a corner that does not exist"))?;
    Ok((frame.join_point(input.get_row(field.nth(1))?), frame))
}

fn put_legs(out: &mut Writer, layer: &Layer, legs: &[Leg]) {
    let mut field = FIRST_LEG;
    for leg in legs {
        out.put(field, MODE.code(leg.mode) + 1);
        field = LegFields::of(leg.mode).next;
    }
    out.put(field, 0);
    let implied = implied_leg(legs);
    for (_, leg) in legs.iter().enumerate().filter(|&(index, _)| index != implied) {
        out.put_row(LegFields::of(leg.mode).offset, leg.offset);
    }
    for leg in legs {
        let excess_ms = leg.duration_ms.wrapping_sub(running_ms(layer, leg));
        out.put_signed(LegFields::of(leg.mode).duration, excess_ms as i32);
    }
}

/// Reads legs whose offsets add up to `span`.
fn get_legs(
    input: &mut Reader,
    layer: &Layer,
    mut span: IVec3,
    legs: &mut Vec<Leg>,
) -> Result<(), Fault> {
    legs.clear();
    let mut field = FIRST_LEG;
    while let code @ 1.. = input.get(field)? {
        let mode = MODE.value(code - 1)?;
        legs.push(Leg::new(mode, IVec3::ZERO, 0));
        field = LegFields::of(mode).next;
    }
    let implied = implied_leg(legs);
    for (_, leg) in legs.iter_mut().enumerate().filter(|&(index, _)| index != implied) {
        leg.offset = input.get_row(LegFields::of(leg.mode).offset)?;
        span = span.wrapping_sub(leg.offset.into());
    }
    legs.get_mut(implied).ok_or(Fault::Broken("a link has no legs"))?.offset = span.into();
    for leg in legs {
        let excess_ms = input.get_signed(LegFields::of(leg.mode).duration)?;
        leg.duration_ms = running_ms(layer, leg).wrapping_add_signed(excess_ms);
    }
    Ok(())
}

/// The leg whose offset is not stored: the last flight, which is likely to be the longest leg.
fn implied_leg(legs: &[Leg]) -> usize {
    legs.iter().rposition(|leg| leg.mode == LegMode::Air).unwrap_or(0)
}

/// How long the leg takes at the agent's run speed; in the air, only its horizontal part counts.
/// IEEE 754 defines each of these steps exactly, so every machine gets the same number.
fn running_ms(layer: &Layer, leg: &Leg) -> u32 {
    let way = layer.mesh.lattice().to_metres(leg.offset.into());
    let rise = if leg.mode == LegMode::Air { 0.0 } else { way.y };
    let length_m = (way.x * way.x + rise * rise + way.z * way.z).sqrt();
    (length_m / layer.agent.run_speed * 1000.0).ceil() as u32
}
