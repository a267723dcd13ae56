//! The libraries' advice names settings. Here it gets the flags that set them.

/// What is not a key of the settings with a flag of the same name.
const PHRASES: [(&str, &str); 4] = [
    ("`prune.probes = [[X,Y,Z]]`", "--probe X,Y,Z"),
    ("`prune.probes`", "a --probe"),
    ("load it as settings", "pass it with -c"),
    ("a path query, or a picture", "navbake path, or navbake export --format png"),
];

/// Each of their keys is a flag.
const TABLES: [&str; 4] = ["level", "grid", "agent", "prune"];

/// A message with `` `grid.cell_size = 0.1` `` as `--cell-size 0.1`.
pub fn with_flags(message: &str) -> String {
    let message =
        PHRASES.iter().fold(message.to_owned(), |text, (old, new)| text.replace(old, new));
    let (mut done, mut rest) = (String::new(), &message[..]);
    while let Some((before, after)) = rest.split_once('`') {
        let flag = after.split_once('`').and_then(|(setting, more)| Some((flag(setting)?, more)));
        let (text, more) = flag.unwrap_or(("`".to_owned(), after));
        done.extend([before, &text]);
        rest = more;
    }
    done + rest
}

fn flag(setting: &str) -> Option<String> {
    let (table, rest) = setting.split_once('.')?;
    let (key, value) = rest.split_once(" = ").unwrap_or((rest, ""));
    let is_key = !key.is_empty() && key.bytes().all(|it| it.is_ascii_lowercase() || it == b'_');
    let flag = format!("--{} {}", key.replace('_', "-"), value.trim_matches('"'));
    (TABLES.contains(&table) && is_key).then(|| flag.trim_end().to_owned())
}

#[cfg(test)]
mod tests {
    use super::with_flags;

    #[test]
    fn only_settings_become_flags() {
        let message =
            "`keep` in it`s a.obj: try `level.up = \"z\"`, `grid.cell_size` or `link.from`";
        assert_eq!(
            with_flags(message),
            "`keep` in it`s a.obj: try --up z, --cell-size or `link.from`"
        );
    }
}
