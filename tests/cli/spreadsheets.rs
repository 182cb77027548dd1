//! The example's files, saved as other programs save them.

use std::fs;

use crate::{Desk, EXAMPLE};

type Save = fn(&str) -> Vec<u8>;

const ENCODINGS: [Save; 7] = [
    |text| format!("\u{feff}{text}").into(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| format!("\n\n{}\n", text.replace('\n', "\n\n")).into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    // Windows-1252 has these letters where Unicode does.
    |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
];

/// Each cell changed, which is told whether it is in the header, and joined by `delimiter`.
fn rewritten(text: &str, delimiter: &str, change: fn(&str, bool) -> String) -> String {
    let line = |(index, line): (usize, &str)| {
        let mut is_quoted = false;
        let cells = line.split(|c| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        });
        let cells = cells.map(|cell| change(cell.trim_matches('"'), index == 0));
        let quote =
            |cell: String| if cell.contains(delimiter) { format!("\"{cell}\"") } else { cell };
        cells.map(quote).collect::<Vec<_>>().join(delimiter) + "\n"
    };
    text.lines().enumerate().map(line).collect()
}

fn date(cell: &str, spell: fn([&str; 3]) -> String) -> String {
    match cell.split('-').collect::<Vec<_>>()[..] {
        [year @ "2027", month, day] => spell([year, month, day]),
        _ => cell.to_owned(),
    }
}

const LAYOUTS: [fn(&str) -> String; 9] =
    [
        |text| rewritten(text, ";", |cell, _| cell.replace('.', ",")),
        |text| rewritten(text, ",", |cell, _| cell.replace('.', ",")),
        |text| rewritten(text, "\t", |cell, _| format!(" {cell} ")),
        |text| {
            rewritten(text, ",", |cell, is_title| {
                if is_title { cell.to_uppercase().replace('_', "  ") } else { cell.into() }
            })
        },
        |text| {
            format!(
                "sep=;\n\"Orders, week 9\";;\n;;\n{};;;\n",
                rewritten(text, ";", |cell, _| cell.into())
            )
        },
        |text| {
            rewritten(text, ",", |cell, _| {
                if cell.contains(':') { format!("{cell}:00") } else { cell.into() }
            })
        },
        |text| text.replace("16:00", "4:00 PM").replace("12:00", "12 pm").replace("8:30", "8.5 h"),
        |text| rewritten(text, ";", |cell, _| date(cell, |[y, m, d]| format!("{d}.{m}.{y}"))),
        |text| rewritten(text, ",", |cell, _| date(cell, |[y, _, d]| format!("Mar {d}, {y}"))),
    ];

/// With letters that encodings differ on, and an id that looks like a number.
fn example() -> (Desk, Vec<(&'static str, String)>) {
    let spell = |text: &str| {
        text.replace("carpenter", "ébéniste")
            .replace("warehouse", "dépôt")
            .replace("sofa-1,", "007,")
    };
    let (desk, files) = (Desk::new(), EXAMPLE.map(|(name, text)| (name, spell(text))));
    files.iter().for_each(|(name, text)| desk.write(name, text));
    (desk, files.into())
}

fn plan(desk: &Desk, problem: &str) -> String {
    desk.expect(0, &format!("solve {problem} --iterations 20 -o plan.json"));
    desk.read("plan.json")
}

#[test]
fn each_way_of_saving_gives_the_same_plan() {
    let (desk, mut files) = example();
    let clean = plan(&desk, "furniture.yaml");
    assert!(clean.contains("\"007\""));
    desk.expect(0, "convert furniture.yaml -o furniture.json");
    files.push(("furniture.json", desk.read("furniture.json")));
    for (name, text) in &files {
        let mut forms: Vec<_> = ENCODINGS.iter().map(|save| save(text)).collect();
        match name.ends_with(".csv") {
            true => forms.extend(LAYOUTS.iter().map(|layout| layout(text).into())),
            false => forms.push(
                text.replace("travel", "TRAVEL")
                    .replace("haversine", "Haversine")
                    .replace("location", "Location")
                    .into(),
            ),
        }
        for (index, bytes) in forms.into_iter().enumerate() {
            fs::write(desk.path(name), bytes).unwrap();
            let problem = if name.ends_with(".json") { name } else { "furniture.yaml" };
            assert!(plan(&desk, problem) == clean, "{name}, form {index}");
        }
        desk.write(name, text);
    }
}

#[test]
fn an_ambiguous_date_names_the_setting_that_settles_it() {
    let (desk, files) = example();
    let clean = plan(&desk, "furniture.yaml");
    desk.write(
        files[2].0,
        rewritten(&files[2].1, ",", |cell, _| date(cell, |[y, m, d]| format!("{m}/{d}/{y}"))),
    );
    let err = desk.expect(2, "solve furniture.yaml").err;
    assert!(
        err.lines().count() == 21 && err.contains("`csv: {dates: day-first}` or `month-first`"),
        "{err}"
    );
    desk.write(files[0].0, files[0].1.clone() + "csv: {dates: month-first}");
    assert!(plan(&desk, "furniture.yaml") == clean);
}

#[test]
fn book_adds_to_the_file_that_the_problem_names() {
    let (desk, files) = example();
    desk.write(files[0].0, files[0].1.clone() + "appointments: a.csv");
    fs::write(desk.path("a.csv"), b"Promises f\xfcr M\xe4rz\nCustomer;Date;From;To;Note\n")
        .unwrap();
    plan(&desk, "furniture.yaml");
    desk.expect(0, "book furniture.yaml plan.json 007");
    let bytes = fs::read(desk.path("a.csv")).unwrap();
    assert!(bytes.starts_with(b"Promises f\xfcr M\xe4rz\nCustomer;Date;From;To;Note\n007;2027-"));
    desk.expect(0, "check furniture.yaml plan.json --appointments a.csv -o stops.csv");
    assert_eq!(desk.read("stops.csv").matches(",yes,").count(), 1);
}
