//! What a rule reads once, before any search.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::de::DeserializeOwned;
use shakedown_framework::document::{MAX_MISTAKES, Path, did_you_mean, quoted};

use crate::problem::Numbering;
use crate::spec::data_value::is_time;
use crate::spec::{Data, DecimalMark, Name, ProblemSpec, TimeUnit};
use crate::{CustomerId, Problem};

/// The problem that a [rule](crate::RouteRule) is built for. It reads `data` into tables, with errors that have
/// their place in the problem's files. [`RuleSettings`](crate::RuleSettings) has an example.
pub struct RuleSetup {
    problem: Problem,
    decimal: Option<DecimalMark>,
    /// For each key read of vehicles or depots: by vehicle, a number that is equal for equal values.
    pub(super) vehicle_kinds: RefCell<Vec<Vec<usize>>>,
    pub(super) warnings: RefCell<Vec<String>>,
    /// Each key of `data` that was read, with its list.
    pub(super) keys: RefCell<Vec<(&'static str, String)>>,
    /// Whether the problem says that a spreadsheet's bare times are minutes.
    counts_minutes: bool,
}

/// Why a rule cannot be built, and where in the problem the mistake is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleError(Vec<(Place, String)>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    /// Within the rule's own entry.
    Settings(Path),
    /// A key of the `data` of the item with this id.
    Data { list: List, id: Name, key: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum List {
    Customers,
    Vehicles,
    Depots,
}

impl RuleSetup {
    pub(super) fn new(problem: &Problem, spec: &ProblemSpec) -> Self {
        let (vehicle_kinds, warnings, keys) = Default::default();
        let decimal =
            spec.csv.decimal.or((!spec.may_group_by_points).then_some(DecimalMark::Point));
        let counts_minutes = spec.csv.times == Some(TimeUnit::Minutes);
        Self { problem: problem.clone(), decimal, vehicle_kinds, warnings, keys, counts_minutes }
    }

    /// The problem, without its rules.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The customers that the rule's setting `key` names, sorted and each once. Those that are completed or not
    /// due are left out, and an unknown id is an error.
    pub fn customers_named(&self, key: &str, names: &[Name]) -> Result<Vec<CustomerId>, RuleError> {
        let unknown =
            names.iter().enumerate().filter(|(_, name)| self.problem.find_customer(name).is_none());
        RuleError::any(unknown.map(|(index, name)| {
            let known = self.problem.customers().iter().map(|customer| customer.name().as_str());
            let cause =
                format!("there is no customer {}{}", quoted(name), did_you_mean(name, known));
            (Place::Settings(Path::root().key(key).index(index)), cause)
        }))?;
        let mut customers: Vec<_> =
            names.iter().filter_map(|name| self.problem.find_customer(name)?).collect();
        customers.sort_unstable();
        customers.dedup();
        Ok(customers)
    }

    /// Each customer's value for a key of its `data`, by [`CustomerId::index`].
    ///
    /// Case, spaces and punctuation in the key do not matter. A spreadsheet's text is read as the number, flag or list that `T` wants. If no
    /// customer has the key, the problem gets a warning.
    pub fn customer_data<T: DeserializeOwned>(
        &self,
        key: &str,
    ) -> Result<Vec<Option<T>>, RuleError> {
        self.table(
            List::Customers,
            key,
            self.problem.customers().iter().map(|one| (one.name(), one.data())),
        )
    }

    /// Each vehicle's value for a key of its `data`, by [`Shift::vehicle`](crate::Shift::vehicle). Vehicles whose values differ no longer
    /// count as interchangeable.
    pub fn vehicle_data<T: DeserializeOwned>(
        &self,
        key: &str,
    ) -> Result<Vec<Option<T>>, RuleError> {
        self.by_vehicle(
            List::Vehicles,
            key,
            self.problem.vehicles().iter().map(|one| (&one.id, &one.data)),
        )
    }

    /// Like [`vehicle_data`](Self::vehicle_data), from the `data` of the depot that each vehicle starts from.
    pub fn depot_data<T: DeserializeOwned>(&self, key: &str) -> Result<Vec<Option<T>>, RuleError> {
        let depots = self.problem.depots();
        let by_id: std::collections::HashMap<_, _> =
            depots.iter().map(|depot| (&depot.id, depot)).collect();
        let starts = self
            .problem
            .vehicles()
            .iter()
            .map(|one| one.start.as_ref().map_or(&depots[0], |id| by_id[id]));
        self.by_vehicle(List::Depots, key, starts.map(|depot| (&depot.id, &depot.data)))
    }

    /// Gives the problem a warning at the rule's entry, such as that the rule can have no effect.
    pub fn warn(&self, cause: impl Display) {
        self.warnings.borrow_mut().push(cause.to_string());
    }

    /// An error in one key of a customer's `data`.
    pub fn customer_error(
        &self,
        customer: CustomerId,
        key: &str,
        cause: impl Display,
    ) -> RuleError {
        let customer = self.problem.customer(customer);
        RuleError(vec![(
            Place::in_data(List::Customers, (customer.name(), customer.data()), key),
            cause.to_string(),
        )])
    }

    /// An error in one key of the `data` of the vehicle with this index.
    pub fn vehicle_error(&self, vehicle: usize, key: &str, cause: impl Display) -> RuleError {
        let vehicle = &self.problem.vehicles()[vehicle];
        RuleError(vec![(
            Place::in_data(List::Vehicles, (&vehicle.id, &vehicle.data), key),
            cause.to_string(),
        )])
    }

    fn by_vehicle<'a, T: DeserializeOwned>(
        &self,
        list: List,
        key: &str,
        items: impl Iterator<Item = (&'a Name, &'a Data)> + Clone,
    ) -> Result<Vec<Option<T>>, RuleError> {
        let mut kinds = Numbering::new();
        let kinds =
            items.clone().map(|(_, data)| kinds.number(data.find(key).map(|(_, value)| value)));
        self.vehicle_kinds.borrow_mut().push(kinds.collect());
        self.table(list, key, items)
    }

    fn table<'a, T: DeserializeOwned>(
        &self,
        list: List,
        key: &str,
        items: impl Iterator<Item = (&'a Name, &'a Data)> + Clone,
    ) -> Result<Vec<Option<T>>, RuleError> {
        let (mut values, mut mistakes) = (Vec::new(), Vec::new());
        for item @ (_, data) in items.clone() {
            match data.read(key, self.decimal) {
                Ok(value) => values.push(value),
                Err(_) if mistakes.len() > MAX_MISTAKES => break,
                Err(cause) => mistakes.push((Place::in_data(list, item, key), cause)),
            }
        }
        RuleError::any(mistakes.into_iter())?;
        self.keys.borrow_mut().push((list.key(), key.to_owned()));
        if is_time::<T>() && !self.counts_minutes {
            let is_bare = |cell: &&str| {
                cell.replace(',', ".").trim().parse().is_ok_and(|number: f64| number != 0.0)
            };
            let bare = items
                .clone()
                .find_map(|(id, data)| Some((id, data.find(key)?.1.as_str().filter(is_bare)?)));
            bare.into_iter().for_each(|(id, cell)| {
                let (key, cell) = (quoted(key), quoted(cell));
                self.warn(format!("the rule reads a bare number in {key} as minutes, such as {cell} for {id}; write times like 08:30 or 45m"));
            });
        }
        if !values.is_empty() && values.iter().all(Option::is_none) {
            let keys: std::collections::BTreeSet<_> =
                items.flat_map(|(_, data)| data.iter().map(|pair| pair.0)).collect();
            let hint = did_you_mean(
                key,
                keys.into_iter().filter(|other| !other.eq_ignore_ascii_case(key)),
            );
            let (list, key) = (list.key(), quoted(key));
            self.warn(format!(
                "the rule reads {key} from `data`, but none of the {list} has that{hint}"
            ));
        }
        Ok(values)
    }
}

impl RuleError {
    /// A mistake in the rule's entry as a whole.
    pub fn new(cause: impl Display) -> Self {
        Self(vec![(Place::Settings(Path::root()), cause.to_string())])
    }

    /// A mistake in one of the rule's settings.
    pub fn in_setting(key: &str, cause: impl Display) -> Self {
        Self(vec![(Place::Settings(Path::root().key(key)), cause.to_string())])
    }

    /// Fails with the first few of `mistakes`, if there are any.
    fn any(mistakes: impl Iterator<Item = (Place, String)>) -> Result<(), Self> {
        let all: Vec<_> = mistakes.take(MAX_MISTAKES + 1).collect();
        if all.is_empty() { Ok(()) } else { Err(Self(all)) }
    }

    /// Each mistake's path in `spec`, and its cause. The rule called `name` is at `entry`.
    pub(super) fn placed(
        self,
        spec: &ProblemSpec,
        entry: &Path,
        name: &str,
    ) -> Vec<(Path, String)> {
        let place = |(place, cause)| match place {
            Place::Settings(path) => (entry.join(&path), cause),
            Place::Data { list, id, key } => {
                let index = match list {
                    List::Customers => spec.customers.iter().position(|one| one.id == id),
                    List::Vehicles => spec.vehicles.iter().position(|one| one.id == id),
                    List::Depots => spec.depots.iter().position(|one| one.id == id),
                };
                let item = Path::root().key(list.key()).index(index.unwrap_or_default());
                (item.key("data").key(&key), format!("for the rule `{name}`: {cause}"))
            }
        };
        self.0.into_iter().map(place).collect()
    }
}

impl Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.iter().map(|(_, cause)| cause.as_str()).collect::<Vec<_>>().join("; "))
    }
}

impl std::error::Error for RuleError {}

impl Place {
    /// With the key as the item spells it.
    fn in_data(list: List, (id, data): (&Name, &Data), key: &str) -> Self {
        Self::Data {
            list,
            id: id.clone(),
            key: data.find(key).map_or(key, |pair| pair.0).to_owned(),
        }
    }
}

impl List {
    fn key(self) -> &'static str {
        match self {
            Self::Customers => "customers",
            Self::Vehicles => "vehicles",
            Self::Depots => "depots",
        }
    }
}
