//! Partial paths, searches within a budget, the nearest of many goals, and paths that are checked or mended.

use std::mem::MaybeUninit;

use navbake_query::PathSearch;

use crate::border::{NavbakeVec3, answer, array, create, given};
use crate::navigator::{NavbakeNavigator, both};
use crate::path::NavbakePath;
use crate::status::{NavbakeStatus, Outcome, guarded};
use crate::world::NavbakeWorld;

/// A search for one path that may take several frames. It has its own memory, which it uses again.
pub struct NavbakeSearch(PathSearch);

/// The cheapest route, or else that to the nearest place that can be reached. `navbake_path_shortfall` tells which.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_partial_path(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (navigator, world) = both(navigator, world)?;
        Ok(NavbakePath::new(navigator.partial_path(
            world,
            from.finite("from")?,
            to.finite("to")?,
        )?))
    })
}

/// The cheapest route to any of some goals. Unless it is null, `index` gets the index of that goal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_nearest_goal(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    goals: *const NavbakeVec3,
    count: usize,
    index: Option<&mut MaybeUninit<usize>>,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (navigator, world) = both(navigator, world)?;
        let goals = unsafe { array(goals, count, "goals") }?.iter().map(|it| it.finite("goals"));
        let (nearest, path) = navigator.nearest_goal(
            world,
            from.finite("from")?,
            &goals.collect::<Outcome<Vec<_>>>()?,
        )?;
        index.map(|it| it.write(nearest));
        Ok(NavbakePath::new(path))
    })
}

/// A route for an agent that is near an earlier path, and a goal that is near that path's end. It mostly needs no
/// search, and costs at most about a tenth more than the best.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_mend(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    path: Option<&NavbakePath>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    create(out, || {
        let ((navigator, world), path) = (both(navigator, world)?, &given(path, "path")?.path);
        Ok(NavbakePath::new(navigator.mend(world, path, from.finite("from")?, to.finite("to")?)?))
    })
}

/// Whether the navigator could still follow a path from one of its points on.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_is_open(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    path: Option<&NavbakePath>,
    point: usize,
    out: Option<&mut MaybeUninit<bool>>,
) -> NavbakeStatus {
    answer(out, || {
        let (navigator, world) = both(navigator, world)?;
        Ok(navigator.is_open(world, &given(path, "path")?.path, point))
    })
}

/// The same, by looking only at what has changed since the path was found, or since this last said yes.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_path_stays_open(
    world: Option<&NavbakeWorld>,
    path: Option<&mut NavbakePath>,
    point: usize,
    out: Option<&mut MaybeUninit<bool>>,
) -> NavbakeStatus {
    answer(out, || {
        Ok(given(world, "world")?.world.stays_open(&mut given(path, "path")?.path, point))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_search_new(
    out: Option<&mut MaybeUninit<Option<Box<NavbakeSearch>>>>,
) -> NavbakeStatus {
    create(out, || Ok(NavbakeSearch(PathSearch::new())))
}

/// Gives up what it was doing, and sets out to find another path.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_search_start(
    search: Option<&mut NavbakeSearch>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    may_be_partial: bool,
) -> NavbakeStatus {
    guarded(|| {
        let (search, from, to) =
            (&mut given(search, "search")?.0, from.finite("from")?, to.finite("to")?);
        if may_be_partial {
            search.start_partial(from, to)
        } else {
            search.start(from, to)
        }
        Ok(())
    })
}

/// Works on a search for about `budget` more effort. `out` gets the path once there is one, and null until then.
/// The world may change between two calls.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_advance(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    search: Option<&mut NavbakeSearch>,
    budget: u32,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    guarded(|| {
        let out = given(out, "out")?.write(None);
        let (navigator, world) = both(navigator, world)?;
        let outcome = navigator.advance(world, &mut given(search, "search")?.0, budget as usize);
        *out = outcome.transpose()?.map(|path| Box::new(NavbakePath::new(path)));
        Ok(())
    })
}

/// How many states a search has looked at since it was started.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_search_effort(
    search: Option<&NavbakeSearch>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || Ok(given(search, "search")?.0.effort() as u64))
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_search_free(search: Option<Box<NavbakeSearch>>) {
    drop(search);
}
