use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::design::Job;
use super::reader::DesignArgs;
use super::shards::{by_threads, shards};
use crate::InputError;
use crate::cli::application::Application;
use crate::cli::output::Output;
use crate::cli::terminal::{note, print};

/// Slurm's default `MaxArraySize` of 1001 allows tasks up to this number.
const USUAL_TASKS: usize = 1000;

const EXAMPLE: &str = "\
Example:
  {program} experiment slurm {experiment} --shards 4 --output job.sh
  sbatch job.sh";

/// Write a Slurm job-array script with a task for each shard
///
/// The nodes need this program, the spec, the instances and the results at the same paths.
#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Slurm {
    #[command(flatten)]
    design: DesignArgs,
    /// The number of tasks [default: one for each run, up to 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    shards: Option<u16>,
    /// The cores of each task [default: the most threads of a run]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    cores: Option<u16>,
    /// Write the script to this .sh file, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Slurm {
    pub(super) fn run<A: Application>(self) -> Result<ExitCode, InputError> {
        let design = self.design.read::<A>()?;
        let all = shards(&design, self.shards.map_or(100, usize::from));
        let threads = design.jobs().map(|job| job.limits().threads).max().unwrap_or(1);
        let (shards, cores) = (all.len(), self.cores.map_or(threads, usize::from).max(threads));
        let seconds = |(threads, jobs): (usize, Vec<Job<A>>)| {
            let times: Vec<_> =
                jobs.iter().map(|job| job.limits().seconds).collect::<Option<_>>()?;
            // At worst the longest run starts when all the others are done.
            Some(
                times.iter().sum::<f64>() / (cores / threads) as f64
                    + times.into_iter().fold(0.0, f64::max),
            )
        };
        let of_shard =
            |jobs: &[Job<A>]| by_threads(jobs).into_iter().map(seconds).sum::<Option<f64>>();
        let longest = all.iter().try_fold(0.0_f64, |most, jobs| Some(most.max(of_shard(jobs)?)));
        let time = match longest {
            Some(seconds) => {
                format!("#SBATCH --time={}", (1.1 * seconds / 60.0).ceil() + 5.0)
            }
            None => {
                "# The runs are limited by iterations only, so give sbatch a --time.".to_owned()
            }
        };

        let here = std::env::current_dir()
            .map_err(|error| InputError::new("the current folder", error))?;
        let program = crate::cli::host::launcher()
            .map_err(|error| InputError::new("the program's own file", error))?;
        let DesignArgs { path, seeds, scale, .. } = &self.design;
        let seeds = seeds
            .as_ref()
            .map(|seeds| format!(" --seeds={}", quoted(Path::new(seeds))))
            .unwrap_or_default();
        let [here, program, spec, results] =
            [&here, &program, path, &design.results].map(|path| quoted(path));
        let name = A::NAME.replace(char::is_whitespace, "-");
        let script = format!(
            "#!/bin/sh
#SBATCH --job-name={name}
#SBATCH --array=1-{shards}
#SBATCH --cpus-per-task={cores}
{time}
# Give sbatch any partition, account or memory. Submit it again to make the runs that are missing.
cd {here} || exit
exec {program} experiment run --shard=\"$SLURM_ARRAY_TASK_ID/{shards}\" \\
  --cores={cores} --scale={scale}{seeds} --results={results} -- {spec}
"
        );
        match &self.output {
            Some(path) => Output::new(path, &["sh", "sbatch", "slurm"], &[&self.design.path])?
                .write(&script)?,
            None => print(script)?,
        }
        if shards > USUAL_TASKS {
            note(format_args!(
                "note: Slurm refuses an array of {shards} tasks unless its MaxArraySize has been raised; \
                 `scontrol show config` gives yours, and --shards {USUAL_TASKS} fits the default"
            ));
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The path as one quoted word for the shell.
fn quoted(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}
