//! Guesses the columns that belong together in the orders and the vehicles: loads and skills.

use std::collections::HashSet;

use shakedown_framework::document::quoted;

use super::super::vocabulary;
use super::guess::{Choice, Guess};
use crate::formats::words::{folded, words};

/// Answers that two columns can share without being about the same thing. Shorter ones are passed over too.
const ANSWERS: [&str; 5] = ["true", "false", "none", "nein", "keine"];

/// Makes a dimension of a column of numbers that both lists have, such as loading metres.
pub(super) fn share_loads(orders: &mut Guess, vehicles: &mut Guess) {
    let numbers = |guess: &Guess| -> Vec<_> {
        let is_amount = |&at: &usize| {
            guess.contents[at] == vocabulary::Content::Numbers
                && !vocabulary::is_money(guess.title(at))
        };
        guess
            .free()
            .filter(is_amount)
            .map(|at| (at, words(&folded(guess.title(at))).join("_")))
            .collect()
    };
    let theirs = numbers(vehicles);
    for (column, name) in
        numbers(orders).into_iter().filter(|own| own.1.starts_with(char::is_alphabetic))
    {
        let Some(&(other, _)) = theirs.iter().find(|other| other.1 == name) else { continue };
        let doubt = Some("both lists have this column, so it is taken as a load".to_owned());
        orders.columns.push(Choice {
            field: format!("demand_{name}"),
            column,
            doubt: doubt.clone(),
        });
        vehicles.columns.push(Choice { field: format!("capacity_{name}"), column: other, doubt });
    }
}

/// Drops the demands that no vehicle limits, as those would be refused.
pub(super) fn match_loads(orders: &mut Guess, vehicles: &mut Guess) {
    let loads = |guess: &Guess, word: &str| -> Vec<String> {
        guess
            .columns
            .iter()
            .filter_map(|choice| Some(choice.field.strip_prefix(word)?.to_owned()))
            .collect()
    };
    let (demands, mut capacities) = (loads(orders, "demand"), loads(vehicles, "capacity"));
    // A plain `Capacity` is for the one load that the orders have.
    if let ([demand], [capacity]) = (&demands[..], &mut capacities[..])
        && demand != capacity
        && (capacity.is_empty() || demand.is_empty())
    {
        for choice in
            vehicles.columns.iter_mut().filter(|choice| choice.field.starts_with("capacity"))
        {
            (choice.field, choice.doubt) = (
                format!("capacity{demand}"),
                Some("it is taken to limit the orders' one load".into()),
            );
        }
        capacity.clone_from(demand);
    }
    let is_limited =
        |dimension: &str| capacities.is_empty() || capacities.iter().any(|own| own == dimension);
    orders.columns.retain(|choice| choice.field.strip_prefix("demand").is_none_or(is_limited));
}

/// Takes a column of the orders for what they require if most of its words are in a column of the vehicles, whatever
/// their titles are. A column of the orders without an empty cell is passed over, since it is more likely a town or a status.
pub(super) fn share_skills(orders: &mut Guess, vehicles: &mut Guess) {
    let candidates = |guess: &Guess, field| -> Vec<(usize, HashSet<String>)> {
        let items = |at| {
            let parts = guess.table.column(at).flat_map(|cell| cell.split([',', ';', '|', '\n']));
            let parts = parts.map(|part| folded(part.trim()));
            (at, parts.filter(|part| part.len() > 3 && !ANSWERS.contains(&part.as_str())).collect())
        };
        let may_be_skills = |&at: &usize| {
            let has_gaps = guess.table.column(at).count() + 1 < guess.table.rows.len();
            guess.contents[at] == vocabulary::Content::Text && (field == "skills" || has_gaps)
        };
        match guess.column(field) {
            Some(at) => vec![items(at)],
            None => guess.free().filter(may_be_skills).map(items).collect(),
        }
    };
    let offers = candidates(vehicles, "skills");
    let needs = candidates(orders, "requires");
    let pairs = needs.iter().flat_map(|need| offers.iter().map(move |offer| (need, offer)));
    let met = pairs.filter_map(|((need, words), (offer, offered))| {
        let shared = words.intersection(offered).count();
        (2 * shared > words.len()).then_some((shared, *need, *offer))
    });
    let Some((_, need, offer)) = met.max() else { return };
    let doubt = |list: &str, title: &str| {
        Some(format!(
            "the {list} have the same words in {}, so they are taken as skills; both lists must spell and capitalise them alike",
            quoted(title)
        ))
    };
    let doubts = (doubt("vehicles", vehicles.title(offer)), doubt("orders", orders.title(need)));
    orders.choose("requires", need, doubts.0);
    vehicles.choose("skills", offer, doubts.1);
}
