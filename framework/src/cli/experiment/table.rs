//! A table, written for a terminal, in Markdown, in HTML or as CSV.

use crate::document::formula::guarded;

pub(super) struct Table {
    pub(super) title: &'static str,
    /// The first row is the header.
    pub(super) rows: Vec<Vec<String>>,
    /// How many columns hold names. The others hold numbers.
    pub(super) names: usize,
}

impl Table {
    pub(super) fn as_text(&self) -> String {
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..self.rows[0].len()).map(width).collect();
        let cell = |(column, cell): (usize, &String)| {
            let padding = " ".repeat(widths[column] - cell.chars().count());
            if column < self.names { format!("{cell}{padding}") } else { padding + cell }
        };
        let line = |row: &Vec<String>| {
            row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
                + "\n"
        };
        format!("{}\n{}\n", self.title, self.rows.iter().map(line).collect::<String>())
    }

    pub(super) fn as_markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let mut lines: Vec<_> = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(|cell| in_markdown(cell)).collect()))
            .collect();
        let rule = (0..self.rows[0].len())
            .map(|column| if column < self.names { "---" } else { "---:" }.to_owned());
        lines.insert(1, line(rule.collect()));
        format!("## {}\n\n{}\n", self.title, lines.concat())
    }

    pub(super) fn as_html(&self) -> String {
        let line = |(index, row): (usize, &Vec<String>)| {
            let tag = if index == 0 { "th" } else { "td" };
            let class = |column| if column < self.names { " class=\"name\"" } else { "" };
            let cell = |(column, cell): (usize, &String)| {
                format!("<{tag}{}>{}</{tag}>", class(column), in_html(cell))
            };
            format!("<tr>{}</tr>\n", row.iter().enumerate().map(cell).collect::<String>())
        };
        format!(
            "<h2>{}</h2>\n<table>\n{}</table>\n",
            self.title,
            self.rows.iter().enumerate().map(line).collect::<String>()
        )
    }
}

pub(super) fn in_markdown(text: &str) -> String {
    text.chars()
        .flat_map(|c| "\\|`*[]<>&~".contains(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

pub(super) fn in_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// CSV whose first `names` columns are users' text.
pub(super) fn as_csv(rows: &[Vec<String>], names: usize) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let cell = |(column, cell): (usize, &String)| {
            if column < names { guarded(cell, b',') } else { cell.clone() }
        };
        writer.write_record(row.iter().enumerate().map(cell)).expect("the rows are of one length");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("a vector takes any bytes")).into_owned()
}
