//! Writes the compact model, with all its timing rows and no cuts, for other solvers.

use std::fmt::{self, Formatter};

use shakedown_framework::document::quoted;

use super::lp::{Row, Sense};
use super::model::Model;

/// Readers of the LP format limit the length of a line.
const TERMS_A_LINE: usize = 6;

fn rows(model: &Model) -> impl Iterator<Item = (usize, &Row)> {
    (1..).zip(model.rows.iter().chain(&model.timing))
}

/// Comments that say what the columns' names stand for. They are plain ASCII, for any reader.
fn legend(f: &mut Formatter, model: &Model, mark: char) -> fmt::Result {
    let name = |name: &str| quoted(name).replace(|c: char| !c.is_ascii(), "?");
    writeln!(f, "{mark} x_V_I_J: vehicle V drives from node I to J, where 0 is its depot")?;
    writeln!(f, "{mark} y_V_I: V serves I; z_V: V is used; u_I: I is left out")?;
    writeln!(f, "{mark} t_I: service starts; s_V, b_V: V starts, is back; r_I: rank on the route")?;
    for (_, vehicle) in model.vehicles() {
        let shift = model.problem.shift(vehicle.route);
        let day = shift.date().map(|day| format!(" on {day}")).unwrap_or_default();
        let id = name(&model.problem.vehicles()[shift.vehicle()].id);
        writeln!(f, "{mark} vehicle {}: {id}{day}", vehicle.route.index() + 1)?;
    }
    let mut customers = (1..).zip(model.problem.customers());
    customers.try_for_each(|(node, customer)| {
        writeln!(f, "{mark} node {node}: {}", name(customer.name()))
    })
}

pub(super) fn lp(f: &mut Formatter, model: &Model) -> fmt::Result {
    let sum = |f: &mut Formatter, terms: &[(usize, f64)]| {
        // A row needs a term, even if it is only there to say that a customer has no vehicle.
        if let Some(any) = model.columns.first().filter(|_| terms.is_empty()) {
            write!(f, " 0 {}", any.name)?;
        }
        terms.iter().enumerate().try_for_each(|(index, &(column, factor))| {
            let gap = if index > 0 && index % TERMS_A_LINE == 0 { "\n  " } else { " " };
            let sign = if factor < 0.0 { '-' } else { '+' };
            write!(f, "{gap}{sign} {} {}", factor.abs(), model.columns[column].name)
        })
    };
    legend(f, model, '\\')?;
    f.write_str("Minimize\n cost:")?;
    let costs = model.columns.iter().map(|column| column.cost).enumerate();
    sum(f, &costs.collect::<Vec<_>>())?;
    f.write_str("\nSubject To\n")?;
    for (number, row) in rows(model) {
        write!(f, " c{number}:")?;
        sum(f, &row.terms)?;
        let sense = match row.sense {
            Sense::AtMost => "<=",
            Sense::AtLeast => ">=",
            Sense::Equal => "=",
        };
        writeln!(f, " {sense} {}", row.bound)?;
    }
    f.write_str("Bounds\n")?;
    for column in model.columns.iter().filter(|column| !column.is_binary) {
        writeln!(f, " {} <= {} <= {}", column.range.0, column.name, column.range.1)?;
    }
    f.write_str("Binaries\n")?;
    for column in model.columns.iter().filter(|column| column.is_binary) {
        writeln!(f, " {}", column.name)?;
    }
    f.write_str("End\n")
}

/// In the free form, whose fields are separated by spaces.
pub(super) fn mps(f: &mut Formatter, model: &Model) -> fmt::Result {
    legend(f, model, '*')?;
    f.write_str("NAME shakedown\nROWS\n N cost\n")?;
    let mut entries = vec![Vec::new(); model.columns.len()];
    for (number, row) in rows(model) {
        let sense = match row.sense {
            Sense::AtMost => 'L',
            Sense::AtLeast => 'G',
            Sense::Equal => 'E',
        };
        writeln!(f, " {sense} c{number}")?;
        row.terms.iter().for_each(|&(column, factor)| entries[column].push((number, factor)));
    }
    f.write_str("COLUMNS\n")?;
    for (column, entries) in model.columns.iter().zip(entries) {
        writeln!(f, " {} cost {}", column.name, column.cost)?;
        entries
            .iter()
            .try_for_each(|(row, factor)| writeln!(f, " {} c{row} {factor}", column.name))?;
    }
    f.write_str("RHS\n")?;
    for (number, row) in rows(model).filter(|(_, row)| row.bound != 0.0) {
        writeln!(f, " rhs c{number} {}", row.bound)?;
    }
    f.write_str("BOUNDS\n")?;
    for column in &model.columns {
        let (name, (low, high)) = (&column.name, column.range);
        match column.is_binary {
            true => writeln!(f, " BV bounds {name}")?,
            false => writeln!(f, " LO bounds {name} {low}\n UP bounds {name} {high}")?,
        }
    }
    f.write_str("ENDATA\n")
}
