//! Binary glTF: the ground as triangles and the links as lines, coloured by area type and kind.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use navbake_model::{DVec3, Frame, Nav};
use serde_json::{Value, json};

use crate::drawing::{Drawing, Face};
use crate::geometry::{bounds, weld};
use crate::palette::{self, Colour};

const LINES: u32 = 1;
const TRIANGLES: u32 = 4;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

/// Writes one object for each area type and each kind of link in each layer.
pub fn write_glb(nav: &Nav, out: impl Write) -> io::Result<()> {
    let mut file = Gltf { frame: nav.frame, lists: BTreeMap::new(), buffer: Vec::new() };
    for layer in &nav.layers {
        let (drawing, agent) = (Drawing::new(layer, nav.frame), &layer.agent.name);
        let area_of = |face: &Face| {
            let place = &drawing.places[face.place as usize];
            (place.stance, place.area_type)
        };
        for kind @ (stance, area) in drawing.faces.iter().map(area_of).collect::<BTreeSet<_>>() {
            let faces = drawing.faces.iter().filter(|face| area_of(face) == kind);
            let name = format!("{agent}_{}", nav.area_types[usize::from(area)].name);
            let name = name + if stance.crouches { "_crouch" } else { "" };
            let name = name + if stance.swims { "_swim" } else { "" };
            let colour = palette::of_ground(stance, area);
            file.object(&name, colour, TRIANGLES, faces.flat_map(fan));
        }
        for (index, kind) in drawing.kinds.iter().enumerate() {
            let arcs = drawing.arcs.iter().filter(|arc| arc.kinds[0] == index);
            let ends = arcs.flat_map(|arc| arc.points.windows(2).flatten().copied());
            file.object(&format!("{agent}_{}", kind.name), kind.colour, LINES, ends);
        }
    }
    file.write(out)
}

/// The corners of a face's triangles, without those that have no area.
fn fan(face: &Face) -> impl Iterator<Item = DVec3> + '_ {
    let triangles = face.corners[1..].windows(2).map(|pair| [face.corners[0], pair[0], pair[1]]);
    triangles.filter(|&[a, b, c]| (b - a).cross(c - a).length() > 1e-9).flatten()
}

struct Gltf {
    frame: Frame,
    /// The document's arrays by name. glTF forbids empty ones.
    lists: BTreeMap<&'static str, Vec<Value>>,
    buffer: Vec<u8>,
}

impl Gltf {
    fn object(&mut self, name: &str, colour: Colour, mode: u32, at: impl Iterator<Item = DVec3>) {
        let (positions, indices) = weld(at.map(|corner| self.frame.to_level(corner)));
        if indices.is_empty() {
            return;
        }
        // Positions have 32 bits and translations need not, which keeps a far level exact.
        let [low, high] = bounds(positions.iter().copied());
        let centre = low.midpoint(high).round();
        let local = |position: DVec3| (position - centre).as_vec3().to_array();
        let coordinates = positions.iter().flat_map(|&position| local(position));
        let vertices = json!({
            "bufferView": self.view(VERTEX_BUFFER, coordinates.map(f32::to_le_bytes)),
            "componentType": FLOAT, "type": "VEC3", "count": positions.len(),
            "min": local(low), "max": local(high),
        });
        let elements = json!({
            "bufferView": self.view(INDEX_BUFFER, indices.iter().map(|index| index.to_le_bytes())),
            "componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len(),
        });
        let primitive = json!({
            "attributes": { "POSITION": self.add("accessors", vertices) },
            "indices": self.add("accessors", elements),
            "material": self.add("materials", material(name, colour)),
            "mode": mode,
        });
        let mesh = self.add("meshes", json!({ "name": name, "primitives": [primitive] }));
        self.add("nodes", json!({ "name": name, "mesh": mesh, "translation": centre.to_array() }));
    }

    fn view(&mut self, target: u32, words: impl Iterator<Item = [u8; 4]>) -> usize {
        let start = self.buffer.len();
        self.buffer.extend(words.flatten());
        let length = self.buffer.len() - start;
        let view =
            json!({ "buffer": 0, "byteOffset": start, "byteLength": length, "target": target });
        self.add("bufferViews", view)
    }

    /// Returns the item's index.
    fn add(&mut self, list: &'static str, item: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(item);
        list.len() - 1
    }

    fn write(self, mut out: impl Write) -> io::Result<()> {
        let mut document = json!(self.lists);
        document["asset"] = json!({ "version": "2.0", "generator": "navbake" });
        if let Some(nodes) = self.lists.get("nodes") {
            document["scene"] = json!(0);
            document["scenes"] = json!([{ "nodes": Vec::from_iter(0..nodes.len()) }]);
            document["buffers"] = json!([{ "byteLength": self.buffer.len() }]);
        }
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let chunks = [(b"JSON", text), (b"BIN\0", self.buffer)];
        let chunks = chunks.iter().filter(|(_, bytes)| !bytes.is_empty());
        let total = 12 + chunks.clone().map(|(_, bytes)| 8 + bytes.len()).sum::<usize>();
        let total = u32::try_from(total).map_err(|_| io::Error::other("GLB holds at most 4 GB"))?;
        out.write_all([*b"glTF", 2_u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
        for (tag, bytes) in chunks {
            out.write_all([(bytes.len() as u32).to_le_bytes(), **tag].as_flattened())?;
            out.write_all(bytes)?;
        }
        Ok(())
    }
}

fn material(name: &str, colour: Colour) -> Value {
    let [red, green, blue] = colour.map(|srgb| (f64::from(srgb) / 255.0).powf(2.2) as f32);
    json!({
        "name": name,
        "doubleSided": true,
        "pbrMetallicRoughness": { "baseColorFactor": [red, green, blue, 1], "metallicFactor": 0 },
    })
}
