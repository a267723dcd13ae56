//! Abilities, costs and searches.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use navbake_query::{Navigator, Profile, World};

use crate::border::{NavbakeVec3, answer, array, create, given, text};
use crate::path::NavbakePath;
use crate::plan::NavbakePlan;
use crate::status::{Failure, NavbakeStatus, Outcome, bad_argument, guarded};
use crate::world::{NavbakeCost, NavbakeWorld};

/// What one seeker of paths may do and what it pays, and the memory for its searches.
pub struct NavbakeNavigator(pub(crate) Navigator);

/// On an error, the old profile stays.
fn change(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    edit: impl FnOnce(Profile) -> Outcome<Profile>,
) -> NavbakeStatus {
    guarded(|| {
        let navigator = &mut given(navigator, "navigator")?.0;
        let profile = edit(navigator.profile().clone())?;
        navigator.set_profile(&given(world, "world")?.world, profile).map_err(bad_argument)
    })
}

unsafe fn texts<'a>(names: *const *const c_char, count: usize) -> Outcome<Vec<&'a str>> {
    unsafe { array(names, count, "names")?.iter().map(|&name| text(name, "names")).collect() }
}

/// One that may take every link, and pays the costs that were baked.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_new(
    world: Option<&NavbakeWorld>,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeNavigator>>>>,
) -> NavbakeStatus {
    create(out, || {
        let navigator = Navigator::new(&given(world, "world")?.world, Profile::default());
        navigator.map(NavbakeNavigator).map_err(bad_argument)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_free(navigator: Option<Box<NavbakeNavigator>>) {
    drop(navigator);
}

/// Undoes everything that has been set.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_reset(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
) -> NavbakeStatus {
    change(navigator, world, |_| Ok(Profile::default()))
}

/// Allows only these kinds of link, such as "jump" and "drop", and "crouch". With none, it walks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_set_abilities(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    names: *const *const c_char,
    count: usize,
) -> NavbakeStatus {
    change(navigator, world, |it| Ok(it.abilities(unsafe { texts(names, count) }?)))
}

/// Of the links that have a traverse type, allows only those with one of these.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_set_traverse_types(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    names: *const *const c_char,
    count: usize,
) -> NavbakeStatus {
    change(navigator, world, |it| Ok(it.traverse_types(unsafe { texts(names, count) }?)))
}

/// Replaces the baked cost of an area type; plain ground is "ground". An infinite cost forbids it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_set_area_cost(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    area: *const c_char,
    cost: NavbakeCost,
) -> NavbakeStatus {
    change(navigator, world, |it| {
        Ok(it.area_cost(unsafe { text(area, "area") }?, cost.fixed, cost.factor))
    })
}

/// The same for a kind of link, whose own cost is the metres that the agent would run in its time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_set_link_cost(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    kind: *const c_char,
    cost: NavbakeCost,
) -> NavbakeStatus {
    change(navigator, world, |it| {
        Ok(it.link_cost(unsafe { text(kind, "kind") }?, cost.fixed, cost.factor))
    })
}

/// Adds a cost for passing from one area type straight into another, in that direction only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_set_crossing_cost(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from_area: *const c_char,
    to_area: *const c_char,
    cost: f64,
) -> NavbakeStatus {
    change(navigator, world, |profile| {
        let (from, to) = unsafe { (text(from_area, "from_area")?, text(to_area, "to_area")?) };
        Ok(profile.crossing_cost(from, to, cost))
    })
}

/// A route that costs more counts as none, and the search stops there.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_set_blocking_cost(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    cost: f64,
) -> NavbakeStatus {
    change(navigator, world, |profile| Ok(profile.blocking_cost(cost)))
}

/// Keeps paths this many metres from walls, where there is room.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_set_wall_distance(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    distance: f64,
) -> NavbakeStatus {
    change(navigator, world, |profile| Ok(profile.wall_distance(distance)))
}

/// From now on, accepts names that the world does not have yet.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_allow_unknown_names(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
) -> NavbakeStatus {
    change(navigator, world, |profile| Ok(profile.allow_unknown_names()))
}

/// Searches with no landmarks and no haste, as `navbake path` does.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_set_exact(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
) -> NavbakeStatus {
    change(navigator, world, |profile| Ok(profile.exact()))
}

/// Whether its abilities lead from one place to another, with no search. Blockers and costs do not count.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_reachable(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<bool>>,
) -> NavbakeStatus {
    answer(out, || {
        let (navigator, world) = both(navigator, world)?;
        Ok(navigator.reachable(world, from.finite("from")?, to.finite("to")?))
    })
}

/// The cheapest route. If there is none, the message says what is lacking.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_path(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (navigator, world) = both(navigator, world)?;
        navigator
            .path(world, from.finite("from")?, to.finite("to")?)
            .map(NavbakePath::new)
            .map_err(Failure::from)
    })
}

/// The same in a world whose chunks may not all be loaded. Load what the plan needs, and ask again. An
/// error is final: no chunk would give a route.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_plan(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePlan>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (navigator, world) = both(navigator, world)?;
        let plan = navigator.plan(world, from.finite("from")?, to.finite("to")?);
        plan.map(NavbakePlan::new).map_err(Failure::from)
    })
}

/// How many states the last query for a path or for costs looked at.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_effort(
    navigator: Option<&NavbakeNavigator>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || Ok(given(navigator, "navigator")?.0.effort() as u64))
}

/// The two handles that most queries begin with.
pub fn both<'a>(
    navigator: Option<&'a mut NavbakeNavigator>,
    world: Option<&'a NavbakeWorld>,
) -> Outcome<(&'a mut Navigator, &'a World)> {
    Ok((&mut given(navigator, "navigator")?.0, &given(world, "world")?.world))
}
