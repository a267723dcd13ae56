//! Small random levels, and the bodies that are flown through them.

use fastrand::Rng;
use navbake_fixtures::shapes::{Faces, Placing, block, height_map, profile};

/// The keys of each `[[agent]]`. Between them, they have every kind of flight and both shapes.
pub const AGENTS: [&str; 6] = [
    "",
    "radius = 0.34\nrun_speed = 6\njump_height = 0.9\ndouble_jump_height = 0\nmax_drop = 10",
    "run_speed = 9\ngravity = 19\njump_height = 1.5\ndouble_jump_height = 1.5\nmax_drop = 30\n\
     climb_height = 2.2\nair_acceleration = 12\ndash_distance = 4",
    "run_speed = 8\ngravity = 20\ndouble_jump_height = 0\nmax_drop = 30\nair_acceleration = 8",
    "double_jump_height = 0\ndash_distance = 3",
    "shape = 'cylinder'\nradius = 0.3\nheight = 1.5",
];

const SIDE_M: f64 = 26.0;

/// Up to a dozen parts, each turned its own way, on a plain, on hills or over a void.
pub fn level(seed: u64) -> Faces {
    let mut random = Rng::with_seed(seed);
    let mut faces = match random.u32(0..5) {
        0 | 1 => block([0.0, SIDE_M], [-1.0, 0.0], [0.0, SIDE_M]),
        2 => height_map(SIDE_M, 1.0, |x, z| 0.8 * (0.3 * x).sin() * (0.25 * z).cos()),
        _ => Faces::new(),
    };
    for _ in 0..random.u32(6..13) {
        let [x, z] = [(); 2].map(|()| between(&mut random, 2.0, SIDE_M - 2.0));
        let degrees = if random.bool() { 0.0 } else { between(&mut random, 0.0, 360.0) };
        faces.extend(Placing { degrees, offset: [x, 0.0, z] }.faces(&part(&mut random)));
    }
    faces
}

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn part(random: &mut Rng) -> Faces {
    let [w, d] = [(); 2].map(|()| between(random, 0.8, 3.5));
    let (x, z, top) = ([-w, w], [-d, d], between(random, 0.5, 5.0));
    match random.u32(0..9) {
        0 | 1 => block(x, [-2.0, top], z),
        2..=4 => block(x, [top - 0.3, top], z),
        5 => block([-2.0 * w, 2.0 * w], [-2.0, 0.6 * top + 0.3], [-0.1, 0.1]),
        6 => {
            let ramp = profile(&[[-w - 2.0 * top, 0.0], [-w, top]], z);
            [ramp, block(x, [-2.0, top], z)].concat()
        }
        7 => {
            let rail = [top, top + between(random, 0.5, 0.9)];
            let sides = [[-w, 0.2 - w], [w - 0.2, w]].map(|x| block(x, rail, z));
            [block(x, [-2.0, top], z), sides.concat(), block(x, rail, [-d, 0.2 - d])].concat()
        }
        _ => house(w + 1.5, d + 1.5, between(random, 2.8, 3.6)),
    }
}

/// A room with a door in one wall, a window with a sill in another, and a flat roof.
fn house(w: f64, d: f64, top: f64) -> Faces {
    let (walls, back, front) = ([0.0, top], [-d, 0.2 - d], [d - 0.2, d]);
    let sides = [[-w, 0.2 - w], [w - 0.2, w]].map(|x| block(x, walls, [-d, d]));
    let jambs = [back, front].map(|z| [[-w, -0.8], [0.8, w]].map(|x| block(x, walls, z)).concat());
    let slabs = [[-1.0, 0.0], [top, top + 0.2]].map(|y| block([-w, w], y, [-d, d]));
    let (lintel, sill) =
        (block([-0.8, 0.8], [2.1, top], back), block([-0.8, 0.8], [0.0, 0.6], front));
    [sides.concat(), jambs.concat(), slabs.concat(), lintel, sill].concat()
}
