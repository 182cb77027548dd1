//! A plan file in any format that can be read.

use std::path::Path;

use shakedown_framework::InputError;

use super::spreadsheet::{File, Routes, is_plan};
use super::text::{as_text, is_workbook, read_bytes};
use super::{plan, sol};
use crate::spec::CsvSettings;
use crate::{Itinerary, Problem};

/// A plan file's content. It is read only once, since it may be a pipe.
pub struct PlanSource {
    name: String,
    content: Content,
}

enum Content {
    /// JSON, or a `.sol` file.
    Text(String),
    Sheets(Vec<File>),
}

impl PlanSource {
    /// Reads the file, and recognises its format.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let (name, bytes) = (path.display().to_string(), read_bytes(path)?);
        if is_workbook(&bytes) {
            return Ok(Self { content: Content::Sheets(File::sheets_of(&name, &bytes)?), name });
        }
        Ok(Self::text(&name, as_text(&name, bytes, &mut Vec::new())?))
    }

    /// A plan that is given as text. Errors call it `name`.
    pub fn text(name: &str, text: String) -> Self {
        let content = match is_plan(name, &text) {
            true => Content::Sheets(vec![File::text(name, text)]),
            false => Content::Text(text),
        };
        Self { name: name.to_owned(), content }
    }

    /// A warning if the plan is a spreadsheet that lacks some orders, since it cannot say whether those are completed.
    pub fn doubt(&self, plan: &Itinerary, problem: &Problem) -> Option<InputError> {
        let listed: usize = plan.routes.iter().map(|tour| tour.stops.len()).sum();
        let lacking = problem.customers().len().saturating_sub(listed);
        let cause = format!(
            "it lacks {lacking} of the orders, and a spreadsheet does not say which are completed; if any is, give the JSON plan with --base"
        );
        let is_doubtful =
            matches!(self.content, Content::Sheets(_)) && problem.days().is_some() && lacking > 0;
        is_doubtful.then(|| InputError::new(&self.name, cause))
    }

    /// The plan, if it is valid JSON, which needs no problem.
    pub fn as_json(&self) -> Option<Itinerary> {
        let Content::Text(text) = &self.content else { return None };
        plan::read(&self.name, text).ok()
    }

    /// The plan, and whether it is a spreadsheet of one that was made during a day.
    pub fn read(
        &self,
        problem: &Problem,
        settings: &CsvSettings,
        warnings: &mut Vec<InputError>,
    ) -> Result<(Itinerary, bool), InputError> {
        match &self.content {
            Content::Text(text) if sol::recognises(text) => {
                Ok((sol::read(&self.name, text, problem.whole())?, false))
            }
            Content::Text(text) => Ok((plan::read(&self.name, text)?, false)),
            Content::Sheets(files) => {
                let routes = Routes::read(files, problem.whole(), settings)?;
                warnings.extend(routes.warnings);
                Ok((Itinerary::new(routes.tours), routes.is_under_way))
            }
        }
    }

    /// Like [`read`](Self::read), but it refuses a spreadsheet that was made during a day, unless `problem` already
    /// knows what has begun.
    pub fn read_alone(
        &self,
        problem: &Problem,
        settings: &CsvSettings,
        warnings: &mut Vec<InputError>,
    ) -> Result<Itinerary, InputError> {
        let (itinerary, is_under_way) = self.read(problem, settings, warnings)?;
        let cause = "this plan was made during a day, and a spreadsheet does not say where the vehicles and the goods are; give its JSON plan with --base";
        if is_under_way && problem.today().is_none() {
            Err(InputError::new(&self.name, cause))
        } else {
            Ok(itinerary)
        }
    }
}
