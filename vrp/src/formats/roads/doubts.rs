//! What a server's table says about mistakes in the problem.

use shakedown_framework::document::{MAX_MISTAKES, quoted};

use super::Server;
use super::places::{Item, Places};
use super::table::{OFF_MAP, Table};
use crate::InvalidProblem;
use crate::formats::problem_text::Flaw;

/// A place that is farther than this from a road may have wrong coordinates, or lie outside the server's map.
const FAR_SNAP_KM: f64 = 1.0;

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
        Some(item.flaw(profile.unwrap_or_default() + &cause))
    };
    if !depots.is_empty() && depots.iter().all(|own| table.snaps[own.1] == OFF_MAP) {
        let hint = server.cache.as_ref().map_or("", |_| " After a change of map, delete the cache");
        let flaws = depots.iter().filter_map(doubt).map(|(path, cause)| (path, cause + hint));
        return Err(InvalidProblem(flaws.take(MAX_MISTAKES + 1).collect()));
    }
    Ok(places.items.iter().filter_map(doubt).collect())
}

/// `twins` are the earlier servers that gave the very same legs.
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
