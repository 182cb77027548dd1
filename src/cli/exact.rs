use std::fmt::{self, Formatter};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::ProgressBar;
use shakedown_framework::cli::parts::cancel_on_signals;
use shakedown_framework::setting::WallTime;
use shakedown_framework::{InputError, ValueError};
use shakedown_vrp::Report;
use shakedown_vrp::exact::{self, Conclusion, Family, Progress, Proof};

use super::output::{Output, PageArgs, PlanOutputs};
use super::problem::ProblemArgs;
use super::summary::Summary;
use super::{note, print};
use crate::job::{Extras, proof_as_json, with_heuristic};

/// Without a terminal, progress is a line this often.
const LINE_EVERY: Duration = Duration::from_secs(5);
const MODEL_FORMATS: &[&str] = &["lp", "mps"];

/// Prove a plan optimal by branch-and-cut, or bound how far from that it is
///
/// It suits problems of up to about 50 customers. At the time limit or on Ctrl-C it gives the best
/// plan, a lower bound and the gap.
#[derive(Args)]
#[command(after_help = "Example:\n  shakedown exact examples/small.yaml --output plan.json")]
pub(super) struct Exact {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Wall time from the program's start. With 0s, --export is all that happens
    #[arg(long, value_name = "TIME", default_value = "60s")]
    time_limit: WallTime,
    /// `all`, `none`, or some of cycle, connection, time-window, duration, cover, reach, two-path
    #[arg(long, value_name = "LIST", default_value = "all", value_parser = families)]
    cuts: std::vec::Vec<Family>,
    /// Do not start from the heuristic's plan
    #[arg(long)]
    no_heuristic: bool,
    /// Write the compact model to this .lp or .mps file before the search
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    /// Print the status, cost, bound, nodes and cuts as JSON
    #[arg(long)]
    json: bool,
    /// Write the best plan to this .json, .sol, .csv, .xlsx, .geojson, .html or .vroom.json file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    pages: PageArgs,
}

fn families(list: &str) -> Result<Vec<Family>, ValueError> {
    match list.trim().to_lowercase().as_str() {
        "all" => Ok(Family::ALL.to_vec()),
        "none" | "" => Ok(Vec::new()),
        _ => list.split(',').map(str::parse).collect(),
    }
}

impl Exact {
    pub(super) fn run(self, started: Instant) -> Result<ExitCode, InputError> {
        PlanOutputs::check_paths(&self.output, &self.pages)?;
        if let Some(path) = &self.export {
            Output::new(path, MODEL_FORMATS, &[])?;
        }
        let (file, limit) = (self.problem.read()?, self.time_limit.get());
        let started = started + file.waited();
        let (problem, inputs) = (&file.problem, self.problem.paths(&file));
        let outputs = PlanOutputs::new(&self.output, &self.pages, &file, &inputs)?;
        let mut exact = exact::Exact::new(problem)
            .map_err(|cause| InputError::new(self.problem.path.display(), cause))?;
        if let Some(path) = &self.export {
            let output = Output::new(path, MODEL_FORMATS, &inputs)?;
            output.write(&if output.extension == "lp" { exact.to_lp() } else { exact.to_mps() })?;
        }

        let cancel = cancel_on_signals();
        if !self.no_heuristic {
            exact = with_heuristic(exact, problem, limit, &cancel)?;
        }
        let (bar, mut line_due) = (ProgressBar::new_spinner(), LINE_EVERY);
        let proof = exact.cuts(self.cuts).until(started + limit).cancel_on(&cancel).solve(|now| {
            if !bar.is_hidden() {
                bar.set_message(line(now, started));
            } else if started.elapsed() >= line_due {
                line_due += LINE_EVERY;
                note(line(now, started));
            }
        });
        bar.finish_and_clear();

        let report = proof.plan.as_ref().map(Report::of);
        let written = report.iter().try_for_each(|report| outputs.write(report, Extras::default()));
        if report.is_none() && !outputs.is_empty() {
            note("note: there is no plan to write");
        }
        if self.json {
            print(format_args!("{:#}\n", proof_as_json(&proof, started)))?;
        } else {
            if let Some(report) = &report {
                let with_routes = self.output.is_empty() || written.is_err();
                print(Summary {
                    file: &file,
                    report,
                    search: None,
                    news: Default::default(),
                    with_routes,
                })?;
            }
            print(fmt::from_fn(|f| describe(f, &proof, started)))?;
        }
        written.map(|()| ExitCode::SUCCESS)
    }
}

fn line(now: &Progress, started: Instant) -> String {
    let best = match now.best.zip(now.gap()) {
        Some((best, gap)) => format!("best {best:.3}, gap {:.2} %", 100.0 * gap),
        None => "no plan yet".to_owned(),
    };
    format!(
        "{} s: bound {:.3}, {best}, {} nodes",
        started.elapsed().as_secs(),
        now.bound,
        now.nodes
    )
}

fn describe(f: &mut Formatter, proof: &Proof, started: Instant) -> fmt::Result {
    let (bound, gap) = (proof.bound, 100.0 * proof.gap().unwrap_or_default());
    match proof.status {
        Conclusion::Optimal => writeln!(f, "Status    optimal: no plan costs less"),
        Conclusion::Feasible => {
            writeln!(f, "Status    feasible: no plan costs less than {bound}, a gap of {gap:.2} %")
        }
        Conclusion::Infeasible => writeln!(
            f,
            "Status    infeasible: no plan serves every required customer; `solve` serves as many as it can"
        ),
        _ => writeln!(f, "Status    unknown: no plan was found, and none costs less than {bound}"),
    }?;
    write!(f, "Tree      {} nodes in {:.1} s", proof.nodes, started.elapsed().as_secs_f64())?;
    if proof.abandoned > 0 {
        write!(f, ", of which {} stay open since the LP solver failed", proof.abandoned)?;
    }
    let cuts: Vec<_> =
        proof.cuts.iter().map(|(family, count)| format!("{count} {family}")).collect();
    writeln!(f, "\nCuts      {}", if cuts.is_empty() { "none".to_owned() } else { cuts.join(", ") })
}
