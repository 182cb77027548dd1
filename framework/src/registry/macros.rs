//! The macros that declare a problem's kinds of component, and register components.

/// Registers a component under a name that schedules give as `type`.
///
/// The settings are a struct that derives `Serialize`, `Deserialize` and `JsonSchema`, with
/// `#[serde(default, deny_unknown_fields)]`. Its doc comments are the component's help text.
///
/// - `register!("swap", Swap as NeighborhoodSettings)`: the component is a clone of its settings.
/// - `register!("swap", Swap as LocalSearchSettings, |settings, start| ...)`: the closure builds it
///   from the settings and the starting solution, once for each thread.
/// - `register!("swap", Swap as LocalSearchSettings, try |settings, start| ...)`: the closure may fail, with `?` and a
///   [`BuildError`](crate::BuildError).
/// - `register!(default "swap", ...)`: any other component of that name takes its place, where two would else be an
///   error. So a library can gain components without breaking the programs that have their own.
///
/// The trait after `as` is one that [`pluggable!`](crate::pluggable) or
/// [`destroy_and_repair!`](crate::destroy_and_repair) declared, or one that the problem adds, such as the routing
/// crate's `RuleSettings`. A crate is linked only if the program names it, so a program needs `use my_plugin as _;`.
///
/// ```
/// use shakedown_framework::{Context, Neighborhood, Run, Schedule, Solution, pluggable, register};
///
/// #[derive(Clone)]
/// struct Height(f64);
///
/// impl Solution for Height {
///     fn cost(&self) -> f64 {
///         self.0.abs()
///     }
///     fn distance(&self, other: &Self) -> f64 {
///         (self.0 - other.0).abs()
///     }
/// }
///
/// pluggable!(Height);
///
/// /// Takes a step down.
/// #[derive(Clone, Default, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// #[serde(default, deny_unknown_fields)]
/// struct Down {
///     /// How far.
///     by: u8,
/// }
///
/// register!("down", Down as NeighborhoodSettings);
///
/// impl Neighborhood<Height> for Down {
///     fn shake(&mut self, height: &mut Height, _: &mut Context<Height>) -> bool {
///         height.0 -= f64::from(self.by);
///         true
///     }
/// }
///
/// fn main() -> Result<(), shakedown_framework::InputError> {
///     let yaml = "{search: {type: basic-vns, shaking: [{type: down, by: 2}]}, stop: {iterations: 9}}";
///     let schedule = Schedule::from_yaml("down.yaml", yaml)?;
///     assert_eq!(Run::new(schedule.stop()).schedule(Height(6.0), &schedule).best.0, 0.0);
///     Ok(())
/// }
/// ```
#[macro_export]
macro_rules! register {
    (default $name:literal, $($rest:tt)*) => {
        $crate::register!(@tag concat!($name, "*"), $($rest)*);
    };
    (@tag $tag:expr, $settings:ty as $kind:path) => {
        $crate::register!(@tag $tag, $settings as $kind, |settings, _| settings.clone());
    };
    (@tag $tag:expr, $settings:ty as $kind:path, |$own:pat_param, $start:pat_param| $build:expr) => {
        // In a closure of its own, `return` gives the boxed component.
        $crate::register!(@boxed $tag, $settings as $kind, |$own, $start| {
            let build = || -> Box<<AnyOfItsKind as Buildable>::Built> { Box::new($build) };
            build()
        });
    };
    (@tag $tag:expr, $settings:ty as $kind:path, try |$own:pat_param, $start:pat_param| $build:expr) => {
        $crate::register!(@boxed $tag, $settings as $kind, |$own, $start| Box::new($build));
    };
    (@boxed $tag:expr, $settings:ty as $kind:path, |$own:pat_param, $start:pat_param| $build:expr) => {
        const _: () = {
            use $crate::__private::{Buildable, inventory, schemars, typetag};

            type AnyOfItsKind = dyn $kind;

            #[typetag::serde(name = $tag)]
            impl $kind for $settings {
                fn try_build(
                    &self,
                    $start: &<AnyOfItsKind as Buildable>::Input,
                ) -> ::core::result::Result<Box<<AnyOfItsKind as Buildable>::Built>, <AnyOfItsKind as Buildable>::Error> {
                    let $own = self;
                    ::core::result::Result::Ok($build)
                }
            }

            inventory::submit!($crate::Component::new::<AnyOfItsKind>(
                $tag,
                module_path!(),
                <$settings as schemars::JsonSchema>::json_schema,
            ));
        };
    };
    ($name:literal, $($rest:tt)*) => {
        $crate::register!(@tag $name, $($rest)*);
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
        $crate::pluggable!($vis $solution, relax: $crate::__private::NoRelax);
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
        $crate::register!(
            default "decompose",
            $crate::__private::DecomposeSettings<$solution> as LocalSearchSettings,
            try |settings, start| settings.driver(start)?
        );
        $crate::register!("improving", $crate::acceptance::Improving as AcceptanceSettings);
        $crate::register!(default "accept-all", $crate::acceptance::AcceptAll as AcceptanceSettings);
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
            try |settings, start| settings.driver(start)?
        );
    };
    (@kind $vis:vis, $solution:ty, $settings:ident, $kind:ident) => {
        #[doc = concat!("The settings of a `", stringify!($kind), "`. `register!` implements it.")]
        #[typetag::serde(tag = "type")]
        $vis trait $settings: Send + Sync {
            /// Builds the component for one thread of a run that begins at `start`.
            fn try_build(&self, start: &$solution) -> ::core::result::Result<Box<dyn $crate::$kind<$solution>>, $crate::BuildError> {
                ::core::result::Result::Ok(self.build(start))
            }

            /// Like `try_build`, but it panics if that fails. An implementation gives one of the two.
            fn build(&self, start: &$solution) -> Box<dyn $crate::$kind<$solution>> {
                self.try_build(start).unwrap_or_else(|error| panic!("{error}"))
            }
        }

        impl $crate::Settings for dyn $settings {
            type Solution = $solution;
            type Built = dyn $crate::$kind<$solution>;
            const KIND: $crate::Kind = $crate::Kind::$kind;

            fn tag(&self) -> &'static str {
                self.typetag_name()
            }

            fn instantiate(&self, start: &$solution) -> ::core::result::Result<Box<Self::Built>, $crate::BuildError> {
                self.try_build(start)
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

/// Gives a [`pluggable!`](crate::pluggable) solution type the neighborhood `destroy-repair`, for adaptive large
/// neighborhood search.
///
/// Call it in the same module. It declares the traits `DestroySettings` and `RepairSettings`, under which
/// [`register!`](crate::register) takes [`Destroy`](crate::Destroy) and [`Repair`](crate::Repair) steps.
#[macro_export]
macro_rules! destroy_and_repair {
    ($vis:vis $solution:ident) => {
        $crate::pluggable!(@kind $vis, $solution, DestroySettings, Destroy);
        $crate::pluggable!(@kind $vis, $solution, RepairSettings, Repair);
        $crate::register!(
            default "destroy-repair",
            $crate::__private::DestroyRepairSettings<dyn DestroySettings, dyn RepairSettings> as NeighborhoodSettings,
            try |settings, start| settings.neighborhood(start)?
        );
    };
}

/// Gives a [`pluggable!`](crate::pluggable) solution type the driver `population`.
///
/// Call it in the same module. It declares the trait `CrossoverSettings`, under which [`register!`](crate::register)
/// takes a [`Crossover`](crate::Crossover).
#[macro_export]
macro_rules! crossovers {
    ($vis:vis $solution:ident) => {
        $crate::pluggable!(@kind $vis, $solution, CrossoverSettings, Crossover);
        $crate::register!(
            default "population",
            $crate::__private::PopulationSettings<$solution, dyn CrossoverSettings> as LocalSearchSettings,
            try |settings, start| settings.driver(start)?
        );
    };
}
