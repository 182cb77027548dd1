//! The components that schedules can name.
//!
//! typetag cannot deserialize a generic trait, so each problem declares plain tagged traits of its
//! own with [`pluggable!`](crate::pluggable), and the schedule types are generic over those.

mod describe;
mod macros;
mod schema;

use std::any::TypeId;
use std::fmt;

use schemars::{Schema, SchemaGenerator};
use serde::{Deserializer, Serialize};

pub use describe::SettingHelp;
pub use schema::schema_of_any;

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
    fn name(&self) -> &'static str;
    #[doc(hidden)]
    fn instantiate(&self, start: &Self::Solution) -> Box<Self::Built>;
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
    /// What building returns: the boxed component, or a `Result` of it.
    type Output;
    const KIND: Kind;

    fn output(built: Box<Self::Built>) -> Self::Output;
}

impl<K: Settings + ?Sized> Buildable for K {
    type Owner = K::Solution;
    type Input = K::Solution;
    type Built = K::Built;
    type Output = Box<K::Built>;
    const KIND: Kind = K::KIND;

    fn output(built: Box<K::Built>) -> Box<K::Built> {
        built
    }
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
}

impl Kind {
    /// Those that a schedule can name.
    pub(crate) const ALL: [Self; 3] = [Self::Neighborhood, Self::LocalSearch, Self::Acceptance];
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Neighborhood => "neighborhood",
            Self::LocalSearch => "local search",
            Self::Acceptance => "acceptance rule",
            Self::Rule => "rule",
        })
    }
}

/// A registered component.
#[derive(Debug)]
pub struct Component {
    name: &'static str,
    kind: Kind,
    module: &'static str,
    owner: TypeId,
    schema: fn(&mut SchemaGenerator) -> Schema,
}

inventory::collect!(Component);

impl Component {
    #[doc(hidden)]
    pub const fn new<K: Buildable + ?Sized>(
        name: &'static str,
        module: &'static str,
        schema: fn(&mut SchemaGenerator) -> Schema,
    ) -> Self {
        Self { name, kind: K::KIND, module, owner: TypeId::of::<K::Owner>(), schema }
    }

    /// The name that a file gives as `type`.
    pub fn name(&self) -> &'static str {
        self.name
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
        let (name, a, b) = (a.name, a.module, b.module);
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
    all.sort_by_key(|component| (component.name, component.module));
    if let Some(pair) = all.windows(2).find(|pair| pair[0].name == pair[1].name) {
        return Err(DuplicateName([pair[0], pair[1]]));
    }
    all.sort_by_key(|component| component.kind);
    Ok(all)
}

fn registered(owner: TypeId) -> impl Iterator<Item = &'static Component> {
    inventory::iter::<Component>().filter(move |component| component.owner == owner)
}
