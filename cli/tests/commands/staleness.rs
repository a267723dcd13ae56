//! `check` against the level and the settings; and settings files that merge.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_holds, floor, yard_and_islet};

const SETTINGS: &str = "[level]
files = ['level.obj']
exclude = ['islet']
[grid]
cell_size = 0.15
[prune]
probes = [[-5, 0, 5]]
[linking]
max_detour = 1.5
[[agent]]
name = 'scout'
radius = 0.35
max_gap = 0.175
[[pad]]
position = [-8, 0, 2]
radius = 0.5
velocity = [3, 6, 0]
[[area]]
name = 'mud'
box = [[-3, -1, 7], [0, 1, 9]]
cost_per_meter = 2
[[link]]
kind = 'rope'
from = [-9, 0, 9]
to = [-1, 0, 1]
";

fn baked() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", SETTINGS);
    sandbox.ok("bake -c a.toml -o out/");
    sandbox
}

#[test]
fn each_changed_key_fails_the_check_and_is_named_with_its_line() {
    let sandbox = baked();
    assert_eq!(sandbox.ok("check out/level.nav -c a.toml").stderr, "");
    for (old, new, phrase) in [
        ("['islet']", "[]", "a.toml:3: level.exclude is none"),
        ("0.15", "0.2", "a.toml:5: grid.cell_size is 0.2, but the file was baked with 0.15"),
        ("[[-5, 0, 5]]", "[[-4, 0, 5]]", "a.toml:7: prune.probes"),
        ("1.5", "1.25", "a.toml:9: linking.max_detour"),
        ("'scout'", "'ogre'", "agent \"ogre\" was not baked"),
        ("0.35", "0.4", "a.toml:12: agent.radius of \"scout\" is 0.4"),
        ("[3, 6, 0]", "[3, 7, 0]", "a.toml:17: pad.velocity"),
        ("meter = 2", "meter = 3", "a.toml:21: area.cost_per_meter"),
        ("[[link]]", "[[link]]\ntwo_way = true", "link.two_way"),
        ("[[link]]", "[[area]]\nname = 'ice'\nobject = 'yard'\n[[link]]", "2 of [[area]]"),
        ("[prune]", "[prune]\nprobe_objects = ['islet']", "prune.probe_objects"),
    ] {
        sandbox.write("a.toml", SETTINGS.replace(old, new));
        assert_holds(&sandbox.run("check out/level.nav -c a.toml").ends(1).stdout, &[phrase]);
    }
}

#[test]
fn a_changed_or_other_level_fails_and_an_absent_one_is_compared_by_name() {
    let sandbox = baked();
    sandbox.write("level.obj", yard_and_islet() + &floor("new", 60.0, 0.0, 3.0));
    let verdict = sandbox.run("check out/level.nav -c a.toml --json").ends(1).json();
    let failure = &verdict["failures"][0];
    assert_eq!((&failure["check"], &failure["file"]), (&json!("level"), &json!("a.toml")));
    assert_holds(failure["message"].as_str().unwrap(), &["level.obj has changed"]);

    sandbox.write("checks.toml", "[check]\nmax_links = 99\n[[area]]\nname = 'mud'\nfixed_cost = 1");
    assert_holds(&sandbox.ok("check out/level.nav -c checks.toml").stdout, &["1 of 1"]);
    sandbox.run("check out/level.nav level.obj -c checks.toml").ends(1);

    std::fs::remove_file(sandbox.path("level.obj")).unwrap();
    assert_holds(&sandbox.ok("check out/level.nav -c a.toml").stderr, &["only the names"]);
    sandbox.write("a.toml", SETTINGS.replace("level.obj", "other.obj"));
    assert_holds(&sandbox.run("check out/level.nav -c a.toml").ends(1).stdout, &["other.obj"]);
}

#[test]
fn what_a_space_does_not_record_is_no_difference() {
    let sandbox = Sandbox::new();
    sandbox.write("map.txt", "....\n....\n####\n");
    let agent = "[[agent]]\nspace = 'mesh'\nspacing = 2\ncrouch_height = 1";
    sandbox
        .write("a.toml", format!("level.files = ['map.txt']\nprune.keep = 'round-trip'\n{agent}"));
    sandbox.ok("bake -c a.toml");
    sandbox.ok("check map.nav -c a.toml");
}

#[test]
fn max_cost_is_what_path_says_and_a_blocker_hides_no_forbidden_route() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    let route = "[[expect]]\nfrom = [-9, 0, 5]\nto = [-1, 0, 5]";
    let wall = "[[path.blocker]]\nbox = [[-6, -1, -1], [-4, 2, 11]]";
    sandbox.write("a.toml", format!("{route}\nmax_cost = 10\n{wall}\nfixed_cost = 7"));
    let cost = sandbox.json("path level.nav --from -9,0,5 --to -1,0,5 -c a.toml")["cost"].clone();
    let phrase = format!("costs {:.2}", cost.as_f64().unwrap());
    assert_holds(&sandbox.run("check level.nav -c a.toml").ends(1).stdout, &[&phrase]);
    sandbox.write("a.toml", format!("{route}\nreachable = false\n{wall}"));
    assert_holds(&sandbox.run("check level.nav -c a.toml").ends(1).stdout, &["must be none"]);
}

#[test]
fn settings_files_merge_the_later_over_the_earlier() {
    let sandbox = Sandbox::new();
    let pad = |name, x| {
        format!(
            "[[pad]]\nname = '{name}'\nposition = [{x}, 0, 2]\nradius = 0.5\nvelocity = [0, 5, 4]\n"
        )
    };
    let mud = "[[area]]\nname = 'mud'\nbox = [[-3, -1, 7], [0, 1, 9]]\ncost_per_meter = 2\n";
    let agents =
        "[[agent]]\nname = 'scout'\nradius = 0.3\nheight = 1.5\n[[agent]]\nname = 'ogre'\n";
    let first = "level = { files = ['../level.obj'], exclude = ['islet'] }\ngrid.cell_size = 0.1\n";
    sandbox
        .write("shared/a.toml", [first, agents, mud, &pad("west", -8), &pad("east", -2)].concat());
    let second = "grid.cell_size = 0.15\n[[agent]]\nname = 'scout'\nheight = 1.2\n";
    let dearer = "[[area]]\nname = 'mud'\ncost_per_meter = 5\n";
    sandbox.write("b.toml", [second, dearer, &pad("west", -6)].concat());
    let found = &sandbox.json("bake -c shared/a.toml -c b.toml -o x.nav")["settings"];
    let (scout, pads) = (&found["agent"][0], &found["pad"]);
    assert_eq!(
        json!([
            found["level"]["exclude"],
            found["grid"]["cell_size"],
            scout["radius"],
            scout["height"]
        ]),
        json!([["islet"], 0.15, 0.3, 1.2])
    );
    assert_eq!(
        json!([found["agent"][1]["name"], pads[0]["name"], pads[1]["position"][0], pads[2]]),
        json!(["ogre", "east", -6.0, null])
    );
    let across = "path x.nav --from -2.5,0,8 --to -1.5,0,8";
    assert_eq!(sandbox.json(across)["cost"].as_f64().unwrap().round(), 5.0);
    sandbox.ok("check x.nav -c shared/a.toml -c b.toml");
    assert_holds(
        &sandbox.run("check x.nav -c b.toml -c shared/a.toml").ends(1).stdout,
        &["a.toml:2: grid.cell_size"],
    );

    sandbox.write("c.toml", "[[agent]]\nname = 'ogre'\n\nradius = -1");
    sandbox
        .run("bake -c shared/a.toml -c c.toml -c b.toml")
        .refuses_with(&["c.toml:4: agent.radius"]);
    sandbox.write("c.toml", "[[agent]]\nname = 'ogre'\n[[agent]]\nname = 'ogre'");
    sandbox.run("bake -c shared/a.toml -c c.toml").refuses_with(&["c.toml:4", "two agents"]);
}

#[test]
fn one_call_bakes_many_settings_files_and_a_bad_one_stops_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("agents.toml", "[[agent]]\nname = 'scout'");
    sandbox.write("whole.toml", "level.files = ['level.obj']");
    sandbox.write("part.toml", "level = { files = ['level.obj'], exclude = ['islet'] }");
    sandbox.write("bad.toml", "grid.cell_size = 0");
    let run =
        sandbox.run("bake -c agents.toml whole.toml bad.toml part.toml -o out/ --json").ends(2);
    assert_holds(&run.stderr, &["bad.toml:1", "1 of 3 levels failed"]);
    let islands = [0, 2].map(|index| run.json()[index]["layers"][0]["islands"].clone());
    assert_eq!(json!(islands), json!([2, 1]));
    sandbox.ok("check out/part.nav -c agents.toml -c part.toml");
    sandbox.run("bake agents.toml").refuses_with(&["no `files`"]);
    sandbox.run("bake whole.toml part.toml -o x.nav").refuses_with(&["a level of its own"]);
}

#[test]
fn a_table_that_was_deleted_fails_the_check() {
    let tables = [
        ("[[pad]]", "position = [-8, 0, 2]\nradius = 0.5\nvelocity = [3, 6, 0]"),
        ("[[teleporter]]", "box = [[-2, 0, 8], [-1, 2, 9]]\nto = [43, 0, 3]"),
        ("[[ladder]]", "box = [[-10, 0, 4], [-9.8, 3, 5]]"),
        ("[[link]]", "kind = 'rope'\nfrom = [-9, 0, 9]\nto = [43, 0, 1]"),
        ("[[area]]", "name = 'mud'\nbox = [[-6, -1, 7], [-4, 1, 9]]"),
        ("[[traverse]]", "name = 'hop'\nkind = 'jump'"),
        ("[linking]", "max_detour = 2"),
        ("[[agent]]", "name = 'a'\n[[agent]]\nname = 'b'"),
    ];
    let without = |gone: &str| {
        let kept = tables.iter().filter(|table| table.0 != gone);
        let kept: Vec<String> = kept.map(|(name, keys)| format!("{name}\n{keys}\n")).collect();
        format!("level.files = ['level.obj']\n{}", kept.concat())
    };
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", without(""));
    sandbox.ok("bake -c a.toml");
    sandbox.ok("check level.nav -c a.toml");
    for (name, _) in tables {
        sandbox.write("a.toml", without(name));
        let run = sandbox.run("check level.nav -c a.toml").ends(1);
        assert_holds(&run.stdout, &[name.trim_matches(['[', ']'])]);
    }
    sandbox.write("a.toml", "check.max_links = 999");
    assert_holds(&sandbox.ok("check level.nav -c a.toml").stderr, &["[[pad]]", "not compared"]);
}

#[test]
fn an_agent_with_no_ground_can_be_skipped_and_check_knows_that_it_was() {
    // The first has no floor, the second only a scrap of one, and the third no vertex of its grid.
    for keys in [
        "radius = 6\nheight = 13",
        "radius = 4.7\nheight = 10",
        "space = 'grid'\nspacing = 500\nradius = 4",
    ] {
        let sandbox = Sandbox::new();
        let settings = format!(
            "level.files = ['level.obj']\n[[agent]]\nname = 'ogre'\n{keys}\n[[agent]]\nname = 'imp'\n\
             [[traverse]]\nname = 'stomp'\nagents = ['ogre']\n"
        );
        sandbox.write("a.toml", &settings);
        sandbox.run("bake -c a.toml").refuses_with(&["--skip-empty-agents"]);
        let report = sandbox.json("bake -c a.toml --skip-empty-agents");
        assert_eq!(json!([report["layers"][0]["name"], report["layers"][1]]), json!(["imp", null]));
        assert_holds(&report["warnings"].to_string(), &["has no layer"]);
        assert_eq!(sandbox.ok("check level.nav -c a.toml").stderr, "");
        assert_eq!(sandbox.ok("verify level.nav").stderr, "");
        sandbox.write("a.toml", settings.replace(keys, "radius = 0.5"));
        assert_holds(&sandbox.run("check level.nav -c a.toml").ends(1).stdout, &["ogre"]);
    }
}
