//! VROOM's format in files. `.ci/as_vroom.py` has VROOM itself check the plans for generated inputs.

use serde_json::{Value, json};

use super::Desk;

/// Places 0 to 3 lie along a road, 100 seconds and a kilometre apart. There is a job at each but the first.
pub(crate) fn road() -> Value {
    let table =
        |step: i32| Vec::from_iter((0..4).map(|a| [0, 1, 2, 3].map(|b: i32| step * (a - b).abs())));
    json!({
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": ([1, 2, 3].map(|at| json!({"id": at, "location_index": at}))),
        "matrices": {"car": {"durations": table(100), "distances": table(1000)}},
    })
}

/// The road, with the keys of each object set in the one at its JSON pointer.
fn with(changes: &[(&str, Value)]) -> Value {
    let mut input = road();
    for (pointer, keys) in changes {
        let target = input.pointer_mut(pointer).unwrap().as_object_mut().unwrap();
        target.extend(keys.as_object().unwrap().clone());
    }
    input
}

/// The output, and the cost of our own plan.
fn solved(input: &Value) -> (Value, f64) {
    let desk = Desk::new();
    desk.write("in.json", input);
    desk.expect(0, "solve in.json --iterations 300 -o out.vroom.json -o plan.json");
    desk.expect(0, "check in.json out.vroom.json -o again.vroom.json");
    let output = desk.json("out.vroom.json");
    assert_eq!(output["routes"], desk.json("again.vroom.json")["routes"]);
    (output, desk.json("plan.json")["cost"]["total"].as_f64().unwrap())
}

/// Each step of the first route, with the time at which it starts.
fn steps(output: &Value) -> String {
    let step = |step: &Value| {
        let start = step["arrival"].as_i64().unwrap() + step["waiting_time"].as_i64().unwrap();
        let id = step["id"].as_u64().map(|id| id.to_string()).unwrap_or_default();
        format!("{}{id}@{start}", step["type"].as_str().unwrap())
    };
    output["routes"][0]["steps"].as_array().unwrap().iter().map(step).collect::<Vec<_>>().join(" ")
}

const VAN: &str = "/vehicles/0";

#[test]
fn the_output_has_vrooms_keys_and_our_reason() {
    let task = |id, at| json!({"id": id, "location_index": at, "service": 10, "setup": 5});
    let (mut output, _) = solved(&with(&[
        (
            VAN,
            json!({"capacity": [5], "description": "van", "start": [2.5, 48.5], "end_index": null}),
        ),
        ("/jobs/0", json!({"delivery": [2], "priority": 3, "description": "sofa"})),
        ("/jobs/1", json!({"pickup": [1], "time_windows": [[400, 500]]})),
        ("/jobs/2", json!({"skills": [7]})),
        ("", json!({"shipments": [{"amount": [4], "pickup": task(1, 2), "delivery": task(1, 3)}]})),
    ]));
    output["summary"].as_object_mut().unwrap().remove("computing_times").unwrap();
    insta::assert_snapshot!(
        output
            .to_string()
            .replace("{\"type\"", "\n{\"type\"")
            .replace("],\"routes", "],\n\"routes")
    );
}

#[test]
fn the_keys_that_the_javascript_client_adds_change_nothing() {
    let (output, _) = solved(&with(&[("", json!({"api_key": "secret", "timeout": 5000}))]));
    assert_eq!(output["routes"], solved(&road()).0["routes"]);
    assert!(!output.to_string().contains("secret"));
}

#[test]
fn an_arrival_just_at_the_close_counts_and_a_second_later_does_not() {
    for midnight in [0u32, 1_803_859_200] {
        for (close, unassigned) in [(302, 0), (301, 1)] {
            let window =
                |to: u32| json!({"service": 1, "time_windows": [[midnight + to, midnight + to]]});
            let (output, _) = solved(&with(&[
                (VAN, json!({"time_window": [midnight, midnight + 603]})),
                ("/jobs/0", window(100)),
                ("/jobs/1", window(201)),
                ("/jobs/2", window(close)),
            ]));
            assert_eq!(output["summary"]["unassigned"], unassigned, "{midnight} {close}");
        }
    }
}

#[test]
fn no_route_ends_after_the_last_time_that_vroom_can_count() {
    let last = json!({"time_windows": [[u32::MAX - 5, u32::MAX]], "location": [4, 3, 100]});
    assert_eq!(
        solved(&with(&[("/jobs/0", last)])).0["unassigned"][0]["location"],
        json!([4.0, 3.0])
    );
}

#[test]
fn another_vehicles_speed_or_id_changes_nothing() {
    let mut input = with(&[
        ("/jobs/2", json!({"time_windows": [[0, 300]]})),
        ("/jobs/0", json!({"skills": [1]})),
        ("/jobs/1", json!({"skills": [1]})),
    ]);
    input["vehicles"]
        .as_array_mut()
        .unwrap()
        .insert(0, json!({"id": 1, "start_index": 0, "speed_factor": 0.9}));
    let (output, _) = solved(&input);
    assert_eq!(
        (steps(&output).as_str(), &output["routes"][0]["vehicle_name"]),
        ("start@0 job3@300 end@600", &json!("1 (2)"))
    );
}

#[test]
fn every_break_is_taken_and_has_to_fit_the_shift() {
    let one_way = ("/jobs/0", json!({"time_windows": [[0, 100]]}));
    let run = |shift: u32, breaks: Value| {
        let van = json!({"time_window": [0, shift], "end_index": 3, "breaks": breaks});
        solved(&with(&[(VAN, van), one_way.clone()])).0
    };
    let at = |id, from, to| json!({"id": id, "service": 50, "time_windows": [[from, to]]});
    let late = run(2000, json!([at(2, 1000, 1500), at(1, 150, 150)]));
    assert_eq!(steps(&late), "start@0 job1@100 break1@150 job2@250 job3@350 break2@1000 end@1050");
    assert_eq!(late["routes"][0]["steps"][2]["distance"], 1500);
    // Without its break, the route would be back by the window's close.
    assert_eq!(run(350, json!([at(1, 290, 340)]))["summary"]["unassigned"], 0);
    assert_eq!(run(349, json!([at(1, 290, 340)]))["summary"]["routes"], 0);
}

#[test]
fn a_break_keeps_its_windows_and_its_load() {
    let rest = json!({"id": 1, "service": 50, "time_windows": [[0, 10], [280, 290], [900, 910]], "max_load": [0]});
    let van = json!({"capacity": [1], "time_window": [0, 700], "breaks": [rest]});
    let loaded =
        |at| solved(&with(&[(VAN, van.clone()), (at, json!({"delivery": [1], "priority": 9}))])).0;
    assert!(steps(&loaded("/jobs/1")).contains("break1@280"));
    let far = loaded("/jobs/2");
    assert_eq!(
        (&far["unassigned"][0]["id"], &far["unassigned"][0]["reason"]),
        (&json!(3), &json!("rule"))
    );
}

#[test]
fn each_price_counts_in_the_search_and_in_both_outputs() {
    let van =
        |id, keys: Value| with(&[(VAN, keys), (VAN, json!({"id": id}))])["vehicles"][0].clone();
    let slow = json!({"service": 600, "setup": 60, "service_per_type": {"quick": 60}});
    for (first, second, cost) in [
        (json!({"costs": {"fixed": 50}}), json!({"costs": {"fixed": 49}}), 649),
        (json!({}), json!({"costs": {"per_hour": 0, "per_km": 99}}), 594),
        (json!({}), json!({"speed_factor": 1.5}), 402),
        (
            json!({"costs": {"per_task_hour": 3600}}),
            json!({"type": "quick", "costs": {"per_task_hour": 7200}}),
            840,
        ),
    ] {
        let fleet = json!({"vehicles": [van(1, first), van(2, second)]});
        let (output, own) = solved(&with(&[("", fleet), ("/jobs/1", slow.clone())]));
        assert_eq!(
            (&output["routes"][0]["vehicle"], &output["summary"]["cost"]),
            (&json!(2), &json!(cost))
        );
        assert!((own - f64::from(cost)).abs() < 1.0, "{own} for {cost}");
    }
    let costs = json!({"costs": [[0, 9, 1, u32::MAX], [9, 0, 9, 1], [9, 1, 0, 9], [1, 9, 9, 0]]});
    let (output, own) =
        solved(&with(&[("/matrices/car", costs), (VAN, json!({"speed_factor": 2}))]));
    assert_eq!((steps(&output).as_str(), own), ("start@0 job2@100 job1@150 job3@250 end@400", 4.0));
}

#[test]
fn a_types_own_times_hold_in_every_output_or_it_is_refused() {
    let desk = Desk::new();
    let slow =
        json!({"service": 60, "service_per_type": {"new": 600}, "time_windows": [[100, 100]]});
    let mut input = with(&[(VAN, json!({"type": "new", "end_index": 3})), ("/jobs/0", slow)]);
    input["vehicles"]
        .as_array_mut()
        .unwrap()
        .push(json!({"id": 2, "start_index": 0, "max_tasks": 0}));
    desk.write("in.json", &input);
    desk.expect(0, "solve in.json --iterations 300 -o plan.json");
    assert_eq!(desk.json("plan.json")["routes"][0]["end"], 15);
    for command in [
        "convert in.json -o a.json",
        "propose in.json plan.json job-2",
        "solve in.json --now 00:01",
    ] {
        assert!(desk.expect(2, command).err.contains("`service_per_type`"), "{command}");
    }
    input["jobs"][1]["time_windows"] = json!([[0, 799]]);
    desk.write("in.json", &input);
    desk.expect(1, "check in.json plan.json");
    assert!(
        desk.expect(2, "check in.json plan.json -o x.vroom.json").err.contains("keeps every rule")
    );
}

#[test]
fn steps_are_the_first_plan() {
    let desk = Desk::new();
    let given = [2, 1, 3].map(|id| json!({"type": "job", "id": id}));
    desk.write("in.json", with(&[(VAN, json!({"steps": given}))]));
    desk.expect(0, "solve in.json --iterations 0 -o out.vroom.json");
    assert_eq!(steps(&desk.json("out.vroom.json")), "start@0 job2@200 job1@300 job3@500 end@800");
    assert!(desk.expect(0, "check in.json in.json").out.contains("800"));
}

#[test]
fn the_other_commands_take_it_too() {
    let desk = Desk::new();
    desk.write("in.json", with(&[("", json!({"options": {"x": 0, "t": 1}}))]));
    desk.expect(0, "solve in.json -o plan.json -o plan.html -o plan.csv");
    assert_eq!(desk.json("plan.json")["run"]["iterations"], 150);
    desk.expect(0, "convert in.json -o ours.yaml");
    assert_eq!(
        desk.expect(0, "check ours.yaml plan.json --json").out,
        desk.expect(0, "check in.json plan.json --json").out
    );
    desk.expect(0, "propose in.json plan.json job-2");
    assert!(desk.expect(0, "exact in.json --json").out.contains("optimal"));
    assert!(
        desk.expect(2, "solve ours.yaml -o x.vroom.json")
            .err
            .contains("needs a problem in VROOM's format")
    );
}

#[test]
fn a_mistake_or_a_key_that_is_not_modelled_is_named() {
    let desk = Desk::new();
    let rest = json!([{"id": 1, "service": 50, "time_windows": [[90, 99]]}]);
    let errors = [
        ("", json!({"depots": []})),
        ("", json!({"vehicles": []})),
        ("", json!({"jobs": []})),
        ("", json!({"options": {"c": true}})),
        ("", json!({"options": {"g": true}})),
        ("", json!({"matrices": null})),
        ("/matrices/car", json!({"distances": [[0]]})),
        (VAN, json!({"profile": "bike"})),
        (VAN, json!({"start_index": 65535})),
        (VAN, json!({"speed_factor": 0})),
        (VAN, json!({"max_duration": 9})),
        (VAN, json!({"time_window": [0, 100], "breaks": rest})),
        (VAN, json!({"steps": [{"type": "job", "id": 1, "service_at": 5}]})),
        (VAN, json!({"steps": [{"type": "pickup", "id": 1}]})),
        ("/jobs/1", json!({"id": 1})),
        ("/jobs/1", json!({"service": -1})),
        ("/jobs/1", json!({"delivery": [1]})),
        ("/jobs/1", json!({"priority": 101})),
        ("/jobs/1", json!({"time_windows": [[5, 9], [0, 5]]})),
        ("/jobs/1", json!({"time_windows": []})),
        ("/jobs/1", json!({"time_windows": [[1, 2, 3]]})),
    ]
    .map(|change| {
        desk.write("in.json", with(&[change]));
        let err = desk.expect(2, "solve in.json --iterations 1").err;
        format!("{}\n", err.lines().next().unwrap().splitn(3, ": ").nth(2).unwrap())
    });
    insta::assert_snapshot!(errors.concat());
    desk.write("in.json", road().to_string().replace("]]", "],]"));
    assert!(desk.expect(2, "solve in.json").err.contains("not valid JSON"));
}
