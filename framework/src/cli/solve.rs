use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Args;

use super::Program;
use super::application::Application;
use super::config::warn_about;
use super::output::Output;
use super::plain::Plain;
use super::schedules::{load_schedule, schedule_names};
use super::search::SearchArgs;
use super::terminal::print;
use crate::{InputError, Outcome, StopReason};

/// Search for the cheapest solution
///
/// Ctrl-C stops the search and writes the best solution so far.
#[derive(Args)]
#[command(after_help = "Example:\n  {program} solve {instance} --time-limit 5s --output best.txt")]
pub(super) struct Solve {
    /// The instance's file
    instance: PathBuf,

    /// The schedule: a built-in name or a YAML file [default: the first of `config list`]
    #[arg(long, value_name = "NAME|FILE")]
    config: Option<PathBuf>,

    /// Write the solution to this file. Without it, the solution is printed
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    search: SearchArgs,
}

impl Solve {
    pub(super) fn run<P: Program>(self, started: Instant) -> Result<ExitCode, InputError> {
        let config = self.config.as_deref().or(schedule_names::<Plain<P>>().next().map(Path::new));
        let config = config.ok_or_else(|| {
            InputError::new("--config", "this program has no built-in schedule, so give a file")
        })?;
        let (start, schedule) =
            (Plain::<P>::open(&self.instance, None)?.start, load_schedule::<Plain<P>>(config)?);
        let mut files = vec![&*self.instance, config];
        let output =
            self.output.as_ref().map(|path| Output::of_any_kind(path, &files)).transpose()?;
        files.extend(self.output.as_deref());
        let mut search = self.search.prepare(&files)?;
        warn_about::<Plain<P>>(config, &schedule, true);

        let stop = self.search.stop(schedule.stop());
        let outcome =
            search.run::<Plain<P>, _>(stop, started, |run| run.try_schedule(start, &schedule))?;

        let (Outcome { best, iterations, stop_reason, .. }, text) =
            (&outcome, outcome.best.write());
        let fault = best.check_invariants().err();
        let is_sound = fault.is_none() && best.rank().is_feasible();
        let spares_old_file = *stop_reason == StopReason::Cancelled
            && !(is_sound && best.rank().is_complete())
            && self.output.as_ref().is_some_and(|path| path.exists());
        let written = output.map(|output| match spares_old_file {
            true => Err(output.error("it stays as it was, since the search was stopped before it had a valid and complete solution")),
            false => output.write(&text),
        });
        // If the solution is in no file, printing it is all that keeps it.
        if !matches!(written, Some(Ok(()))) {
            print(format_args!("{}\n\n", text.trim_end()))?;
        }
        let remark =
            Plain::<P>::remark(best).map(|remark| format!(" ({remark})")).unwrap_or_default();
        let (seconds, threads, seed) =
            (started.elapsed().as_secs_f64(), search.threads.get(), self.search.seed);
        print(format_args!(
            "Cost      {}{remark}\nSearch    {iterations} iteration{} in {seconds:.1} s on {threads} thread{}, seed {seed} ({stop_reason})\n",
            best.rank().cost(),
            if *iterations == 1 { "" } else { "s" },
            if threads == 1 { "" } else { "s" },
        ))?;
        fault.iter().try_for_each(|fault| print(format_args!("Fault     {fault}\n")))?;
        search.report(&outcome)?;
        written.transpose()?;
        Ok(ExitCode::from(u8::from(!is_sound)))
    }
}
