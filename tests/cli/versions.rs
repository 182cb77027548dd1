//! Files saved with a release open in every later one. Those in `tests/version-1` never change.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::Desk;

fn desk() -> Desk {
    let (desk, saved) =
        (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version-1"));
    for folder in ["", "results"] {
        fs::create_dir_all(desk.path(folder)).unwrap();
        for file in fs::read_dir(saved.join(folder))
            .unwrap()
            .map(Result::unwrap)
            .filter(|entry| entry.path().is_file())
        {
            fs::copy(file.path(), desk.path(folder).join(file.file_name())).unwrap();
        }
    }
    desk
}

#[test]
fn files_of_version_1_open_whole() {
    let desk = desk();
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
fn a_plan_of_version_2_opens_whole() {
    let desk = Desk::new();
    desk.write("problem.yaml", include_str!("../version-2/problem.yaml"));
    desk.write("plan.json", include_str!("../version-2/plan.json"));
    desk.write("appointments.csv", include_str!("../version-2/appointments.csv"));
    desk.expect(0, "check problem.yaml plan.json --appointments appointments.csv -o again.json");
    for key in ["version", "cost", "routes", "failed", "today"] {
        assert!(!desk.json("plan.json")[key].is_null());
        assert_eq!(desk.json("again.json")[key], desk.json("plan.json")[key], "{key}");
    }
}

#[test]
fn a_newer_version_is_refused() {
    let desk = desk();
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
