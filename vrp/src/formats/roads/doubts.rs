//! What a server's table says about mistakes in the problem.

use shakedown_framework::document::{MAX_MISTAKES, quoted};

use super::Server;
use super::places::{Item, Places};
use super::table::{OFF_MAP, Table};
use crate::InvalidProblem;
use crate::formats::geography::km_between;
use crate::formats::problem_text::Flaw;
use crate::spec::ProblemSpec;

/// A place that is farther than this from a road may have wrong coordinates, or lie outside the server's map.
const FAR_SNAP_KM: f64 = 1.0;

/// This many doubtful places get a warning each, and the rest share one.
const MAX_IN_FULL: usize = 8;
/// The most places that the shared warning names.
const MAX_NAMED: usize = 100;

const QUESTION: &str = "are its coordinates right, and on the server's map?";

/// The doubt about a place that a server moved by `km` to a road, if that is far.
pub(in crate::formats) fn far_snap(id: &str, km: f64) -> Option<String> {
    (km > FAR_SNAP_KM)
        .then(|| format!("the server moved {} by {km:.0} km to a road; {QUESTION}", quoted(id)))
}

/// Names the places that are far from a road or cut off. It fails if all depots are off the map.
pub(super) fn about_places(
    server: &Server,
    places: &Places,
    table: &Table,
) -> Result<Vec<Flaw>, InvalidProblem> {
    let (depots, customers) =
        places.items.split_at(places.items.partition_point(|own| own.0.is_depot));
    let has_way_to =
        |place, others: &[(Item, usize)]| others.iter().any(|own| table.has_road(place, own.1));
    let has_way_from =
        |place, others: &[(Item, usize)]| others.iter().any(|own| table.has_road(own.1, place));
    // If no order can be reached, the depots are the more likely to be wrong.
    let is_any_linked =
        depots.iter().any(|own| has_way_to(own.1, customers) && has_way_from(own.1, customers));
    let blames_depots = customers.len() > 1 && !is_any_linked;

    let doubt = |(item, place): &(Item, usize)| {
        let (id, snap) = (quoted(&item.id), table.snaps[*place]);
        let (others, noun) =
            if item.is_depot { (customers, "any order") } else { (depots, "any depot") };
        let cause = if snap == OFF_MAP {
            format!("the server finds no road near {id}; {QUESTION}")
        } else if table.is_off_map(*place) {
            let km = f64::from(snap) / 1000.0;
            format!(
                "the server's nearest road is {km:.0} km from {id}, so it cannot be reached; {QUESTION}"
            )
        } else if let Some(cause) = far_snap(&item.id, f64::from(snap) / 1000.0) {
            cause
        } else if others.is_empty()
            || (item.is_depot && customers.len() == 1)
            || (!item.is_depot && blames_depots)
        {
            return None;
        } else if !has_way_from(*place, others) {
            format!("the server finds no way to {id} from {noun}; {QUESTION}")
        } else if !has_way_to(*place, others) {
            format!("the server finds no way from {id} to {noun}; {QUESTION}")
        } else {
            return None;
        };
        let profile =
            server.profile.as_ref().map(|name| format!("for the profile {}, ", quoted(name)));
        let hint = if item.is_depot { stale_cache(server) } else { "" };
        Some(item.flaw(profile.unwrap_or_default() + &cause + hint))
    };
    if !depots.is_empty() && depots.iter().all(|own| table.is_off_map(own.1)) {
        return Err(InvalidProblem(
            depots.iter().filter_map(doubt).take(MAX_MISTAKES + 1).collect(),
        ));
    }
    let doubts = places.items.iter().filter_map(|own| Some((&own.0, doubt(own)?)));
    let (items, mut flaws): (Vec<_>, Vec<_>) = doubts.unzip();
    if items.len() > MAX_IN_FULL + 1 {
        flaws.truncate(MAX_IN_FULL);
        flaws.push(about_the_rest(server, &items[MAX_IN_FULL..]));
    }
    Ok(flaws)
}

/// Adds a note to the `data` of each order that is far from a road. Unlike a warning, that reaches the driver.
pub(super) fn note_far_orders(spec: &mut ProblemSpec, places: &Places, table: &Table) {
    for (item, place) in places.items.iter().filter(|own| !own.0.is_depot) {
        let (snap, data) = (table.snaps[*place], &mut spec.customers[item.position].data);
        let km = f64::from(snap) / 1000.0;
        if km > FAR_SNAP_KM && snap != OFF_MAP {
            let note = format!("The nearest road on the map is {km:.1} km from here");
            *data = std::mem::take(data).with("Road note", note);
        }
    }
}

fn about_the_rest(server: &Server, items: &[&Item]) -> Flaw {
    let names = Vec::from_iter(items.iter().take(MAX_NAMED).map(|item| quoted(&item.id)));
    let cause = format!(
        "{} more places are far from a road or cut off, so their times are wrong or they stay unserved: {}{}. Does the server's map cover them?",
        items.len(),
        names.join(", "),
        if items.len() > MAX_NAMED { " and others" } else { "" }
    );
    server.flaw("url", cause)
}

/// The first leg from a depot that takes no time or has no length, though its ends are far apart.
pub(super) fn about_legs(server: &Server, places: &Places, table: &Table) -> Option<Flaw> {
    let depots = places.items.iter().take_while(|own| own.0.is_depot);
    let mut legs = depots.flat_map(|from| places.items.iter().map(move |to| (from, to)));
    legs.find_map(|((depot, from), (item, to))| {
        let snaps = (f64::from(table.snaps[*from]) + f64::from(table.snaps[*to])) / 1000.0;
        let km = km_between(depot.location, item.location)
            .filter(|km| table.is_nothing(*from, *to) && km - snaps > FAR_SNAP_KM)?;
        let cause = format!(
            "the server gives 0 for the way from {} to {}, which are {km:.0} km apart, so its legs cannot be trusted{}",
            quoted(&depot.id),
            quoted(&item.id),
            stale_cache(server)
        );
        Some(server.flaw("url", cause))
    })
}

/// A hint to delete the cache, which keeps a server's wrong answers even after the server is put right.
fn stale_cache(server: &Server) -> &'static str {
    server.cache.as_ref().map_or("", |_| " (after a change to the server, delete the cache)")
}

/// A warning if another profile has the same legs. `twins` are the earlier servers that gave those legs.
pub(super) fn about_profiles<'a>(
    server: &Server,
    mut twins: impl Iterator<Item = &'a Server>,
) -> Option<Flaw> {
    let own = &server.settings;
    let twin = &twins.find(|twin| twin.settings.profile.0 != own.profile.0)?.settings;
    let cause = format!(
        "its legs are the same as for {}. One OSRM server has one profile, whatever name it is asked for, so each needs its own `url`",
        twin.identity()
    );
    Some(server.flaw("profile", cause))
}
