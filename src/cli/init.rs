use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::formats::{ProblemFile, ReadOptions, draft_problem};

use super::output::Output;
use super::{note, print};

/// Write a problem file for your own spreadsheets
///
/// It guesses which column is which, the days to plan and a fleet, and marks the lines that you must
/// confirm. It overwrites nothing.
#[derive(Args)]
#[command(after_help = "Example:\n  shakedown init examples/export.csv --output problem.yaml")]
pub(super) struct Init {
    /// The orders, as .csv, .xlsx, .xls or .ods
    orders: PathBuf,

    /// The vehicles, likewise [default: another sheet of ORDERS, or a made-up fleet]
    vehicles: Option<PathBuf>,

    /// The .yaml file to write
    #[arg(long, short, value_name = "FILE", default_value = "problem.yaml")]
    output: PathBuf,
}

impl Init {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        let name = self.output.display().to_string();
        if self.output.symlink_metadata().is_ok() {
            return Err(InputError::new(
                name,
                "it exists already, and is left as it is; name another file with --output",
            ));
        }
        let output = Output::new(&self.output, &["yaml", "yml"], &[])?;
        let folder = self.output.parent().unwrap_or(Path::new("."));
        let text = draft_problem(&self.orders, self.vehicles.as_deref(), folder)?;
        output.create(&text)?;

        let mut summary = String::new();
        match ProblemFile::parse(&name, &text, &ReadOptions::default()) {
            Ok(file) => {
                super::problem::warn_of(crate::job::texts(&file.warnings));
                summary = super::summary::columns(&file);
            }
            Err(mistakes) => {
                note("These must be put right before it can be solved:");
                mistakes.to_string().lines().for_each(|line| note(format_args!("  {line}")));
            }
        }
        summary += &format!(
            "Wrote     {name}. Confirm these lines, and then run `shakedown solve` on it:\n"
        );
        for (number, line) in (1..).zip(text.lines()) {
            if let Some((setting, doubt)) = line.rsplit_once("   # CONFIRM: ") {
                let setting = setting.trim_start_matches([' ', '-', '#']);
                let key = if setting.starts_with('{') {
                    "depot"
                } else {
                    setting.split(':').next().unwrap_or(setting)
                };
                summary += &format!("  line {number}, {key}: {doubt}\n");
            }
        }
        print(summary).map(|()| ExitCode::SUCCESS)
    }
}
