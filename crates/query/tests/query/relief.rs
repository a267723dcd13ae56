//! Routes over hills, beside Dijkstra's method on a fine grid of the same ground.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use navbake_query::{DVec3, Profile, World};

use crate::plan::{Plan, assert_near, at, route};

/// The shortest way over a grid of half metres, whose steps go in 32 directions.
fn by_grid(world: &World, side_m: i32, ends: [[i32; 2]; 2]) -> f64 {
    let ground =
        |x: f64, z: f64| Some(at(x, z).with_y(world.ground_height(at(x, z).with_y(99.0))?));
    let steps = (-3..=3).flat_map(|x| (-3..=3).map(move |z| [x, z]));
    let steps = Vec::from_iter(
        steps.filter(|&[x, z]: &[i32; 2]| (2..=3).all(|k| x % k != 0 || z % k != 0)),
    );
    let (mut open, mut best) =
        (BinaryHeap::from([Reverse((0_u64, ends[0].map(|it| 2 * it)))]), HashMap::new());
    while let Some(Reverse((bits, [x, z]))) = open.pop() {
        if [x, z] == ends[1].map(|it| 2 * it) {
            return f64::from_bits(bits);
        }
        if best.insert([x, z], bits).is_some() {
            continue;
        }
        for &[dx, dz] in &steps {
            let next = [x + dx, z + dz];
            if best.contains_key(&next) || next.iter().any(|it| !(0..=2 * side_m).contains(it)) {
                continue;
            }
            let along = |t: f64| {
                ground(
                    (f64::from(x) + f64::from(dx) * t) / 2.0,
                    (f64::from(z) + f64::from(dz) * t) / 2.0,
                )
            };
            if let Some(points) =
                [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().map(along).collect::<Option<Vec<DVec3>>>()
            {
                let length_m: f64 = points.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
                open.push(Reverse(((f64::from_bits(bits) + length_m).to_bits(), next)));
            }
        }
    }
    f64::INFINITY
}

#[test]
fn a_path_goes_round_hills_where_that_is_shorter() {
    let cone: fn(f64, f64) -> f64 = |x, z| 0.9 * (7.0 - (x - 12.0).hypot(z - 12.0)).max(0.0);
    let bumps: fn(f64, f64) -> f64 = |x, z| 3.0 * ((x * 0.55).sin() * (z * 0.55).sin()).max(0.0);
    let furrows: fn(f64, f64) -> f64 =
        |x, z| 1.5 * (x * 0.8).sin().abs() * (1.0 - (z - 12.0).abs() / 5.0).max(0.0);
    let mut savings = Vec::new();
    for height in [cone, bumps, furrows] {
        let world = Plan::open(24, 24).cut(1, None).raised(height).world();
        for ends in [[[1, 12], [23, 12]], [[2, 3], [22, 21]], [[1, 9], [23, 15]]] {
            let [from, to] =
                ends.map(|[x, z]| at(x.into(), z.into()).with_y(height(x.into(), z.into())));
            let best = by_grid(&world, 24, ends);
            for (profile, most) in [(Profile::default().exact(), 1.01), (Profile::default(), 1.05)]
            {
                let length = route(&world, profile, from, to).unwrap().length();
                assert!(
                    (0.98 * best..most * best).contains(&length),
                    "{ends:?}: {length} for {best}"
                );
            }
            let line = (0..=200)
                .map(|k| from.lerp(to, f64::from(k) / 200.0))
                .map(|it| it.with_y(height(it.x, it.z)));
            savings.push(
                Vec::from_iter(line).windows(2).map(|it| it[0].distance(it[1])).sum::<f64>() / best,
            );
        }
    }
    assert!(savings.iter().filter(|&&it| it > 1.06).count() >= 3, "{savings:?}");
}

#[test]
fn a_path_leaves_a_walled_lane_of_humps_for_the_flat_beside_it() {
    let rows = [".".repeat(36), format!("...{}...", "#".repeat(30))];
    let text = [0, 0, 0, 1, 0, 0, 0].map(|kind| rows[kind].clone()).join("\n");
    let humps: fn(f64, f64) -> f64 = |x, z| match z <= 3.0 && (3.0..=33.0).contains(&x) {
        true => 4.0 - 0.8 * ((x - 3.0) % 10.0 - 5.0).abs(),
        false => 0.0,
    };
    let world = Plan::new(&text).cut(1, None).raised(humps).world();
    for profile in [Profile::default(), Profile::default().exact()] {
        let path = route(&world, profile, at(0.0, 1.0), at(36.0, 1.0)).unwrap();
        assert_near(path.length(), 30.0 + 2.0 * 18.0_f64.sqrt(), 0.05);
    }
}
