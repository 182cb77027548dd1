use shakedown_vrp::formats::{ProblemFile, ReadOptions};
use shakedown_vrp::spec::Rounding;
use shakedown_vrp::{Itinerary, Report};

use crate::{errors, parse};

pub(crate) const FLEET: &str = "NAME : fleet
TYPE: MDVRPTW
DIMENSION: 5
VEHICLES: 2
VEHICLES_MAX_DURATION: 100
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 0 3
4 4 3
5 11 1
DEMAND_SECTION
1 0
2 0
3 4
4 4
5 9
SERVICE_TIME: 2
TIME_WINDOW_SECTION
1 0 200
2 50 200
3 10 20
4 0 100
5 0 100
CAPACITY_SECTION
1 8
2 9
VEHICLES_DEPOT_SECTION
1 1
2 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 4 5
DEPOT_SECTION
1
2
-1
EOF
";

pub(crate) const SOL: &str = "Route #1: 2 3\nRoute #2: 4\nCost 14.828\n";

fn check(file: &ProblemFile, sol: &str) -> Report {
    Report::check(&file.problem, &Itinerary::parse("sol", sol, &file.problem).unwrap())
}

#[test]
fn a_fleet_is_read_and_its_plan_written_back() {
    let file = parse(FLEET).unwrap();
    let report = check(&file, SOL);
    assert_eq!((report.violations.len(), report.routes[1].start.get()), (0, 50.0));
    assert_eq!(report.to_sol(&file.problem).unwrap(), SOL);
    let swapped = check(&file, "Route 1 : 4\nroute #2: 2 3").violations;
    assert_eq!(
        swapped.iter().map(|v| v.rule).collect::<Vec<_>>(),
        ["vehicles", "capacity", "vehicles", "lateness"]
    );
}

#[test]
fn rounding_follows_the_type_unless_it_is_given() {
    let cost = |kind: &str, x: f64, round| {
        let text = format!("TYPE: {kind}\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 {x} 2\n");
        let mut options = ReadOptions::default();
        options.round = round;
        let file = ProblemFile::parse("p", &text, &options).unwrap();
        let costs =
            [&file, &parse(&file.to_json()).unwrap()].map(|f| check(f, "Route #1: 1").cost.total);
        assert_eq!(costs[0], costs[1], "converting changed the cost");
        costs[0].get()
    };
    assert_eq!(cost("CVRP", 2.0, None), 6.0);
    assert_eq!(cost("CVRP", 1.5, None), 5.0);
    assert_eq!(cost("VRPTW", 2.0, None), 5.656);
    assert_eq!(cost("CVRP", 2.0, Some(Rounding::Exact)), 5.656);
    assert_eq!(cost("CVRP", 2.0, Some(Rounding::Dimacs)), 5.6);
}

#[test]
fn every_matrix_layout_gives_the_same_problem() {
    let read = |(layout, weights)| {
        let head = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT";
        parse(&format!("{head}: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n")).unwrap().spec
    };
    let full = read(("FULL_MATRIX", "1e9 1 2 3\n1 1e9 4 5 2 4\n1e9 6 3 5 6 1e9"));
    for layout in [
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ] {
        assert_eq!(read(layout), full, "{layout:?}");
    }
}

#[test]
fn mistakes_and_unmodelled_sections_are_refused_by_line() {
    insta::assert_snapshot!(errors(
        FLEET,
        &[
            ("EOF", "RELEASE_TIME_SECTION\n1 0"),
            ("VEHICLES: 2", "VEHICLES: 2\nVEHICLES_MAX_RELOADS: 2"),
            ("MDVRPTW", "PDPTW"),
            ("EUC_2D", "GEO"),
            ("EUC_2D", "EXPLICIT\nEDGE_WEIGHT_SECTION\n1 2 3"),
            ("DIMENSION: 5", "DIMENSION: 1000000000"),
            ("DIMENSION: 5", "DIMENSION: 6"),
            ("VEHICLES: 2", "VEHICLES: 2\nVEHICLES: 3"),
            ("4 4 3", "4 4 three"),
            ("4 4 3", "3 4 3"),
            ("4 4 3", "4 4"),
            ("5 9", "5 -9"),
            ("3 10 20", "3 20 10"),
            ("2 50 200", "2 50 20"),
            ("2 4 5", "2 4 6"),
            ("1 1\n2 2", "1 1\n2 3"),
            ("SERVICE_TIME: 2", "SERVICE_TIME: 2e9"),
            ("EOF", "EOF\nCAPACITY: 3"),
        ]
    ));
}

#[test]
fn a_broken_sol_line_is_refused() {
    let problem = parse(FLEET).unwrap().problem;
    for (sol, line) in [
        ("Route #1: 2\n3\n", 2),
        ("Route one: 2", 1),
        ("Route #1: 2\nRute #2: 4", 2),
        ("Route #1 2 3", 1),
    ] {
        assert_eq!(Itinerary::parse("sol", sol, &problem).unwrap_err().line(), Some(line));
    }
}

#[test]
fn the_type_of_weights_says_how_legs_are_rounded() {
    for (kind, weights, legs) in [
        ("CVRP", "EXACT_2D", [2.915, 5.0]),
        ("CVRP", "FLOOR_2D", [2.0, 5.0]),
        ("CVRP", "CEIL_2D", [3.0, 5.0]),
        ("CVRP", "EUC_2D", [2.915, 5.0]),
        ("TSP", "EUC_2D", [3.0, 5.0]),
    ] {
        let text = format!(
            "TYPE : {kind}\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : {weights}\nNODE_COORD_SECTION\n1 9 9\n2 0 0\n3 1.5 2.5\n4 3 4\nEOF"
        );
        let problem = parse(&text).unwrap().problem;
        let leg = |to: usize| {
            problem.travel_cost(problem.customers()[0].id(), problem.customers()[to].id())
        };
        assert_eq!([1, 2].map(|to| leg(to).unwrap().get()), legs, "{kind}, {weights}");
    }
}
