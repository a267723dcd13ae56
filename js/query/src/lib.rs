//! The queries and the crowd, as the classes of `src/` call them. Points come and go as flat arrays of X, Y and Z.

mod crowd;
mod navigator;
mod path;
mod world;

use navbake_query::DVec3;

/// The points of a flat array.
fn points(numbers: &[f64]) -> impl Iterator<Item = DVec3> {
    numbers.as_chunks().0.iter().copied().map(DVec3::from_array)
}

/// The first `N` of those. One that is missing is NaN, which every query refuses.
fn first<const N: usize>(numbers: &[f64]) -> [DVec3; N] {
    let mut all = points(numbers);
    std::array::from_fn(|_| all.next().unwrap_or(DVec3::NAN))
}

fn flat(points: impl IntoIterator<Item = DVec3>) -> Vec<f64> {
    points.into_iter().flat_map(|it| it.to_array()).collect()
}
