//! The viewer: one HTML file that holds its script and its data.

mod html;
mod islands;
mod level;
mod payload;
mod shapes;

use std::io::{self, Write};

use navbake_level::Level;
use navbake_model::{DVec3, Layer, Nav};
use serde_json::{Value, json};

use self::islands::{Island, Whole};
use self::payload::Payload;
use crate::drawing::Drawing;
use crate::geometry::bounds;
use crate::movers::DoorRecord;
use crate::palette;

/// Why a file is not the one that another was pruned from.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnprunedError {
    /// It lacks one of the pruned file's agents.
    #[error("it has no agent {0:?}")]
    MissingAgent(String),
    /// It lacks some of the pruned file's ground.
    #[error("it lacks ground that agent {0:?} has after pruning")]
    MissingGround(String),
}

/// Where a character went, for the viewer to replay.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The agent whose layer shows the trip.
    pub agent: String,
    /// Seconds since the replay began, ascending, each with where the feet were, in bake space.
    pub track: Vec<(f64, DVec3)>,
    /// Why it did not arrive, if it did not.
    pub failure: Option<String>,
    /// Where it went wrong, in bake space, if that is not the end of the track.
    pub failed_at: Option<DVec3>,
}

impl Trip {
    /// A trip from its parts.
    pub fn new(agent: String, track: Vec<(f64, DVec3)>, failure: Option<String>) -> Self {
        Self { agent, track, failure, failed_at: None }
    }
}

/// A page that shows a baked file in a browser, offline.
#[must_use]
pub struct Page<'a> {
    title: &'a str,
    nav: &'a Nav,
    drawings: Vec<Drawing<'a>>,
    /// For each layer, or for none.
    removed: Vec<Drawing<'a>>,
    /// For each layer, the islands that pruning removed.
    islands: Vec<Vec<Island>>,
    level: Option<&'a Level>,
    sections: Vec<(String, u64)>,
    trips: &'a [Trip],
}

impl<'a> Page<'a> {
    /// A page with every layer of `nav`. The title is what the page calls the file.
    pub fn new(title: &'a str, nav: &'a Nav) -> Self {
        let drawings = nav.layers.iter().map(|layer| Drawing::marked(layer, nav)).collect();
        let (removed, sections) = (Vec::new(), Vec::new());
        let islands = nav.layers.iter().map(islands::recorded).collect();
        Self { title, nav, drawings, removed, islands, level: None, sections, trips: &[] }
    }

    /// Shows the level under the mesh.
    pub fn level(self, level: &'a Level) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Lists the parts of the file, each with its size in bytes.
    pub fn sections(self, sections: impl IntoIterator<Item = (String, u64)>) -> Self {
        Self { sections: sections.into_iter().collect(), ..self }
    }

    /// Shows trips, and replays them.
    pub fn trips(self, trips: &'a [Trip]) -> Self {
        Self { trips, ..self }
    }

    /// Shows what pruning removed, given the same bake before pruning.
    pub fn unpruned(mut self, unpruned: &'a Nav) -> Result<Self, UnprunedError> {
        self.removed.clear();
        for (index, layer) in self.nav.layers.iter().enumerate() {
            let name = || layer.agent.name.clone();
            let whole = unpruned.layer(&name()).ok_or(UnprunedError::MissingAgent(name()))?;
            let lost = Drawing::marked(whole, self.nav).without(&self.drawings[index]);
            let lost = lost.ok_or(UnprunedError::MissingGround(name()))?;
            self.list_islands(index, &Whole { mesh: &whole.mesh, lost: &lost, is_buried: &[] });
            self.removed.push(lost);
        }
        Ok(self)
    }

    fn list_islands(&mut self, index: usize, whole: &Whole) {
        self.islands[index] = islands::all(self.nav, &self.nav.layers[index], whole);
    }

    /// Writes the HTML file.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let [low, high] = bounds(self.drawings.iter().flat_map(Drawing::points));
        let origin = low.midpoint(high).round();
        let mut payload = Payload::new(origin);
        let frame = self.nav.frame;
        let probes = self.nav.prune.probes.iter().map(|&probe| frame.to_bake(probe));
        let layers = 0..self.drawings.len();
        let tiles = self.nav.tiles.as_ref().filter(|_| self.level.is_none()).map(level::of_tiles);
        // `viewer/data.js` has the type of this value.
        let index = json!({
            "title": self.title,
            "origin": origin.to_array(),
            "up": frame.up,
            "scale": frame.scale,
            "isSideView": self.nav.tiles.is_some(),
            "areas": self.areas(),
            "crouchColour": palette::CROUCH,
            "swimColour": palette::SWIM,
            "sections": self.sections,
            "probes": payload.points(probes),
            "level": self.level.or(tiles.as_ref()).map(|level| level::pack(level, &mut payload)),
            "layers": layers.map(|layer| self.layer(layer, &mut payload)).collect::<Value>(),
        });
        html::write(&payload.finish(&index), out)
    }

    fn areas(&self) -> Value {
        let areas = self.nav.area_types.iter().zip(0..=u16::MAX).map(|(area, index)| {
            json!({
                "name": area.name,
                "colour": palette::of_area(index),
                "fixedCost": area.fixed_cost,
                "costPerMetre": area.cost_per_meter,
            })
        });
        areas.collect()
    }

    fn layer(&self, index: usize, payload: &mut Payload) -> Value {
        let layer @ Layer { agent, pruned, .. } = &self.nav.layers[index];
        let listed: Value = self.islands[index].iter().map(|it| it.pack(layer, payload)).collect();
        let trips = self.trips.iter().filter(|trip| trip.agent == agent.name);
        let trips = trips.filter(|trip| !trip.track.is_empty());
        json!({
            "agent": agent.resolved(),
            "doors": DoorRecord::all(layer, &|corner| corner.to_array()),
            "removedIslands": listed,
            "removedCount": pruned.as_ref().map_or(0, |report| report.lost.islands),
            "buriedM2": pruned.as_ref().map_or(0.0, |report| report.buried_area_dm2 as f64 / 100.0),
            "kept": shapes::pack(&self.drawings[index], payload),
            "removed": self.removed.get(index).map(|removed| shapes::pack(removed, payload)),
            "trips": trips.map(|trip| shapes::pack_trip(trip, payload)).collect::<Value>(),
        })
    }
}

/// Lists every removed island, given each layer's ground as it was before any island went, and
/// which of its polygons are buried. Ground that does not match its layer is not used.
pub fn with_whole_ground<'a>(mut page: Page<'a>, ground: &[(Layer, Vec<bool>)]) -> Page<'a> {
    for (index, (whole, is_buried)) in (0..page.drawings.len()).zip(ground) {
        if let Some(lost) = Drawing::new(whole, page.nav.frame).without(&page.drawings[index]) {
            page.list_islands(index, &Whole { mesh: &whole.mesh, lost: &lost, is_buried });
        }
    }
    page
}
