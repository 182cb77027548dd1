//! A problem while the files that it names are being read into it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::document::{self, Segment};

use super::origins::Origin;
use super::spreadsheet::{self, Fleet, Style, Unread};
use super::text::read_noting;
use super::{AppointmentsFile, InMemory, SpreadsheetColumns, road_table};
use crate::Problem;
use crate::spec::data_value::is_same_key;
use crate::spec::{ProblemSpec, Source};

/// A file that a problem names.
pub(super) struct Part {
    /// The problem's key that names it.
    pub(super) key: &'static str,
    pub(super) path: PathBuf,
    pub(super) source: Source,
}

/// A problem while it is being read.
pub(super) struct Reading {
    pub(super) spec: ProblemSpec,
    pub(super) warnings: Vec<InputError>,
    pub(super) spreadsheets: Vec<SpreadsheetColumns>,
    pub(super) style: Style,
    /// The warning to give if no order turns out to be due.
    pub(super) if_none_is_due: Option<InputError>,
    origins: HashMap<&'static str, Origin>,
    /// For each list, the warnings about its columns that are not read.
    unread: Vec<(&'static str, Unread)>,
    /// The mistakes in cells, each with its list. Such a cell counts as empty, so that reading can go on.
    pub(super) mistakes: Vec<(&'static str, InputError)>,
}

impl Reading {
    pub(super) fn new(spec: ProblemSpec) -> Self {
        Self {
            spec,
            warnings: Vec::new(),
            spreadsheets: Vec::new(),
            style: Style::default(),
            if_none_is_due: None,
            origins: HashMap::new(),
            unread: Vec::new(),
            mistakes: Vec::new(),
        }
    }

    /// Records where the items of `list` were written, and the mistakes in their cells.
    pub(super) fn note(&mut self, list: &'static str, origin: Origin, mistakes: Vec<InputError>) {
        self.origins.insert(list, origin);
        self.mistakes.extend(mistakes.into_iter().map(|mistake| (list, mistake)));
    }

    pub(super) fn note_column_warnings(
        &mut self,
        list: &'static str,
        (warnings, unread): (Vec<InputError>, Unread),
    ) {
        self.warnings.extend(warnings);
        self.unread.push((list, unread));
    }

    /// Takes back the warnings that a column is not read, where one of the problem's rules reads it.
    pub(super) fn withdraw_warnings_for_rules(&mut self, problem: &Problem) {
        for (list, unread) in &self.unread {
            let is_read = |key: &str| {
                problem.rules().keys.iter().any(|own| own.0 == *list && is_same_key(&own.1, key))
            };
            unread.withdraw(&mut self.warnings, is_read);
        }
    }

    /// Reads the travel and the profiles, the vehicles and the customers, in that order. Returns doubts about them.
    pub(super) fn read_parts(
        &mut self,
        parts: &[Part],
        in_memory: &InMemory,
    ) -> Result<Vec<(document::Path, String)>, InputError> {
        let (mut tables, mut fleet) = (Vec::new(), Fleet::default());
        for Part { key, path, source } in parts {
            let mut open = || in_memory.open(path, source.sheet.as_deref(), &mut self.warnings);
            let read = match *key {
                "vehicles" => open()
                    .and_then(|file| spreadsheet::vehicles(file, source, self))
                    .map(|read| fleet = read),
                "customers" => {
                    open().and_then(|file| spreadsheet::customers(file, source, &fleet, self))
                }
                _ => read_noting(path, &mut self.warnings)
                    .and_then(|text| {
                        road_table::read(
                            &path.display().to_string(),
                            &text,
                            source.profile.as_ref(),
                            self,
                        )
                    })
                    .map(|found| tables.push(found)),
            };
            if let Err(fatal) = read {
                InputError::all(self.mistakes.drain(..).map(|known| known.1).chain([fatal]))?;
            }
        }
        Ok(tables.iter().flat_map(|places| road_table::locate(places, self)).collect())
    }

    /// Reads the file of appointments that the problem names, and then the `given` one.
    pub(super) fn read_appointments(
        &mut self,
        named: Option<&Part>,
        given: Option<&PathBuf>,
        in_memory: &InMemory,
    ) -> Result<(), InputError> {
        let plain = Source::default();
        let given = given.filter(|path| named.is_none_or(|named| !is_same_file(&named.path, path)));
        let named = named.filter(|Part { path, .. }| {
            // A missing folder is more likely a slip than a file that is still to come.
            let is_to_come = !in_memory.tables.contains_key(path)
                && path.try_exists().is_ok_and(|is| !is)
                && Path::new(".").join(path).with_file_name("").is_dir();
            let file = path.display().to_string();
            self.spreadsheets.extend(is_to_come.then(|| SpreadsheetColumns {
                file,
                read: Vec::new(),
                data: Vec::new(),
            }));
            !is_to_come
        });
        for (path, source) in named
            .map(|part| (&part.path, &part.source))
            .into_iter()
            .chain(given.map(|path| (path, &plain)))
        {
            let file = in_memory.open(path, source.sheet.as_deref(), &mut self.warnings)?;
            let added = AppointmentsFile::read(file, source, &self.spec).and_then(|file| {
                self.spreadsheets.push(file.describe());
                file.add_to(&mut self.spec)
            });
            match added {
                Ok(warnings) => self.warnings.extend(warnings),
                Err(mistakes) => self.mistakes.push(("appointments", mistakes)),
            }
        }
        Ok(())
    }

    /// The error in the row of the item at `path`, if that has one.
    pub(super) fn in_row<'a>(
        &self,
        path: &'a document::Path,
        cause: &str,
    ) -> Option<(&'a str, InputError)> {
        let [Segment::Key(list), Segment::Index(item), Segment::Key(key), rest @ ..] =
            path.segments()
        else {
            return None;
        };
        let origin = self.origins.get(list.as_str())?;
        if let ("shifts", [Segment::Index(shift), Segment::Key(key), ..]) = (key.as_str(), rest)
            && let Some(&line) = origin.shift_lines.get(&(*item, *shift))
        {
            return Some((list, origin.error(line, key, cause)));
        }
        // A key of `data` is the title of its column.
        let key = if let [Segment::Key(title)] = rest { title } else { key };
        Some((list, origin.error(origin.lines[*item], key, cause)))
    }
}

/// Whether two paths name the same file. It need not exist.
pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    whole(a) == whole(b)
}
