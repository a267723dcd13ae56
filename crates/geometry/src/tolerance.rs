//! The tolerances that several stages must agree on.

/// Points closer than this are the same point.
pub const ROUNDING_M: f64 = 1e-6;

/// A point this close to a line lies on it. Wider than [`ROUNDING_M`], so that the parts of a
/// clipped polygon always find each other again.
pub const TOUCHING_M: f64 = 1e-5;

/// A triangle of less than half this area is a straight line.
pub const SLIVER_M2: f64 = 1e-8;

/// Faces this close are one surface: exporters round corners by about this much.
pub const COINCIDENT_M: f64 = 1e-3;

/// The mesh stays within this height of the ground, so later stages look that far for the ground.
pub const MESH_HEIGHT_ERROR_M: f64 = 0.45;

/// Lets a ramp at exactly the agent's limit be meshed, although its corners were rounded in the file.
pub const MESH_SLOPE_DEGREES: f64 = 0.05;

/// The same for standing on ground. It is wider, so that all that has a mesh carries the feet.
pub const FOOTING_SLOPE_DEGREES: f64 = 0.5;

/// A simplified contour may lie this many radii too near a wall.
pub const CONTOUR_ERROR_RADII: f64 = 1.0 / 16.0;

/// So links start and end this many radii inside the mesh's border.
pub const LINK_INSET_RADII: f64 = 2.0 * CONTOUR_ERROR_RADII;

/// The mesh keeps this many radii off a pad, so that no walk sets it off.
pub const PAD_MARGIN_RADII: f64 = 0.5;

/// A body on the mesh keeps this many radii off a trigger's volume.
pub const VOLUME_MARGIN_RADII: f64 = 0.25;

/// Velocities that differ by less than this differ by rounding alone. Metres a second.
pub const SPEED_TOLERANCE: f64 = 0.015;

/// How far a body in flight may overlap the level, for rounding. `verify` allows twice as much.
pub fn rigid_slack_m(radius_m: f64) -> f64 {
    (radius_m / 12.0).min(0.008)
}

/// A point is between two banks of a crack if the ways to them part by 120 degrees. Asking for more
/// would leave a hole where one crack ends at another, and for less would fill ledges' inner corners.
pub const FACING_BANKS_COSINE: f64 = -0.499;
