use serde_json::{Value, json};
use shakedown_vrp::Itinerary;
use shakedown_vrp::formats::AppointmentsFile;
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::report::Tour;
use shakedown_vrp::spec::{Appointment, ProblemSpec, Window};

fn parse(text: &str) -> Result<AppointmentsFile, shakedown_framework::InputError> {
    AppointmentsFile::parse("a.csv", text, &Default::default())
}

fn promise(customer: &str, day: &str, from: f64) -> Appointment {
    let mut promise = Appointment::new(customer);
    (promise.day, promise.window) = (day.parse().ok(), Some(Window::new(from, from + 120.0)));
    promise
}

#[test]
fn any_id_and_time_reads_back_and_none_is_a_formula() {
    let ids =
        ["007", "=1+1", "'=x", "'plain", "-5", "x;=1", "a,b", "say \"hi\"", "two\nlines", "Müller"];
    let new: Vec<_> = ids
        .iter()
        .zip([600.0, 600.25, 600.123, 1500.0].iter().cycle())
        .map(|(id, &from)| promise(id, "2027-03-01", from))
        .collect();
    let text = parse("").unwrap().with(&new, None);
    assert!(
        text.lines().all(|line| !line.trim_start_matches('"').starts_with(['=', '-'])),
        "{text}"
    );
    assert_eq!(parse(&text).unwrap().appointments(), new);
}

#[test]
fn what_people_wrote_stays_as_it_is() {
    let text = "\n Day ;CUSTOMER;note;From;To\n2027-02-26;a;\"rang; no answer\";8:00;10:00\n;;;;\n\n2027-03-02;b;dog;9:00;11:00\n2027-03-02;c;;9:00;11:00";
    let mut new = [promise("a", "2027-03-03", 600.0), promise("b", "2027-03-04", 720.0)];
    new[0].vehicle = Some("van".into());
    let written = parse(text).unwrap().with(&new, "2027-03-01".parse().ok());
    let expected = "\n Day ;CUSTOMER;note;From;To;vehicle\n2027-02-26;a;\"rang; no answer\";8:00;10:00\n;;;;\n\n2027-03-04;b;dog;12:00;14:00;\n2027-03-02;c;;9:00;11:00\n2027-03-03;a;;10:00;12:00;van\n";
    assert_eq!(written, expected);
}

#[test]
fn mistakes_name_their_line_and_column() {
    let rows =
        ["a,3/4/2027,,", "a,,noon,", "a,,12:00,10:00", ",2027-03-01,,", "a,,,,van", "\"a,,,\nb,,,"];
    let bodies = rows.map(|row| format!("customer,day,from,to\n\n{row}\n"));
    let headers = ["custmer,day", "customer,day,Day", "customer,date,start,end", "a,2027-03-01"];
    let texts = bodies.iter().map(String::as_str).chain(headers);
    let errors: Vec<_> = texts.map(|text| parse(text).err().unwrap().to_string()).collect();
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn an_order_that_no_longer_allows_its_appointment_gets_a_warning() {
    let warnings = |key: &str, value: Value| {
        let mut problem = json!({
            "days": {"from": "2027-03-01", "count": 3},
            "travel": {"type": "euclidean"},
            "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
            "vehicles": [{"id": "van"}],
            "customers": [{"id": "sofa", "location": {"x": 3, "y": 4}}],
        });
        problem["customers"][0][key] = value;
        let mut spec: ProblemSpec = serde_json::from_value(problem).unwrap();
        spec.appointments.push(promise("sofa", "2027-03-02", 600.0));
        let last = Itinerary::new([Tour::new("2027-03-02".parse().ok(), "van", ["sofa"])]);
        Replan::new(&spec, &last).warnings().concat()
    };
    for (key, value) in [
        ("days", json!(["2027-03-03"])),
        ("window", json!([660, 900])),
        ("windows", json!([[480, 660], [690, 900]])),
        ("windows", json!([{"days": ["wed"], "window": [480, 900]}])),
    ] {
        let text = warnings(key, value);
        assert!(text.starts_with("for `sofa`, the appointment is outside"), "{key}: {text}");
    }
    for (key, value) in [
        ("days", json!(["tue"])),
        // An overdue order is meant to be booked for another day.
        ("days", json!(["2027-02-26"])),
        ("window", json!([600, 720])),
        ("windows", json!([[480, 540], [570, 900]])),
    ] {
        assert_eq!(warnings(key, value), "", "{key}");
    }
}
