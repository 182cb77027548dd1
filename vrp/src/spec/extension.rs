//! The parts of a problem that another format, such as VROOM's, can express and our document cannot.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::{Matrix, Name, ProblemSpec};
use crate::route_rule::ExtraTerms;

#[derive(Clone)]
pub(crate) struct Extension {
    /// The keys of that format that made the extension necessary, for messages.
    pub(crate) keys: Vec<&'static str>,
    /// By profile, what each leg costs, whatever its time and distance. The rows are those of the profile's matrix.
    pub(crate) costs: BTreeMap<Option<Name>, Matrix>,
    pub(crate) terms: Arc<dyn ExtraTerms>,
}

impl ProblemSpec {
    /// Fails if the problem has an extension. `what` names the feature that cannot work with one.
    pub(crate) fn allows(&self, what: &str) -> Result<(), String> {
        self.extension.as_ref().map_or(Ok(()), |own| {
            Err(format!(
                "{what} cannot keep the meaning of this input's `{}`",
                own.keys.join("`, `")
            ))
        })
    }
}

impl PartialEq for Extension {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.terms, &other.terms)
    }
}

impl fmt::Debug for Extension {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Extension").field(&self.keys).finish()
    }
}
