//! The parts of a problem that a program hands over as they are, and not in files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;

use super::RoadServers;
use super::admission::{Admission, Claim};
use super::spreadsheet::File;
use crate::spec::{Matrix, Name, ProblemSpec, Travel};

/// What a program gives beside a problem's text: the content of files, matrices that would be slow to write as
/// text, road servers, and the limits of a service.
#[derive(Debug, Default)]
pub struct InMemory {
    /// The text of CSV files, by the paths that the problem and the options give them.
    pub tables: HashMap<PathBuf, String>,
    /// What [`ProblemFile::gone`](super::ProblemFile::gone) gave when the problem was first read.
    pub gone: [Vec<Name>; 2],
    /// Each replaces a matrix of the document, which may leave its own empty.
    pub matrices: Vec<GivenMatrix>,
    /// For travel by road that names no server.
    pub road_servers: RoadServers,
    /// Set if the problem is a request to a service.
    pub admission: Option<Admission>,
}

/// A matrix of a problem's travel.
#[derive(Debug)]
pub struct GivenMatrix {
    /// `None` for the problem's `travel`.
    pub profile: Option<Name>,
    /// Whether it is the `distances`, and not the `durations`.
    pub is_distances: bool,
    /// Its entries.
    pub matrix: Matrix,
}

impl InMemory {
    pub(super) fn admit(&self, claim: impl FnOnce() -> Claim) -> Result<(), InputError> {
        self.admission.map_or(Ok(()), |admission| admission.admit(claim()))
    }

    pub(super) fn open(
        &self,
        path: &Path,
        sheet: Option<&str>,
        warnings: &mut Vec<InputError>,
    ) -> Result<File, InputError> {
        match self.tables.get(path) {
            Some(text) => Ok(File::text(&path.display().to_string(), text.clone())),
            None => File::open(path, sheet, warnings),
        }
    }

    /// Moves `gone` and the matrices into `spec`. The tables stay, and are opened when the problem names them.
    pub(super) fn move_to(&mut self, spec: &mut ProblemSpec) {
        spec.past.absent.append(&mut self.gone[0]);
        spec.past.retired.append(&mut self.gone[1]);
        for GivenMatrix { profile, is_distances, matrix } in self.matrices.drain(..) {
            match profile.map_or(Some(&mut spec.travel), |name| spec.profiles.get_mut(&name)) {
                Some(Travel::Matrix { distances, .. }) if is_distances => *distances = Some(matrix),
                Some(Travel::Matrix { durations, .. }) => *durations = matrix,
                _ => {}
            }
        }
    }
}
