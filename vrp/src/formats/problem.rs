//! Reads a problem, with the files that it names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::document::{self, Document, MAX_MISTAKES, Segment, to_yaml};

use super::benchmark::{self, vrplib};
use super::origins::Origin;
use super::text::read_noting;
use super::{AppointmentsFile, carry_over, csv, osrm, plain, plan, suspicions};
use crate::spec::{Date, Name, ProblemSpec, Rounding, Travel, Written};
use crate::{Itinerary, Problem};

/// How to read a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How to round legs that are worked out from coordinates. By default a CVRP or TSP file with
    /// whole coordinates is rounded to whole numbers, and any other as it says or to 0.001.
    pub round: Option<Rounding>,
    /// The first day of the horizon. See [`ProblemSpec::start_on`].
    pub from: Option<Date>,
    /// An [`AppointmentsFile`], whose rows replace the document's appointments for their customers.
    pub appointments: Option<PathBuf>,
    /// The last plan. With it, an appointment may name an order or a vehicle that is gone, and an order
    /// one of that plan's vehicles. Without `from`, the horizon starts no earlier than the plan's.
    pub last: Option<Itinerary>,
}

/// A problem that has been read and checked.
///
/// ```
/// use shakedown_vrp::formats::{ProblemFile, ReadOptions};
/// use shakedown_vrp::{Itinerary, Report};
///
/// let text = "
/// travel: {type: euclidean}
/// depots: [{id: store, location: {x: 0, y: 0}}]
/// vehicles: [{id: van}]
/// customers: [{id: sofa, location: {x: 3, y: 4}}]";
/// let problem = ProblemFile::parse("shop.yaml", text, &ReadOptions::default())?.problem;
/// let report = Report::check(&problem, &Itinerary::parse("plan.sol", "Route #1: sofa", &problem)?);
/// assert_eq!(report.cost.total.get(), 10.0);
/// assert!(report.to_csv(&problem).contains("van,1,sofa,00:05"));
/// # Ok::<(), shakedown_framework::InputError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProblemFile {
    /// As it was written, with the options applied and the files that it names read in.
    pub spec: ProblemSpec,
    /// As the search takes it.
    pub problem: Problem,
    /// Whether it came from a benchmark format, whose units are its own.
    pub is_benchmark: bool,
    /// What was passed over or looked like a slip.
    pub warnings: Vec<InputError>,
    /// The files of vehicles, customers and travel that it names.
    pub included: Vec<PathBuf>,
    /// The file of appointments that it names.
    pub appointments: Option<PathBuf>,
}

/// A problem while it is being read.
pub(super) struct Reading {
    pub(super) spec: ProblemSpec,
    pub(super) warnings: Vec<InputError>,
    origins: HashMap<&'static str, Origin>,
    /// In cells that now count as empty, with the list that they are in.
    mistakes: Vec<(&'static str, InputError)>,
}

impl Reading {
    pub(super) fn new(spec: ProblemSpec) -> Self {
        Self { spec, warnings: Vec::new(), origins: HashMap::new(), mistakes: Vec::new() }
    }

    pub(super) fn note(&mut self, list: &'static str, origin: Origin, mistakes: Vec<InputError>) {
        self.origins.insert(list, origin);
        self.mistakes.extend(mistakes.into_iter().map(|mistake| (list, mistake)));
    }

    /// The error in the row of the item at `path`, if that has one.
    fn in_row<'a>(&self, path: &'a document::Path, cause: &str) -> Option<(&'a str, InputError)> {
        let [Segment::Key(list), Segment::Index(item), Segment::Key(key)] = path.segments() else {
            return None;
        };
        Some((list, self.origins.get(list.as_str())?.error(*item, key, cause)))
    }
}

impl ProblemFile {
    /// Reads a JSON or YAML problem document, or a VRPLIB, Solomon or Cordeau file.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, InputError> {
        let (path, mut warnings) = (path.as_ref(), Vec::new());
        let mut file =
            Self::parse(&path.display().to_string(), &read_noting(path, &mut warnings)?, options)?;
        file.warnings.splice(..0, warnings);
        Ok(file)
    }

    /// Like [`read`](Self::read), from text. Errors call it `name`, and the files that it names are
    /// looked for as if that were its path. To read no file, deserialize a [`ProblemSpec`].
    pub fn parse(name: &str, text: &str, options: &ReadOptions) -> Result<Self, InputError> {
        let (document, benchmark) = (Document::detect(name, text), benchmark::read(name, text));
        let (is_benchmark, is_vrplib) =
            (benchmark.is_some(), benchmark.is_some() && vrplib::recognises(text));
        let (mut reading, files) = match benchmark {
            Some(reading) => (reading?, Vec::new()),
            None if name.to_lowercase().ends_with(".csv") => {
                return Err(InputError::new(
                    name,
                    "a CSV file is not a whole problem; name it in a YAML file, under `customers`",
                ));
            }
            None => {
                let (spec, files) = document.read::<Written>()?.split();
                (Reading::new(spec), files)
            }
        };
        let beside =
            |(key, file): (_, Name)| (key, Path::new(name).with_file_name("").join(file.as_str()));
        let (named, parts): (Vec<_>, Vec<_>) =
            files.into_iter().map(beside).partition(|file| file.0 == "appointments");
        let mut doubts = read_parts(&parts, &mut reading)?;
        if let (Some(round), Travel::Euclidean(lines) | Travel::Haversine(lines)) =
            (options.round, &mut reading.spec.travel)
        {
            lines.round = round;
        }

        let in_document = |path: &document::Path, cause: &str| match is_benchmark {
            true => InputError::new(name, cause),
            false => document.error(path, cause),
        };
        let appointments = named.into_iter().next().map(|file| file.1);
        let warnings = carry_over::apply(&mut reading.spec, options, in_document)?;
        reading.warnings.extend(warnings);
        let is_another = |path: &&PathBuf| {
            appointments
                .as_ref()
                .is_none_or(|own| own.canonicalize().ok() != path.canonicalize().ok())
        };
        for path in appointments.iter().chain(options.appointments.iter().filter(is_another)) {
            let text = read_noting(path, &mut reading.warnings)?;
            let file =
                AppointmentsFile::parse(&path.display().to_string(), &text, &reading.spec.csv);
            match file.and_then(|file| file.add_to(&mut reading.spec)) {
                Ok(warnings) => reading.warnings.extend(warnings),
                Err(mistakes) => reading.mistakes.push(("appointments", mistakes)),
            }
        }

        let place = |(path, cause): &(document::Path, String)| match reading.in_row(path, cause) {
            // What follows from a cell that could not be read is no mistake of its own.
            Some((list, error))
                if reading
                    .mistakes
                    .iter()
                    .any(|known| known.0 == list && known.1.line() == error.line()) =>
            {
                None
            }
            Some((_, error)) => Some(error),
            None if is_vrplib => Some(vrplib::error(name, text, &reading.spec, path, cause)),
            None => Some(in_document(path, cause)),
        };
        let problem = Problem::new(&reading.spec);
        let flaws =
            problem.as_ref().err().into_iter().flat_map(|invalid| &invalid.0).filter_map(place);
        InputError::all(reading.mistakes.iter().map(|known| known.1.clone()).chain(flaws))?;
        let problem = problem.map_err(|invalid| InputError::new(name, invalid))?;
        if !is_benchmark {
            doubts.extend(suspicions::find(&reading.spec));
        }
        let doubts: Vec<_> = doubts.iter().take(2 * MAX_MISTAKES).filter_map(place).collect();
        let (Reading { spec, warnings, .. }, included) =
            (reading, parts.into_iter().map(|file| file.1).collect());
        Ok(Self {
            spec,
            problem,
            is_benchmark,
            warnings: [warnings, doubts].concat(),
            included,
            appointments,
        })
    }

    /// The problem as a JSON document in its plainest form: every set of days is a list of dates.
    pub fn to_json(&self) -> String {
        plan::json(&plain::plain(self))
    }

    /// The same as [`to_json`](Self::to_json), as YAML.
    pub fn to_yaml(&self) -> String {
        to_yaml(&serde_json::to_value(plain::plain(self)).expect("all keys are text"))
    }

    /// Whether some set of days is a rule, such as weekdays, that the written forms spell out for
    /// this horizon only.
    #[doc(hidden)]
    pub fn has_day_rules(&self) -> bool {
        plain::has_day_rules(&self.spec)
    }
}

/// Reads the travel, the vehicles and the customers, in that order. Returns doubts about them.
fn read_parts(
    parts: &[(&str, PathBuf)],
    reading: &mut Reading,
) -> Result<Vec<(document::Path, String)>, InputError> {
    let mut places = Vec::new();
    for (key, path) in parts {
        let name = path.display().to_string();
        let read = read_noting(path, &mut reading.warnings).and_then(|text| match *key {
            "travel" => osrm::read(&name, &text, reading).map(|found| places = found),
            "vehicles" => csv::vehicles(&name, &text, reading),
            _ => csv::customers(&name, &text, reading),
        });
        if let Err(fatal) = read {
            InputError::all(reading.mistakes.drain(..).map(|known| known.1).chain([fatal]))?;
        }
    }
    Ok(osrm::locate(&places, reading))
}
