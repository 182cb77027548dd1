//! Files saved with a release open in every later one. Those in `tests/version-1` and `tests/version-2` never change.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::Desk;

/// A desk with a copy of the saved files in `tests/{folder}`.
fn desk_with(folder: &str) -> Desk {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let (from, to) = (entry.path(), to.join(entry.file_name()));
            if from.is_dir() {
                copy(&from, &to);
            } else {
                fs::copy(from, to).unwrap();
            }
        }
    }
    let desk = Desk::new();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder), &desk.path(""));
    desk
}

/// Runs `command`, whose output must have every key of the file `saved`, with the same value.
#[track_caller]
fn assert_gives(desk: &Desk, command: &str, saved: &str) {
    desk.expect(0, &format!("{command} -o again.json"));
    let again = desk.json("again.json");
    for (key, value) in desk.json(saved).as_object().unwrap() {
        // `run` describes the search, and `check` makes none.
        assert!(again[key] == *value || key == "run", "{command}: {key} is {}", again[key]);
    }
}

#[test]
fn files_of_version_1_open_whole() {
    let desk = desk_with("version-1");
    let checked = desk
        .expect(0, "check problem.yaml plan.json --appointments appointments.csv -o again.json");
    assert_eq!(checked.err, "");
    for key in ["days", "cost", "routes", "completed"] {
        assert_eq!(desk.json("again.json")[key], desk.json("plan.json")[key], "{key}");
    }
    assert!(desk.json("plan.json")["completed"] != json!([]));
    desk.expect(0, "convert problem.yaml --appointments appointments.csv -o all.json");
    for key in ["depots", "vehicles", "customers", "appointments", "objective", "travel"] {
        assert_eq!(desk.json("all.json")[key], desk.json("problem.json")[key], "{key}");
    }
    assert_eq!(desk.expect(0, "check problem.json plan.json").out, checked.out);

    assert_eq!(desk.expect(0, "config check schedule.yaml").out, "schedule.yaml: valid\n");
    desk.expect(0, "solve problem.json --config schedule.yaml --initial plan.json --iterations 50");
    insta::assert_snapshot!(desk.expect(0, "experiment report results").out);
    desk.expect(0, "experiment run experiment.yaml");
}

#[test]
fn a_plan_made_during_a_day_and_its_status_file_open_whole() {
    let desk = desk_with("version-2/during-the-day");
    let check = "check problem.yaml plan.json --appointments appointments.csv";
    assert_gives(&desk, check, "plan.json");
    assert_gives(&desk, &format!("{check} --now 16:00 --status status.csv"), "later.json");
}

/// `problem.json` is what `convert` made of `source`, and `plan.json` is a plan for both.
#[track_caller]
fn assert_opens_whole(desk: &Desk, source: &str) {
    for problem in [source, "problem.json"] {
        assert_gives(desk, &format!("convert {problem}"), "problem.json");
    }
    assert_gives(desk, &format!("check {source} plan.json"), "plan.json");
}

#[test]
fn a_problem_with_every_key_and_its_plans_open_whole() {
    let desk = desk_with("version-2/firm");
    assert_opens_whole(&desk, "problem.yaml");
    assert_gives(&desk, "check problem.yaml plan.csv", "plan.json");
    if cfg!(feature = "workbooks") {
        assert_gives(&desk, "check problem.yaml plan.xlsx", "plan.json");
    }
}

#[test]
#[cfg(feature = "workbooks")]
fn a_problem_in_workbooks_opens_whole() {
    assert_opens_whole(&desk_with("version-2/workbook"), "problem.yaml");
}

#[test]
#[cfg(feature = "osrm")]
fn a_road_cache_opens_whole() {
    let desk = desk_with("version-2/roads");
    assert_opens_whole(&desk, "problem.yaml");
    assert_eq!(desk.expect(0, "check problem.yaml plan.json -o again.geojson").err, "");
    assert_eq!(desk.json("again.geojson"), desk.json("plan.geojson"));
}

#[test]
fn vrooms_input_and_output_open_whole() {
    let desk = desk_with("version-2/vroom");
    assert_opens_whole(&desk, "input.json");
    assert_gives(&desk, "check input.json plan.vroom.json", "plan.json");
}

#[test]
fn a_schedule_with_every_later_component_and_its_results_open_whole() {
    let desk = desk_with("version-2");
    assert_eq!(desk.expect(0, "config check search/schedule.yaml").err, "");
    insta::assert_snapshot!(desk.expect(0, "experiment report search/results").out);
    let made = desk.expect(0, "experiment run search/experiment.yaml").out;
    assert!(made.starts_with("4 runs made, of which 0 failed"), "{made}");
}

#[test]
fn a_newer_version_is_refused() {
    let desk = desk_with("version-1");
    fs::create_dir(desk.path("newer")).unwrap();
    for (old, new, command, latest) in [
        ("problem.yaml", "new.yaml", "solve new.yaml", 1),
        ("plan.json", "new.json", "check problem.json new.json", 2),
        ("schedule.yaml", "new.yaml", "config check new.yaml", 1),
        ("experiment.yaml", "new.yaml", "experiment run new.yaml", 1),
        ("results/1.json", "newer/1.json", "experiment report newer", 1),
    ] {
        let next = latest + 1;
        let raise = |text: String, key| text.replace(&format!("{key}1"), &format!("{key}{next}"));
        let keys = ["version: ", "\"version\": ", "\"version\":"];
        desk.write(new, keys.into_iter().fold(desk.read(old), raise));
        let err = desk.expect(2, command).err;
        assert!(
            err.lines().next().unwrap().ends_with(&format!(
                "version {next} is newer than this program, which reads up to version {latest}"
            )),
            "{err}"
        );
    }
}
