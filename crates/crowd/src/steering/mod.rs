//! Steering behaviours for a point mass, after Reynolds, and avoidance by velocity obstacles.
//!
//! Each behaviour returns the velocity that it would like. Add them up with weights of your own,
//! pass the sum through [`Avoidance`] if there are others about, and hand it to
//! [`Vehicle::advance`], which keeps to the vehicle's limits. Y is up.
//!
//! ```
//! use navbake_crowd::DVec3;
//! use navbake_crowd::steering::Vehicle;
//!
//! let (mut cart, depot) = (Vehicle::new(DVec3::ZERO, 5.0, 10.0), DVec3::new(20.0, 0.0, 5.0));
//! for _ in 0..600 {
//!     cart.advance(cart.arrive(depot), 1.0 / 60.0);
//! }
//! assert!(cart.position.distance(depot) < 0.01);
//! ```

mod avoidance;
mod flock;
mod target;
mod terrain;
mod vehicle;
mod wander;

pub use self::avoidance::{Avoidance, Mover};
pub use self::terrain::{PathFollowing, Side};
pub use self::vehicle::Vehicle;
pub use self::wander::Wander;
