//! Reading 30,000 orders of 18 columns, from a workbook and from the same table as CSV.

use std::fs;
use std::path::Path;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use rust_xlsxwriter::{Format, Workbook};
use shakedown::framework::Random;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};

const ROWS: u32 = 30_000;
const TITLES: &str = "id,lat,lon,Weight (kg),Volume (m3),service,days,from,to,requires,Name,Street,Postcode,Town,Phone,Note,Value,Ordered";
const HEAD: &str = "days: {from: 2027-03-01, count: 20}
travel: {type: haversine}
depots: [{id: store, location: {lat: 51.4, lon: 12.3}}]
vehicles: [{id: van, capacity: {weight: 900, volume: 14}}]
";

/// `with_extras` adds a formula and merged cells, each of which takes another pass over the sheet.
fn write_orders(folder: &Path, name: &str, with_extras: bool) {
    let (mut book, mut csv, mut random) = (Workbook::new(), format!("{TITLES}\n"), Random::new(1));
    let sheet = book.add_worksheet().write_row(0, 0, TITLES.split(',')).unwrap();
    let [plain, date, time] =
        ["General", "yyyy-mm-dd", "hh:mm"].map(|code| Format::new().set_num_format(code));
    for row in 1..=ROWS {
        let day = random.below(20);
        let mut number = |least: f64, span: f64| {
            let value = (1e5 * (least + span * random.unit())).round() / 1e5;
            (value.to_string(), Some((value, &plain)))
        };
        let text = |text: String| (text, None);
        let cells = [
            text(format!("{row:07}")),
            number(51.0, 0.8),
            number(12.0, 0.8),
            number(10.0, 100.0),
            number(0.2, 2.0),
            number(10.0, 30.0),
            (format!("2027-03-{:02}", day + 1), Some((46_447.0 + day as f64, &date))),
            ("08:00".into(), Some((8.0 / 24.0, &time))),
            ("12:00".into(), Some((0.5, &time))),
            text(["", "", "carpenter"][row as usize % 3].into()),
            text(format!("Customer {row}")),
            text(format!("{row} Example Street")),
            text(format!("{:05}", row % 900)),
            text("Leipzig".into()),
            text(format!("0341 {row:06}")),
            text(["", "Ring first"][row as usize % 2].into()),
            number(100.0, 3000.0),
            ("2027-02-14".into(), Some((46_432.0, &date))),
        ];
        for (column, (text, number)) in (0..).zip(&cells) {
            match number {
                Some((number, format)) => {
                    sheet.write_number_with_format(row, column, *number, format)
                }
                None if text.is_empty() => sheet.write_blank(row, column, &time),
                None => sheet.write_string(row, column, text),
            }
            .unwrap();
        }
        csv += &(cells.map(|cell| cell.0).join(",") + "\n");
    }
    if with_extras {
        sheet
            .write_formula(1, 16, "=1+1")
            .unwrap()
            .merge_range(2, 15, 3, 15, "Ring first", &plain)
            .unwrap();
    }
    book.save(folder.join(name)).unwrap();
    fs::write(folder.join("orders.csv"), csv).unwrap();
}

fn reading(c: &mut Criterion) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    write_orders(folder, "orders.xlsx", false);
    write_orders(folder, "formulas.xlsx", true);
    let mut group = c.benchmark_group("reading");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for name in ["orders.xlsx", "formulas.xlsx", "orders.csv"] {
        let problem = folder.join(format!("{name}.yaml"));
        fs::write(&problem, format!("{HEAD}customers: {name}")).unwrap();
        group.bench_function(name, |b| {
            b.iter(|| {
                let file = ProblemFile::read(&problem, &ReadOptions::default()).unwrap();
                assert_eq!(file.problem.customers().len(), ROWS as usize);
            });
        });
    }
}

criterion_group!(benches, reading);
criterion_main!(benches);
