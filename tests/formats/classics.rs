//! Solomon's and Cordeau's formats.

use serde_json::{Value, json};

use crate::{errors, parse};

pub(crate) const SOLOMON: &str = "Tiny

VEHICLE
NUMBER     CAPACITY
  2         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME
    0      0     0      0      0    100      0
    1      3     4     10     20     30      5
    2      6     8     15      0     50      7
";

/// Two types of one vehicle each, with windows.
pub(crate) const CORDEAU: &str = "7 1 2 2
50 10
0 20
0 0 0 0 0 0 0 0 100
1 3 4 5 10 1 1 2 20 30
2 6 8 7 15 1 2 2 1 0 50
";

fn spec(text: &str) -> Value {
    json!(parse(text).unwrap().spec)
}

#[test]
fn solomon_and_cordeau_type_4_give_one_problem() {
    let cordeau =
        spec("4 2 2 1\n0 20\n0 0 0 0 0 0 0 0 100\n1 3 4 5 10 1 1 1 20 30\n\n2 6 8 7 15 1 1 1 0 50");
    assert_eq!(spec(&SOLOMON.replace("Tiny", "").to_lowercase()), cordeau);
    assert_eq!(
        cordeau["vehicles"][1],
        json!({"id": "2", "capacity": {"load": 20}, "shift": [0, 100]})
    );
    let customer = json!({"id": "1", "location": {"x": 3.0, "y": 4.0}, "demand": {"load": 10}, "service": 5, "window": [20, 30]});
    assert_eq!(cordeau["customers"][0], customer);
}

#[test]
fn each_of_cordeaus_types_is_read() {
    let types = spec(CORDEAU);
    assert_eq!(
        [0, 1].map(|at| &types["customers"][at]["vehicles"]),
        [&json!(["1"]), &json!(["1", "2"])]
    );
    assert_eq!([0, 1].map(|at| &types["vehicles"][at]["max_duration"]), [&json!(50), &Value::Null]);
    assert_eq!(
        spec("3 2 1 2\n0 9\n0 8\n0 0 0 0 0 0 0\n1 3 4 0 1 1 1 1")["customers"][0]["vehicles"],
        json!(["3", "4"])
    );
    assert_eq!(
        spec("0 1 1 1\n0 9\n0 0 0 0 0 0 0\n1 3 4 0 1 1 1 1")["vehicles"],
        json!([{"id": "1", "capacity": {"load": 9}}])
    );

    let depots = spec("2 1 1 2\n0 9\n0 8\n1 3 4 0 1 1 2 1 2\n2 0 0 0 0 0 0\n3 9 9 0 0 0 0");
    assert_eq!(depots["vehicles"][1], json!({"id": "2", "start": "3", "capacity": {"load": 8}}));
    let timed =
        spec("6 1 1 2\n0 9\n0 8\n1 3 4 0 1 1 2 1 2 5 6\n2 0 0 0 0 0 0 0 70\n3 9 9 0 0 0 0 1 80");
    assert_eq!(
        (&timed["vehicles"][1]["shift"], &timed["customers"][0]["window"]),
        (&json!([1, 80]), &json!([5, 6]))
    );
}

#[test]
fn mistakes_are_refused_by_line() {
    let solomon = [
        ("20     30      5\n    2      6", "20     30\n    2    six"),
        ("20     30", "40     30"),
        ("SERVICE   TIME", "SERVICE TIME PICKUP"),
        ("100      0", "100      9"),
    ];
    let cordeau = [
        ("7 1", "5 1"),
        ("7 1 2", "7 1 3"),
        ("1 1 2 20", "2 1 2 20"),
        ("1 1 2 20", "1 1 3 20"),
        ("2 1 0 50", "2 1 50"),
        ("0 20", "0 -20"),
    ];
    insta::assert_snapshot!(errors(SOLOMON, &solomon) + &errors(CORDEAU, &cordeau));
}
