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

#[cfg(unix)]
#[test]
fn the_make_recipe_works_in_a_clean_folder_after_a_rename_and_with_odd_names() {
    use std::time::{Duration, SystemTime};

    use crate::sandbox::floor;

    let sandbox = Sandbox::new();
    sandbox.write("Makefile", &blocks("docs/ci.md", "make")[0]);
    let name_level = |settings: &str, level: &str| {
        sandbox.write(&format!("levels/{level}"), floor("quay", 0.0, 0.0, 9.0));
        sandbox.write(&format!("levels/{settings}.toml"), format!("level.files = ['{level}']"));
    };
    let bakes = || sandbox.shell("make").ends(0).stdout.matches("navbake bake").count();
    let levels = [("plain", "plain.obj"), ("a=b", "c=d.obj"), ("e;f", "g;h 5% #1.obj")];
    levels.iter().for_each(|(settings, level)| name_level(settings, level));
    assert_eq!((bakes(), bakes()), (3, 0));
    for (settings, level) in levels {
        let path = sandbox.path(&format!("levels/{level}"));
        let later = SystemTime::now() + Duration::from_secs(60);
        std::fs::File::options().write(true).open(&path).unwrap().set_modified(later).unwrap();
        assert_eq!(bakes(), 1, "{level}");
        std::fs::remove_file(path).unwrap();
        name_level(settings, &format!("new {level}"));
        assert_eq!((bakes(), bakes()), (1, 0), "{level}");
    }
}
