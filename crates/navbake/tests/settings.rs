//! Mistakes in settings are refused with their key, file and line.

use std::path::Path;

use navbake::Settings;

fn refusal(text: &str) -> String {
    let settings = Settings::parse(text, Path::new("a.toml"));
    settings.and_then(|settings| settings.validate()).unwrap_err().to_string()
}

#[test]
fn each_mistake_names_its_line_and_key() {
    let pad = "[[pad]]\nobject = 'a'\nvelocity = [0, 9, 0]\n";
    let link = "[[link]]\nfrom = [0, 0, 0]\nto = [1, 0, 0]\n";
    let route = "[[expect]]\nfrom = [0, 0, 0]\nto = [1, 0, 0]\n";
    let cases = [
        ("\n[gird]", "2: gird: unknown key `gird`"),
        ("[grid]\ncellsize = 1", "2: grid.cellsize: unknown key"),
        ("[grid]\ncell_size = '0.2'", "2: grid.cell_size: invalid type: string"),
        ("[grid]\ncell_size = 0,2", "2: not valid TOML"),
        ("[grid]\r\rcell_size = 0", "3: grid.cell_size"),
        (r#"level.files = ["art\town.obj"]"#, r#"1: level.files: "art\town.obj" holds an escape"#),
        ("grid.cell_height = 0", "1: grid.cell_height: must be from 0.001"),
        ("[level]\nup = 'x'", "2: level.up: unknown value `x`"),
        ("[level]\nscale = inf", "2: level.scale: must be"),
        ("[level]\nbounds = [[0, 0, 0], [1, 0, 1]]", "2: level.bounds: the corners must differ"),
        ("[agent]\nradius = 1", "1: agent: there can be several, so write [[agent]]"),
        ("agent = []", "1: agent: there must be at least one"),
        ("[[agent]]\n[[agent]]", "2: agent.name: two agents are called \"default\""),
        ("[[agent]]\n[[agent]]\nname = 'b'\nradius = 0", "4: agent.radius: must be above 0"),
        ("\n[[agent]]\nradius = 1\nshape = 'capsule'", "4: agent.shape: a capsule of radius 1"),
        ("[[agent]]\nmax_slope = 90", "2: agent.max_slope"),
        ("[[agent]]\nstep_height = 2", "2: agent.step_height"),
        ("[prune]\nprobes = [\n[0, 0, 0],\n[1,5, 0, 0]]", "4: prune.probes: must be three finite"),
        ("[prune]\nprobes = [[0, nan, 0]]", "2: prune.probes: must be three finite"),
        ("[check]\nmax_bytes = -1", "2: check.max_bytes"),
        (&format!("{pad}[[pad]]\nobject = 'b'"), "4: pad: needs exactly one of: `velocity`"),
        (&format!("{pad}radius = 1"), "1: pad: needs exactly one of: `position`"),
        (&format!("{pad}speed = 1"), "4: pad.speed: unknown key"),
        ("[[pad]]\nmaterial = 'a'\ntarget = [0, 9, 0]\napex = 0", "4: pad.apex: must be above 0"),
        (link, "1: link: missing key `kind`"),
        (&format!("{link}kind = 'a'\nagents = ['ogre']"), "5: link.agents: no agent is called"),
        (&format!("{link}kind = 'a'\nduration = -1"), "5: link.duration"),
        (&format!("{route}reachable = false\nmax_cost = 3"), "5: expect.max_cost"),
    ];
    for (text, start) in cases {
        let message = refusal(text);
        assert!(message.starts_with(&format!("a.toml:{start}")), "{text}\n{message}");
    }
}

#[test]
fn no_number_of_an_agent_may_be_negative_or_other_than_finite() {
    let agent = toml::Table::try_from(navbake::model::Agent::default()).unwrap();
    for key in agent.iter().filter(|(_, value)| value.is_float()).map(|(key, _)| key) {
        for value in ["-1", "nan", "inf"] {
            let message = refusal(&format!("[[agent]]\n{key} = {value}"));
            assert!(message.starts_with(&format!("a.toml:2: agent.{key}:")), "{message}");
        }
    }
}

#[test]
fn a_value_that_replaced_the_files_is_not_blamed_on_the_file() {
    let mut settings = Settings::parse("[[agent]]\nradius = 0.3", Path::new("a.toml")).unwrap();
    settings.agents[0].radius = 0.0;
    assert!(settings.validate().unwrap_err().to_string().starts_with("agent.radius:"));
}

#[test]
fn files_load_as_windows_saves_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let text = "\u{feff}[level]\r\nfiles = ['é.obj']\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Settings::load(&path).unwrap().level.files, [folder.path().join("é.obj")]);
    }
    std::fs::write(&path, b"[level]\nfiles = ['\xe9.obj']").unwrap();
    assert!(
        Settings::load(&path)
            .unwrap_err()
            .to_string()
            .ends_with("a.toml:2: this is not UTF-8 text; save the file as UTF-8")
    );
}

#[test]
fn a_path_written_on_windows_works_anywhere() {
    let settings = Settings::parse(r"level.files = ['art\town.obj']", Path::new("maps/a.toml"));
    assert_eq!(settings.unwrap().level.files, [Path::new("maps").join("art").join("town.obj")]);
}

#[test]
fn the_usual_slips_of_typing_are_named() {
    let cases = [
        ("grid.cell_size = 0,2", "decimal point"),
        ("grid.cell_size =\u{a0}0.2", "no-break"),
        ("level.up = “z”", "curly quotes"),
        (r#"level.files = ["art\map.obj"]"#, "single quotes"),
    ];
    for (text, phrase) in cases {
        assert!(refusal(text).contains(phrase), "{}", refusal(text));
    }
}
