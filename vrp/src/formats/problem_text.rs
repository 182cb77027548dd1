//! A problem's own file: what it holds, what it names, and where in it a mistake is.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::document::{self, Document, Tree};

use super::benchmark::{self, vrplib};
use super::reading::{Part, Reading};
use super::roads::{Fetched, Server, Watch, travel_path};
use super::{InMemory, Vroom, admission, spelling, spreadsheet, vroom};
use crate::InvalidProblem;
use crate::spec::{Elsewhere, ProblemSpec, Written};

/// The path of a value, and what is wrong or doubtful about it.
pub(super) type Flaw = (document::Path, String);

pub(super) struct ProblemText<'a> {
    pub(super) name: &'a str,
    text: &'a str,
    document: Document<'a>,
    /// It is set by [`open`](Self::open).
    is_benchmark: Cell<bool>,
}

/// A problem before anything that it names has been read.
pub(super) struct Opened {
    pub(super) reading: Reading,
    /// The files of travel, vehicles and customers.
    pub(super) parts: Vec<Part>,
    pub(super) appointments: Option<Part>,
    pub(super) servers: Vec<Server>,
    pub(super) doubts: Vec<Flaw>,
    /// Set for VROOM's input: that input, and the requests that were already made to its road servers.
    pub(super) vroom: Option<(Vroom, Vec<Fetched>)>,
}

impl Opened {
    fn of(reading: Reading) -> Self {
        let (parts, servers, doubts) = Default::default();
        Self { reading, parts, appointments: None, servers, doubts, vroom: None }
    }
}

impl<'a> ProblemText<'a> {
    pub(super) fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, document: Document::detect(name, text), is_benchmark: Cell::new(false) }
    }

    pub(super) fn is_benchmark(&self) -> bool {
        self.is_benchmark.get()
    }

    /// The file of appointments that it names.
    pub(super) fn appointments(&self) -> Result<Option<PathBuf>, InputError> {
        if vroom::recognises(self.text)
            || benchmark::read(self.name, self.text).transpose()?.is_some()
        {
            return Ok(None);
        }
        let named = self.read_document()?.1.files.into_iter().find(|own| own.0 == "appointments");
        Ok(named.map(|own| self.beside(&own.1.file)))
    }

    pub(super) fn open(&self, given: &InMemory, watch: Watch) -> Result<Opened, InputError> {
        if given.admission.map_or_else(|| vroom::recognises(self.text), |own| own.is_vroom) {
            let vroom::Read { vroom, spec, servers, filled } =
                vroom::read(self.name, self.text, given, watch)?;
            let vroom = Some((vroom, filled.fetched));
            return Ok(Opened {
                servers,
                doubts: filled.doubts,
                vroom,
                ..Opened::of(Reading::new(spec))
            });
        } else if given.admission.is_none()
            && let Some(reading) = benchmark::read(self.name, self.text)
        {
            self.is_benchmark.set(true);
            return reading.map(Opened::of);
        }
        let (mut spec, elsewhere) = self.read_document()?;
        if given.admission.is_some() {
            InputError::all(
                admission::names_in(&elsewhere).map(|(path, cause)| self.error(&path, &cause)),
            )?;
        }
        let Elsewhere { files, servers } = elsewhere;
        let doubts = spelling::review(&self.document, self.text, &mut spec);
        InputError::all(files.iter().flat_map(|(key, source)| {
            let columns = document::Path::root().key(key).key("columns");
            let flaws = spreadsheet::check_mapping(key, source).into_iter();
            flaws.map(move |(column, cause)| self.document.error(&columns.key(&column), cause))
        }))?;
        let parts = files.into_iter().map(|(key, source)| Part {
            key,
            path: self.beside(&source.file),
            source,
        });
        let servers = servers.into_iter().map(|(profile, named)| {
            let settings =
                named.or_else(|| given.road_servers.of(profile.as_deref())).ok_or_else(|| {
                    let cause = match given.admission {
                        Some(_) => "this service has no road server for it; give a matrix",
                        None => "missing key `url`, or `file` for a saved table",
                    };
                    self.error(&travel_path(profile.as_ref()), cause)
                })?;
            Ok(Server {
                cache: settings.cache.as_ref().map(|file| self.beside(file)),
                profile,
                settings,
            })
        });
        let servers = servers.collect::<Result<_, InputError>>()?;
        let mut parts: Vec<_> = parts.collect();
        let appointments = parts.pop_if(|part| part.key == "appointments");
        Ok(Opened {
            reading: Reading::new(spec),
            parts,
            appointments,
            servers,
            doubts,
            vroom: None,
        })
    }

    fn read_document(&self) -> Result<(ProblemSpec, Elsewhere), InputError> {
        if self.name.to_lowercase().ends_with(".csv") {
            let cause = "a CSV file is not a whole problem; name it in a YAML file under `customers`, as `shakedown init` does";
            return Err(InputError::new(self.name, cause));
        }
        let is_plan = |tree: Tree| tree.get("routes").is_some() && tree.get("customers").is_none();
        self.document.read().map(Written::split).map_err(|error| {
            let cause = "this is a plan, with `routes`, and a problem is wanted here";
            match error.cause().contains("`routes`")
                && self.document.tree("travel").is_some_and(is_plan)
            {
                true => InputError::new(self.name, cause),
                false => error,
            }
        })
    }

    fn beside(&self, file: &str) -> PathBuf {
        Path::new(self.name).with_file_name("").join(file)
    }

    /// An error at `path` in this file.
    pub(super) fn error(&self, path: &document::Path, cause: &str) -> InputError {
        match self.is_benchmark() {
            true => InputError::new(self.name, cause),
            false => self.document.error(path, cause),
        }
    }

    /// The flaw as an error in the file and at the place where its value was written. It is `None`
    /// if the flaw's row has a cell that could not be read, since the flaw probably follows from that.
    pub(super) fn place(&self, reading: &Reading, (path, cause): &Flaw) -> Option<InputError> {
        if let Some((list, error)) = reading.in_row(path, cause) {
            let mut known = reading.mistakes.iter();
            let follows = known.any(|known| known.0 == list && known.1.line() == error.line());
            return (!follows).then_some(error);
        }
        Some(match self.is_benchmark() && vrplib::recognises(self.text) {
            true => vrplib::error(self.name, self.text, &reading.spec, path, cause),
            false => self.error(path, cause),
        })
    }

    /// The value of `result`, or else its flaws together with the mistakes that reading has found.
    pub(super) fn checked<T>(
        &self,
        reading: &Reading,
        result: Result<T, InvalidProblem>,
    ) -> Result<T, InputError> {
        let flaws = result.as_ref().err().into_iter().flat_map(|invalid| &invalid.0);
        let known = reading.mistakes.iter().map(|known| known.1.clone());
        InputError::all(known.chain(flaws.filter_map(|flaw| self.place(reading, flaw))))?;
        result.map_err(|invalid| InputError::new(self.name, invalid))
    }
}
