//! What a playtest found, in the level's coordinates. These are the keys of `--json`.

use navbake::Position;
use navbake::model::{DVec3, Frame, Layer};
use navbake::query::Map;
use navbake_playtest::learning::Occupancy;
use navbake_playtest::{CrowdReport, Failure, Miss, Trip};
use serde::Serialize;

use super::explore::Explored;

#[derive(Serialize)]
pub struct Report {
    pub ok: bool,
    pub agent: String,
    pub seed: u64,
    pub threshold: f64,
    #[serde(flatten)]
    pub trips: Trips,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crowd: Option<Crowd>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Links>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub occupancy: Option<Grid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explorer: Option<Explored>,
}

#[derive(Serialize)]
pub struct Trips {
    pub routes: usize,
    pub arrived: usize,
    /// Both over the trips that arrived.
    pub seconds_taken: f64,
    pub seconds_planned: f64,
    pub failures: Vec<Troubled>,
    /// Those that arrived in spite of a miss.
    pub recoveries: Vec<Troubled>,
}

#[derive(Serialize)]
pub struct Troubled {
    pub trip: usize,
    pub from: Position,
    pub to: Position,
    pub misses: Vec<Missed>,
}

#[derive(Serialize)]
pub struct Missed {
    pub problem: String,
    pub at: Position,
    pub link: Option<NamedLink>,
}

#[derive(Serialize)]
pub struct NamedLink {
    pub index: u32,
    pub kind: String,
    pub start: Position,
    pub end: Position,
}

#[derive(Serialize)]
pub struct Links {
    pub tried: usize,
    pub made: usize,
    pub failures: Vec<Missed>,
}

#[derive(Serialize)]
pub struct Crowd {
    #[serde(flatten)]
    pub trips: Trips,
    pub seconds: f64,
    pub deadlocked: usize,
    pub overlaps: usize,
    pub longest_overlap_seconds: f64,
    pub lasting_overlaps: Vec<Overlap>,
    pub queues: Vec<Queue>,
}

#[derive(Serialize)]
pub struct Overlap {
    pub trips: [usize; 2],
    pub at: Position,
    pub seconds: f64,
}

#[derive(Serialize)]
pub struct Queue {
    pub at: Position,
    pub seconds_waited: f64,
    pub longest: usize,
}

/// In bake space, as the array is.
#[derive(Serialize)]
pub struct Grid {
    pub origin: Position,
    pub cell_size: f64,
    pub shape: [usize; 3],
}

impl Grid {
    pub fn new(grid: &Occupancy) -> Self {
        Self { origin: grid.origin().into(), cell_size: grid.cell_m(), shape: grid.shape() }
    }
}

impl Report {
    pub fn new(names: &Names, seed: u64, threshold: f64, trips: &[Trip]) -> Self {
        let (agent, trips) = (names.layer.agent.name.clone(), names.trips(trips));
        let (crowd, links, occupancy, explorer) = Default::default();
        Self { ok: true, agent, seed, threshold, trips, crowd, links, occupancy, explorer }
    }

    pub fn judge(&mut self) {
        self.ok = self.meets_threshold() && self.explorer.as_ref().is_none_or(|it| it.ok);
    }

    /// Whether each part does.
    pub fn meets_threshold(&self) -> bool {
        let crowd = self.crowd.as_ref().map(|crowd| [crowd.trips.arrived, crowd.trips.routes]);
        let links = self.links.as_ref().map(|links| [links.made, links.tried]);
        let mut parts =
            [Some([self.trips.arrived, self.trips.routes]), crowd, links].into_iter().flatten();
        parts.all(|[good, all]| all == 0 || 100.0 * good as f64 / all as f64 >= self.threshold)
    }
}

/// Names places and links as users know them.
pub struct Names<'a> {
    layer: &'a Layer,
    frame: Frame,
}

impl<'a> Names<'a> {
    pub fn new(map: &'a Map) -> Self {
        Self { layer: map.layer(), frame: map.frame() }
    }

    pub fn links(&self, trips: &[Trip]) -> Links {
        let failures: Vec<_> = trips.iter().flat_map(|trip| self.misses(&trip.misses)).collect();
        Links { tried: trips.len(), made: trips.len() - failures.len(), failures }
    }

    pub fn crowd(&self, crowd: &CrowdReport) -> Crowd {
        let misses = crowd.trips.iter().flat_map(|trip| &trip.misses);
        let lasting = crowd.overlaps.iter().filter(|overlap| overlap.is_lasting()).map(|it| {
            Overlap { trips: it.trips, at: self.place(it.at), seconds: rounded(it.duration_s) }
        });
        let queues = crowd.queues.iter().map(|it| Queue {
            at: self.place(it.at),
            seconds_waited: rounded(it.waited_s),
            longest: it.longest,
        });
        Crowd {
            trips: self.trips(&crowd.trips),
            seconds: rounded(crowd.duration_s),
            deadlocked: misses.filter(|miss| miss.mishap == Failure::Deadlocked).count(),
            overlaps: crowd.overlaps.len(),
            longest_overlap_seconds: crowd
                .overlaps
                .first()
                .map_or(0.0, |it| rounded(it.duration_s)),
            lasting_overlaps: lasting.collect(),
            queues: queues.collect(),
        }
    }

    fn trips(&self, trips: &[Trip]) -> Trips {
        let arrived = || trips.iter().filter(|trip| trip.arrived);
        let troubled = |has_arrived: bool| {
            let is_listed =
                |(_, trip): &(_, &Trip)| trip.arrived == has_arrived && !trip.misses.is_empty();
            let name = |(index, trip): (usize, &Trip)| Troubled {
                trip: index,
                from: self.place(trip.start),
                to: self.place(trip.goal),
                misses: self.misses(&trip.misses),
            };
            trips.iter().enumerate().filter(is_listed).map(name).collect()
        };
        Trips {
            routes: trips.len(),
            arrived: arrived().count(),
            seconds_taken: rounded(arrived().map(|trip| trip.taken_s).sum()),
            seconds_planned: rounded(arrived().map(|trip| trip.planned_s).sum()),
            failures: troubled(false),
            recoveries: troubled(true),
        }
    }

    fn misses(&self, misses: &[Miss]) -> Vec<Missed> {
        let name = |miss: &Miss| Missed {
            problem: miss.mishap.to_string(),
            at: self.place(miss.at),
            link: miss.link.map(|index| self.link(index)),
        };
        misses.iter().map(name).collect()
    }

    fn link(&self, index: u32) -> NamedLink {
        let (link, lattice) = (&self.layer.links[index as usize], self.layer.mesh.lattice());
        let [start, end] = [link.start, link.end()].map(|end| self.place(lattice.to_metres(end)));
        NamedLink { index, kind: self.layer.kind_name(link.kind).to_owned(), start, end }
    }

    pub fn place(&self, point: DVec3) -> Position {
        Position::from_bake(point, self.frame)
    }
}

/// To a hundredth, and never minus zero.
pub fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}
