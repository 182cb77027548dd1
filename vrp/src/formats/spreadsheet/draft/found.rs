//! Finds a list in a file, and writes how to read it.

use std::path::{Component, Path, PathBuf};

use serde_json::json;
use shakedown_framework::InputError;
use shakedown_framework::document::{flow, quoted};

use super::super::table::{Content, File};
use super::super::vocabulary::{self, List};
use super::Text;
use super::guess::Guess;
use crate::spec::Travel;

/// The most sheets of a workbook that are looked at.
const MAX_SHEETS: usize = 12;

/// A spreadsheet, with the guess at its columns.
pub(super) struct Found<'a> {
    pub(super) path: &'a Path,
    pub(super) file: File,
    pub(super) guess: Guess,
}

/// The sheet that is most like the `list`, other than `taken`.
pub(super) fn find<'a>(
    path: &'a Path,
    list: List,
    taken: Option<&str>,
) -> Result<Found<'a>, InputError> {
    let found = |file: File| Guess::of(file.clone(), list).map(|guess| Found { path, file, guess });
    let first = File::open(path, None, &mut Vec::new())?;
    let Content::Rows { sheets, .. } = &first.content else { return found(first) };
    let mut best =
        Err(InputError::new(path.display(), "it has no other sheet than that of the orders"));
    for (number, sheet) in
        sheets.iter().enumerate().take(MAX_SHEETS).filter(|sheet| Some(sheet.1.as_str()) != taken)
    {
        let own = if number == 0 {
            Ok(first.clone())
        } else {
            File::open(path, Some(sheet), &mut Vec::new())
        }
        .and_then(found);
        let score = |found: &Result<Found, _>| found.as_ref().ok().map(|found| found.score(list));
        if number == 0 || score(&own) > score(&best) {
            best = own;
        }
    }
    best
}

impl Found<'_> {
    pub(super) fn sheet(&self) -> Option<&str> {
        match &self.file.content {
            Content::Rows { sheet, .. } => Some(sheet),
            Content::Text(_) => None,
        }
    }

    /// How much it looks like the `list`. Only orders have coordinates.
    pub(super) fn score(&self, list: List) -> usize {
        let titles = (0..self.guess.contents.len()).map(|at| {
            vocabulary::field_of(List::Orders, self.guess.title(at), self.guess.contents[at])
        });
        let has_place = titles.flatten().any(|field| field == "lat")
            || self.guess.column("lat").or(self.guess.column("x")).is_some();
        let sure = self.guess.columns.iter().filter(|choice| choice.doubt.is_none());
        match list {
            List::Orders => has_place.into(),
            List::Vehicles
                if has_place
                    || sure.clone().all(|choice| {
                        choice.field != "id" && !choice.field.starts_with("capacity")
                    }) =>
            {
                0
            }
            List::Vehicles => sure.filter(|choice| choice.field != "id").count() + 1,
        }
    }

    pub(super) fn travel(&self) -> Result<Travel, InputError> {
        let has = |fields: [&str; 2]| fields.iter().all(|field| self.guess.column(field).is_some());
        if has(["lat", "lon"]) {
            return Ok(Travel::Haversine(Default::default()));
        } else if has(["x", "y"]) {
            return Ok(Travel::Euclidean(Default::default()));
        }
        let titles: Vec<_> =
            self.guess.free().take(50).map(|at| quoted(self.guess.title(at))).collect();
        let cause = format!(
            "no two columns look like a latitude and a longitude, and Shakedown does not look up addresses; add `lat` and `lon`, a column each, beside {}",
            titles.join(", ")
        );
        Err(InputError::new(&self.file.name, cause).at_line(self.guess.table.rows[0].line))
    }

    /// `others` are the sheets that nothing is read from.
    pub(super) fn write(&self, list: List, others: Option<String>, folder: &Path, text: &mut Text) {
        let key = if list == List::Orders { "customers" } else { "vehicles" };
        let name = |text: &str| flow(&json!(text));
        text.line(format_args!(
            "{key}:\n  file: {}",
            name(&relative(self.path, folder).to_string_lossy())
        ));
        if let Some(sheet) = self.sheet() {
            text.doubtful(
                format_args!("  sheet: {}", name(sheet)),
                others.map(|others| format!("nothing is read from {others}")),
            );
        }
        text.line("  columns:");
        for choice in &self.guess.columns {
            text.doubtful(
                format_args!(
                    "    {}: {}",
                    name(&choice.field),
                    name(self.guess.title(choice.column))
                ),
                choice.doubt.as_ref(),
            );
        }
        if list == List::Orders && self.guess.column("service").is_none() {
            text.doubtful(
                "    # service: TITLE",
                Some("no column seems to say how long a visit takes, so it takes no time"),
            );
        }
        // A suspect is left out of `data`, so that `solve` warns of it until the user has decided.
        let suspects: Vec<_> = self.guess.suspects(list).map(|at| self.guess.title(at)).collect();
        // One with a name of Shakedown's own has to be listed, or it would be read.
        let layout = list.layout(&[]);
        let is_own_title = |title: &str| layout.is_title(title, &Default::default());
        let mut data = self.guess.source().data;
        data.retain(|title| !suspects.contains(&title.as_str()) || is_own_title(title));
        let named: Vec<_> = suspects.iter().map(|title| quoted(title)).collect();
        let doubt = (!named.is_empty()).then(|| {
            format!(
                "not used, though it may set a rule: {}; name each in `columns` or here",
                named.join(", ")
            )
        });
        if !data.is_empty() || doubt.is_some() {
            text.doubtful(format_args!("  data: {}", flow(&json!(data))), doubt);
        }
    }
}

/// The way from `folder` to `path`, or the whole path if they share only the root.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let whole = |folder: &Path| {
        Path::new(".").join(folder).canonicalize().unwrap_or_else(|_| folder.to_owned())
    };
    let (own, folder) = (whole(path.parent().unwrap_or(path)), whole(folder));
    let shared = own.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way = if shared > 1 { up.chain(own.components().skip(shared)).collect() } else { own };
    way.join(path.file_name().unwrap_or_default())
}
