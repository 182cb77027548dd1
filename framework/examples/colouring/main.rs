//! The framework on a problem that is not routing, composed from YAML:
//!
//! ```sh
//! cargo run --release -p shakedown-framework --example colouring [SCHEDULE.yaml]
//! ```

mod problem;

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

use problem::Colouring;
use shakedown_framework::{Run, Schedule, Solution, Statistics};

fn colour() -> Result<(), Box<dyn Error>> {
    let schedule = match env::args().nth(1) {
        Some(path) => {
            let text = fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
            Schedule::from_yaml(&path, &text)?
        }
        None => Schedule::from_yaml("schedule.yaml", include_str!("schedule.yaml"))?,
    };
    let (start, mut statistics) = (Colouring::planted(60, 250), Statistics::default());
    println!("{} edges clash at the start\n", start.cost());
    let outcome = Run::new(schedule.stop()).observe(&mut statistics).schedule(start, &schedule);
    println!("{statistics}");
    println!(
        "{} clash after {} iterations ({})",
        outcome.best.cost(),
        outcome.iterations,
        outcome.stop_reason
    );
    println!("{:?}", outcome.best.colours);
    Ok(())
}

fn main() -> ExitCode {
    colour()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::from(2), |()| ExitCode::SUCCESS)
}
