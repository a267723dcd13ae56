//! Which links are kept, and what `explain` says of the rest.

use navbake_collision::Collider;
use navbake_fixtures::shapes::{block, platform, sheet, wall_with_gap};
use navbake_links::{LinkRules, Scene, Verdict, explain};
use navbake_model::Agent;
use navbake_model::LinkKind::{DoubleJump, Jump};

use crate::course::{Course, HERE, gap};

fn verdict(course: &Course, to: [f64; 3]) -> Verdict {
    let collider = Collider::new(&course.level);
    let scene =
        Scene::new(&course.layer.mesh, &collider, &course.layer.agent, LinkRules::default());
    explain(&scene, &course.layer.links, course.place(HERE), course.place(to)).verdict
}

#[test]
fn a_long_gap_gets_one_wide_link_each_way() {
    let course = Course::new(
        [sheet([2.0, 8.0], 0.0, [2.0, 22.0]), sheet([10.0, 16.0], 0.0, [2.0, 22.0])].concat(),
        &Agent::default(),
    );
    assert_eq!(course.layer.links.len(), 2);
    for link in &course.layer.links {
        assert_eq!(link.kind, Jump);
        assert!(course.layer.mesh.lattice().to_metres(link.half_width).length() > 9.4);
    }
}

#[test]
fn a_fence_is_jumped_only_where_that_beats_walking_round() {
    let links_over = |half_length: f64| {
        let fence = block([-0.05, 0.05], [0.0, 0.8], [-half_length, half_length]);
        Course::new([sheet([-9.0, 9.0], 0.0, [-15.0, 15.0]), fence].concat(), &Agent::default())
            .layer
            .links
            .len()
    };
    assert_eq!(links_over(1.0), 0);
    assert!(links_over(10.0) >= 2);
}

#[test]
fn a_tower_that_is_searched_in_slabs_is_climbed_and_descended() {
    let storey = |k: i32| {
        let west = 2.0 + 6.0 * f64::from(k % 2);
        sheet([west, west + 4.0], 1.5 * f64::from(k), [2.0, 22.0])
    };
    let course = Course::new((0..80).flat_map(storey).collect(), &Agent::default());
    let [bottom, top] = [[4.0, 0.0, 9.0], [10.0, 118.5, 9.0]];
    assert!(course.reaches(bottom, top, &[Jump, DoubleJump]));
    assert!(course.reaches(top, bottom, &[Jump, DoubleJump]));
}

#[test]
fn a_double_jump_never_stands_in_for_jumps() {
    let faces = [gap(8.0, 0.0), platform([3.0, 5.0], 0.0)].concat();
    assert!(Course::new(faces, &Agent::default()).reaches(HERE, [11.0, 0.0, 0.0], &[Jump]));
}

#[test]
fn each_reason_comes_with_its_figure() {
    let judge = |faces, to| verdict(&Course::new(faces, &Agent::default()), to);
    let near = |by: f64, expected: f64| (by - expected).abs() < 0.15;
    assert!(
        matches!(judge(gap(11.0, 0.0), [14.0, 0.0, 0.0]), Verdict::TooFar(by, DoubleJump) if near(by, 1.54))
    );
    assert!(
        matches!(judge(gap(2.0, 3.0), [5.0, 3.0, 0.0]), Verdict::TooHigh(by, DoubleJump) if near(by, 0.8))
    );
    assert!(
        matches!(judge(gap(2.0, -5.0), [5.0, -5.0, 0.0]), Verdict::TooDeep(by) if near(by, 1.0))
    );
    let walled = [gap(3.0, 0.0), wall_with_gap(1.5, 9.0, 0.1)].concat();
    assert!(matches!(judge(walled, [6.0, 0.0, 0.0]), Verdict::Blocked(at, _) if near(at.x, 1.0)));
    assert!(matches!(
        judge(gap(2.0, 0.0), [5.0, 0.0, 0.0]),
        Verdict::Redundant { kind: Jump, link: Some(_), .. }
    ));
    assert_eq!(judge(gap(2.0, 0.0), [-5.0, 0.0, 1.0]), Verdict::Walkable);
}
