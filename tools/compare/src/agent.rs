//! The body that both bakers are given and that the tests use. These are navbake's defaults.

pub const RADIUS_M: f64 = 0.4;
pub const HEIGHT_M: f64 = 1.8;
pub const STEP_M: f64 = 0.4;
pub const MAX_SLOPE_DEGREES: f64 = 45.0;

pub const RUN_M_PER_S: f64 = 5.0;
pub const GRAVITY_M_PER_S2: f64 = 9.81;
pub const JUMP_M: f64 = 1.2;
pub const DOUBLE_JUMP_M: f64 = 1.0;
pub const MAX_DROP_M: f64 = 4.0;

/// The flags that both bakers take.
pub const WALKING: [(&str, f64); 6] = [
    ("--radius", RADIUS_M),
    ("--height", HEIGHT_M),
    ("--step-height", STEP_M),
    ("--max-slope", MAX_SLOPE_DEGREES),
    ("--cell-size", 0.2),
    ("--cell-height", 0.1),
];

/// The flags that only navbake takes.
pub const JUMPING: [(&str, f64); 5] = [
    ("--run-speed", RUN_M_PER_S),
    ("--gravity", GRAVITY_M_PER_S2),
    ("--jump-height", JUMP_M),
    ("--double-jump-height", DOUBLE_JUMP_M),
    ("--max-drop", MAX_DROP_M),
];
