//! A metamorphic test of the default search. A problem is changed so that the plan of the original, its *twin*,
//! stays valid. The changed problem must then not come out worse than that plan.
//!
//! Each made-up firm is solved as it is, and then after every other one of the changes. With `--exact` the firms
//! are tiny, and each changed problem is held against its proved optimum instead.

mod cargo;
mod changes;
mod firms;
mod pairs;
mod working_day;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fs, thread};

use clap::Parser;
use shakedown::vrp::spec::ProblemSpec;
use shakedown::vrp::{Itinerary, Problem, Report};

use changes::Change;
use firms::Firm;
use pairs::{Comparison, Pair, optimum};

#[derive(Parser)]
struct Options {
    /// The seed of the first firm
    #[arg(long, default_value_t = 3000)]
    first: u64,
    /// How many firms there are
    #[arg(long, default_value_t = 64)]
    firms: u64,
    /// For each run, on one thread
    #[arg(long, default_value = "2s")]
    time_limit: String,
    /// Runs at a time
    #[arg(long, default_value_t = 2)]
    jobs: usize,
    /// Use firms of 6 to 10 orders, and compare with the exact method
    #[arg(long)]
    exact: bool,
    /// Give the firms breaks, opening hours, wages and the like
    #[arg(long, conflicts_with = "exact")]
    working_day: bool,
    /// Give the firms returns, shipments, release times and reloads
    #[arg(long, conflicts_with = "exact")]
    cargo: bool,
    /// The build of the program to try
    #[arg(long, default_value = env!("CARGO_BIN_EXE_shakedown"))]
    program: PathBuf,
    /// Where the problems and their plans are kept
    #[arg(long, default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/twins"))]
    folder: PathBuf,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let options = Options::parse();
    if !options.bench {
        // `cargo test --all-targets` runs benchmarks too, in a debug build.
        return;
    }
    fs::create_dir_all(&options.folder).expect("the folder can be made");
    let seeds = Mutex::new(options.first..options.first + options.firms);
    let results = Mutex::new(Vec::new());
    let next = || seeds.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..options.jobs {
            scope.spawn(|| {
                while let Some(seed) = next() {
                    let own = options.try_firm(seed);
                    results.lock().unwrap().extend(own);
                }
            });
        }
    });
    let results = results.into_inner().unwrap();
    println!("\n| Change | Pairs | Serve fewer | Over 1 % | Over 3 % | Worst, % |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for change in Change::ALL {
        let own = results.iter().filter(|result| result.0 == change);
        print_row(&format!("{change:?}"), own.map(|result| result.1).collect());
    }
    let easings = results.iter().filter(|result| result.0.is_easing());
    print_row("**All but CloseRoads**", easings.map(|result| result.1).collect());
}

impl Options {
    /// Prints each pair that is over 1 % or serves fewer.
    fn try_firm(&self, seed: u64) -> Vec<(Change, Comparison)> {
        let (sizes, max_orders) = if self.exact { (6..=10, 12) } else { (50..=499, 500) };
        let mut firm = Firm::draw(seed, sizes);
        (firm.has_working_day, firm.has_cargo) = (self.working_day, self.cargo);
        let plan = self.solve(&firm.problem(), &self.folder.join(seed.to_string()));
        let compare = |change| {
            let mut pair = Pair::new(&firm, &plan, change, max_orders, seed);
            if self.exact {
                pair.twin = optimum(&pair.spec, Some(Instant::now() + Duration::from_secs(5)))?;
            }
            let stem = self.folder.join(format!("{seed}-{change:?}"));
            let problem = Problem::new(&pair.spec).expect("changed problems are valid");
            let twin = Report::check(&problem, &pair.twin).to_json();
            fs::write(stem.with_extension("twin.json"), twin).expect("the folder can be written");
            let result = pair.compare(&self.solve(&pair.spec, &stem));
            if result.fewer_served > 0 || result.excess > 1.0 {
                println!("{seed}-{change:?}: {result} ({} orders, {firm})", firm.orders);
            }
            Some((change, result))
        };
        Change::of(seed).filter_map(compare).collect()
    }

    fn solve(&self, spec: &ProblemSpec, stem: &Path) -> Itinerary {
        let [problem, plan] = ["json", "plan.json"].map(|end| stem.with_extension(end));
        fs::write(&problem, serde_json::to_string(spec).unwrap())
            .expect("the folder can be written");
        let mut command = Command::new(&self.program);
        command.arg("solve").arg(&problem).arg("--output").arg(&plan);
        command
            .args(["--threads", "1", "--time-limit", &self.time_limit])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
        Itinerary::read_json(&plan).expect("the program writes plans")
    }
}

fn print_row(name: &str, results: Vec<Comparison>) {
    let fewer = results.iter().filter(|result| result.fewer_served > 0).count();
    let [one, three] = [1.0, 3.0].map(|most| results.iter().filter(|r| r.excess > most).count());
    let worst = results.iter().map(|result| result.excess).fold(0.0, f64::max);
    println!("| {name} | {} | {fewer} | {one} | {three} | {worst:.2} |", results.len());
}
