use std::process::ExitCode;

use clap::Args;
use shakedown_framework::InputError;
use shakedown_framework::document::{did_you_mean, quoted};
use shakedown_vrp::spec::{Appointment, Name};

use super::problem::ProblemArgs;
use super::promise_file::PromiseFile;
use super::{note, print};
use crate::job::when;

/// Take customers' appointments back
///
/// Their rows leave the file given by --appointments, or else the one that the problem names. The orders
/// stay, and are planned like any other. Either all are cancelled or none.
#[derive(Args)]
#[command(
    after_help = "Example:\n  shakedown cancel examples/furniture.yaml bed-12 --appointments promises.csv"
)]
pub(super) struct Cancel {
    #[command(flatten)]
    problem: ProblemArgs,

    /// The orders' ids. An order need not be in the problem any more
    #[arg(value_name = "CUSTOMER", required = true)]
    customers: Vec<String>,
}

impl Cancel {
    pub(super) fn run(mut self) -> Result<ExitCode, InputError> {
        let promises = PromiseFile::claim(&mut self.problem, "cancel")?;
        // The problem is read without --appointments, so that a row that it would refuse can still be cancelled.
        self.problem.appointments = None;
        let file = self.problem.read()?;
        let (rows, output) = promises.open(&file, &[&self.problem.path])?;
        let names: Vec<Name> = self.customers.iter().map(|id| id.trim().into()).collect();
        let is_for = |one: &Appointment, name: &Name| one.customer.trim() == name.as_str();
        // Whether the problem document itself has an appointment for the customer.
        let elsewhere = |name: &Name| {
            let mut all = file.spec.appointments.iter();
            all.any(|one| {
                is_for(one, name)
                    && !rows.appointments().iter().any(|row| {
                        row.day == one.day && row.window == one.window && is_for(row, name)
                    })
            })
        };
        if let Some(name) =
            names.iter().find(|name| !rows.appointments().iter().any(|one| is_for(one, name)))
        {
            let hint = match elsewhere(name) {
                true => format!(
                    "; its appointment is in {}, so take it out there",
                    self.problem.path.display()
                ),
                false => {
                    did_you_mean(name, rows.appointments().iter().map(|one| one.customer.as_str()))
                }
            };
            return Err(InputError::new(
                promises.path.display(),
                format!("it has no row for {}{hint}", quoted(name)),
            ));
        }
        promises.write(&file, &output, rows.without(&names))?;
        for name in names.iter().filter(|name| elsewhere(name)) {
            note(format_args!(
                "warning: {name} has another appointment in {}, which now counts",
                self.problem.path.display()
            ));
        }
        let gone =
            rows.appointments().iter().filter(|one| names.iter().any(|name| is_for(one, name)));
        let lines: Vec<_> =
            gone.map(|one| format!("{}  {}\n", when(one.day, one.window), one.customer)).collect();
        print(format_args!(
            "{}Cancelled {} in {}\n",
            lines.concat(),
            lines.len(),
            promises.path.display()
        ))?;
        Ok(ExitCode::SUCCESS)
    }
}
