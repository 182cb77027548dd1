use shakedown_framework::Solution;

use crate::{plan, plane, written};

/// What `own` makes of `other`. The cheap routes are `ab`, `cd`, `ef` and `gh`.
fn absorbed(vehicles: usize, own: &str, other: &str) -> String {
    let points = [(10, 0), (11, 0), (0, 10), (0, 11), (-10, 0), (-11, 0), (0, -10), (0, -11)];
    let spec = plane(vehicles, &points);
    let mut own = plan(&spec, own);
    let other = shakedown_vrp::Itinerary::of(&plan(&spec, other)).restore(own.problem()).0;
    own.absorb(&other);
    let mut routes: Vec<_> = written(&own).split_terminator('|').map(String::from).collect();
    routes.retain(|route| !route.is_empty());
    routes.sort();
    routes.join("|")
}

#[test]
fn each_group_of_routes_comes_from_the_plan_in_which_it_is_cheaper() {
    assert_eq!(absorbed(4, "ab|cd|eg|fh", "ac|bd|ef|gh"), "ab|cd|ef|gh");
    assert_eq!(absorbed(4, "ab|cd|eg|fh", "ef|gh|ac|bd"), "ab|cd|ef|gh");
    assert_eq!(absorbed(4, "ab|cd|ef|gh", "ac|bd|eg|fh"), "ab|cd|ef|gh");
}

#[test]
fn a_group_is_taken_only_if_there_are_vehicles_for_it() {
    assert_eq!(absorbed(4, "acbd|ef|gh", "ab|cd|egfh"), "ab|cd|ef|gh");
    assert_eq!(absorbed(3, "acbd|ef|gh", "ab|cd|egfh"), "acbd|ef|gh");
}
