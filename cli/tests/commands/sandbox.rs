//! A folder to run commands in, and small levels to run them on.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const NAVBAKE: &str = env!("CARGO_BIN_EXE_navbake");

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// An OBJ object: a square that faces up, from `x` to `x + side`, and from 0 to `side` along Z.
pub fn floor(name: &str, x: f64, y: f64, side: f64) -> String {
    let far = x + side;
    format!(
        "o {name}\nv {x} {y} 0\nv {x} {y} {side}\nv {far} {y} {side}\nv {far} {y} 0\nf -4 -3 -2 -1\n"
    )
}

/// An OBJ object: a box with no bottom, on the ground from `x`, `z` onward.
pub fn block(name: &str, [x, z]: [f64; 2], side: f64, height: f64) -> String {
    let ring = [[x, z], [x, z + side], [x + side, z + side], [x + side, z]];
    let vertices = [0.0, height].map(|y| ring.map(|[x, z]| format!("v {x} {y} {z}\n")).concat());
    let walls = "f -8 -7 -3 -4\nf -7 -6 -2 -3\nf -6 -5 -1 -2\nf -5 -8 -4 -1\n";
    format!("o {name}\n{}{walls}f -4 -3 -2 -1\n", vertices.concat())
}

/// An OBJ object: a closed box, from its ranges along X, Y and Z.
pub fn cuboid(name: &str, [xs, ys, zs]: [[f64; 2]; 3]) -> String {
    let corners = zs.map(|z| ys.map(|y| xs.map(|x| format!("v {x} {y} {z}\n")).concat()).concat());
    let faces =
        ["8 -4 -2 -6", "7 -5 -1 -3", "8 -7 -3 -4", "6 -2 -1 -5", "8 -6 -5 -7", "4 -3 -1 -2"];
    format!("o {name}\n{}{}", corners.concat(), faces.map(|it| format!("f -{it}\n")).concat())
}

/// A yard of 10 x 10 m west of the origin, and an islet of 6 x 6 m that no jump reaches.
pub fn yard_and_islet() -> String {
    floor("yard", -10.0, 0.0, 10.0) + &floor("islet", 40.0, 0.0, 6.0)
}

/// The same level as a Z-up editor in centimetres would export it.
pub fn z_up_centimetres(obj: &str) -> String {
    let convert = |line: &str| match line.strip_prefix("v ") {
        Some(numbers) => {
            let v: Vec<f64> =
                numbers.split(' ').map(|n| n.parse::<f64>().unwrap() * 100.0).collect();
            format!("v {} {} {}\n", v[0], -v[2], v[1])
        }
        None => format!("{line}\n"),
    };
    obj.lines().map(convert).collect()
}

/// Starts out holding [`yard_and_islet`] as `level.obj`.
pub struct Sandbox(TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("level.obj", yard_and_islet());
        sandbox
    }

    /// Also holds the samples of side views, flight volumes and grids.
    pub fn with_fixtures() -> Self {
        Self::with_copy_of("fixtures/spaces")
    }

    /// Also holds the files of one of the repository's folders.
    pub fn with_copy_of(folder: &str) -> Self {
        let sandbox = Self::new();
        for entry in fs::read_dir(repository().join(folder)).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), sandbox.0.path().join(entry.file_name())).unwrap();
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs navbake with these arguments, split at spaces.
    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(NAVBAKE).args(arguments.split(' ')))
    }

    pub fn ok(&self, arguments: &str) -> Run {
        self.run(arguments).ends(0)
    }

    pub fn json(&self, arguments: &str) -> Value {
        self.ok(&format!("{arguments} --json")).json()
    }

    /// Runs a script that stops at its first failure, with navbake on the path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let folder = Path::new(NAVBAKE).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        Run::of(self.command("sh").args(["-ec", script]).env("PATH", path))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn refuses_with(self, phrases: &[&str]) {
        let run = self.ends(2);
        assert_holds(&run.stderr, phrases);
        assert_eq!(run.stdout, "");
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_holds(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

#[track_caller]
pub fn assert_between(value: &Value, low: f64, high: f64) {
    assert!((low..=high).contains(&value.as_f64().unwrap()), "{value} is not {low} to {high}");
}
