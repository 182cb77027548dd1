//! The folder that gets a sheet for each route.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::cli::parts::Output;
use shakedown_vrp::spec::Name;
use shakedown_vrp::{Problem, Report};

use super::{Warn, names};

/// A folder that could be written to when it was checked.
pub struct SheetFolder(PathBuf);

impl SheetFolder {
    /// Makes the folder if there is none, and checks that it can be written to.
    pub fn new(path: &Path) -> Result<Self, InputError> {
        let refuse = |cause: String| InputError::new(path.display(), cause);
        if path.exists() && !path.is_dir() {
            return Err(refuse("it is a file, and writing sheets needs a folder".to_owned()));
        }
        fs::create_dir_all(path)
            .map_err(|error| refuse(format!("the folder cannot be made: {error}")))?;
        Output::new(&path.join("route.html"), &["html"], &[])
            .map_err(|error| refuse(error.cause().to_owned()))?;
        Ok(Self(path.to_owned()))
    }

    /// Tries every sheet, even after one has failed. None may replace one of `others`. Returns their paths.
    pub fn write(
        &self,
        report: &Report,
        problem: &Problem,
        others: &[&Path],
        warn: Warn,
    ) -> Result<Vec<PathBuf>, InputError> {
        let sheets = report.to_sheets(problem);
        let write = |name: &str, html: &str| {
            Output::new(&self.0.join(name), &["html"], others)?.write(html)
        };
        let failures: Vec<_> =
            sheets.iter().filter_map(|sheet| write(&sheet.file_name, &sheet.html).err()).collect();
        let stale =
            self.stale(report, &sheets.iter().map(|sheet| sheet.file_name.as_str()).collect());
        if !stale.is_empty() {
            warn(vec![format!(
                "{}: these sheets are of routes that this plan does not have, so do not hand them out: {}",
                self.0.display(),
                names(&stale)
            )]);
        }
        InputError::all(failures)?;
        Ok(sheets.iter().map(|sheet| self.0.join(&sheet.file_name)).collect())
    }

    /// The sheets that an earlier plan left for the days of this one.
    fn stale(&self, report: &Report, written: &HashSet<&str>) -> Vec<Name> {
        let starts = match &report.days {
            Some(days) => days.iter().map(|day| format!("{day}-")).collect(),
            None => vec!["route-".to_owned()],
        };
        let is_sheet = |name: &str| {
            name.ends_with(".html") && starts.iter().any(|start| name.starts_with(start))
        };
        let files = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let names = files.filter_map(|file| file.file_name().into_string().ok());
        let mut stale: Vec<_> = names
            .filter(|name| is_sheet(name) && !written.contains(name.as_str()))
            .map(Name::from)
            .collect();
        stale.sort();
        stale
    }
}
