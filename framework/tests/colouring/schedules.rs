use shakedown_framework::{Kind, Schedule, components};

use crate::problem::Colouring;

#[test]
fn the_registry_lists_the_problems_components_and_the_frameworks() {
    let all = components::<Colouring>().unwrap();
    let names = |kind| {
        let names: Vec<_> = all.iter().filter(|c| c.kind() == kind).map(|c| c.name()).collect();
        names.join(" ")
    };
    assert_eq!(names(Kind::Neighborhood), "scramble");
    assert_eq!(names(Kind::LocalSearch), "basic-vns decompose recolour sequence skewed-vns vnd");
    assert_eq!(names(Kind::Acceptance), "accept-all annealing improving late-acceptance skewed");
    assert_eq!(all[0].description(), "Gives some vertices a random colour.");
}

#[test]
fn mistakes_are_placed_where_they_were_written() {
    let vns = "search:\n  shaking:\n    - {type: scramble, vertices: 1..9}";
    let report: Vec<_> = [
        format!("{vns}\n    - {{type: scrambel}}\n  type: basic-vns"),
        format!("{vns}\n    - {{vertces: 2, type: scramble}}\n  type: basic-vns"),
        format!("{vns}\n    - {{type: scramble, vertices: 0..2}}\n  type: basic-vns"),
        format!("{vns}\n    - {{type: scramble, vertices: 5..2}}\n  type: basic-vns"),
        format!("{vns}\n    - {{type: scramble, repeat: many}}\n  type: basic-vns"),
        format!("{vns}\n    - {{type: scramble, weight: -1}}\n  type: basic-vns"),
        format!("{vns}\n    - {{vertices: 2}}\n  type: basic-vns"),
        format!("{vns}\n  type: skewed-vns\n  alpha: .nan"),
        format!("{vns}\n  type: basic-vns\n  order: wieghted"),
        format!("{vns}\n  type: basic-vns\n  local_search: [recolour]"),
        format!("{vns}\n  type: basic-vns\nstop: {{time: soon}}"),
        format!("{vns}\n  type: basic-vns\nrelax: {{clashes: 1}}"),
        "search: {type: vnd, steps: []}".to_owned(),
        "version: 2\nsearch: recolour".to_owned(),
        "stop: {time: 1s}".to_owned(),
        "search: recolour\nsearch: recolour".to_owned(),
    ]
    .iter()
    .map(|text| Schedule::<Colouring>::from_yaml("s.yaml", text).err().unwrap().to_string())
    .collect();
    insta::assert_snapshot!(report.join("\n"));
}
