use shakedown_vrp::spec::{Days, ProblemSpec};

use crate::{descended, in_order, neighbors, plane, with_capacity};

const NONE: [&str; 0] = [];

/// Four customers that can be visited only in alphabetical order.
fn four(vehicles: usize) -> ProblemSpec {
    in_order(plane(vehicles, &[(10, 0), (20, 0), (30, 0), (40, 0)]), "abcd")
}

fn over_days(mut spec: ProblemSpec, last: &str) -> ProblemSpec {
    spec.days = Some(Days::between("2027-03-01".parse().unwrap(), last.parse().unwrap()));
    spec
}

#[test]
fn move_takes_any_segment_up_to_its_length_to_where_it_fits() {
    let singles = ["abcd|", "ab|cd", "ad|bc", "bd|ac"];
    assert_eq!(neighbors("{type: move, max_length: 1}", &four(2), "abd|c"), singles);
    // `bd` has no place around `c`.
    let pairs = [&singles[..], &["d|abc"]].concat();
    assert_eq!(neighbors("{type: move, max_length: 2}", &four(2), "abd|c"), pairs);
}

#[test]
fn exchange_trades_segments_and_finds_each_its_place() {
    let all = ["ab|cd", "ad|bc", "bc|ad", "cd|ab"];
    assert_eq!(neighbors("{type: exchange, max_length: 1}", &four(2), "ac|bd"), all);
}

#[test]
fn use_edge_moves_two_customers_to_a_third_route() {
    let spec = in_order(plane(3, &[(10, 0), (20, 0), (30, 0)]), "abc");
    // `ac` would leave `b` no place.
    assert_eq!(neighbors("use-edge", &spec, "a|b|c"), ["abc||", "||abc"]);
}

#[test]
fn include_serves_one_customer_where_it_adds_least() {
    let spec = in_order(plane(2, &[(10, 0), (0, 90), (11, 0), (0, 91)]), "abcd");
    assert_eq!(neighbors("include", &spec, "a|b"), ["ac|b", "a|bd"]);
    assert_eq!(neighbors("include", &spec, "ac|bd"), NONE);
}

#[test]
fn merge_appends_a_route() {
    assert_eq!(neighbors("merge", &plane(2, &[(1, 0), (2, 0), (3, 0)]), "ab|c"), ["abc|", "|cab"]);
}

#[test]
fn rearrange_rebuilds_a_route_and_tidies_the_others() {
    let points = [(10, 0), (0, 10), (11, 0), (0, 11)];
    let spec = with_capacity(in_order(plane(2, &points), "abcd"), 2.0);
    // The other route is full, so only the swap that follows can pair near customers.
    assert_eq!(neighbors("rearrange", &spec, "ab|cd"), ["ac|bd", "bd|ac"]);
}

/// Each vehicle is full, and each of `a`, `b` and `c` would be better on the next vehicle and is
/// barred from the one after. Any two-route exchange would thus put one where it may not be.
fn carousel() -> ProblemSpec {
    let points = [(0, 51), (-51, 0), (51, 0), (50, 0), (0, 50), (-50, 0)];
    let mut spec = with_capacity(in_order(plane(3, &points), "abcdef"), 2.0);
    for (index, customer) in spec.customers.iter_mut().enumerate() {
        let allowed = [index % 3, (index + usize::from(index < 3)) % 3];
        customer.vehicles = Some(allowed.map(|vehicle| format!("v{vehicle}").into()).to_vec());
    }
    spec
}

#[test]
fn cyclic_exchange_finds_a_three_route_cycle_that_no_two_route_move_can() {
    let (spec, start) = (carousel(), "ad|be|cf");
    for yaml in ["exchange", "move", "{type: cyclic-exchange, routes: 2}"] {
        assert_eq!(neighbors(yaml, &spec, start), NONE, "{yaml}");
    }
    assert_eq!(
        descended("{type: vnd, steps: [swap, relocate, two-opt-star]}", &spec, start),
        start
    );
    assert_eq!(neighbors("{type: cyclic-exchange, routes: 3}", &spec, start), ["cd|ae|bf"]);
}

#[test]
fn cyclic_exchange_hands_over_a_reversed_segment_by_way_of_the_source() {
    // `cb` belongs between `a` and `d`, the other way round.
    let mut spec = plane(2, &[(10, 0), (20, 10), (10, 20), (0, 10)]);
    for pinned in [0, 3] {
        spec.customers[pinned].vehicles = Some(vec!["v0".into()]);
    }
    assert_eq!(
        neighbors("{type: cyclic-exchange, routes: 2, max_length: 2}", &spec, "ad|cb"),
        ["abcd|"]
    );
}

#[test]
fn operators_cross_days_only_when_told_to() {
    let spec = over_days(plane(1, &[(10, 0), (11, 0), (12, 0)]), "2027-03-03");
    for name in ["move", "exchange", "use-edge", "merge", "cyclic-exchange", "rearrange"] {
        let changes = |across_days: bool| {
            let all =
                neighbors(&format!("{{type: {name}, across_days: {across_days}}}"), &spec, "a|b|c");
            all.iter().any(|plan| plan != "a|b|c")
        };
        assert_eq!((changes(false), changes(true)), (false, true), "{name}");
    }
    let spec = over_days(in_order(plane(1, &[(10, 0), (11, 0)]), "ab"), "2027-03-02");
    assert_eq!(neighbors("include", &spec, "a|"), ["ab|"]);
    assert_eq!(neighbors("{type: include, across_days: false}", &spec, "a|"), ["ab|", "a|b"]);
}

#[test]
fn no_operator_overloads_a_vehicle() {
    let spec = with_capacity(plane(3, &[(1, 0), (2, 0), (3, 0), (4, 0)]), 1.0);
    for yaml in ["move", "use-edge", "include", "merge", "cyclic-exchange"] {
        assert_eq!(neighbors(yaml, &spec, "a|b|c"), NONE, "{yaml}");
    }
}
