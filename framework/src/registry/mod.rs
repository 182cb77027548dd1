//! The components that schedules can name.
//!
//! typetag cannot deserialize a generic trait, so each problem declares plain tagged traits of its
//! own with [`pluggable!`](crate::pluggable), and the schedule types are generic over those.

mod build_error;
mod describe;
mod macros;
mod schema;

use std::any::TypeId;
use std::fmt;

use schemars::{Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde::{Deserializer, Serialize};

pub use build_error::BuildError;
pub use describe::SettingHelp;
pub(crate) use describe::{inlined_schema, kind_of};
pub use schema::schema_of_any;

use crate::document::{Path, first_mistake_in};
use crate::{Acceptance, LocalSearch, Neighborhood, RelaxSettings, Solution};

/// A solution type whose searches can be composed from YAML. Implement it with
/// [`pluggable!`](crate::pluggable).
pub trait Pluggable: Solution {
    /// The settings of any registered neighborhood.
    type Neighborhood: Settings<Solution = Self, Built = dyn Neighborhood<Self>> + ?Sized;
    /// The settings of any registered local search or driver.
    type LocalSearch: Settings<Solution = Self, Built = dyn LocalSearch<Self>> + ?Sized;
    /// The settings of any registered acceptance rule.
    type Acceptance: Settings<Solution = Self, Built = dyn Acceptance<Self>> + ?Sized;
    /// The type of a schedule's `relax` key.
    type Relax: RelaxSettings<Self>;
}

/// The settings of any component of one kind. [`pluggable!`](crate::pluggable) implements it.
pub trait Settings: Serialize + Send + Sync + 'static {
    /// The problem's solution type.
    type Solution: Solution;
    /// The trait object that the settings build.
    type Built: ?Sized;
    #[doc(hidden)]
    const KIND: Kind;

    #[doc(hidden)]
    fn tag(&self) -> &'static str;
    #[doc(hidden)]
    fn instantiate(&self, start: &Self::Solution) -> Result<Box<Self::Built>, BuildError>;
    #[doc(hidden)]
    fn read<'de, D: Deserializer<'de>>(input: D) -> Result<Box<Self>, D::Error>;
}

/// A kind of component, as [`register!`](crate::register) needs to know it.
#[doc(hidden)]
pub trait Buildable {
    /// The type that the components belong to. No two of one owner may have the same name.
    type Owner: 'static;
    /// What a component is built for.
    type Input;
    type Built: ?Sized;
    type Error;
    const KIND: Kind;
}

impl<K: Settings + ?Sized> Buildable for K {
    type Owner = K::Solution;
    type Input = K::Solution;
    type Built = K::Built;
    type Error = BuildError;
    const KIND: Kind = K::KIND;
}

/// Where a component fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A [`Neighborhood`].
    Neighborhood,
    /// A [`LocalSearch`], which includes the drivers.
    LocalSearch,
    /// An [`Acceptance`] rule.
    Acceptance,
    /// A constraint or a cost term, which a problem names and not a schedule.
    Rule,
    /// A [`Destroy`](crate::Destroy) step.
    Destroy,
    /// A [`Repair`](crate::Repair) step.
    Repair,
    /// A [`Crossover`](crate::Crossover).
    Crossover,
}

impl Kind {
    /// The kinds that a schedule can name.
    pub(crate) const ALL: [Self; 6] = [
        Self::Neighborhood,
        Self::LocalSearch,
        Self::Acceptance,
        Self::Destroy,
        Self::Repair,
        Self::Crossover,
    ];

    /// The keys under which it may stand, in words.
    pub(crate) fn keys(self) -> &'static str {
        match self {
            Self::Neighborhood => "`shaking`",
            Self::LocalSearch => "`search`, `steps`, `local_search` and `on_accept`",
            Self::Acceptance => "`acceptance`",
            Self::Rule => "a problem's `rules`",
            Self::Destroy => "`destroy`",
            Self::Repair => "`repair`",
            Self::Crossover => "`crossover`",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Neighborhood => "neighborhood",
            Self::LocalSearch => "local search",
            Self::Acceptance => "acceptance rule",
            Self::Rule => "rule",
            Self::Destroy => "destroy step",
            Self::Repair => "repair step",
            Self::Crossover => "crossover",
        })
    }
}

/// A registered component.
#[derive(Debug)]
pub struct Component {
    /// Its name for typetag, which allows no two alike. The tag of a component that is registered as `default` ends
    /// with a star, so that a plugin can have the same name.
    tag: &'static str,
    kind: Kind,
    module: &'static str,
    owner: TypeId,
    schema: fn(&mut SchemaGenerator) -> Schema,
    /// Reads settings with their `type`, and gives the first mistake.
    pub(crate) first_mistake: FirstMistake,
}

pub(crate) type FirstMistake = fn(&serde_yaml::Value) -> Option<(Path, String)>;

inventory::collect!(Component);

impl Component {
    #[doc(hidden)]
    pub const fn new<K: Buildable + ?Sized>(
        tag: &'static str,
        module: &'static str,
        schema: fn(&mut SchemaGenerator) -> Schema,
    ) -> Self
    where
        Box<K>: DeserializeOwned,
    {
        let (owner, first_mistake) =
            (TypeId::of::<K::Owner>(), first_mistake_in::<Box<K>> as FirstMistake);
        Self { tag, kind: K::KIND, module, owner, schema, first_mistake }
    }

    /// The name that a file gives as `type`.
    pub fn name(&self) -> &'static str {
        name_in(self.tag)
    }

    pub(crate) fn tag(&self) -> &'static str {
        self.tag
    }

    pub(crate) fn is_default(&self) -> bool {
        self.name() != self.tag
    }

    /// Where it fits.
    pub fn kind(&self) -> Kind {
        self.kind
    }
}

/// Two components of one problem have the same name.
#[derive(Debug)]
pub struct DuplicateName([&'static Component; 2]);

impl fmt::Display for DuplicateName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [a, b] = self.0;
        let (name, a, b) = (a.name(), a.module, b.module);
        write!(f, "two components are named `{name}`, in {a} and in {b}; rename one")
    }
}

impl std::error::Error for DuplicateName {}

/// Every component that is registered for `S`, by kind and then by name.
pub fn components<S: Pluggable>() -> Result<Vec<&'static Component>, DuplicateName> {
    components_of::<S>()
}

#[doc(hidden)]
pub fn components_of<Owner: 'static>() -> Result<Vec<&'static Component>, DuplicateName> {
    let mut all: Vec<_> = registered(TypeId::of::<Owner>()).collect();
    all.sort_by_key(|component| (component.tag, component.module));
    if let Some(pair) = all.windows(2).find(|pair| pair[0].tag == pair[1].tag) {
        return Err(DuplicateName([pair[0], pair[1]]));
    }
    all.sort_by_key(|component| (component.kind, component.name(), component.is_default()));
    all.dedup_by_key(|component| (component.kind, component.name()));
    Ok(all)
}

fn registered(owner: TypeId) -> impl Iterator<Item = &'static Component> {
    inventory::iter::<Component>().filter(move |component| component.owner == owner)
}

/// The component that `name` stands for where one of this kind is expected.
pub(crate) fn find<S: 'static>(kind: Kind, name: &str) -> Option<&'static Component> {
    let found = registered(TypeId::of::<S>()).filter(|one| one.kind == kind && one.name() == name);
    found.min_by_key(|component| component.is_default())
}

pub(crate) fn name_in(tag: &str) -> &str {
    tag.trim_end_matches('*')
}
