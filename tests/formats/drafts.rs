//! The problem files that `init` writes.

use serde_json::{Value, json};
use shakedown_vrp::formats::{ProblemFile, ReadOptions, draft_problem};

/// The problem that is drafted for these spreadsheets, once it is read.
fn drafted(orders: &str, fleet: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    };
    let (orders, fleet) = (write("orders.csv", orders), write("fleet.csv", fleet));
    let text = draft_problem(&orders, Some(&fleet), folder.path()).unwrap();
    let file = ProblemFile::read(write("p.yaml", &text), &ReadOptions::default());
    json!(file.unwrap_or_else(|error| panic!("{error}\n{text}")).spec)
}

#[test]
fn a_french_fleet_has_its_payload_reloads_profile_and_breaks() {
    for payload in ["Charge utile", "Charge utile (kg)", "Charge max (kg)"] {
        let spec = drafted(
            "Commande;Latitude;Longitude;Poids (kg)\nA1;46,201;5,213;80",
            &format!("Véhicule;{payload};Rechargement;Profil;Pause\nV1;900;oui;camion;12:00-12:30"),
        );
        let van = &spec["vehicles"][0];
        assert_eq!(
            [&van["capacity"], &van["reload"], &van["profile"], &van["breaks"][0]["duration"]],
            [&json!({"weight": 900}), &json!({}), &json!("camion"), &json!(30)],
            "{payload}"
        );
        assert_eq!(spec["profiles"]["camion"], spec["travel"]);
    }
}

#[test]
fn a_total_weight_is_a_load_and_a_charge_for_weight_is_not() {
    let spec = drafted(
        "Order,Lat,Lon,Weight charge,Total weight (kg),Total\nA1,46.201,5.213,12,80,499",
        "Truck,Payload (kg)\nT1,900",
    );
    assert_eq!(spec["customers"][0]["demand"], json!({"weight": 80}));
}

#[test]
fn a_town_or_a_status_that_both_lists_have_is_no_skill() {
    let spec = drafted(
        "Order,Lat,Lon,City,Status\nA1,46.201,5.213,Lyon,Active\nA2,46.202,5.214,Bourg,Active",
        "Truck,Registered in,Status\nT1,Lyon,Active\nT2,Bourg,Active",
    );
    assert_eq!(spec["customers"][0]["requires"], Value::Null);
    assert_eq!(spec["customers"][0]["data"]["City"], "Lyon");
}

#[test]
fn words_that_both_lists_have_are_skills_whatever_their_titles() {
    let spec = drafted(
        "Order,Lat,Lon,Fragile,Notes,Needs\nA1,46.201,5.213,yes,Ring twice,\"Tail lift, 2 man\"\nA2,46.202,5.214,no,,",
        "Truck,Leased,Equipment\nT1,yes,Tail lift\nT2,no,2 man; Crane",
    );
    assert_eq!(spec["customers"][0]["requires"], json!(["Tail lift", "2 man"]));
    assert_eq!(spec["vehicles"][1]["skills"], json!(["2 man", "Crane"]));
}
