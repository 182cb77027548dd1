//! What another format can say of a problem, and the document cannot.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::{Matrix, Name, ProblemSpec};
use crate::route_rule::ExtraTerms;

#[derive(Clone)]
pub(crate) struct Extension {
    /// That format's keys for it.
    pub(crate) keys: Vec<&'static str>,
    /// By profile, what each leg costs, whatever its time and distance. The rows are those of the profile's matrix.
    pub(crate) costs: BTreeMap<Option<Name>, Matrix>,
    pub(crate) terms: Arc<dyn ExtraTerms>,
}

impl ProblemSpec {
    /// Fails if the problem has an extension, which `what` knows nothing of.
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
