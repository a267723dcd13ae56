//! With and among other vehicles. A list of others may hold the vehicle itself.

use glam::DVec3;

use super::Vehicle;

impl Vehicle {
    /// Away from the others within `radius_m`, the more so the nearer they are.
    pub fn separation(&self, others: &[Self], radius_m: f64) -> DVec3 {
        let push = |other: &Self| {
            let (away, distance_m) = (self.position - other.position).normalize_and_length();
            away * (1.0 - distance_m / radius_m)
        };
        self.neighbours(others, radius_m).map(push).sum::<DVec3>().clamp_length_max(1.0)
            * self.max_speed
    }

    /// The mean velocity of the others within `radius_m`; its own if there are none.
    pub fn alignment(&self, others: &[Self], radius_m: f64) -> DVec3 {
        mean(self.neighbours(others, radius_m).map(|other| other.velocity)).unwrap_or(self.velocity)
    }

    /// To the middle of the others within `radius_m`; zero if there are none.
    pub fn cohesion(&self, others: &[Self], radius_m: f64) -> DVec3 {
        let middle = mean(self.neighbours(others, radius_m).map(|other| other.position));
        middle.map_or(DVec3::ZERO, |middle| self.arrive(middle))
    }

    /// To a place `gap_m` behind a leader and along with it, stepping aside if it is in the
    /// leader's way. Add [`Vehicle::separation`] for several followers.
    pub fn follow_leader(&self, leader: &Self, gap_m: f64) -> DVec3 {
        let offset = self.position - leader.position;
        let aside = offset.reject_from_normalized(leader.heading);
        let ahead_m = offset.dot(leader.heading);
        if ahead_m > 0.0
            && aside.length() < gap_m
            && ahead_m < 2.0 * gap_m + leader.stopping_distance()
        {
            return aside.normalize_or(leader.heading.cross(DVec3::Y)) * self.max_speed;
        }
        let place = leader.position - leader.heading * gap_m;
        (leader.velocity + self.arrive(place)).clamp_length_max(self.max_speed)
    }

    fn neighbours<'a>(&self, others: &'a [Self], radius_m: f64) -> impl Iterator<Item = &'a Self> {
        others.iter().filter(move |other| {
            let distance_m = other.position.distance(self.position);
            0.0 < distance_m && distance_m < radius_m
        })
    }
}

fn mean(vectors: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    let (sum, count) = vectors.fold((DVec3::ZERO, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    (count > 0.0).then(|| sum / count)
}
