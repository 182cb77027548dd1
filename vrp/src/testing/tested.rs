//! Turns a component of any kind into one that the test kit can call on a plan.

use shakedown_framework::document::{Document, flow};
use shakedown_framework::testing::{Subject, SubjectSettings, kind_of};
use shakedown_framework::{
    Configured, Context, Crossover, InputError, Kind, Neighborhood, Solution,
};

use crate::{CrossoverSettings, Plan};

pub(super) enum Tested {
    Alone(SubjectSettings<Plan>),
    Crossover(Configured<dyn CrossoverSettings>),
}

impl Tested {
    pub(super) fn read(yaml: &str) -> Result<Self, InputError> {
        let own = flow(&Document::yaml("operator", yaml).read()?);
        let alone = match kind_of::<Plan>(yaml)? {
            Kind::Destroy => {
                format!("{{type: destroy-repair, destroy: [{own}], repair: [greedy-insertion]}}")
            }
            Kind::Repair => {
                format!("{{type: destroy-repair, destroy: [random-removal], repair: [{own}]}}")
            }
            Kind::Crossover => return Configured::from_yaml("operator", yaml).map(Self::Crossover),
            _ => yaml.to_owned(),
        };
        SubjectSettings::read(&alone).map(Self::Alone)
    }

    pub(super) fn build(&self, start: &Plan) -> Result<Subject<Plan>, String> {
        match self {
            Self::Alone(settings) => settings.build(start),
            Self::Crossover(settings) => {
                let crossover = settings
                    .try_build(start)
                    .map_err(|error| format!("could not be built: {error}"))?;
                Ok(Subject::Neighborhood(Box::new(WithStranger(crossover))))
            }
        }
    }
}

/// Crosses a plan with one whose customers are inserted afresh, in random order.
struct WithStranger(Box<dyn Crossover<Plan>>);

impl Neighborhood<Plan> for WithStranger {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let mut other = plan.clone();
        plan.used_routes().for_each(|route| other.clear(route));
        let mut customers = other.unserved().to_vec();
        cx.random().shuffle(&mut customers);
        for customer in customers {
            if let Some(place) = other.cheapest_insertion(customer) {
                let _ = other.insert(customer, place.route, place.position);
            }
        }
        let is_crossed = self.0.cross(plan, &other, cx);
        plan.unconfine();
        is_crossed
    }
}
