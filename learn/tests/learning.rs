//! The binary, on a level that is small enough to learn in seconds.

use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A floor 8 m square, with nothing round it.
const LEVEL: &str = "v 0 0 0\nv 0 0 8\nv 8 0 8\nv 8 0 0\nf 1 2 3 4\n";

const TINY: &str = "width = 32\nlstm_width = 8\nhead_width = 32\nchannels = 2\nbatch_sequences = 32
first_steps = 2000\nsteps_per_update = 16\nenvironments = 16\nlearning_rate = 0.003\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("level.obj", LEVEL);
        folder.write("tiny.toml", TINY);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_navbake-learn"));
        command
            .current_dir(self.0.path())
            .args(["--threads", "1"])
            .args(arguments.split_whitespace())
            .output()
            .unwrap()
    }

    fn ok(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn train(&self, name: &str, flags: &str) {
        self.ok(&format!("train level.obj -o {name} --settings tiny.toml {flags}"));
    }

    /// Of 50 trips, for each driver.
    fn arrivals(&self, name: &str) -> Vec<u64> {
        let json =
            self.ok(&format!("evaluate {name}/policy.safetensors level.obj --routes 50 --json"));
        let rows: Vec<Value> = serde_json::from_str(&json).unwrap();
        rows.iter()
            .filter(|row| row["goals"] == "all")
            .map(|row| row["arrived"].as_u64().unwrap())
            .collect()
    }
}

fn assert_learns(flags: &str, updates: u32) {
    let folder = Folder::new();
    folder.train("before", &format!("{flags} --updates 0"));
    folder.train("after", &format!("{flags} --updates {updates}"));
    let [before, after] = ["before", "after"].map(|name| folder.arrivals(name));
    assert!(before[0] <= 15 && after[0] >= 40, "{before:?}, then {after:?}");
    assert_eq!(after[1..], [50, 50, 50]);
}

#[test]
fn it_learns_from_rewards_alone() {
    assert_learns("--without teacher,occupancy,depth", 2000);
}

#[test]
fn it_learns_sooner_with_the_teacher() {
    assert_learns("", 300);
}

#[test]
fn the_seed_decides_the_weights_and_each_part_can_be_switched_off() {
    let folder = Folder::new();
    let tensors = |name: &str, flags: &str| {
        folder.train(name, &format!("--updates 3 {flags}"));
        let bytes = folder.read(&format!("{name}/policy.safetensors"));
        let file = safetensors::SafeTensors::deserialize(&bytes).unwrap();
        std::collections::BTreeMap::from_iter(
            file.iter().map(|(name, it)| (name.to_owned(), it.data().to_vec())),
        )
    };
    let whole = tensors("one", "--seed 1");
    assert!(whole == tensors("again", "--seed 1") && whole != tensors("two", "--seed 2"));
    for part in ["occupancy", "depth", "positions", "lstm"] {
        let less = tensors(part, &format!("--without {part}"));
        assert_eq!(
            [&whole, &less].map(|it| it.keys().any(|name| name.contains(part))),
            [true, false]
        );
    }
    tensors("full", "--without curriculum");
    let radius = |name| {
        folder.text(name).lines().last().unwrap().split(',').nth(3).unwrap().parse::<f64>().unwrap()
    };
    assert!(radius("one/curve.csv") == 10.0 && radius("full/curve.csv") > 10.0);
}

#[test]
fn a_resumed_run_keeps_its_weights_and_goes_on_with_its_curve() {
    let folder = Folder::new();
    folder.train("run", "--updates 300");
    let trained = folder.arrivals("run")[0];
    folder.ok("train level.obj -o run --resume --updates 5");
    assert!(trained >= 40 && folder.arrivals("run")[0] >= 40);
    let table = folder.text("run/curve.csv");
    assert_eq!(
        Vec::from_iter(table.lines().map(|it| it.split(',').next().unwrap())),
        ["updates", "300", "305"]
    );
    assert!(folder.text("run/curve.svg").contains("<polyline"));
    let [few, many] = [1, 50].map(|routes| {
        folder.ok(&format!(
            "evaluate run/checkpoint.safetensors level.obj --routes {routes} --replay trips.html"
        ));
        folder.read("trips.html").len()
    });
    assert!(many > few + 1000);
}

#[test]
fn the_published_preset_has_the_published_figures() {
    let settings: toml::Table = Folder::new().ok("settings published").parse().unwrap();
    let wanted = toml::toml! {
        learning_rate = 3e-4
        discount = 0.99
        target_smoothing = 0.005
        entropy_coefficient = 0.05
        batch_sequences = 64
        sequence_steps = 60
        burn_in_steps = 20
        width = 1024
        buffer_steps = 4000000
    };
    wanted.iter().for_each(|(key, value)| assert_eq!(&settings[key], value, "{key}"));
}

#[test]
fn bad_requests_are_refused() {
    let folder = Folder::new();
    folder.train("run", "--updates 1");
    folder.write("typo.toml", "widht = 3");
    folder.write("range.toml", "discount = nan");
    folder.write("cut.safetensors", &folder.read("run/policy.safetensors")[..5000]);
    let refusals = [
        ("train -o new", "name a level"),
        ("train level.obj -o run", "add --resume"),
        ("train level.obj -o new --resume", "cannot resume"),
        ("train level.obj -o new --settings typo.toml", "widht"),
        ("train level.obj -o new --settings range.toml", "`discount` must be from 0 to 1"),
        ("train level.obj -o new --agent ogre", "ogre"),
        ("evaluate cut.safetensors level.obj", "no safetensors file"),
        ("evaluate run/policy.safetensors level.obj --replay level.obj", "level.obj"),
    ];
    for (arguments, phrase) in refusals {
        let output = folder.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(phrase),
            "{arguments}: {message}"
        );
    }
}
