//! Flights as parabolas, unrolled along the ground.

use glam::DVec2;

/// One parabola, unrolled along the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    /// Metres along the ground and metres up, from its start to its end.
    pub offset: DVec2,
    pub seconds: f64,
}

/// One arc, or two with an impulse between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flight {
    pub first: Arc,
    pub second: Option<Arc>,
}

/// What a flight must cover, in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub distance: f64,
    pub rise: f64,
    /// How far along the course turns, which is where the second impulse must fall.
    pub turn: Option<f64>,
}

impl Gap {
    pub fn in_one_arc(self, seconds: f64) -> Flight {
        let offset = DVec2::new(self.distance, self.rise);
        Flight { first: Arc { offset, seconds }, second: None }
    }
}
