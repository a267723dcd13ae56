//! Widens the radius in which starts and goals are drawn as the learner gets better.

use std::collections::VecDeque;

const WIDENING_M: f64 = 10.0;
const PASSING_SHARE: f64 = 0.8;

/// Success is that of so many of the last episodes.
const WINDOW_EPISODES: usize = 100;

pub struct Curriculum {
    radius_m: f64,
    full_m: f64,
    /// Whether each of the last episodes arrived, and how many have ended since the last widening.
    arrivals: VecDeque<bool>,
    since_widening: usize,
}

impl Curriculum {
    /// No two places are more than `full_m` apart.
    pub fn new(radius_m: f64, full_m: f64) -> Self {
        let radius_m = radius_m.max(WIDENING_M).min(full_m);
        Self { radius_m, full_m, arrivals: VecDeque::new(), since_widening: 0 }
    }

    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    pub fn success(&self) -> f64 {
        self.arrivals.iter().filter(|&&it| it).count() as f64 / self.arrivals.len().max(1) as f64
    }

    pub fn record(&mut self, has_arrived: bool) {
        self.arrivals.push_front(has_arrived);
        self.arrivals.truncate(WINDOW_EPISODES);
        self.since_widening += 1;
        if self.since_widening >= WINDOW_EPISODES && self.success() > PASSING_SHARE {
            self.radius_m = self.full_m.min(self.radius_m + WIDENING_M);
            self.since_widening = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_widens_by_ten_metres_each_time_that_success_passes_four_fifths() {
        let mut curriculum = Curriculum::new(0.0, 35.0);
        let mut after = |episodes: usize, fails_every: usize| {
            (1..=episodes).for_each(|it| curriculum.record(it % fails_every != 0));
            curriculum.radius_m()
        };
        assert_eq!([after(500, 5), after(100, 10), after(100, 10)], [10.0, 20.0, 30.0]);
        assert_eq!(after(1000, 10), 35.0);
    }
}
