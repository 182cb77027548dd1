//! The components that schedules can name.
//!
//! typetag cannot deserialize a generic trait, so each problem declares plain tagged traits of its
//! own with [`pluggable!`](crate::pluggable), and the schedule types are generic over those.

use std::any::TypeId;
use std::fmt;

use schemars::{Schema, SchemaGenerator};
use serde::{Deserializer, Serialize};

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

/// Where in a schedule a component fits.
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
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Neighborhood => "neighborhood",
            Self::LocalSearch => "local search",
            Self::Acceptance => "acceptance rule",
        })
    }
}

/// A registered component.
#[derive(Debug)]
pub struct Component {
    name: &'static str,
    kind: Kind,
    module: &'static str,
    solution: TypeId,
    schema: fn(&mut SchemaGenerator) -> Schema,
}

inventory::collect!(Component);

impl Component {
    #[doc(hidden)]
    pub const fn new<K: Settings + ?Sized>(
        name: &'static str,
        module: &'static str,
        schema: fn(&mut SchemaGenerator) -> Schema,
    ) -> Self {
        Self { name, kind: K::KIND, module, solution: TypeId::of::<K::Solution>(), schema }
    }

    /// The name that a schedule gives as `type`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where in a schedule it fits.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What it does: the doc comment of its settings.
    pub fn description(&self) -> String {
        let schema = (self.schema)(&mut SchemaGenerator::default());
        schema.get("description").and_then(|text| text.as_str()).unwrap_or_default().to_owned()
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
    let mut all: Vec<_> = inventory::iter::<Component>()
        .filter(|component| component.solution == TypeId::of::<S>())
        .collect();
    all.sort_by_key(|component| (component.name, component.module));
    if let Some(pair) = all.windows(2).find(|pair| pair[0].name == pair[1].name) {
        return Err(DuplicateName([pair[0], pair[1]]));
    }
    all.sort_by_key(|component| component.kind);
    Ok(all)
}

/// Registers a component under a name that schedules give as `type`.
///
/// The settings are a struct that derives `Serialize`, `Deserialize` and `JsonSchema`, with
/// `#[serde(default, deny_unknown_fields)]`. Its doc comments are the component's help text.
///
/// - `register!("swap", Swap as NeighborhoodSettings)`: the component is a clone of its settings.
/// - `register!("swap", Swap as LocalSearchSettings, |settings, start| ...)`: the closure builds it
///   from the settings and the starting solution, once for each thread.
///
/// The trait after `as` is one of the three that [`pluggable!`](crate::pluggable) declared. A crate
/// is linked only if the program names it, so a program needs `use my_plugin as _;`.
#[macro_export]
macro_rules! register {
    ($name:literal, $settings:ty as $kind:path) => {
        $crate::register!($name, $settings as $kind, |settings, _| settings.clone());
    };
    ($name:literal, $settings:ty as $kind:path, |$own:pat_param, $start:pat_param| $build:expr) => {
        const _: () = {
            use $crate::__private::{inventory, schemars, typetag};

            type AnyOfItsKind = dyn $kind;

            #[typetag::serde(name = $name)]
            impl $kind for $settings {
                fn build(
                    &self,
                    $start: &<AnyOfItsKind as $crate::Settings>::Solution,
                ) -> Box<<AnyOfItsKind as $crate::Settings>::Built> {
                    let $own = self;
                    Box::new($build)
                }
            }

            inventory::submit!($crate::Component::new::<AnyOfItsKind>(
                $name,
                module_path!(),
                <$settings as schemars::JsonSchema>::json_schema,
            ));
        };
    };
}

/// Lets searches for a solution type be composed from YAML.
///
/// `pluggable!(pub Colouring)` declares the traits `NeighborhoodSettings`, `LocalSearchSettings`
/// and `AcceptanceSettings` in the calling module, with that visibility, and registers the
/// framework's drivers and acceptance rules with them. `pluggable!(pub Colouring, relax: MyRelax)`
/// also gives schedules a `relax` key, whose type implements
/// [`RelaxSettings`](crate::RelaxSettings).
#[macro_export]
macro_rules! pluggable {
    ($vis:vis $solution:ident) => {
        $crate::pluggable!($vis $solution, relax: $crate::NoRelax);
    };
    ($vis:vis $solution:ident, relax: $relax:ty) => {
        use $crate::__private::typetag;

        $crate::pluggable!(@kind $vis, $solution, NeighborhoodSettings, Neighborhood);
        $crate::pluggable!(@kind $vis, $solution, LocalSearchSettings, LocalSearch);
        $crate::pluggable!(@kind $vis, $solution, AcceptanceSettings, Acceptance);

        impl $crate::Pluggable for $solution {
            type Neighborhood = dyn NeighborhoodSettings;
            type LocalSearch = dyn LocalSearchSettings;
            type Acceptance = dyn AcceptanceSettings;
            type Relax = $relax;
        }

        $crate::pluggable!(@driver $solution, "sequence", SequenceSettings);
        $crate::pluggable!(@driver $solution, "vnd", VndSettings);
        $crate::pluggable!(@driver $solution, "basic-vns", BasicVnsSettings);
        $crate::pluggable!(@driver $solution, "skewed-vns", SkewedVnsSettings);
        $crate::register!("improving", $crate::acceptance::Improving as AcceptanceSettings);
        $crate::register!("skewed", $crate::acceptance::Skewed as AcceptanceSettings);
        $crate::register!("annealing", $crate::acceptance::Annealing as AcceptanceSettings);
        $crate::register!(
            "late-acceptance",
            $crate::acceptance::LateAcceptance as AcceptanceSettings
        );
    };
    (@driver $solution:ty, $name:literal, $settings:ident) => {
        $crate::register!(
            $name,
            $crate::__private::drivers::$settings<$solution> as LocalSearchSettings,
            |settings, start| settings.driver(start)
        );
    };
    (@kind $vis:vis, $solution:ty, $settings:ident, $kind:ident) => {
        #[doc = concat!("The settings of a `", stringify!($kind), "`. `register!` implements it.")]
        #[typetag::serde(tag = "type")]
        $vis trait $settings: Send + Sync {
            /// Builds the component for one thread of a run that begins at `start`.
            fn build(&self, start: &$solution) -> Box<dyn $crate::$kind<$solution>>;
        }

        impl $crate::Settings for dyn $settings {
            type Solution = $solution;
            type Built = dyn $crate::$kind<$solution>;
            const KIND: $crate::Kind = $crate::Kind::$kind;

            fn name(&self) -> &'static str {
                self.typetag_name()
            }

            fn instantiate(&self, start: &$solution) -> Box<Self::Built> {
                self.build(start)
            }

            fn read<'de, D>(input: D) -> Result<Box<Self>, D::Error>
            where
                D: $crate::__private::serde::Deserializer<'de>,
            {
                $crate::__private::serde::Deserialize::deserialize(input)
            }
        }
    };
}
