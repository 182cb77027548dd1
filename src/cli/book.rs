use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::Time;
use shakedown_vrp::formats::PlanSource;
use shakedown_vrp::horizon::BookingError;
use shakedown_vrp::spec::{Appointment, Date, Name, Window};

use super::day::DayArgs;
use super::problem::{ProblemArgs, warn_of};
use super::promise_file::PromiseFile;
use super::typed::Typed;
use super::{note, print};
use crate::job::{Booking, Standing, when};

const EXAMPLES: &str = "\
Examples:
  shakedown book examples/furniture.yaml plan.json --through 2027-03-02 --appointments promises.csv
  shakedown book examples/furniture.yaml plan.json bed-12 --day 2027-03-09 --at 10:00-12:00 --appointments promises.csv";

/// Promise customers their planned times, or a time that one has chosen
///
/// The appointments are added to the file given by --appointments, which is made if need be, or else
/// to the one that the problem names. Either all are booked or none.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Book {
    #[command(flatten)]
    problem: ProblemArgs,

    /// The current plan, as .json, .sol, .csv or .xlsx
    plan: PathBuf,

    /// The orders' ids
    #[arg(value_name = "CUSTOMER", required_unless_present = "through")]
    customers: Vec<String>,

    /// Book everyone who is planned up to and including this day
    #[arg(long, value_name = "DATE")]
    through: Option<Date>,

    /// The width of an appointment
    #[arg(long, value_name = "TIME", default_value = "2h")]
    window: Typed<Time>,

    /// Promise the planned vehicle too
    #[arg(long)]
    keep_vehicle: bool,

    /// Book this window for one customer, such as 10:00-12:00, and not its planned time
    #[arg(long, value_name = "FROM-TO", conflicts_with_all = ["through", "window", "keep_vehicle"])]
    at: Option<Typed<Window>>,

    /// The day of --at
    #[arg(long, value_name = "DATE", requires = "at")]
    day: Option<Date>,

    /// The vehicle of --at, if it is to be promised
    #[arg(long, value_name = "ID", requires = "at")]
    vehicle: Option<String>,

    /// Change the appointments that the named customers have
    #[arg(long, conflicts_with = "through")]
    replace: bool,

    #[command(flatten)]
    news: DayArgs,
}

impl Book {
    pub(super) fn run(mut self) -> Result<ExitCode, InputError> {
        let plan = PlanSource::open(&self.plan)?;
        let promises = PromiseFile::claim(&mut self.problem, "book")?;
        let standing = self.news.read(&self.problem, Some(&plan))?;
        let (Standing { file, plan: itinerary, .. }, path) = (&standing, &promises.path);
        let width = self.window.width(file)?;
        let at = self.at.as_ref().map(|at| at.window(file)).transpose()?;
        let inputs = [&*self.problem.path, &self.plan].into_iter().chain(self.news.paths());
        let (book, output) = promises.open(file, &inputs.collect::<Vec<_>>())?;
        if self.through.is_some() && file.problem.days().is_none() {
            return Err(InputError::new(
                self.problem.path.display(),
                "--through needs a problem with `days`",
            ));
        }
        let today = file.problem.days().and_then(|days| days.first().copied());
        let booking = Booking {
            customers: self.customers.iter().map(|id| id.as_str().into()).collect(),
            through: self.through,
            window: width,
            keep_vehicle: self.keep_vehicle,
            at,
            day: self.day,
            vehicle: self.vehicle.as_deref().map(Name::from),
            replace: self.replace,
        };
        let mut remark =
            |all: Vec<String>| all.iter().for_each(|one| note(format_args!("note: {one}")));
        let new = match booking.appointments(&standing.replan(&mut warn_of)?, &mut remark) {
            Ok(new) => new,
            Err(BookingError::NoPlace(why)) => {
                note(format_args!("Nothing was booked. {why}"));
                return Ok(ExitCode::FAILURE);
            }
            Err(cause) => return Err(InputError::new(self.plan.display(), cause)),
        };
        let mut leaving = itinerary
            .iter()
            .flat_map(|plan| &plan.routes)
            .filter(|tour| tour.day == today)
            .flat_map(|tour| &tour.stops);
        if self.at.is_some()
            && new.iter().any(|one| one.day == today || leaving.any(|stop| *stop == one.customer))
        {
            let when = if standing.has_news() { "at once" } else { "before they leave" };
            note(format_args!("note: this changes the first day's routes; solve again {when}"));
        }
        if !new.is_empty() || !path.exists() {
            promises.write(file, &output, book.with(&new, today))?;
        }
        let line = |one: &Appointment| {
            let vehicle = one.vehicle.as_ref().map(|id| format!(" by {id}")).unwrap_or_default();
            format!("{}  {}{vehicle}\n", when(one.day, one.window), one.customer)
        };
        print(format_args!(
            "{}Booked {} in {}\n",
            new.iter().map(line).collect::<String>(),
            new.len(),
            path.display()
        ))?;
        Ok(ExitCode::SUCCESS)
    }
}
