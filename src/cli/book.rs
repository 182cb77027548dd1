use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::Time;
use shakedown_vrp::formats::{ProblemFile, read_text};
use shakedown_vrp::horizon::{BookingError, Replan};
use shakedown_vrp::spec::{Appointment, Date, Name, Window};

use super::output::Output;
use super::problem::{PlanText, ProblemArgs};
use super::summary::{names, when};
use super::typed::Typed;
use super::{note, print};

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

    /// The current plan, as .json or .sol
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
}

impl Book {
    pub(super) fn run(mut self) -> Result<ExitCode, InputError> {
        let missing =
            || InputError::new("book", "name the file to add to with --appointments FILE");
        let plan = PlanText::read(&self.plan)?;
        let path = match &self.problem.appointments {
            Some(path) => path.clone(),
            None => ProblemFile::appointments_named_by(&self.problem.path)?.ok_or_else(missing)?,
        };
        if ["xlsx", "xlsm", "xls", "ods"]
            .iter()
            .any(|end| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end)))
        {
            let cause = "`book` does not write to a workbook; name a CSV file with --appointments, which is then read besides";
            return Err(InputError::new(path.display(), cause));
        }
        let _lock = lock_folder_of(&path);
        self.problem.appointments.take_if(|path| !path.exists());
        let (file, itinerary) = self.problem.read_with_plan(&plan)?;
        let width = self.window.width(&file)?;
        let at = self.at.as_ref().map(|at| at.window(&file)).transpose()?;
        let inputs = [&self.problem.path, &self.plan].into_iter().chain(&file.included);
        let output = Output::new(
            &path,
            &["csv", "tsv", "txt"],
            &inputs.map(PathBuf::as_path).collect::<Vec<_>>(),
        )?;
        let parse = |text: &str| file.parse_appointments(&path, text);
        let book = parse(&if path.exists() { read_text(&path)? } else { String::new() })?;
        if self.through.is_some() && file.problem.days().is_none() {
            return Err(InputError::new(
                self.problem.path.display(),
                "--through needs a problem with `days`",
            ));
        }
        let today = file.problem.days().and_then(|days| days.first().copied());
        let new = match self.appointments(&Replan::new(&file.spec, &itinerary), at, width) {
            Ok(new) => new,
            Err(BookingError::NoPlace(why)) => {
                note(format_args!("Nothing was booked. {why}"));
                return Ok(ExitCode::FAILURE);
            }
            Err(cause) => return Err(InputError::new(self.plan.display(), cause)),
        };
        let mut leaving =
            itinerary.routes.iter().filter(|tour| tour.day == today).flat_map(|tour| &tour.stops);
        if self.at.is_some()
            && new.iter().any(|one| one.day == today || leaving.any(|stop| *stop == one.customer))
        {
            note("note: this changes the first day's routes; solve again before they leave");
        }
        if !new.is_empty() || !path.exists() {
            // A quotation mark that is open at the very end shows only with a row after it.
            let text = book.with(&new, today);
            parse(&text)?;
            output.write(in_the_style_of(&path, text)?)?;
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

    fn appointments(
        &self,
        replan: &Replan,
        at: Option<Window>,
        width: Time,
    ) -> Result<Vec<Appointment>, BookingError> {
        let named: Vec<Name> = self.customers.iter().map(|id| id.as_str().into()).collect();
        let is_open = |id: &Name| self.replace || replan.promise_to(id).is_none();
        if let Some(window) = at {
            let [id] = &named[..] else {
                return Err(BookingError::Invalid("--at books one customer at a time".into()));
            };
            let mut chosen = Appointment::new(id.clone());
            (chosen.day, chosen.window) = (self.day, Some(window));
            chosen.vehicle = self.vehicle.as_deref().map(Name::from);
            if let Some(old) = replan.promise_to(id).filter(|_| !self.replace) {
                let cause = format!(
                    "{id} already has the appointment {}; --replace changes it",
                    when(old.day, old.window)
                );
                return if *old == chosen {
                    Ok(Vec::new())
                } else {
                    Err(BookingError::Invalid(cause))
                };
            }
            let displaced = replan.confirm(&chosen)?.displaced;
            if !displaced.is_empty() {
                note(format_args!(
                    "note: this takes the place of {}; solve again",
                    names(&displaced)
                ));
            }
            return Ok(vec![chosen]);
        }
        let kept: Vec<_> = named.iter().filter(|id| !is_open(id)).cloned().collect();
        if !kept.is_empty() {
            note(format_args!(
                "note: already booked, and left as they are without --replace: {}",
                names(&kept)
            ));
        }
        let mut all = [
            named,
            self.through.map(|day| replan.planned_through(day)).transpose()?.unwrap_or_default(),
        ]
        .concat();
        let mut seen = HashSet::new();
        all.retain(|id| is_open(id) && seen.insert(id.clone()));
        replan.book_as_planned(&all, width, self.keep_vehicle)
    }
}

/// Makes two bookings at once take turns, where folders can be locked. The file itself is replaced,
/// so a lock on it would not last.
fn lock_folder_of(path: &Path) -> Option<File> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
    File::open(path.parent()?).ok().filter(|folder| folder.lock().is_ok())
}

/// With the line ends of the file at `path`, and a byte-order mark if it has one. A file in a code
/// page keeps its bytes, since it may not be the one that it was read in.
fn in_the_style_of(path: &Path, text: String) -> Result<Vec<u8>, InputError> {
    let old = fs::read(path).unwrap_or_default();
    let text = if old.contains(&b'\r') { text.replace('\n', "\r\n") } else { text };
    if old.contains(&0) || old.starts_with("\u{feff}".as_bytes()) {
        return Ok(format!("\u{feff}{text}").into());
    } else if str::from_utf8(&old).is_ok() {
        return Ok(text.into());
    }
    match encoding_rs::WINDOWS_1252.encode(&text) {
        (bytes, _, false) => Ok(bytes.into()),
        _ => Err(InputError::new(
            path.display(),
            "its encoding lacks a letter of the new rows; save it as UTF-8",
        )),
    }
}
