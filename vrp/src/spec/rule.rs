//! One entry of a problem's `rules`.

use std::borrow::Cow;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Serialize, Serializer};
use shakedown_framework::__private::schema_of_any;
use shakedown_framework::document::{Document, Path, Tree, did_you_mean, quoted};
use shakedown_framework::{Kind, ValueError};

use crate::{RuleSettings, registered_rules};

/// A registered [rule](crate::RouteRule) with its settings, written `{type: NAME, ...}` or just `NAME`. Like
/// the rest of a problem, it is checked by [`Problem::new`](crate::Problem::new).
///
/// ```
/// # let mut spec = shakedown_vrp::testing::random_problem(1);
/// spec.rules.push("{type: balance, price: 2}".parse()?);
/// # shakedown_vrp::Problem::new(&spec)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(transparent)]
pub struct RuleSpec(pub(crate) Tree);

impl RuleSpec {
    /// An error has the path within the entry, and the cause.
    pub(crate) fn settings(&self) -> Result<Box<dyn RuleSettings>, (Path, String)> {
        let is_type = |entry: &&(String, Tree)| entry.0.eq_ignore_ascii_case("type");
        let (given, at) = match (&self.0, self.0.get("type")) {
            (Tree::Text(name), _) => (name, Path::root()),
            (_, Some(Tree::Text(name))) if self.0.entries().iter().filter(is_type).count() == 1 => {
                (name, Path::root().key("type"))
            }
            _ => {
                return Err((
                    Path::root(),
                    "expected a rule with one `type`, like {type: balance, price: 1}".into(),
                ));
            }
        };
        let known: Vec<_> =
            registered_rules().unwrap_or_default().iter().map(|rule| rule.name()).collect();
        let exact = known.iter().find(|name| **name == given);
        let Some(name) =
            exact.or_else(|| known.iter().find(|name| name.eq_ignore_ascii_case(given)))
        else {
            let mut hint = did_you_mean(given, known.iter().copied());
            if hint.is_empty() {
                hint = format!(
                    "; this program has {}, and any other needs its plugin",
                    known.join(", ")
                );
            }
            return Err((at, format!("unknown rule {}{hint}", quoted(given))));
        };
        // typetag buffers what comes before `type`, and then knows neither its spelling nor its place.
        let read = |spell: fn(&str) -> String| {
            let others = self
                .0
                .entries()
                .iter()
                .filter(|entry| !is_type(entry))
                .map(|(key, value)| (spell(key), value.clone()));
            Tree::Map(
                [("type".into(), Tree::Text((*name).into()))].into_iter().chain(others).collect(),
            )
            .read()
        };
        // A plugin may have capitals in its keys, so they are first tried as they are.
        read(str::to_owned).or_else(|error| read(str::to_ascii_lowercase).or(Err(error)))
    }
}

/// From YAML or JSON.
impl FromStr for RuleSpec {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let document = Document::yaml("rule", text);
        let plain: Tree = document.read().map_err(ValueError::new)?;
        Ok(Self(document.tree("").unwrap_or(plain)))
    }
}

/// With the defaults filled in. It fails if the rule is not valid.
impl Serialize for RuleSpec {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        self.settings().map_err(|(_, cause)| serde::ser::Error::custom(cause))?.serialize(output)
    }
}

impl JsonSchema for RuleSpec {
    fn schema_name() -> Cow<'static, str> {
        "RouteRule".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let schema =
            schema_of_any(Kind::Rule, &registered_rules().unwrap_or_default(), generator, |_| {});
        schema.try_into().unwrap_or_default()
    }
}
