//! The commands and settings in the docs work as they stand.

use crate::sandbox::{Sandbox, repository};

/// The fenced blocks of one language in a page.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(repository().join(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)).map(str::to_owned).collect()
}

#[test]
fn the_examples_of_settings_are_valid() {
    let examples = blocks("docs/settings.md", "toml");
    assert!(!examples.is_empty());
    for text in examples {
        navbake::Settings::parse(&text, "example".as_ref()).unwrap().validate().unwrap();
    }
}

#[test]
fn every_flag_of_every_command_is_in_the_docs() {
    let read = |page| std::fs::read_to_string(repository().join(page)).unwrap();
    let pages = read("docs/commands.md") + &read("docs/settings.md");
    for command in [
        "bake", "prune", "inspect", "check", "diff", "path", "export", "init", "verify", "explain",
        "cache",
    ] {
        let help = Sandbox::new().ok(&format!("{command} --help")).stdout;
        for flag in help.split_whitespace().filter_map(|word| word.strip_prefix("--")) {
            let as_key = format!("`{}`", flag.replace('-', "_"));
            assert!(pages.contains(&format!("--{flag}")) || pages.contains(&as_key), "--{flag}");
        }
    }
}

#[cfg(unix)]
#[test]
fn the_ci_job_passes_a_good_level_and_stops_a_broken_one() {
    use crate::sandbox::{assert_holds, floor};

    let sandbox = Sandbox::new();
    let script = &blocks("docs/ci.md", "sh")[0];
    sandbox.write("levels/harbour.toml", &blocks("docs/ci.md", "toml")[0]);
    sandbox.write("levels/harbour.obj", floor("quay", 0.0, 0.0, 40.0));
    sandbox.shell(script).ends(0);
    assert_holds(&sandbox.text("build/report/bake.json"), &["\"polygons\""]);

    sandbox.write("baseline/harbour.nav", sandbox.read("build/harbour.nav"));
    sandbox.write("levels/harbour.obj", floor("quay", 0.0, 0.0, 20.0));
    assert_holds(&sandbox.shell(script).ends(1).stdout, &["spawn to the crane"]);
    assert_holds(&sandbox.text("build/report/diff.txt"), &["ground lost at"]);
}
