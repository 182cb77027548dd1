//! Workbooks in, and a workbook out. `orders.xls` has the same table as the others, as xlwt saves it.

use std::fs;
use std::io::{Cursor, Write};

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::{Format, Workbook, Worksheet};
use serde_json::{Value, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::Desk;

const TITLES: [&str; 8] = ["id", "lat", "lon", "Weight (kg)", "day", "from", "to", "Note"];
const CSV: &str = "id,lat,lon,Weight (kg),day,from,to,Note
007,51.3,12.3,1.125,2027-03-02,08:20,12:00,Größe
8,51.31,12.3,1250,2027-03-03,13:00,17:30,";

fn desk(customers: &str) -> Desk {
    let desk = Desk::new();
    let head = "days: {from: 2027-03-01, count: 5}\ntravel: {type: haversine}
depots: [{id: d, location: {lat: 51.4, lon: 12.3}}]\nvehicles: [{id: van, capacity: {weight: 2000}}]";
    desk.write("p.yaml", format!("{head}\ncustomers: {customers}"));
    desk
}

/// The orders in `bytes`, or the error.
fn read(name: &str, bytes: &[u8]) -> Result<Value, String> {
    let desk = desk(name);
    fs::write(desk.path(name), bytes).unwrap();
    let ran = desk.run("convert p.yaml -o p.json");
    assert!([0, 2].contains(&ran.status) && !ran.err.contains("panicked"), "{}", ran.err);
    if ran.status == 0 { Ok(desk.json("p.json")["customers"].clone()) } else { Err(ran.err) }
}

fn format(code: &str) -> Format {
    Format::new().set_num_format(code)
}

fn fill(sheet: &mut Worksheet) -> &mut Worksheet {
    sheet.write(0, 0, "Week 9").unwrap().write_row(2, 0, TITLES).unwrap();
    sheet.write_with_format(3, 0, 7, &format("000")).unwrap().write(4, 0, 8).unwrap();
    for (row, [lat, weight, day, from, to]) in
        [(3, [51.3, 1.125, 46448.0, 500.0, 720.0]), (4, [51.31, 1250.0, 46449.0, 780.0, 1050.0])]
    {
        sheet.write_row(row, 1, [lat, 12.3, weight]).unwrap();
        sheet.write_with_format(row, 4, day, &format("dd/mm/yyyy")).unwrap();
        sheet
            .write_row_with_format(row, 5, [from / 1440.0, to / 1440.0], &format("h:mm AM/PM"))
            .unwrap();
    }
    sheet.write(3, 7, "Gro\u{308}ße").unwrap()
}

fn xlsx(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    change(fill(book.add_worksheet()));
    book.save_to_buffer().unwrap()
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `more` is further rows.
fn ods(more: &str) -> Vec<u8> {
    let text = |text: &str| {
        format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let cell = |kind: &str, key: &str, value: &str| {
        format!(r#"<table:table-cell office:value-type="{kind}" office:{key}="{value}"/>"#)
    };
    let row = |id, numbers: [&str; 3], day, times: [&str; 2], note: String| {
        let numbers = numbers.map(|number| cell("float", "value", number)).concat();
        [
            id,
            numbers,
            cell("date", "date-value", day),
            times.map(|time| cell("time", "time-value", time)).concat(),
            note,
        ]
        .concat()
    };
    // Spreadsheet programs pad each row and the table to their full size.
    let padding = r#"<table:table-cell table:number-columns-repeated="16000"/>"#;
    let rows = [
        TITLES.map(text).concat(),
        row(
            text("007"),
            ["51.3", "12.3", "1.125"],
            "2027-03-02",
            ["PT08H20M00S", "PT12H00M00S"],
            text("Größe"),
        ),
        row(
            cell("float", "value", "8"),
            ["51.31", "12.3", "1250"],
            "2027-03-03T00:00:00",
            ["PT13H00M00S", "PT17H30M00S"],
            String::new(),
        ),
    ];
    let rows =
        rows.map(|cells| format!("<table:table-row>{cells}{padding}</table:table-row>")).concat();
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Orders">{rows}{more}
        <table:table-row table:number-rows-repeated="1000000">{padding}</table:table-row>
        </table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

const XLS: &[u8] = include_bytes!("orders.xls");

#[test]
fn each_kind_of_workbook_says_what_the_csv_file_does() {
    let expected = read("o.csv", CSV.as_bytes()).unwrap();
    assert_eq!(
        (&expected[0]["demand"], &expected[0]["window"]),
        (&json!({"weight": 1.125}), &json!([500, 720]))
    );
    for (name, bytes) in [
        ("o.xlsx", &xlsx(|_| {})[..]),
        ("o.xls", XLS),
        ("o.ods", &ods("")),
        ("text.xls", CSV.as_bytes()),
    ] {
        assert_eq!(read(name, bytes).as_ref(), Ok(&expected), "{name}");
    }
}

#[test]
fn merged_cells_count_for_each_row_and_formulas_need_a_result() {
    let merged = xlsx(|sheet| _ = sheet.merge_range(3, 4, 4, 4, "fri", &Format::new()).unwrap());
    assert_eq!(read("o.xlsx", &merged).unwrap()[1]["days"], json!(["2027-03-05"]));
    let rows = r#"<table:table-row><table:table-cell office:value-type="float" office:value="9"><text:p>009</text:p></table:table-cell>
        <table:table-cell table:number-columns-repeated="3" office:value-type="float" office:value="50"/>
        <table:table-cell table:number-rows-spanned="2" office:value-type="date" office:date-value="2027-03-05"/></table:table-row>
        <table:table-row><table:table-cell table:number-columns-repeated="4" office:value-type="float" office:value="50"/></table:table-row>"#;
    let orders = read("o.ods", &ods(&rows.replace("\n        ", ""))).unwrap();
    assert_eq!([&orders[2]["id"], &orders[3]["days"]], [&json!("009"), &json!(["2027-03-05"])]);

    let desk = desk("o.xlsx\ncsv: {repeated_ids: merge}");
    let mut book = Workbook::new();
    let sheet =
        book.add_worksheet().write_row(0, 0, ["id", "lat", "lon", "weight", "Item"]).unwrap();
    for (column, text) in (0..).zip(["a", "51.3", "12.3", "100"]) {
        sheet.merge_range(1, column, 2, column, text, &Format::new()).unwrap();
    }
    sheet.write_column(1, 4, ["Sofa", "Lamp"]).unwrap();
    book.save(desk.path("o.xlsx")).unwrap();
    desk.expect(0, "convert p.yaml -o p.json");
    assert_eq!(desk.json("p.json")["customers"][0]["demand"], json!({"weight": 100}));

    let formula = |result| {
        xlsx(|sheet| {
            _ = sheet.write_formula(4, 3, "=D4*2").unwrap().set_formula_result(4, 3, result)
        })
    };
    assert_eq!(read("o.xlsx", &formula("2.25")).unwrap()[1]["demand"], json!({"weight": 2.25}));
    let error = read("o.xlsx", &formula("#DIV/0!")).unwrap_err();
    assert!(
        error.contains("o.xlsx[Sheet1]:5:4: Weight (kg): the formula here has no result"),
        "{error}"
    );
}

#[test]
fn a_sheet_is_chosen_by_its_name() {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Nothing here").unwrap();
    fill(book.add_worksheet().set_name("Aufträge").unwrap());
    for (sheet, status) in [("aufträge", 0), ("Orders", 2)] {
        let desk = desk(&format!("{{file: o.xlsx, sheet: {sheet}}}"));
        book.save(desk.path("o.xlsx")).unwrap();
        let ran = desk.expect(status, "solve p.yaml --iterations 1");
        assert!(
            ran.out.contains("2 of 2 served")
                || ran.err.contains("there is no sheet `Orders`, only `Notes`, `Aufträge`")
        );
        desk.expect(0, "init o.xlsx");
        assert!(desk.read("problem.yaml").contains("sheet: \"Aufträge\""));
    }
}

#[test]
fn an_oversized_workbook_is_refused() {
    let repeated = r#"<table:table-row table:number-rows-repeated="90000"><table:table-cell table:number-columns-repeated="999" office:value-type="float" office:value="1"/></table:table-row>"#;
    let mut claims_more = zipped(&[("xl/workbook.xml", b"<workbook/>")]);
    let entry = claims_more.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    claims_more[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    for (bytes, cause) in [
        (ods(repeated), "more cells than the limit"),
        (claims_more, "unpacks to more than the limit"),
        (
            xlsx(|sheet| _ = sheet.write(1_000_000, 16_000, "far").unwrap()),
            "more columns than the limit",
        ),
    ] {
        let error = read("o.xlsx", &bytes).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_damaged_workbook_is_refused() {
    for whole in [&xlsx(|_| {})[..], &ods(""), XLS] {
        for part in [0.1, 0.5, 0.9] {
            let error = read("o.xlsx", &whole[..(part * whole.len() as f64) as usize]).unwrap_err();
            assert!(error.contains("the workbook is damaged"), "{error}");
        }
    }
    assert!(read("o.xls", b"<html><table>").unwrap_err().contains("a web page"));
}

#[test]
fn the_plan_has_a_sheet_for_each_day_with_ids_as_text() {
    let desk = desk("o.csv");
    desk.write("o.csv", CSV.replace("Größe", "=1+1") + "\nheavy,51.3,12.3,9000,,,,Piano");
    desk.expect(0, "solve p.yaml --iterations 5 -o a.xlsx -o b.xlsx");
    let bytes = fs::read(desk.path("a.xlsx")).unwrap();
    assert!(bytes == fs::read(desk.path("b.xlsx")).unwrap());
    let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
    assert_eq!(book.sheet_names(), ["2027-03-02", "2027-03-03", "Unserved"]);
    let (day, text) =
        (book.worksheet_range("2027-03-02").unwrap(), |text: &str| Data::String(text.into()));
    assert_eq!([&day[(1, 3)], &day[(1, day.width() - 1)]], [&text("007"), &text("=1+1")]);
    assert!(
        matches!(&day[(1, 7)], Data::DateTime(opens) if (1440.0 * opens.as_f64()).round() == 500.0)
    );
    assert!(book.worksheet_formula("2027-03-02").unwrap().is_empty());
    assert_eq!(book.worksheet_range("Unserved").unwrap()[(1, 2)], text("Piano"));
}

#[test]
fn an_overdue_order_is_among_the_unserved() {
    let desk = desk("orders.csv");
    desk.write("orders.csv", CSV);
    desk.write("empty.json", json!({"days": ["2027-03-01"], "routes": []}));
    desk.expect(
        0,
        "solve p.yaml --from 2027-03-03 --initial empty.json --iterations 9 -o plan.xlsx",
    );
    let mut book: Xlsx<_> = calamine::open_workbook(desk.path("plan.xlsx")).unwrap();
    let sheet = book.worksheet_range("Unserved").unwrap();
    let rows = Vec::from_iter(sheet.rows().skip(1).flatten().map(Data::to_string));
    assert!(rows.len() == 3 && rows[1].starts_with("it is overdue"), "{rows:?}");
    assert_eq!([&rows[0], &rows[2]], ["007", "Größe"]);
}
