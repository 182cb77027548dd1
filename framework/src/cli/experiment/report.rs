use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::curves;
use super::reader::DesignArgs;
use super::sample::{Row, Sample};
use super::significance::{deviation, holm, mean, t_test, wilcoxon};
use super::table::{Table, as_csv, in_html, in_markdown};
use crate::InputError;
use crate::cli::application::Application;
use crate::cli::output::Output;
use crate::cli::terminal::print;
use crate::document::printable;

/// With more schedules than this, only the comparisons with the best are shown.
const FEW: usize = 8;

/// Sum up the results, and test the differences between schedules
///
/// In place of the spec it takes a folder of results, from this or any earlier build.
#[derive(Args)]
#[command(after_help = "Example:\n  {program} experiment report {experiment} -o report.html")]
pub(super) struct Report {
    #[command(flatten)]
    design: DesignArgs,
    /// Write the report to this .md, .csv or .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Pair the means of instances, and not single runs
    #[arg(long)]
    by_instance: bool,
    /// Leave the seconds out, so that runs limited by iterations give the same tables every time
    #[arg(long)]
    no_times: bool,
}

impl Report {
    pub(super) fn run<A: Application>(self) -> Result<ExitCode, InputError> {
        let (sample, inputs) = self.sample::<A>()?;
        let inputs: Vec<_> = inputs.iter().map(PathBuf::as_path).collect();
        let output = |path: &PathBuf| Output::new(path, &["md", "csv", "html"], &inputs);
        let outputs: Vec<_> = self.output.iter().map(output).collect::<Result<_, _>>()?;
        let (by_instance, by_schedule) =
            (self.instances(&sample, A::INCOMPLETE), self.schedules(&sample, A::INCOMPLETE));
        let csv = self.csv(&by_instance, &by_schedule);
        let mut tables = vec![by_instance, by_schedule];
        if sample.schedules.len() > 1 {
            tables.extend(
                (sample.instances.len() > 1 && sample.schedules.len() <= FEW)
                    .then(|| gaps(&sample)),
            );
            tables.push(self.comparisons(&sample));
        }
        let notes = notes(&sample);
        let joined = |table: fn(&Table) -> String, note: fn(&str) -> String| {
            tables.iter().map(table).chain(notes.iter().map(|text| note(text))).collect::<String>()
        };
        for output in outputs {
            output.write(match output.extension {
                "md" => joined(Table::as_markdown, |note| format!("- {}\n", in_markdown(note))),
                "csv" => csv.clone(),
                _ => {
                    let tables =
                        joined(Table::as_html, |note| format!("<p>{}</p>\n", in_html(note)));
                    let body = format!(
                        "<h1>Mean gap over time</h1>\n<div>\n{}</div>\n{tables}",
                        curves::all(&sample)
                    );
                    include_str!("report.html").replace("<!-- body -->", &body)
                }
            })?;
        }
        print(joined(Table::as_text, |note| format!("{note}\n"))).map(|()| ExitCode::SUCCESS)
    }

    /// The results to report, and the input files that no output may overwrite.
    fn sample<A: Application>(&self) -> Result<(Sample, Vec<PathBuf>), InputError> {
        let DesignArgs { path, seeds, scale, results } = &self.design;
        let error = |cause: &str| Err(InputError::new(path.display(), cause));
        let (sample, tables, others) = if !path.is_dir() {
            let design = self.design.read::<A>()?;
            (Sample::of(&design), design.tables, folders_in(&design.results))
        } else if seeds.is_some() || *scale != 1.0 || results.is_some() {
            return error(
                "a folder is reported whole, so --seeds, --scale and --results need a spec",
            );
        } else {
            let (own, inner) = (Sample::in_folder(path)?, folders_in(path));
            match &inner[..] {
                [only] if own.instances.is_empty() => {
                    (Sample::in_folder(only)?, Vec::new(), Vec::new())
                }
                _ => (own, Vec::new(), inner),
            }
        };
        if !sample.instances.is_empty() {
            return Ok((sample, tables));
        }
        InputError::all(sample.damaged)?;
        let hint = others
            .last()
            .map(|latest| format!(", or give one build's folder, such as {}", latest.display()));
        error(&format!(
            "there are no results to show; use `experiment run`{}",
            hint.unwrap_or_default()
        ))
    }

    /// Runs, those that leave required work undone, those that failed, and their mean time.
    fn counts(&self, rows: &[Row], schedule: usize) -> Vec<String> {
        let runs: Vec<_> = rows.iter().flat_map(|row| &row.runs[schedule]).collect();
        let results: Vec<_> = runs.iter().filter_map(|run| run.result.as_ref()).collect();
        let unserved = results.iter().filter(|result| result.unserved > 0).count();
        let seconds = mean(&results.iter().map(|result| result.seconds).collect::<Vec<_>>());
        let counts =
            [runs.len(), unserved, runs.len() - results.len()].map(|count| count.to_string());
        counts.into_iter().chain((!self.no_times).then(|| fixed(seconds))).collect()
    }

    fn table(
        &self,
        title: &'static str,
        names: usize,
        (titles, incomplete): (&[&str], &str),
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Table {
        let counts =
            ["Runs", incomplete, "Failed"].into_iter().chain((!self.no_times).then_some("Seconds"));
        let header = titles.iter().copied().chain(counts).map(String::from).collect();
        Table { title, names, rows: [header].into_iter().chain(rows).collect() }
    }

    fn instances(&self, sample: &Sample, incomplete: &str) -> Table {
        let cells = sample
            .instances
            .iter()
            .flat_map(|row| (0..sample.schedules.len()).map(move |at| (row, at)));
        let line = |(row, at): (&Row, usize)| {
            let costs = row.costs(at);
            let figures =
                [row.best_known, mean(&costs), deviation(&costs), least(&costs), row.mean_gap(at)]
                    .map(fixed);
            [
                vec![row.name.clone(), sample.schedules[at].clone()],
                figures.into(),
                self.counts(std::slice::from_ref(row), at),
            ]
            .concat()
        };
        let titles = ["Instance", "Schedule", "Best known", "Mean", "Deviation", "Best", "Gap %"];
        self.table("By instance", 2, (&titles, incomplete), cells.map(line))
    }

    /// Each figure is the mean of the instances' figures.
    fn schedules(&self, sample: &Sample, incomplete: &str) -> Table {
        let line = |at: usize| {
            let over = |figure: &dyn Fn(&Row, &[f64]) -> Option<f64>| {
                mean(
                    &sample
                        .shared()
                        .filter_map(|row| figure(row, &row.costs(at)))
                        .collect::<Vec<_>>(),
                )
            };
            let figures = [
                over(&|_, costs| mean(costs)),
                over(&|_, costs| deviation(costs)),
                over(&|_, costs| least(costs)),
                sample.mean_gap(at),
            ];
            [
                vec![sample.schedules[at].clone()],
                figures.map(fixed).into(),
                self.counts(&sample.instances, at),
            ]
            .concat()
        };
        let titles = ["Schedule", "Mean", "Deviation", "Best", "Gap %"];
        self.table(
            "By schedule, the best first",
            1,
            (&titles, incomplete),
            sample.ranking().into_iter().map(line),
        )
    }

    /// The rows by schedule follow those by instance, with no instance.
    fn csv(&self, by_instance: &Table, by_schedule: &Table) -> String {
        let widen = |row: &Vec<String>| {
            [&[String::new(), row[0].clone(), String::new()], &row[1..]].concat()
        };
        let mut rows: Vec<_> = by_instance
            .rows
            .iter()
            .cloned()
            .chain(by_schedule.rows[1..].iter().map(widen))
            .collect();
        rows[0].iter_mut().for_each(|title| {
            *title = title.to_lowercase().replace('%', "percent").replace(' ', "_")
        });
        as_csv(&rows, 2)
    }

    fn comparisons(&self, sample: &Sample) -> Table {
        let (ranking, count) = (sample.ranking(), sample.schedules.len());
        let shown = if count > FEW { 1 } else { count };
        let pairs: Vec<_> = (0..shown)
            .flat_map(|a| (a + 1..count).map(move |b| [a, b]))
            .map(|pair| pair.map(|rank| ranking[rank]))
            .collect();
        let differences = |&[a, b]: &[usize; 2]| {
            let rows = sample.instances.iter().map(|row| row.differences(a, b));
            rows.flat_map(|all| if self.by_instance { Vec::from_iter(mean(&all)) } else { all })
                .collect::<Vec<_>>()
        };
        let differences: Vec<_> = pairs.iter().map(differences).collect();
        // The best schedule was picked from all, so the correction also counts the pairs that are not shown.
        let hidden = count * (count - 1) / 2 - pairs.len();
        let corrected = |test: fn(&[f64]) -> Option<f64>| {
            holm(&differences.iter().map(|all| test(all)).collect::<Vec<_>>(), hidden)
        };
        let (by_t, by_ranks) = (corrected(t_test), corrected(wilcoxon));
        let p = |p: Option<f64>| {
            p.map(|p| if p < 0.001 { "< 0.001".to_owned() } else { format!("{p:.3}") })
                .unwrap_or_default()
        };
        let line = |(index, &[a, b]): (usize, &[usize; 2])| {
            let (names, all) = (&sample.schedules, &differences[index]);
            vec![
                names[a].clone(),
                names[b].clone(),
                all.len().to_string(),
                fixed(mean(all)),
                p(by_t[index]),
                p(by_ranks[index]),
            ]
        };
        let header = ["Schedule", "Against", "Pairs", "Difference", "p, paired t", "p, Wilcoxon"]
            .map(String::from)
            .into();
        let rows = [header].into_iter().chain(pairs.iter().enumerate().map(line)).collect();
        Table { title: "Comparisons, with Holm's correction", names: 2, rows }
    }
}

fn fixed(value: Option<f64>) -> String {
    value.map(|value| format!("{value:.2}").replace("-0.00", "0.00")).unwrap_or_default()
}

fn least(values: &[f64]) -> Option<f64> {
    values.iter().copied().reduce(f64::min)
}

fn gaps(sample: &Sample) -> Table {
    let line = |name: &str, gap: &dyn Fn(usize) -> Option<f64>| {
        [name.to_owned()]
            .into_iter()
            .chain((0..sample.schedules.len()).map(|at| fixed(gap(at))))
            .collect()
    };
    let mut rows = vec![[vec!["Instance".to_owned()], sample.schedules.clone()].concat()];
    rows.extend(sample.instances.iter().map(|row| line(&row.name, &|at| row.mean_gap(at))));
    rows.push(line("Mean", &|at| sample.mean_gap(at)));
    Table { title: "Mean gaps in per cent", names: 1, rows }
}

fn notes(sample: &Sample) -> Vec<String> {
    let runs = || sample.instances.iter().flat_map(|row| row.runs.iter().flatten());
    let mut notes = Vec::new();
    if sample.absent > 0 {
        notes.push(format!("{} runs have no result yet.", sample.absent));
    }
    if sample.shared().count() < sample.instances.len() {
        notes.push(format!(
            "The means by schedule cover {} of the {} instances: those on which every schedule has a run that counts.",
            sample.shared().count(),
            sample.instances.len()
        ));
    }
    notes.extend(sample.damaged.iter().take(10).map(|error| {
        format!("Passed over: {}", error.to_string().lines().next().unwrap_or_default())
    }));
    if sample.instances.iter().any(|row| row.best_known.is_none()) {
        notes.push("Where no cost is known, gaps are to the best run here.".to_owned());
    }
    if runs().filter_map(|run| run.result.as_ref()).any(|result| result.unserved > 0) {
        notes.push(
            "A run that leaves more required work undone than the best is in no mean or pair."
                .to_owned(),
        );
    }
    let failure = |run: &super::record::Record| {
        let error = printable(run.error.as_ref()?.lines().next()?);
        Some(format!("Failed: {}, {}, seed {}: {error}", run.instance, run.schedule, run.seed))
    };
    notes.extend(runs().filter_map(failure).take(10));
    notes
}

/// The folders in `parent`, with the one that was changed last at the end.
fn folders_in(parent: &Path) -> Vec<PathBuf> {
    let entries = parent.read_dir().into_iter().flatten().flatten();
    let mut folders: Vec<_> =
        entries.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
    folders.sort_by_cached_key(|path| path.metadata().and_then(|all| all.modified()).ok());
    folders
}
