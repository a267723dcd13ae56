//! The costs between one place and all around it.

use std::mem::MaybeUninit;

use navbake_query::{CostField, NoPath};

use crate::border::{NavbakeVec3, answer, create, fill, given, room};
use crate::navigator::{NavbakeNavigator, both};
use crate::nearby::locate;
use crate::path::NavbakePath;
use crate::status::{NavbakeStatus, guarded};
use crate::world::NavbakeWorld;

/// The cost between one place, its centre, and every place around that. It uses its memory again.
pub struct NavbakeField(CostField);

/// The middle of a polygon that a field reaches.
#[repr(C)]
pub struct NavbakePlace {
    pub position: NavbakeVec3,
    pub cost: f64,
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_field_new(
    out: Option<&mut MaybeUninit<Option<Box<NavbakeField>>>>,
) -> NavbakeStatus {
    create(out, || Ok(NavbakeField(CostField::new())))
}

/// Fills a field with what it costs to get from one place to every other, up to `most_cost`.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_costs_from(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    most_cost: f64,
    field: Option<&mut NavbakeField>,
) -> NavbakeStatus {
    guarded(|| {
        let (navigator, world) = both(navigator, world)?;
        Ok(navigator.costs_from(
            world,
            from.finite("from")?,
            most_cost,
            &mut given(field, "field")?.0,
        )?)
    })
}

/// The same for what it costs to get from every place to one.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_costs_to(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    to: NavbakeVec3,
    most_cost: f64,
    field: Option<&mut NavbakeField>,
) -> NavbakeStatus {
    guarded(|| {
        let (navigator, world) = both(navigator, world)?;
        Ok(navigator.costs_to(world, to.finite("to")?, most_cost, &mut given(field, "field")?.0)?)
    })
}

/// The cost at a position. It is infinite beyond the field, and where the ground has changed since it was filled.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_field_cost(
    field: Option<&NavbakeField>,
    world: Option<&NavbakeWorld>,
    position: NavbakeVec3,
    out: Option<&mut MaybeUninit<f64>>,
) -> NavbakeStatus {
    answer(out, || {
        let (field, world) = (&given(field, "field")?.0, &given(world, "world")?.world);
        Ok(field.cost(world, &locate(world, position, "position")?).unwrap_or(f64::INFINITY))
    })
}

/// Writes the places that it reaches, about the cheapest first, and as many as `capacity`. `out` gets how many there
/// are in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_field_places(
    field: Option<&NavbakeField>,
    world: Option<&NavbakeWorld>,
    places: *mut NavbakePlace,
    capacity: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> NavbakeStatus {
    answer(out, || {
        let all = given(field, "field")?.0.places(&given(world, "world")?.world);
        let all = all.map(|(place, cost)| NavbakePlace { position: place.position.into(), cost });
        Ok(fill(unsafe { room(places, capacity, "places") }?, all))
    })
}

/// Whether no edit has touched the ground that it reaches.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_field_is_current(
    field: Option<&NavbakeField>,
    world: Option<&NavbakeWorld>,
    out: Option<&mut MaybeUninit<bool>>,
) -> NavbakeStatus {
    answer(out, || Ok(given(field, "field")?.0.is_current(&given(world, "world")?.world)))
}

/// The route between a position and the centre of a field that this navigator filled, in the field's direction.
/// Beyond the field, or where the way has changed, the reason is `NAVBAKE_REASON_TOO_DEAR`.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_path_in(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    field: Option<&NavbakeField>,
    position: NavbakeVec3,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (navigator, world) = both(navigator, world)?;
        let path = navigator.path_in(
            world,
            &given(field, "field")?.0,
            &locate(world, position, "position")?,
        );
        Ok(NavbakePath::new(path.ok_or(NoPath::TooDear)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_field_free(field: Option<Box<NavbakeField>>) {
    drop(field);
}
