use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use indicatif::ProgressBar;
use serde_json::json;
use shakedown_framework::setting::Count;
use shakedown_framework::{InputError, Stop};
use shakedown_vrp::Time;
use shakedown_vrp::horizon::Simulation;

use super::print;
use super::problem::ProblemArgs;
use super::typed::Typed;
use crate::schedules;

/// Measure what it costs to promise times before all orders are known
///
/// The orders lose their windows and become known in batches. Each batch is planned and then booked
/// as planned: after a full search if logistics drives the appointments, and after a very short one
/// if the customers do.
#[derive(Args)]
#[command(
    after_help = "Example:\n  shakedown simulate examples/furniture.yaml --runs 2 --window 1h"
)]
pub(super) struct Simulate {
    #[command(flatten)]
    problem: ProblemArgs,

    /// The number of batches
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    batches: u16,

    /// How many random orders of arrival to try
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,

    /// The width of an appointment
    #[arg(long, value_name = "TIME", default_value = "30m")]
    window: Typed<Time>,

    /// Iterations of each full search
    #[arg(long, value_name = "N", default_value_t = 50_000)]
    iterations: u64,

    /// Iterations of each search that stands for the customers' choice
    #[arg(long, value_name = "N", default_value_t = 50)]
    quick_iterations: u64,

    /// The schedule: a built-in name or a YAML file
    #[arg(long, value_name = "NAME|FILE", default_value = "default")]
    config: PathBuf,

    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Print the means as JSON
    #[arg(long)]
    json: bool,
}

impl Simulate {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        let (schedule, file) = (schedules::load(&self.config)?, self.problem.read()?);
        let mut simulation = Simulation::default();
        [simulation.batches, simulation.runs] =
            [self.batches, self.runs].map(|n| Count::new(n.into()));
        [simulation.full, simulation.quick] =
            [self.iterations, self.quick_iterations].map(|n| Stop::never().after_iterations(n));
        (simulation.width, simulation.seed) = (self.window.width(&file)?, self.seed);

        let bar = ProgressBar::new(self.runs.into());
        let result = simulation.run(&file.spec, &schedule, |done| bar.set_position(done as u64));
        bar.finish_and_clear();
        let means = result.map_err(|cause| InputError::new(self.problem.path.display(), cause))?;
        if self.json {
            print(format_args!("{:#}\n", json!(means)))?;
        } else {
            let mut text =
                format!("{:<20}{:>12}{:>15}{:>10}\n", "", "mean cost", "over one step", "unserved");
            let costs = [
                ("In one step", means.one_step, means.unserved.one_step),
                ("Driven by logistics", means.logistics_driven, means.unserved.logistics_driven),
                ("Driven by customers", means.customer_driven, means.unserved.customer_driven),
            ];
            for (name, cost, unserved) in costs {
                let over =
                    if means.one_step > 0.0 { 100.0 * (cost / means.one_step - 1.0) } else { 0.0 };
                text += &format!("{name:<20}{cost:>12.2}{over:>13.1} %{unserved:>10.1}\n");
            }
            print(format_args!("{text}Broken appointments: {}\n", means.broken_appointments))?;
        }
        Ok(ExitCode::from(u8::from(means.broken_appointments > 0)))
    }
}
