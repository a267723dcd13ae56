//! A small file that uses every section and every field.

use navbake_model::{
    Agent, AreaType, DVec3, Frame, HubLabel, HubLists, IVec3, Keep, Lattice, Layer, Leg, LegMode,
    Link, LinkKind, Nav, NavMesh, Needs, PruneReport, Reachability, Removal, RemovedIsland, Rings,
    Source, Tally, UpAxis, Winding,
};

/// What `tests/versions/1.nav` holds, so it must never change.
pub fn nav() -> Nav {
    let mut nav = Nav::default();
    nav.frame = Frame::new(UpAxis::Z, 0.01);
    nav.winding = Winding::Both;
    (nav.grid.cell_size, nav.grid.cell_height) = (0.25, 0.125);
    nav.prune.probes = vec![DVec3::new(50.0, -50.0, 0.0)];
    (nav.prune.keep, nav.prune.min_island_area) = (Keep::RoundTrip, 1.5);
    nav.other_settings = "[[pad]]\nradius = 1.0\n".to_owned();
    nav.sources = vec![Source::new("château.obj".to_owned(), *b"0123456789abcdef")];
    nav.area_types.push(AreaType::new("water".to_owned(), 2.0, 3.0));
    let empty = NavMesh::new(Lattice::new(0.01, 0.02), &[], Rings::default()).unwrap();
    nav.layers = vec![layer(), Layer::new(agent("giant"), empty, Vec::new())];
    nav
}

fn agent(name: &str) -> Agent {
    let mut agent = Agent::default();
    agent.name = name.to_owned();
    (agent.radius, agent.height, agent.step_height, agent.max_slope) = (0.3, 1.7, 0.35, 40.0);
    (agent.run_speed, agent.gravity, agent.max_drop) = (6.0, 20.0, f64::INFINITY);
    (agent.jump_height, agent.double_jump_height) = (1.25, 0.75);
    (agent.climb_height, agent.air_acceleration) = (2.0, 3.0);
    agent
}

fn layer() -> Layer {
    let mut layer = Layer::new(agent("scout"), mesh(), links());
    layer.authored_kinds = vec!["ladder".to_owned(), "teleport".to_owned()];
    layer.traverse_types = vec!["vault_low".to_owned()];
    layer.reachability = Some(tables());
    let mut report = PruneReport::default();
    report.lost = Tally::new(3, 300, 70_000, 1 << 33);
    report.small_islands = 1;
    report.removed = [(Removal::Trap, 90_000), (Removal::Unreachable, 800), (Removal::Small, 7)]
        .map(|(reason, area)| RemovedIsland::new(reason, IVec3::new(-900, 3, 70_000), 2, area))
        .to_vec();
    layer.pruned = Some(report);
    layer
}

/// Four squares around one vertex, two triangles beside them, and a sloping roof apart.
fn mesh() -> NavMesh {
    let mut vertices: Vec<_> =
        (0..9).map(|k| IVec3::new(k % 3 * 400, k / 4, k / 3 * 400)).collect();
    let others =
        [[1000, 0, 130], [1100, 9, 500], [-900, 200, 0], [-950, 230, 610], [-300, 190, 280]];
    vertices.extend(others.map(IVec3::from));
    let mut rings = Rings::default();
    rings.push([0, 3, 4, 1], 0);
    rings.push([5, 2, 1, 4], 1);
    rings.push_typed([(4, 0), (7, 9), (8, 0), (5, 255)], 0);
    rings.push([3, 6, 7, 4], 0);
    rings.push([11, 12, 13], 0);
    rings.push([9, 5, 10], 0);
    rings.push([2, 5, 9], 0);
    NavMesh::new(Lattice::new(0.005, 0.005), &vertices, rings).unwrap()
}

fn links() -> Vec<Link> {
    let leg = |mode, offset: [i32; 3], ms| Leg::new(mode, offset.into(), ms);
    let air = |offset, ms| leg(LegMode::Air, offset, ms);
    let run = leg(LegMode::Run, [-70, 2, 11], 60);
    let climb = leg(LegMode::Climb, [0, 195, 0], 700);
    let mut steered = air([-300, 40, 0], 500);
    steered.steering_mm_s2 = [-3000, 250];
    let (ground, roof) = (IVec3::new(2, 1, 270), IVec3::new(-400, 194, 250));
    let up = |kind, legs| Link::new(kind, 0, 4, ground, legs);
    let mut links = vec![
        up(LinkKind::Jump, vec![run, air([-350, 190, 0], 480)]),
        up(LinkKind::DoubleJump, vec![air([-100, 150, 5], 300), air([-330, 45, -9], 410), run]),
        up(LinkKind::Climb, vec![run, climb, leg(LegMode::Run, [-340, 0, 0], 284)]),
        up(LinkKind::JumpPad, vec![air([-500, 200, 0], 2100)]),
        up(LinkKind::JumpPadDoubleJump, vec![air([-200, 160, 0], 900), steered]),
        Link::new(LinkKind::Drop, 4, 3, roof, vec![air([450, -193, 200], 420)]),
        Link::new(LinkKind::Authored(1), 4, 5, roof, vec![leg(LegMode::Run, [1400, -190, 90], 1)]),
    ];
    links[5].half_width = IVec3::new(-40, 1, -19);
    links[2].traverse_type = Some(0);
    links
}

/// The ground is the roof's hub.
fn tables() -> Reachability {
    let lists = |kinds: &[LinkKind]| {
        let mut lists = HubLists::default();
        lists.push([]);
        lists.push(kinds.iter().map(|&kind| HubLabel { hub: 0, needs: Needs::of(kind) }));
        lists
    };
    let up = [LinkKind::Jump, LinkKind::DoubleJump, LinkKind::Climb, LinkKind::JumpPad];
    Reachability::new(lists(&[LinkKind::Drop, LinkKind::Authored(1)]), lists(&up))
}
