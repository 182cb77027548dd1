//! No promise is misread or lost without a word.

use serde_json::json;

use crate::Desk;

const PROBLEM: &str = "days: {from: 2027-03-01, count: 3}
travel: {type: euclidean}
depots: [{id: d, location: {x: 0, y: 0}}]
vehicles: [{id: van}]
customers: [{id: 007, location: {x: 3, y: 4}}]
";

fn desk(problem: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.yaml", problem);
    desk.write("empty.json", json!({"routes": []}));
    desk
}

const BOOK: &str = "book p.yaml empty.json 007 --day 2027-03-02";

#[test]
fn hours_without_their_unit_are_not_promised_as_minutes() {
    let desk = desk(PROBLEM);
    for at in ["10-12", "1000-1200"] {
        assert!(
            desk.expect(2, &format!("{BOOK} --at {at} --appointments a.csv"))
                .err
                .contains("10:00-12:00")
        );
    }
    assert!(
        desk.expect(2, &format!("{BOOK} --at 0900-1200 --appointments a.csv"))
            .err
            .contains("09:00-12:00")
    );
    for command in [
        "book p.yaml empty.json 007 --appointments a.csv",
        "propose p.yaml empty.json 007",
        "simulate p.yaml",
    ] {
        assert!(desk.expect(2, &format!("{command} --window 2")).err.contains("write 2h"));
    }
    assert!(!desk.path("a.csv").exists());
    for at in ["600-720", "10-12h", "10am-12pm"] {
        let ran = desk.expect(0, &format!("{BOOK} --at {at} --appointments {at}.csv"));
        assert!(ran.out.contains("10:00-12:00") && ran.err.is_empty(), "{at}");
    }
    // Without dates, small numbers are a benchmark's minutes.
    desk.write("p.yaml", PROBLEM.split_once('\n').unwrap().1);
    desk.expect(0, "book p.yaml empty.json 007 --at 10-12 --appointments a.csv");
}

#[test]
fn going_on_from_a_plan_without_its_appointments_gets_a_warning() {
    let desk = desk(PROBLEM);
    desk.expect(0, &format!("{BOOK} --at 10:00-12:00 --appointments a.csv"));
    desk.expect(0, "solve p.yaml --appointments a.csv --iterations 5 -o plan.json");
    assert_eq!(desk.json("plan.json")["booked"], json!(["007"]));
    desk.write("empty.csv", "");
    desk.write("mangled.csv", desk.read("a.csv").replace("007", "7"));
    let warnings = |flags| {
        desk.expect(0, &format!("solve p.yaml --initial plan.json --iterations 5 {flags}")).err
    };
    for flags in ["", "--appointments empty.csv", "--appointments mangled.csv"] {
        let err = warnings(flags);
        assert!(
            err.contains("`007` as booked") && err.contains("--appointments"),
            "{flags}: {err}"
        );
    }
    assert!(
        warnings("--appointments mangled.csv")
            .contains("did you mean `007`? A spreadsheet drops leading zeros")
    );
    assert_eq!([warnings("--appointments a.csv"), warnings("--from 2027-03-03")], ["", ""]);
}

#[test]
fn a_problem_may_name_a_file_that_book_is_yet_to_make() {
    let desk = desk(&format!(
        "{PROBLEM}appointments: {{file: a.csv, columns: {{customer: Auftrag, day: Tag}}}}"
    ));
    assert!(desk.expect(0, "solve p.yaml --iterations 1").out.contains("a.csv: not there yet"));
    desk.expect(0, &format!("{BOOK} --at 10:00-12:00"));
    assert_eq!(desk.read("a.csv"), "Auftrag,Tag,from,to,vehicle\n007,2027-03-02,10:00,12:00,\n");
    assert!(desk.expect(0, "solve p.yaml --iterations 1").out.contains("2027-03-02 van 09:55"));
    desk.expect(2, "solve p.yaml --appointments missing.csv");
}

#[test]
fn a_window_in_the_night_is_told_to_count_on() {
    let desk = desk(
        &PROBLEM
            .replace("{id: van}", "{id: van, shift: ['19:00', '30:00']}")
            .replace("y: 4}", "y: 4}, window: ['02:00', '04:00']"),
    );
    assert!(
        desk.expect(0, "solve p.yaml --iterations 1")
            .out
            .contains("write its window as 26:00 to 28:00")
    );
}
