//! What only some links have, as sparse lists: triggers, further abilities, contacts and rides.
//!
//! Each entry begins with its link's number, less that of the entry before.

use navbake_model::{Layer, Link, Needs, Ride, Via};

use crate::container::Tag;
use crate::error::Fault;
use crate::group::Group;
use crate::{DecodeError, record};

/// The sections that a layer needs.
pub(crate) fn sections(layer: &Layer) -> impl Iterator<Item = Vec<u8>> {
    let all = [
        (Tag::VIA, encode_via(layer)),
        (Tag::NEEDS, encode_needs(layer)),
        (Tag::CONTACTS, encode_contacts(layer)),
        (Tag::RIDES, encode_rides(layer)),
    ];
    all.into_iter().filter_map(|(tag, payload)| Some(tag.wrap(&payload?)))
}

/// Gives a layer's links what a group has for them.
pub(crate) fn take(group: &mut Group, layer: &mut Layer) -> Result<(), DecodeError> {
    group.optional(Tag::VIA, |payload| decode_via(payload, layer))?;
    group.optional(Tag::NEEDS, |payload| decode_needs(payload, layer))?;
    group.optional(Tag::CONTACTS, |payload| decode_contacts(payload, layer))?;
    group.optional(Tag::RIDES, |payload| decode_rides(payload, layer))?;
    Ok(())
}

/// Each trigger with the number of legs before it.
type Chain = Vec<(u32, u32)>;

/// `None` if the layer has no triggers, and is no chunk whose links set some off.
fn encode_via(layer: &Layer) -> Option<Vec<u8>> {
    let chain = |link: &Link| -> Option<Chain> {
        (!link.via.is_empty()).then(|| link.via.iter().map(|via| (via.trigger, via.leg)).collect())
    };
    let entries = sparse(layer, chain);
    let is_empty = layer.triggers.is_empty() && entries.is_empty();
    (!is_empty).then(|| record::write(&(&layer.triggers, entries)))
}

fn decode_via(payload: &[u8], layer: &mut Layer) -> Result<(), Fault> {
    let (names, entries): (Vec<&str>, Vec<(u32, Chain)>) = record::read(payload)?;
    layer.triggers = names.into_iter().map(str::to_owned).collect();
    fill(layer, entries, |link, chain| {
        link.via = chain.into_iter().map(|(trigger, leg)| Via::new(trigger, leg)).collect();
    })
}

/// `None` if no link needs more than its kind says.
fn encode_needs(layer: &Layer) -> Option<Vec<u8>> {
    let entries = sparse(layer, |link| Some(link.combines.wide_bits()).filter(|&bits| bits != 0));
    (!entries.is_empty()).then(|| record::write(&entries))
}

fn decode_needs(payload: &[u8], layer: &mut Layer) -> Result<(), Fault> {
    fill(layer, record::read(payload)?, |link, bits| link.combines = Needs::from_wide_bits(bits))
}

/// Each leg that begins with a touch or slides: its index, which of the two it does, and its support.
type Contacts = Vec<(u32, bool, [i16; 3])>;

/// `None` if no link touches the level.
fn encode_contacts(layer: &Layer) -> Option<Vec<u8>> {
    let entries = sparse(layer, |link| {
        let touching =
            (0..).zip(&link.legs).filter(|(_, it)| it.is_contact || it.support != [0; 3]);
        let contacts: Contacts =
            touching.map(|(index, it)| (index, it.is_contact, it.support)).collect();
        (!contacts.is_empty()).then_some(contacts)
    });
    (!entries.is_empty()).then(|| record::write(&entries))
}

fn decode_contacts(payload: &[u8], layer: &mut Layer) -> Result<(), Fault> {
    try_fill(layer, record::read(payload)?, |link, contacts: Contacts| {
        for (index, is_contact, support) in contacts {
            let leg = link.legs.get_mut(index as usize);
            let leg = leg.ok_or(Fault::Broken("it names a leg that does not exist"))?;
            (leg.is_contact, leg.support) = (is_contact, support);
        }
        Ok(())
    })
}

/// `None` if no link rides a lift.
fn encode_rides(layer: &Layer) -> Option<Vec<u8>> {
    let entries = sparse(layer, |link| link.ride.map(|it| (it.lift, it.stops, it.mean_wait_ms)));
    (!entries.is_empty()).then(|| record::write(&entries))
}

fn decode_rides(payload: &[u8], layer: &mut Layer) -> Result<(), Fault> {
    fill(layer, record::read(payload)?, |link, (lift, stops, mean_wait_ms)| {
        link.ride = Some(Ride::new(lift, stops, mean_wait_ms));
    })
}

fn sparse<T>(layer: &Layer, value: impl Fn(&Link) -> Option<T>) -> Vec<(u32, T)> {
    let mut previous = 0;
    let entries = (0..).zip(&layer.links).filter_map(|(index, link)| Some((index, value(link)?)));
    entries.map(|(index, value)| (index - std::mem::replace(&mut previous, index), value)).collect()
}

fn fill<T>(layer: &mut Layer, entries: Vec<(u32, T)>, set: fn(&mut Link, T)) -> Result<(), Fault> {
    try_fill(layer, entries, |link, value| {
        set(link, value);
        Ok(())
    })
}

fn try_fill<T>(
    layer: &mut Layer,
    entries: Vec<(u32, T)>,
    set: impl Fn(&mut Link, T) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut index = 0_usize;
    for (step, value) in entries {
        index = index.saturating_add(step as usize);
        let link = layer.links.get_mut(index);
        set(link.ok_or(Fault::Broken("it names a link that does not exist"))?, value)?;
    }
    Ok(())
}
