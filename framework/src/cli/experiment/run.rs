use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::{Mutex, mpsc};
use std::{fs, thread};

use clap::Args;

use super::design::Job;
use super::measure::record;
use super::progress::Progress;
use super::reader::DesignArgs;
use super::record::Record;
use super::shards::{by_threads, shards};
use crate::InputError;
use crate::cli::application::Application;
use crate::cli::interrupt::cancel_on_signals;
use crate::cli::terminal::print;

/// Make the runs that have no result yet
///
/// Each is checked and saved as it ends, so an experiment that was stopped goes on where it was.
#[derive(Args)]
#[command(after_help = "Example:\n  {program} experiment run {experiment}")]
pub(super) struct RunAll {
    #[command(flatten)]
    design: DesignArgs,
    /// The cores to keep busy [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    cores: Option<u16>,
    /// Make only the I-th of N parts of the runs, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(own, all)| own.parse().ok().zip(all.parse().ok()));
    numbers
        .filter(|&(own, all)| 1 <= own && own <= all)
        .ok_or("expected I/N, like 2/8, with I from 1 to N")
}

impl RunAll {
    pub(super) fn run<A: Application>(self) -> Result<ExitCode, InputError> {
        let design = self.design.read::<A>()?;
        let folder = design.folder.display();
        fs::create_dir_all(&design.folder)
            .map_err(|error| InputError::new(&folder, format_args!("cannot be made: {error}")))?;
        let is_done = |job: &Job<A>| {
            Record::read(&job.file(&design)).is_ok_and(|record| record.result.is_some())
        };
        let own = shards(&design, self.shard.1).into_iter().nth(self.shard.0 - 1);
        let (done, waiting): (Vec<_>, Vec<_>) = own.into_iter().flatten().partition(is_done);
        let cores = self.cores.map_or_else(
            || thread::available_parallelism().map_or(1, NonZeroUsize::get),
            usize::from,
        );

        let (cancel, mut progress) = (cancel_on_signals(), Progress::new(&waiting));
        for (threads, jobs) in by_threads(&waiting) {
            let (queue, (sender, records)) = (Mutex::new(jobs.into_iter()), mpsc::channel());
            let next = || queue.lock().ok()?.next().filter(|_| !cancel.is_cancelled());
            thread::scope(|scope| {
                for sender in vec![sender; (cores / threads).max(1)] {
                    let cancel = &cancel;
                    scope.spawn(move || {
                        std::iter::from_fn(next)
                            .try_for_each(|job| sender.send((job, record(job, cancel))).ok())
                    });
                }
                // A run that Ctrl-C has cut short is no result.
                let mut whole = records.into_iter().filter(|_| !cancel.is_cancelled());
                whole.try_for_each(|(job, record)| {
                    record.write(&job.file(&design)).inspect_err(|_| cancel.cancel())?;
                    progress.count(&job, &record);
                    Ok(())
                })
            })?;
        }
        let (made, failed) = progress.finish();
        let left = waiting.len() - made;
        print(format_args!(
            "{made} runs made, of which {failed} failed; {} were there already, and {left} are left\nResults   {folder}\n",
            done.len()
        ))?;
        Ok(ExitCode::from(if left > 0 { 130 } else { u8::from(failed > 0) }))
    }
}
