use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use shakedown_framework::InputError;

use super::note;
use super::output::Output;
use super::problem::ProblemArgs;

const FORMATS: &[&str] = &["json", "yaml", "yml"];

/// Write a problem as a plain JSON or YAML document
#[derive(Args)]
#[command(
    after_help = "Example:\n  shakedown convert examples/furniture.yaml --output furniture.json"
)]
pub(super) struct Convert {
    #[command(flatten)]
    problem: ProblemArgs,

    /// The .json or .yaml file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

impl Convert {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        // Reading the problem may mean a long wait for a road server, so a bad path is refused first.
        Output::new(&self.output, FORMATS, &[])?;
        let file = self.problem.read()?;
        file.fits_document()
            .map_err(|cause| InputError::new(self.problem.path.display(), cause))?;
        let output = Output::new(&self.output, FORMATS, &self.problem.paths(&file))?;
        output.write(&if output.extension == "json" { file.to_json() } else { file.to_yaml() })?;
        if file.has_day_rules() {
            note("note: weekdays and open spans of days were written as the dates of this horizon");
        }
        if file.vroom().is_some_and(|vroom| vroom.has_breaks()) {
            note(
                "note: in this document, a crew that leaves late or is back early takes its break outside its route",
            );
        }
        Ok(ExitCode::SUCCESS)
    }
}
