//! Flights as parabolas, unrolled along the ground.

use glam::DVec2;

/// How an arc begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Onset {
    /// With whatever upward speed its time takes.
    #[default]
    Impulse,
    /// With none.
    Fall,
    /// Level, and it stays so.
    Dash,
}

/// One parabola, unrolled along the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Arc {
    /// Metres along the ground and metres up, from its start to its end.
    pub offset: DVec2,
    pub seconds: f64,
    pub onset: Onset,
}

impl Arc {
    pub fn new(offset: DVec2, seconds: f64) -> Self {
        Self { offset, seconds, onset: Onset::Impulse }
    }
}

/// The arcs from a take-off to a landing: at most two jumps, a dash and a fall.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Flight {
    arcs: [Arc; 4],
    count: usize,
}

impl Flight {
    /// With one more arc.
    #[inline]
    pub fn then(mut self, arc: Arc) -> Self {
        self.arcs[self.count] = arc;
        self.count += 1;
        self
    }

    #[inline]
    pub fn arcs(&self) -> &[Arc] {
        &self.arcs[..self.count]
    }
}

/// What a flight must cover, in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub distance: f64,
    pub rise: f64,
    /// How far along the course turns, which is where the second impulse or the dash must come.
    pub turn: Option<f64>,
}

impl Gap {
    pub fn in_one_arc(self, seconds: f64) -> Flight {
        Flight::default().then(Arc::new(DVec2::new(self.distance, self.rise), seconds))
    }
}
