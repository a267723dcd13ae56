//! The commands and settings in the docs work as they stand.

use std::path::{Path, PathBuf};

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
    let script = &blocks("docs/guides/ci.md", "sh")[0];
    sandbox.write("levels/harbour.toml", &blocks("docs/guides/ci.md", "toml")[0]);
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
    sandbox.write("Makefile", &blocks("docs/guides/ci.md", "make")[0]);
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

/// Whether `lines` are those of `pattern`, in which `...` stands for any number of lines.
#[cfg(unix)]
fn fits(pattern: &[&str], lines: &[&str]) -> bool {
    match pattern {
        [] => lines.is_empty(),
        ["...", rest @ ..] => (0..=lines.len()).any(|skipped| fits(rest, &lines[skipped..])),
        [first, rest @ ..] => lines.first() == Some(first) && fits(rest, &lines[1..]),
    }
}

#[cfg(unix)]
#[test]
fn the_commands_of_the_guides_print_what_is_shown() {
    for guide in pages_under(&repository().join("docs/guides")) {
        let (page, sandbox) = (guide.to_str().unwrap(), Sandbox::with_copy_of("fixtures"));
        for text in blocks(page, "toml") {
            if let Some(name) = text.trim_start().lines().next().unwrap().strip_prefix("# ") {
                sandbox.write(name, &text);
            }
        }
        let sessions = blocks(page, "console");
        assert!(!sessions.is_empty(), "{page}");
        for step in sessions.iter().flat_map(|session| session.split("\n$ ").skip(1)) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let printed = sandbox.shell(&format!("{command} 2>&1")).stdout;
            let [shown, lines] = [shown, &printed].map(|text| Vec::from_iter(text.lines()));
            assert!(fits(&shown, &lines), "{page}: `{command}` prints\n{printed}");
        }
    }
}

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.extension().is_some_and(|end| end == "md")).collect()
}

/// A page without its fenced blocks.
fn prose(page: &Path) -> String {
    std::fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// The name by which a link refers to a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|&it| it.is_alphanumeric() || " -_".contains(it));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    let folders = ["", "docs", "docs/guides", "fixtures", "learn"];
    let pages: Vec<_> = folders.iter().flat_map(|it| pages_under(&repository().join(it))).collect();
    assert!(pages.len() > 20);
    let mut broken = Vec::new();
    for page in &pages {
        let text = prose(page);
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_wanted = |line: &str| {
                line.starts_with('#') && anchor(line.trim_start_matches('#')) == wanted
            };
            if !target.exists() || !(wanted.is_empty() || prose(&target).lines().any(is_wanted)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
