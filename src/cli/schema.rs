use std::process::ExitCode;

use clap::{Args, ValueEnum};
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::Plan;
use shakedown_vrp::spec::ProblemSpec;

use super::print;

/// Print a JSON Schema, with which editors complete and check files
#[derive(Args)]
#[command(after_help = "Example:\n  shakedown schema schedule > schedule.schema.json")]
pub(super) struct Schema {
    /// The kind of file. The schemas include any plugins
    kind: FileKind,
}

#[derive(Clone, Copy, ValueEnum)]
enum FileKind {
    Schedule,
    Problem,
}

impl Schema {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        print(match self.kind {
            FileKind::Schedule => Schedule::<Plan>::json_schema().map_err(super::registry_error)?,
            FileKind::Problem => ProblemSpec::json_schema(),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
