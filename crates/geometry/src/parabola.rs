//! Motion under a constant pull, in closed form. Metres and seconds.

/// When what leaves upward at `speed` comes down through `rise`, if it gets so high.
#[inline]
pub fn landing_time(speed: f64, gravity: f64, rise: f64) -> Option<f64> {
    let squared = speed * speed - 2.0 * gravity * rise;
    (squared >= 0.0).then(|| (speed + squared.sqrt()) / gravity)
}
