//! Released files, flags, settings and JSON keys keep working.

use serde_json::Value;

use crate::sandbox::Sandbox;

const SPACES: [&str; 4] = ["mesh", "grid", "volume", "side"];

/// A copy of what each release wrote and accepted.
fn releases() -> [Sandbox; 2] {
    ["ab424a0", "93f009d"].map(|it| Sandbox::with_copy_of(&format!("cli/tests/released/{it}")))
}

/// Objects may have gained keys; all else is as it was.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value, path: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(then)) => {
            then.iter()
                .for_each(|(key, then)| assert_keeps(&now[key], then, &format!("{path}/{key}")));
        }
        (Value::Array(now), Value::Array(then)) => {
            assert_eq!(now.len(), then.len(), "{path}");
            now.iter().zip(then).for_each(|(now, then)| assert_keeps(now, then, path));
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

fn has_key(value: &Value, path: &[&str]) -> bool {
    match path {
        [] => true,
        ["*", rest @ ..] => {
            value.as_array().is_some_and(|all| all.iter().any(|it| has_key(it, rest)))
        }
        [key, rest @ ..] => value.get(key).is_some_and(|inner| has_key(inner, rest)),
    }
}

#[test]
fn a_version_1_file_of_each_kind_of_space_opens_whole() {
    for sandbox in releases() {
        for space in SPACES {
            assert_eq!(sandbox.read(&format!("{space}.nav"))[12..14], [1, 0]);
            let then: Value =
                serde_json::from_str(&sandbox.text(&format!("{space}.answers"))).unwrap();
            let export = sandbox.ok(&format!("export {space}.nav --format json")).json();
            assert_eq!(export["layers"][0]["agent"]["space"], space);
            assert_keeps(&export, &then["export"], space);
            assert_keeps(&sandbox.json(&format!("inspect {space}.nav")), &then["inspect"], space);
        }
    }
}

#[test]
fn every_released_setting_still_bakes() {
    for sandbox in releases() {
        for space in SPACES {
            let settings = &sandbox.json(&format!("bake -c {space}.toml -o new.nav"))["settings"];
            let then: Value =
                serde_json::from_str(&sandbox.text(&format!("{space}.answers"))).unwrap();
            assert_keeps(settings, &then["inspect"]["settings"], space);
        }
    }
}

#[test]
fn every_released_flag_is_still_offered() {
    for sandbox in releases() {
        for line in sandbox.text("flags.txt").lines() {
            let (command, flags) = line.split_once(' ').unwrap();
            let help = sandbox.ok(&format!("{command} --help")).stdout;
            for flag in flags.split(' ') {
                assert!(help.split([' ', ',', '\n']).any(|word| word == flag), "{command} {flag}");
            }
        }
    }
}

#[test]
fn every_released_json_key_is_still_given() {
    for sandbox in releases() {
        let text = sandbox.text("keys.txt");
        for [call, keys] in text.lines().collect::<Vec<_>>().as_chunks().0 {
            let answer = sandbox.run(call).json();
            for key in keys.split_whitespace() {
                let path: Vec<&str> = key.split('/').skip(1).collect();
                assert!(has_key(&answer, &path), "{call}: no {key}");
            }
        }
    }
}
