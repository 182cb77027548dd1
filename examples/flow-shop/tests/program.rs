//! The command line that the framework gives this problem.

use std::process::Command;

#[track_caller]
fn run(status: i32, arguments: &str) -> String {
    let arguments =
        arguments.split(' ').map(|word| word.replace("TMP", env!("CARGO_TARGET_TMPDIR")));
    let output = Command::new(env!("CARGO_BIN_EXE_flow-shop")).args(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}

#[test]
fn it_reaches_the_optimum_of_taillards_first_instance() {
    let text = run(0, "solve instances/ta001.txt --iterations 1e5 --threads 2 -v");
    assert!(text.contains("Cost      1278\n") && text.contains("on 2 threads"), "{text}");
    assert!(
        text.lines().any(|line| line.starts_with("shift") && line.contains(" 200000 ")),
        "{text}"
    );
}

#[test]
fn it_describes_its_components_and_schedules() {
    assert!(
        run(0, "operators")
            .ends_with("`flow-shop operators NAME` gives a component's settings and an example.\n")
    );
    assert!(run(0, "config list").contains("descents   Iterated local search"));
    assert!(run(0, "config show descents").contains("improvement: first"));
    assert!(run(0, "schema").contains("\"reinsert\""));
    assert!(run(0, "experiment run --help").contains("flow-shop experiment run experiment.yaml"));
    assert!(run(2, "solve annealing.yaml").contains("annealing.yaml: expected up to 500 jobs"));
    assert!(
        run(2, "solve instances/ta001.txt -o instances/ta001.txt").contains("will not overwrite")
    );
}

#[test]
fn it_compares_two_schedules() {
    let _ = std::fs::remove_dir_all(concat!(env!("CARGO_TARGET_TMPDIR"), "/flow-shop"));
    assert!(
        run(0, "experiment run experiment.yaml --results TMP/flow-shop")
            .starts_with("12 runs made, of which 0 failed")
    );
    let report = run(0, "experiment report experiment.yaml --results TMP/flow-shop");
    assert!(report.contains("p, Wilcoxon") && report.contains("1278.00"), "{report}");
    assert!(run(0, "experiment slurm experiment.yaml").contains("--job-name=flow-shop"));
}

#[test]
fn gaps_go_by_a_table_of_best_known_costs_of_any_sign() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("flow-shop-gaps");
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let instance = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/ta001.txt");
    let spec = format!(
        "{{instances: ['{instance}'], schedules: [annealing], seeds: 1e0, budget: {{iterations: 1e4}}, best_known: best.csv}}"
    );
    std::fs::write(folder.join("spec.yaml"), spec).unwrap();
    let report = |table: &str| {
        std::fs::write(folder.join("best.csv"), table).unwrap();
        run(0, "experiment run TMP/flow-shop-gaps/spec.yaml");
        run(0, "experiment report TMP/flow-shop-gaps/spec.yaml")
    };
    let gap = |report: String| -> f64 {
        let row = report.lines().find(|line| line.starts_with("ta001")).unwrap();
        row.split_whitespace().rev().nth(4).unwrap().parse().unwrap()
    };
    assert!((27.7..30.0).contains(&gap(report("instance;cost\nta001;1000\n"))));
    assert!((227.7..230.0).contains(&gap(report("instance,cost\nta001,-1000\n"))));
    std::fs::write(folder.join("best.csv"), "instance,cost\nta001,much\n").unwrap();
    assert!(run(2, "experiment run TMP/flow-shop-gaps/spec.yaml").contains("best.csv:2"));
}
