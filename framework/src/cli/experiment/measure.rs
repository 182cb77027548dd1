//! Makes one run of an experiment.

use std::any::Any;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use serde_json::{Map, Value, json};

use super::design::Job;
use super::record::{Measured, Record};
use crate::cli::application::{Application, Opened, Verified};
use crate::document::Version;
use crate::{Cancel, Observer, Run, Solution, Statistics, Status};

/// Makes the run. An error or a panic is recorded in place of a result.
pub(super) fn record<A: Application>(job: Job<A>, cancel: &Cancel) -> Record {
    let outcome = catch_unwind(AssertUnwindSafe(|| measure(job, cancel)))
        .unwrap_or_else(|panic| Err(panic_message(&*panic)));
    let (error, (result, solution)) = (outcome.as_ref().err().cloned(), outcome.ok().unzip());
    Record {
        version: Version,
        instance: job.instance.name.as_str().into(),
        schedule: job.variant.name.as_str().into(),
        seed: job.seed,
        order: job.order,
        file: job.instance.path.to_string_lossy().as_ref().into(),
        round: job.instance.round.map(|round| json!(round)),
        problem: job.instance.digest.clone(),
        setup: job.variant.setup.clone(),
        search: job.variant.schedule.to_yaml(),
        budget: job.limits(),
        best_known: job.instance.best_known,
        result,
        error,
        solution: solution.unwrap_or_default(),
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    format!("it panicked: {}", text.unwrap_or("no reason was given"))
}

/// As with `solve`, the time includes reading the problem.
fn measure<A: Application>(
    job: Job<A>,
    cancel: &Cancel,
) -> Result<(Measured, Map<String, Value>), String> {
    let (started, limits, schedule) = (Instant::now(), job.limits(), &job.variant.schedule);
    let Opened { start, digest, waited, .. } =
        A::open(&job.instance.path, job.instance.round).map_err(|error| error.to_string())?;
    let stop = schedule.stop().lift_time().lift_iterations();
    let stop = limits.time().map_or(stop, |time| stop.after(time));
    let stop = limits.iterations.map_or(stop, |count| stop.after_iterations(count));

    let (mut statistics, mut left_out) = (Statistics::default(), u64::MAX);
    let mut watch = |best: &A::Solution, status: &Status| {
        if std::mem::replace(&mut left_out, best.rank().missing()) != left_out {
            statistics.history.clear();
        }
        statistics.on_best(best, status);
    };
    let run = Run::new(stop)
        .seed(job.seed)
        .threads(NonZeroUsize::new(limits.threads).unwrap_or(NonZeroUsize::MIN));
    let outcome = run
        .started_at(started + waited)
        .cancel_on(cancel)
        .observe(&mut watch)
        .try_schedule(start, schedule)
        .map_err(|error| error.to_string())?;

    if digest() != job.instance.digest {
        return Err("the instance has changed since the experiment began".to_owned());
    }
    let Verified { cost, missing: unserved, solution } = A::verify(&outcome.best)?;
    let history = statistics
        .history
        .iter()
        .map(|point| [point.elapsed.as_micros() as f64 / 1e6, point.cost])
        .collect();
    let seconds = outcome.elapsed.as_millis() as f64 / 1000.0;
    Ok((Measured { cost, unserved, seconds, iterations: outcome.iterations, history }, solution))
}
