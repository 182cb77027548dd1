//! What the program writes, as other programs and other people meet it.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::Desk;

const FLEET: &str = "travel: {type: euclidean}
depots: [{id: d, location: {x: 0, y: 0}}]
vehicles: [{id: a, capacity: 1}, {id: b, capacity: 9}, {id: c, capacity: 1}]
customers: [{id: 1, location: {x: 3, y: 4}, demand: 5}]";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("p.yaml", FLEET);
    desk.expect(0, "solve p.yaml --iterations 1 -o p.sol");
    desk
}

#[test]
fn a_sol_file_has_a_line_for_each_vehicle() {
    assert_eq!(desk().read("p.sol"), "Route #1:\nRoute #2: 1\nRoute #3:\nCost 10\n");
}

#[cfg(unix)]
#[test]
fn a_sol_file_can_come_from_a_pipe() {
    let desk = desk();
    let mut check = desk
        .command("check p.yaml /dev/stdin")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    check.stdin.take().unwrap().write_all(desk.read("p.sol").as_bytes()).unwrap();
    assert!(
        String::from_utf8(check.wait_with_output().unwrap().stdout)
            .unwrap()
            .contains("1 of 1 served")
    );
}

/// Only the superuser can stand in for two people.
#[cfg(unix)]
#[test]
fn two_users_can_share_a_folder() {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;

    let desk = desk();
    let (first, second, group) = (60_001, 60_002, 60_003);
    if chown(desk.path("p.sol"), Some(first), Some(group)).is_err() {
        return eprintln!("not run: it needs the superuser");
    }
    let owners = || fs::metadata(desk.path("p.sol")).map(|file| (file.uid(), file.gid())).unwrap();
    desk.expect(0, "solve p.yaml --iterations 1 -o p.sol");
    assert_eq!(owners(), (first, group));

    // The build's folder may be closed to other users.
    fs::copy(env!("CARGO_BIN_EXE_shakedown"), desk.path("shakedown")).unwrap();
    fs::set_permissions(desk.path(""), fs::Permissions::from_mode(0o777)).unwrap();
    for (mode, status) in [(0o644, 2), (0o664, 0)] {
        fs::set_permissions(desk.path("p.sol"), fs::Permissions::from_mode(mode)).unwrap();
        let mut solve = std::process::Command::new("sh");
        // Another test's child may hold the copy open for a moment.
        let script = "for try in 1 2 3 4 5; do ./shakedown --version && break; sleep 1; done; ./shakedown solve p.yaml --iterations 1 -o p.sol";
        let ran = solve
            .args(["-c", script])
            .current_dir(desk.path(""))
            .uid(second)
            .gid(group)
            .output()
            .unwrap();
        assert_eq!((ran.status.code(), owners().1), (Some(status), group), "{ran:?}");
    }
}

#[test]
fn data_reaches_each_output_as_text_in_the_style_of_the_orders() {
    let desk = Desk::new();
    desk.write("o.csv", "id;x;y;=Name;Phone;customer;Note\n007;1,5;2;＝1+1;+49 341;Flat 2;a,=b");
    let fleet = "vehicles: [{id: van, data: {Driver: <b>, seats: 3}}]";
    desk.write("p.yaml", format!("travel: {{type: euclidean}}\ndepots: [{{id: d, location: {{x: 0, y: 0}}}}]\n{fleet}\ncustomers: o.csv"));
    desk.expect(0, "solve p.yaml --iterations 1 -o p.csv -o p.geojson -o p.html");
    let csv = desk.read("p.csv");
    let (titles, row) = csv.trim().split_once('\n').unwrap();
    assert!(
        titles.ends_with(";x;y;'=Name;Phone;data_customer;Note;vehicle_Driver;vehicle_seats"),
        "{csv}"
    );
    assert!(row.ends_with(";1,5;2;'＝1+1;'+49 341;Flat 2;a,'=b;<b>;3"), "{csv}");
    let features = &desk.json("p.geojson")["features"];
    assert_eq!(features[0]["properties"]["data"], json!({"Driver": "<b>", "seats": "3"}));
    assert_eq!(features[1]["properties"]["data"]["Phone"], "+49 341");
    assert!(
        desk.read("p.html").contains(r#"["Phone","+49 341"]"#)
            && desk.read("p.html").contains(r#"["Driver","\u003cb>"]"#)
    );
}

#[test]
fn lines_are_cut_at_the_antimeridian() {
    let desk = Desk::new();
    let fiji = FLEET
        .replace("euclidean", "haversine")
        .replace("x: 0, y: 0", "lat: -16, lon: 179.5")
        .replace("x: 3, y: 4", "lat: -17, lon: -179.5");
    desk.write("p.yaml", fiji);
    desk.expect(0, "solve p.yaml --iterations 1 -o p.geojson");
    let parts = json!([
        [[179.5, -16.0], [180.0, -16.5]],
        [[-180.0, -16.5], [-179.5, -17.0], [-180.0, -16.5]],
        [[180.0, -16.5], [179.5, -16.0]],
    ]);
    assert_eq!(
        desk.json("p.geojson")["features"][0]["geometry"],
        json!({"type": "MultiLineString", "coordinates": parts})
    );
}
