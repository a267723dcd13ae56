//! A plan as arrays that C can read.

use std::mem::MaybeUninit;

use navbake_query::Plan;

use crate::border::{answer, given};
use crate::path::NavbakePath;
use crate::status::NavbakeStatus;

/// As much of a route as the loaded chunks allow, and the chunks that would give more.
pub struct NavbakePlan {
    path: Option<NavbakePath>,
    needs: Vec<u32>,
    could_shorten: Vec<u32>,
}

/// What a plan holds. The pointers last as long as it does.
#[repr(C)]
pub struct NavbakePlanView {
    /// The whole route if it needs no chunk. Otherwise its beginning, as far as the first chunk that is
    /// missing; or null if even that is not known yet. Do not free it.
    pub path: *const NavbakePath,
    /// The chunks to load before planning again, those that it comes to first at the front.
    pub needs: *const u32,
    pub need_count: usize,
    /// The chunks that are not loaded, and through which a whole route might be cheaper.
    pub could_shorten: *const u32,
    pub could_shorten_count: usize,
}

impl NavbakePlan {
    pub(crate) fn new(plan: &Plan) -> Self {
        let [needs, could_shorten] = [plan.needs(), plan.could_shorten()].map(<[u32]>::to_vec);
        Self { path: plan.path().map(NavbakePath::new), needs, could_shorten }
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_plan_view(
    plan: Option<&NavbakePlan>,
    out: Option<&mut MaybeUninit<NavbakePlanView>>,
) -> NavbakeStatus {
    answer(out, || {
        let NavbakePlan { path, needs, could_shorten } = given(plan, "plan")?;
        Ok(NavbakePlanView {
            path: path.as_ref().map_or(std::ptr::null(), std::ptr::from_ref),
            needs: needs.as_ptr(),
            need_count: needs.len(),
            could_shorten: could_shorten.as_ptr(),
            could_shorten_count: could_shorten.len(),
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_plan_free(plan: Option<Box<NavbakePlan>>) {
    drop(plan);
}
