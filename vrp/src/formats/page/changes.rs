//! What has changed since the initial plan, with where each stop was.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::horizon::Changes;
use crate::spec::Name;
use crate::{Itinerary, Report};

/// An entry for each customer. The page itself knows where they are now.
pub(super) fn entries(changes: &Changes, initial: &Itinerary, report: &Report) -> Vec<Value> {
    let stops = initial
        .routes
        .iter()
        .flat_map(|tour| (1..).zip(&tour.stops).map(move |(number, stop)| (stop, (tour, number))));
    let before: HashMap<&Name, (_, usize)> = stops.collect();
    let reordered = report.routes.iter().flat_map(|route| {
        let stayed = route.stops.iter().filter_map(|stop| {
            let (tour, number) = before.get(&stop.customer)?;
            ((tour.day, &tour.vehicle) == (route.day, &route.vehicle))
                .then_some((&stop.customer, *number))
        });
        let (names, numbers): (Vec<_>, Vec<_>) = stayed.unzip();
        names.into_iter().zip(in_order(&numbers)).filter(|own| !own.1).map(|own| own.0.clone())
    });
    let reordered: Vec<_> = reordered.collect();
    let Changes { added, moved, dropped, completed, overdue, failed, .. } = changes;
    let kinds = [
        ("failed", failed),
        ("dropped", dropped),
        ("overdue", overdue),
        ("moved", moved),
        ("added", added),
        ("reordered", &reordered),
        ("completed", completed),
    ];
    let entry = |kind: &str, name: &Name| {
        let from = before.get(name).map(
            |(tour, number)| json!({"day": tour.day, "vehicle": tour.vehicle, "number": number}),
        );
        json!({"kind": kind, "customer": name, "from": from})
    };
    kinds.iter().flat_map(|(kind, names)| names.iter().map(|name| entry(kind, name))).collect()
}

/// Marks a longest rising subsequence of `numbers`. The others are the fewest stops whose moves explain the new order.
fn in_order(numbers: &[usize]) -> Vec<bool> {
    // `ends[k]` is the position of the lowest number that ends a rising subsequence of length k + 1.
    let (mut ends, mut previous) = (Vec::<usize>::new(), Vec::new());
    for (at, number) in numbers.iter().enumerate() {
        let length = ends.partition_point(|&end| numbers[end] < *number);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = at,
            None => ends.push(at),
        }
    }
    let mut marks = vec![false; numbers.len()];
    std::iter::successors(ends.last().copied(), |&at| previous[at]).for_each(|at| marks[at] = true);
    marks
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_stop_that_jumps_is_the_only_one_out_of_order() {
        assert_eq!(super::in_order(&[1, 7, 2, 3, 5]), [true, false, true, true, true]);
        assert_eq!(super::in_order(&[2, 3, 5, 1]), [true, true, true, false]);
    }
}
