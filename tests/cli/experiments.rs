use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::Stdio;

use crate::{Desk, copy_example};

const SPEC: &str = "instances: [furniture.yaml, 's*.yaml']
schedules:
  - {config: default, grid: {'search.steps[1].shaking[0].remove': [3, 12]}}
  - mine.yaml
seeds: 1..4
budget: {iterations: 300}
best_known: known.csv
";
const MINE: &str =
    "search: {type: sequence, steps: [insert, {type: basic-vns, shaking: [exchange]}]}";

fn desk() -> Desk {
    let desk = Desk::with_example();
    desk.write("small.yaml", include_str!("../../examples/small.yaml"));
    desk.write("known.csv", "Instance;Cost\nsmall;440,899\nother;2,5");
    desk.write("mine.yaml", MINE);
    desk.write("e.yaml", SPEC);
    desk
}

fn report(desk: &Desk, flags: &str) -> String {
    desk.expect(0, &format!("experiment report e.yaml --no-times {flags}")).out
}

/// That of the one build.
pub(crate) fn folder(desk: &Desk, results: &str) -> PathBuf {
    fs::read_dir(desk.path(results)).unwrap().next().unwrap().unwrap().path()
}

#[test]
fn a_killed_run_resumes_and_shards_add_up_to_the_same_report() {
    let desk = desk();
    desk.expect(0, "experiment run e.yaml");
    let unbroken = report(&desk, "");
    insta::assert_snapshot!(unbroken);

    let mut command = desk.command("experiment run e.yaml --results killed --cores 1");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).lines().nth(1).unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(report(&desk, "--results killed").contains("runs have no result yet"));
    let resumed = desk.expect(0, "experiment run e.yaml --results killed").out;
    assert!(!resumed.contains("; 0 were there already"), "{resumed}");
    assert_eq!(report(&desk, "--results killed"), unbroken);

    for shard in 1..=3 {
        let out =
            desk.expect(0, &format!("experiment run e.yaml --results parts --shard {shard}/3")).out;
        assert!(out.starts_with("8 runs made, of which 0 failed; 0 were"), "{out}");
        let so_far = report(&desk, "--results parts");
        assert!(
            ["remove=3", "remove=12", "mine"].iter().all(|name| so_far.contains(name)),
            "each shard has some of each"
        );
    }
    assert_eq!(report(&desk, "--results parts"), unbroken);
    assert_eq!(desk.expect(0, "experiment report parts --no-times").out, unbroken);

    assert!(
        desk.expect(2, "experiment report e.yaml -o known.csv").err.contains("will not overwrite")
    );
    fs::write(fs::read_dir(folder(&desk, "parts")).unwrap().next().unwrap().unwrap().path(), "")
        .unwrap();
    assert!(report(&desk, "--results parts").contains("Passed over: "));
    assert!(desk.expect(0, "experiment run e.yaml --results parts").out.starts_with("1 runs made"));
}

#[test]
fn only_what_has_changed_is_run_again_and_never_mixed_with_the_old() {
    let desk = desk();
    let made = |flags: &str| {
        desk.expect(0, &format!("experiment run e.yaml --seeds 1 {flags}"))
            .out
            .split(' ')
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(made(""), "6");
    desk.write("mine.yaml", format!("# A comment.\n{MINE}"));
    assert_eq!(made(""), "0");
    desk.write("mine.yaml", MINE.replace("exchange", "move"));
    assert!(report(&desk, "--seeds 1").contains("2 runs have no result yet"));
    assert_eq!(made(""), "2");
    assert!(desk.expect(0, "experiment report e.results").out.contains("mine ("));
    desk.write(
        "furniture-orders.csv",
        desk.read("furniture-orders.csv").replacen("18:00", "17:00", 1),
    );
    assert_eq!([made(""), made("--scale 0.1")], ["3", "6"]);
}

#[test]
fn a_failed_run_is_recorded_and_names_stay_text() {
    let desk = desk();
    desk.write("spoilt.yaml", "travel: none");
    desk.write("e.yaml", SPEC.replace("- mine.yaml", "- {config: mine.yaml, name: '=<b>|'}"));
    assert!(
        desk.expect(1, "experiment run e.yaml --seeds 2")
            .out
            .starts_with("18 runs made, of which 6 failed")
    );
    assert!(
        report(&desk, "--seeds 2 -o r.md -o r.csv -o r.html")
            .contains("Failed: spoilt, =<b>|, seed 2: spoilt.yaml:1")
    );
    insta::assert_snapshot!(desk.read("r.csv"));
    assert!(desk.read("r.md").contains(r"| small | =\<b\>\| | 440.90 |"));
    let page = desk.read("r.html");
    assert!(
        !page.contains("<b>")
            && page.contains("=&lt;b&gt;|")
            && page.matches("<polyline").count() == 12
    );

    let records =
        fs::read_dir(folder(&desk, "e.results")).unwrap().map(|entry| entry.unwrap().path());
    let record = records
        .map(|path| fs::read_to_string(path).unwrap())
        .find(|text| text.contains("small.yaml"));
    desk.write("plan.json", record.unwrap());
    assert!(desk.expect(0, "check small.yaml plan.json").out.contains("15 of 15 served"));
}

#[cfg(unix)]
#[test]
fn the_slurm_script_runs_each_shard() {
    let desk = desk();
    fs::rename(desk.path("e.yaml"), desk.path("it's.yaml")).unwrap();
    desk.expect(0, "experiment slurm it's.yaml --shards 2 --seeds 1 -o job.sh");
    assert!(desk.read("job.sh").contains("\n#SBATCH --array=1-2\n"));
    for task in ["1", "2"] {
        let mut shell = std::process::Command::new("sh");
        assert!(
            shell
                .arg(desk.path("job.sh"))
                .env("SLURM_ARRAY_TASK_ID", task)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert!(desk.expect(0, "experiment run it's.yaml --seeds 1").out.starts_with("0 runs made"));
}

#[test]
fn mistakes_in_a_spec_name_their_place() {
    let desk = desk();
    let error = |(old, new): (&str, &str)| {
        desk.write("e.yaml", SPEC.replace(old, new));
        desk.expect(2, "experiment report e.yaml").err
    };
    let errors = [
        ("s*.yaml", "t*.yaml"),
        ("'s*.yaml'", "$NO_SUCH_FOLDER/a"),
        ("remove", "remvoe"),
        ("shaking[0]", "shaking[swap]"),
        ("[3, 12]", "[3, 0]"),
        ("[3, 12]", "1..1000000000"),
        ("mine.yaml", "defualt"),
        ("mine.yaml", "{config: vnd, set: {relx: null}}"),
        ("- mine.yaml", "- vnd\n  - vnd"),
        ("1..4", "1..1000000000"),
        ("iterations: 300", "threads: 2"),
        ("known.csv", "{table: known.csv, column: optimum}"),
        ("seeds", "version: 2\nseed"),
        ("seeds", "seeds"),
    ];
    insta::assert_snapshot!(errors.map(error).concat());
}

#[test]
fn the_projects_own_specs_are_valid() {
    let desk = Desk::new();
    copy_example(&desk.path("examples"));
    let names = (1..=24).map(|n| format!("sdvrptw/PR{n:02}")).chain(["sdvrptw/PR12A".to_owned()]);
    for name in names.chain(
        ["X-1", "R_10_1", "MD-1", "ORTEC-1", "tight-1"]
            .map(|name| format!("other-variants/{name}")),
    ) {
        fs::create_dir_all(desk.path(&name).parent().unwrap()).unwrap();
        desk.write(&format!("{name}.vrp"), name);
    }
    let mut runs = Vec::new();
    for name in [
        "quick",
        "thesis-calibration",
        "thesis-ablation",
        "thesis-comparison",
        "ten",
        "variants",
        "tight",
        "site-dependent",
    ] {
        let spec = format!("{}/configs/experiments/{name}.yaml", env!("CARGO_MANIFEST_DIR"));
        let output = desk
            .command("experiment slurm --shards 9999")
            .arg(spec)
            .env("SHAKEDOWN_DATA", desk.path(""))
            .output()
            .unwrap();
        let script = String::from_utf8(output.stdout).unwrap();
        runs.push(
            script
                .lines()
                .find_map(|line| line.strip_prefix("#SBATCH --array=1-"))
                .expect(name)
                .to_owned(),
        );
    }
    assert_eq!(
        runs[..4],
        [4 * 2 * 5, 48 * 8 * 10, 8 * 20 * 15, 20 * 15].map(|count| count.to_string())
    );
}

#[test]
fn means_cover_the_same_instances_for_every_schedule() {
    let desk = desk();
    // In 20 iterations `include` serves all of the small problem, but not the dear one.
    desk.write(
        "slow.yaml",
        "search: {type: basic-vns, shaking: [include], acceptance: accept-all}",
    );
    desk.write("idle.yaml", "search: two-opt");
    desk.write("e.yaml", "{instances: [furniture.yaml, small.yaml], schedules: [default, slow.yaml, idle.yaml], budget: {iterations: 2e1}}");
    desk.expect(0, "experiment run e.yaml");
    assert!(report(&desk, "-o r.csv").contains("cover 1 of the 2 instances"));
    let table = desk.read("r.csv");
    let mean = |start: &str| {
        table.lines().find(|row| row.starts_with(start)).unwrap().split(',').nth(3).unwrap()
    };
    assert_eq!(
        [mean(",default"), mean(",slow"), mean(",idle")],
        [mean("small,default"), mean("small,slow"), ""]
    );
    assert!(!mean(",slow").is_empty() && !mean("furniture,default").is_empty());
}

#[test]
fn more_shards_than_slurm_usually_allows_get_a_note() {
    let desk = desk();
    let note = |shards: u32| {
        desk.expect(0, &format!("experiment slurm e.yaml --seeds 200 --shards {shards}")).err
    };
    assert!(note(1000).is_empty() && note(1001).contains("MaxArraySize"));
}
