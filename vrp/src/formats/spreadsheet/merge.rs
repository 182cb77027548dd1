//! Makes one order of the rows that have the same id, such as the lines of an invoice.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde_json::Value;
use shakedown_framework::document::quoted;

use super::header::Meaning;
use super::sheet::Sheet;
use super::table::Row;
use crate::spec::{Customer, Location, RepeatedIds};
use crate::{Cost, Load, Time};

/// The longest that the joined texts of one key of `data` get, before further ones are just added.
const MAX_COMPARED: usize = 4096;

/// The orders, each with its first row. `lines` has one for each row of `sheet`.
pub(super) fn orders(
    sheet: &Sheet,
    lines: Vec<Customer>,
    rule: RepeatedIds,
) -> Vec<(Customer, &Row)> {
    let (mut orders, mut known) = (Vec::<(Customer, &Row)>::new(), HashMap::new());
    for (line, row) in lines.into_iter().zip(sheet.rows()) {
        let (order, first) = match known.entry(line.id.clone()) {
            Entry::Occupied(entry) if !line.id.is_empty() => &mut orders[*entry.get()],
            entry => {
                entry.or_insert(orders.len());
                orders.push((line, row));
                continue;
            }
        };
        let (id, at) = (quoted(&line.id), first.line);
        if rule == RepeatedIds::Error {
            let cause = format!(
                "{id} is also the id on line {at}; to make such rows one order, set `csv: {{repeated_ids: merge}}` in the problem"
            );
            sheet.refuse(row, sheet.column("id"), cause);
        } else if let Err(what) = add(order, without_copies(sheet, row, line)) {
            let cause = format!(
                "the rows of {id} cannot be one order, as this one and line {at} differ in their {what}"
            );
            sheet.refuse(row, sheet.column("id"), cause);
        }
    }
    orders
}

/// An amount in a cell that is merged over several rows counts once.
fn without_copies(sheet: &Sheet, row: &Row, mut line: Customer) -> Customer {
    for column in row.copies.iter().filter_map(|&at| sheet.columns.get(at)) {
        match &column.meaning {
            Meaning::Load(dimension) => line.demand.set(dimension, Load::ZERO),
            Meaning::Pickup(dimension) => line.pickup.set(dimension, Load::ZERO),
            Meaning::Field("service") => line.service = Time::ZERO,
            Meaning::Field("unserved_cost") => line.unserved_cost = Some(Cost::ZERO),
            _ => {}
        }
    }
    line
}

/// Adds a row to its order, or fails with the name of what differs. An empty cell agrees with any value.
fn add(order: &mut Customer, line: Customer) -> Result<(), &'static str> {
    if order.location == Location::default() {
        order.location = line.location;
    } else if line.location != Location::default() && line.location != order.location {
        return Err("location");
    }
    agree(&mut order.window, line.window).ok_or("window")?;
    agree(&mut order.windows, line.windows).ok_or("windows")?;
    // The lines of one order are delivered in one visit.
    (order.setup, order.priority) =
        (order.setup.max(line.setup), order.priority.max(line.priority));
    agree(&mut order.days, line.days).ok_or("days")?;
    agree(&mut order.vehicles, line.vehicles).ok_or("vehicles")?;
    agree(&mut order.deliver_to, line.deliver_to).ok_or("`deliver_to`")?;
    order.release = order.release.max(line.release);
    for (sums, more) in [(&mut order.demand, &line.demand), (&mut order.pickup, &line.pickup)] {
        for (dimension, load) in more.iter() {
            sums.set(
                dimension,
                (sums.get(dimension).unwrap_or_default() + load).min(Load::UNLIMITED),
            );
        }
    }
    order.service = (order.service + line.service).min(Time::UNLIMITED);
    // One required line makes the order required.
    order.unserved_cost = order
        .unserved_cost
        .zip(line.unserved_cost)
        .map(|(own, more)| Cost::new(own.get() + more.get()));
    for skill in line.requires {
        if !order.requires.contains(&skill) {
            order.requires.push(skill);
        }
    }
    for (key, text) in line.data.texts() {
        match order.data.get_mut(key) {
            Some(Value::String(old))
                if old.len() < MAX_COMPARED && old.split("; ").any(|part| part == text)
                    || *old == text => {}
            Some(Value::String(old)) => *old += &format!("; {text}"),
            _ => order.data = std::mem::take(&mut order.data).with(key, text),
        }
    }
    Ok(())
}

fn agree<T: PartialEq>(own: &mut Option<T>, other: Option<T>) -> Option<()> {
    match own {
        None => *own = other,
        Some(own) if other.is_some_and(|other| other != *own) => return None,
        Some(_) => {}
    }
    Some(())
}
