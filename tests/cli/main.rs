//! The program, run as its users run it.

mod awkward;
mod cargo;
mod commands;
mod dispatching;
mod during_the_day;
mod exact;
mod experiments;
mod handing_on;
mod init;
mod outputs;
mod pages;
mod promises;
mod public_data;
#[cfg(feature = "osrm")]
mod roads;
mod rules;
mod schedules;
#[cfg(feature = "serve")]
mod serve;
mod spreadsheets;
mod versions;
mod vroom;
#[cfg(feature = "workbooks")]
mod workbooks;
mod working_day;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const EXAMPLE: [(&str, &str); 3] = [
    ("furniture.yaml", include_str!("../../examples/furniture.yaml")),
    ("furniture-vehicles.csv", include_str!("../../examples/furniture-vehicles.csv")),
    ("furniture-orders.csv", include_str!("../../examples/furniture-orders.csv")),
];

fn copy_example(folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    EXAMPLE.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
}

fn words(line: &str) -> Vec<&str> {
    let parts = line.splitn(if line.contains(" \"") { usize::MAX } else { 1 }, '"').enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

/// An empty folder to run the program in.
struct Desk(TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the example as `furniture.yaml`.
    fn with_example() -> Self {
        let desk = Self::new();
        copy_example(desk.0.path());
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl ToString) {
        fs::write(self.path(name), text.to_string()).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// `arguments` are split at spaces, but not within double quotes.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shakedown"));
        command.args(words(arguments)).current_dir(self.0.path()).env_remove("RUST_LOG");
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a command that must end with `status`.
    #[track_caller]
    fn expect(&self, status: i32, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.status, status, "{arguments}\n{}{}", ran.out, ran.err);
        ran
    }
}
