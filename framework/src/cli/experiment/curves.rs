//! Convergence curves: the mean gap against time, as SVG.

use super::sample::{Row, Sample};
use super::significance::mean;
use super::table::in_html;

/// Okabe and Ito's colours, which most colour-blind readers tell apart.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999933"];
const MAX_CHARTS: usize = 60;
/// The time axis is logarithmic, over this many powers of ten.
const DECADES: f64 = 2.0;
const POINTS: u32 = 100;

pub(super) fn all(sample: &Sample) -> String {
    let mut shown = sample.ranking();
    shown.truncate(COLOURS.len());
    let key = |(&schedule, colour): (&usize, &str)| {
        format!(
            "<span style=\"border-color: {colour}\">{}</span>\n",
            in_html(&sample.schedules[schedule])
        )
    };
    let mut html = format!(
        "<p class=\"legend\">{}</p>\n",
        shown.iter().zip(COLOURS).map(key).collect::<String>()
    );
    let shared: Vec<_> = sample.shared().collect();
    if shared.len() > 1 {
        let is_all = shared.len() == sample.instances.len();
        html += &chart(
            if is_all { "All instances" } else { "The instances of the means" },
            &shared,
            &shown,
        );
    }
    html.extend(
        sample.instances.iter().take(MAX_CHARTS).map(|row| chart(&row.name, &[row], &shown)),
    );
    html
}

/// A schedule's mean gap after `seconds`, or `None` while one of its runs has no solution yet. A run that has ended
/// counts with its last cost.
fn gap_at(seconds: f64, rows: &[&Row], schedule: usize) -> Option<f64> {
    let of_row = |row: &&Row| {
        let costs = row.comparable(schedule).map(|(_, run)| {
            Some(run.history.iter().take_while(|point| point[0] <= seconds).last()?[1])
        });
        row.gap(mean(&costs.collect::<Option<Vec<_>>>()?)?)
    };
    let counted = rows.iter().filter(|row| row.mean_gap(schedule).is_some());
    mean(&counted.map(of_row).collect::<Option<Vec<_>>>()?)
}

fn chart(title: &str, rows: &[&Row], schedules: &[usize]) -> String {
    let end_of = |schedule| {
        rows.iter()
            .flat_map(|row| row.comparable(schedule))
            .map(|(_, run)| run.seconds + 0.001)
            .fold(0.001, f64::max)
    };
    let end = schedules.iter().map(|&schedule| end_of(schedule)).fold(0.001, f64::max);
    let time =
        |point: u32| end * 10_f64.powf(DECADES * (f64::from(point) / f64::from(POINTS) - 1.0));
    let curve = |&schedule: &usize| {
        let points =
            (0..=POINTS).filter(|&point| time(point.saturating_sub(1)) <= end_of(schedule));
        points
            .filter_map(|point| Some((time(point), gap_at(time(point), rows, schedule)?)))
            .collect::<Vec<_>>()
    };
    let curves: Vec<_> = schedules.iter().map(curve).collect();
    let gaps = || curves.iter().flatten().map(|point| point.1);
    let (low, high) = (gaps().fold(0.0, f64::min), gaps().fold(0.01, f64::max));
    let x = |seconds: f64| 450.0 + 400.0 * (seconds / end).log10() / DECADES;
    let y = |gap: f64| 220.0 - 210.0 * (gap - low) / (high - low);

    let round_numbers = || {
        (-4..9).flat_map(|power| {
            [1, 2, 5].map(|digit| format!("{digit}e{power}").parse::<f64>().unwrap_or(1.0))
        })
    };
    let step = round_numbers().find(|step| (high - low) / step <= 6.0).unwrap_or(high - low);
    let mut svg = String::new();
    for gap in ((low / step).ceil() as i64..=(high / step) as i64)
        .map(|index| (index as f64 * step * 1e4).round() / 1e4)
    {
        svg += &format!(
            "<path class=\"grid\" d=\"M50 {0:.1}H450\"/><text x=\"45\" y=\"{0:.1}\" dy=\"4\" text-anchor=\"end\">{gap} %</text>\n",
            y(gap)
        );
    }
    for seconds in round_numbers().filter(|&seconds| (time(0)..=end).contains(&seconds)) {
        svg += &format!(
            "<path class=\"grid\" d=\"M{0:.1} 10V220\"/><text x=\"{0:.1}\" y=\"236\" text-anchor=\"middle\">{seconds} s</text>\n",
            x(seconds)
        );
    }
    for (curve, colour) in curves.iter().zip(COLOURS) {
        let points: Vec<_> = curve
            .iter()
            .map(|&(seconds, gap)| format!("{:.1},{:.1}", x(seconds), y(gap)))
            .collect();
        svg += &format!("<polyline stroke=\"{colour}\" points=\"{}\"/>\n", points.join(" "));
        // A dot marks the end, since a curve of a single point would not show.
        svg.extend(
            points
                .last()
                .map(|end| format!("<path class=\"end\" stroke=\"{colour}\" d=\"M{end}h0\"/>\n")),
        );
    }
    format!(
        "<figure><figcaption>{}</figcaption>\n<svg viewBox=\"0 0 475 245\" role=\"img\">\n{svg}</svg></figure>\n",
        in_html(title)
    )
}
