//! From a firm's export to a plan.

use std::fs;

use crate::Desk;

const EXPORT: &str = include_str!("../../examples/export.csv");

#[test]
fn the_example_export_is_mapped_as_the_manual_shows() {
    let desk = Desk::new();
    fs::create_dir(desk.path("examples")).unwrap();
    desk.write("examples/export.csv", EXPORT);
    let ran = desk.expect(0, "init examples/export.csv");
    let (problem, page) = (desk.read("problem.yaml"), include_str!("../../docs/your-files.md"));
    assert!(
        problem.contains(page.split("```yaml\n").nth(1).unwrap().split("```").next().unwrap()),
        "{problem}"
    );
    insta::assert_snapshot!(format!("{problem}\n{}{}", ran.err, ran.out));
    assert!(desk.expect(0, "solve problem.yaml --iterations 100").out.contains("24 of 24 served"));

    assert!(desk.expect(2, "init examples/export.csv").err.contains("exists already"));
    assert_eq!(desk.read("problem.yaml"), problem);
    fs::create_dir(desk.path("elsewhere")).unwrap();
    desk.expect(0, "init examples/export.csv -o elsewhere/p.yaml");
    desk.expect(0, "solve elsewhere/p.yaml --iterations 1");
}

#[test]
fn exports_in_other_languages_give_the_same_problem() {
    let rows = "0071;Flat 1;15.02.2027;40,41678;-3,70379;80;1,5;20;02.03.2027;08:00;12:00;499
0072;Flat 2;16.02.2027;40,42011;-3,68812;35;0,4;45;03.03.2027;13:00;17:00;120";
    let problems = [
        "Order No.;Name;Order Date;Lat;Lng;Wt (kg);Cube;Install Time;Delivery Date;Earliest;Latest;Value",
        "Auftrag;Kunde;Bestelldatum;Breite;Länge;Gewicht;Volumen;Aufbauzeit;Liefertag;Zeit von;Zeit bis;Wert",
        "Nº pedido;Cliente;Fecha de pedido;Latitud;Longitud;Peso (kg);Volumen (m³);Montaje;Fecha de entrega;Desde;Hasta;Importe",
        "Ordine;Cliente;Data ordine;Latitudine;Longitudine;Peso;Volume;Durata;Data consegna;Dalle;Alle;Valore",
        "Ordernr.;Klant;Besteldatum;Breedtegraad;Lengtegraad;Gewicht;Inhoud;Duur;Leverdatum;Van;Tot;Bedrag",
        "Tilaus;Asiakas;Tilattu;Leveys;Pituus;Paino (kg);Tilavuus (m³);Asennus (min);Toimitus;Alkaa;Päättyy;Arvo",
    ]
    .map(|titles| {
        let desk = Desk::new();
        desk.write("o.csv", format!("{titles}\n{rows}"));
        desk.expect(0, "init o.csv");
        desk.expect(0, "convert problem.yaml -o p.json");
        let mut problem = desk.json("p.json");
        for order in problem["customers"].as_array_mut().unwrap() {
            assert_eq!(order["data"].take().as_object().unwrap().len(), 3, "{}", desk.read("problem.yaml"));
        }
        (problem, desk.read("problem.yaml"))
    });
    let first = &problems[0].0["customers"][0];
    let expected = r#"{"id":"0071","location":{"lat":40.41678,"lon":-3.70379},"demand":{"weight":80,"volume":1.5},"service":20,"window":[480,720],"days":["2027-03-02"],"data":null}"#;
    assert_eq!(first.to_string(), expected);
    problems.iter().for_each(|(problem, text)| assert_eq!(problem, &problems[0].0, "{text}"));
}

#[test]
fn what_is_doubtful_is_marked_and_what_is_wrong_is_listed() {
    let desk = Desk::new();
    desk.write("o.csv", "Job,Lat,Lon,Weight (lb),Due,From,To\n1,40.71,-74.01,90,3/4/2027,8,12\n1,40.71,-74.01,10,3/4/2027,8,12\n2,,,50,3/5/2027,13,17");
    desk.write("v.csv", "Truck,Depot,Capacity,Start,End\nT1,North,2000,7:00 AM,5:00 PM");
    let ran = desk.expect(0, "init o.csv v.csv");
    insta::assert_snapshot!(format!("{}\n{}", desk.read("problem.yaml"), ran.err));
    desk.write(
        "problem.yaml",
        desk.read("problem.yaml").replace("# repeated", "repeated").replace("# no_loc", "no_loc"),
    );
    assert!(
        desk.expect(0, "solve problem.yaml --iterations 5 -o p.html")
            .out
            .contains("2: it has no location")
    );

    desk.write("addresses.csv", "Order,Street,Town\n1,High Street,Leeds");
    assert!(
        desk.expect(2, "init addresses.csv -o other.yaml")
            .err
            .contains("does not look up addresses")
    );
    assert!(!desk.path("other.yaml").exists());
}

#[test]
fn titles_that_only_look_right_are_not_taken_in_silence() {
    let desk = Desk::new();
    let orders =
        "Auftrag;Länge;Breite;Geo X;Geo Y;Menge;Gewicht;Lademeter;Service;Ruhetag;Zeitfenster
1;1,2;0,8;8,54169;47,37689;10;25;0,4;Standard;Montag;08.30-12.00
2;1,4;0,85;8,51234;47,39012;2;40;0,8;Premium;Dienstag;13.00 - 17.00";
    desk.write("o.csv", orders);
    desk.write("v.csv", "LKW;Leergewicht (kg);Nutzlast (kg);Lademeter;Max Hours\nA;2100;1200;4;8\nTotal Flotte;2100;1200;4;");
    let ran = desk.expect(0, "init o.csv v.csv");
    let problem = desk.read("problem.yaml");
    insta::assert_snapshot!(format!(
        "{}\n{}",
        &problem[problem.find("customers:").unwrap()..],
        ran.err
    ));
    desk.expect(0, "convert problem.yaml -o p.json");
    assert_eq!(desk.json("p.json")["customers"][0]["window"].to_string(), "[510,720]");
}
