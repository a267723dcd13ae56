//! What stands beside the map: names, counts, colours and a scale.

use std::collections::BTreeSet;

use navbake_model::{Layer, Nav, Space, UpAxis};

use super::canvas::{Canvas, LETTER_PX};
use super::map::{View, heights_m, shade};
use super::spaces;
use crate::drawing::{Drawing, Face};
use crate::geometry::bounds;
use crate::palette::{self, Colour};

const LETTERS_PER_ROW: usize = 26;
const SYMBOL_PX: f32 = 44.0;
const ROW_PX: f32 = 26.0;
pub(super) const WIDTH_PX: f32 = SYMBOL_PX + LETTERS_PER_ROW as f32 * LETTER_PX;
const INK: Colour = [225, 230, 236];

#[derive(Clone, Copy)]
enum Symbol {
    None,
    Arrow(Colour),
    Patch(Colour),
    /// A bar of this many pixels.
    Scale(f32),
}

pub(super) struct Row(Symbol, String);

pub(super) fn rows(
    nav: &Nav,
    layer: &Layer,
    drawing: &Drawing,
    sky: &[Face],
    view: &View,
) -> Vec<Row> {
    let axes = if nav.frame.up == UpAxis::Z {
        "X right, Y to the top"
    } else {
        "X right, Z to the bottom"
    };
    let above = format!("from above: {axes}");
    let seen = if view.is_from_side { "from the side: X right, Y up".into() } else { above };
    let map = vec![plain(seen), scale(view)];
    let groups = [
        totals(layer, drawing),
        kinds(drawing),
        ground(nav, layer, drawing),
        left_out(drawing, sky),
        map,
    ];
    let groups = groups.into_iter().filter(|group| !group.is_empty());
    groups.flat_map(|group| group.into_iter().chain([plain(" ".into())])).flat_map(wrap).collect()
}

pub(super) fn height_px(rows: &[Row]) -> f32 {
    rows.len() as f32 * ROW_PX
}

pub(super) fn draw(canvas: &mut Canvas, rows: &[Row]) {
    for (index, Row(symbol, text)) in rows.iter().enumerate() {
        let top = index as f32 * ROW_PX;
        let across = |length: f32| [[0.0, top + 10.0], [length, top + 10.0]];
        let mut indent = SYMBOL_PX;
        match *symbol {
            Symbol::None => indent = 0.0,
            Symbol::Arrow(colour) => canvas.arrow(&across(30.0), 2.5, colour),
            Symbol::Patch(colour) => {
                let corners = [[0.0, 2.0], [32.0, 2.0], [32.0, 18.0], [0.0, 18.0]];
                canvas.fill(&corners.map(|[x, y]| [x, top + y]), colour);
            }
            Symbol::Scale(length) => {
                canvas.line(&across(length), 2.0, INK);
                indent = length + 12.0;
            }
        }
        canvas.text([indent, top], text, INK);
    }
}

fn plain(text: String) -> Row {
    Row(Symbol::None, text)
}

/// A long name goes on over as many rows as it needs.
fn wrap(Row(symbol, text): Row) -> Vec<Row> {
    let letters: Vec<char> = text.chars().collect();
    let spare = if matches!(symbol, Symbol::None) { (SYMBOL_PX / LETTER_PX) as usize } else { 0 };
    let lines = letters.chunks(LETTERS_PER_ROW + spare).map(String::from_iter);
    let symbols = std::iter::once(symbol).chain(std::iter::repeat(Symbol::None));
    symbols.zip(lines).map(|(symbol, line)| Row(symbol, line)).collect()
}

#[deny(clippy::wildcard_enum_match_arm)]
fn totals(layer: &Layer, drawing: &Drawing) -> Vec<Row> {
    let islands: BTreeSet<u32> = drawing.places.iter().map(|place| place.island).collect();
    let area_m2 = drawing.places.iter().fold(0.0, |sum, place| sum + place.area_m2);
    let places = match layer.agent.space {
        Space::Grid => "vertices",
        Space::Volume => "rooms",
        Space::Side => "points",
        Space::Mesh => "polygons",
        _ => unreachable!("every space is named above"),
    };
    let lines = [
        format!("agent     {}", layer.agent.name),
        format!("{places:10}{}", drawing.places.len()),
        format!("islands   {}", islands.len()),
        format!("area      {area_m2:.0} m\u{b2}"),
        format!("links     {}", layer.links.len()),
    ];
    let has_area = matches!(layer.agent.space, Space::Mesh | Space::Grid);
    lines.into_iter().filter(|line| has_area || !line.starts_with("area ")).map(plain).collect()
}

fn kinds(drawing: &Drawing) -> Vec<Row> {
    let rows = drawing.kinds.iter().enumerate().map(|(index, kind)| {
        Row(Symbol::Arrow(kind.colour), format!("{} ({})", kind.name, drawing.arc_count(index)))
    });
    rows.collect()
}

fn ground(nav: &Nav, layer: &Layer, drawing: &Drawing) -> Vec<Row> {
    let patch =
        |area, height, text| Row(Symbol::Patch(shade(palette::of_area(area), height)), text);
    let [low_m, high_m] = heights_m(drawing);
    let mut rows = vec![patch(0, 0.0, format!("at {low_m:.1} m"))];
    rows.extend((high_m - low_m >= 1.0).then(|| patch(0, 1.0, format!("at {high_m:.1} m"))));
    if nav.tiles.is_some() {
        rows = spaces::key()
            .map(|(colour, name)| Row(Symbol::Patch(colour), name.to_owned()))
            .collect();
    } else if layer.agent.space == Space::Volume {
        let cut_m = spaces::cut_height_m(&layer.mesh, drawing);
        rows = vec![patch(0, 0.25, format!("rooms, cut at {cut_m:.1} m"))];
    }
    let used: BTreeSet<u16> = drawing.places.iter().map(|place| place.area_type).collect();
    let name = |area: u16| nav.area_types[usize::from(area)].name.clone();
    if drawing.places.iter().any(|place| place.stance.crouches) {
        rows.push(Row(Symbol::Patch(shade(palette::CROUCH, 0.25)), "crouch".to_owned()));
    }
    if drawing.places.iter().any(|place| place.stance.swims) {
        rows.push(Row(Symbol::Patch(shade(palette::SWIM, 0.25)), "deep water".to_owned()));
    }
    rows.extend(used.range(1..).map(|&area| patch(area, 0.25, name(area))));
    rows
}

/// The parts of a sky box that are not drawn: its lid above the ground, and its floor below.
fn left_out(drawing: &Drawing, sky: &[Face]) -> Vec<Row> {
    let [ground_m, _] = heights_m(drawing);
    let (lid, floor): (Vec<_>, Vec<_>) = sky.iter().partition(|face| face.corners[0].y > ground_m);
    let rows = |(name, faces): (&str, Vec<&Face>)| {
        let [low, _] = bounds(faces.iter().flat_map(|face| face.corners.iter().copied()));
        let area_m2: f64 = faces.iter().map(|face| face.area_m2()).sum();
        [format!("not drawn: {name}"), format!("  {area_m2:.0} m\u{b2} at {:.1} m", low.y)]
    };
    let parts = [("a lid or roof", lid), ("a sky box's floor", floor)];
    parts.into_iter().filter(|(_, faces)| !faces.is_empty()).flat_map(rows).map(plain).collect()
}

/// The longest round length that takes at most half of the legend's width.
fn scale(view: &View) -> Row {
    let most_m = f64::from(WIDTH_PX) / 2.0 / view.px_per_m;
    let power = 10_f64.powf(most_m.log10().floor());
    let length_m = [5.0, 2.0].into_iter().find(|k| k * power <= most_m).unwrap_or(1.0) * power;
    Row(Symbol::Scale((length_m * view.px_per_m) as f32), format!("{} m", length_m as f32))
}
