//! A route's sheet, as the driver takes it along.
//!
//! It is plain markup with no script, since a phone's preview of an attachment runs none. All users' text goes through [`escaped`].

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display, Formatter};

use super::contact::{Contact, Contacts, Entry, dialled};
use super::text::{escaped, percent_encoded};
use crate::formats::geography::{self, depot, ends, is_place};
use crate::formats::words::folded;
use crate::report::{Halt, HaltKind, ReloadReport, RouteReport, StopReport};
use crate::spec::{Depot, Loads, Location, Window};
use crate::{Customer, Load, Problem, Report, TakenBreak, Time};

pub(super) const STYLE: &str = include_str!("sheet.css");

/// One route as a page for its driver. It has nothing about the customers of other routes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RouteSheet {
    /// Such as `2027-03-01-van.html`. It is safe on every system, and no other route of the plan has it.
    pub file_name: String,
    /// The page. It needs no other file and no network.
    pub html: String,
}

pub(in crate::formats) fn sheets(report: &Report, problem: &Problem) -> Vec<RouteSheet> {
    let (contacts, has_clock, stems) =
        (Contacts::default(), has_clock(report), file_stems(problem));
    let mut counts = HashMap::new();
    let page = |route: &RouteReport| {
        let mut stem = stems[problem.find_vehicle(&route.vehicle)?].clone();
        // A plan that is being checked may give a vehicle two routes on a day.
        let count =
            counts.entry((route.day, stem.clone())).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            stem += &format!(".{count}");
        }
        let sheet = Sheet { problem, report, route, contacts: &contacts, has_clock };
        let day = route.day.map(|day| format!(", {}", day.in_words())).unwrap_or_default();
        let html = format!(
            include_str!("sheet.html"),
            title = escaped(&route.vehicle),
            day = day,
            style = STYLE,
            sheet = sheet
        );
        let day = route.day.map_or("route".to_owned(), |day| day.to_string());
        Some(RouteSheet { file_name: format!("{day}-{stem}.html"), html })
    };
    report.routes.iter().filter_map(page).collect()
}

/// For each vehicle, its id as a part of a file's name. They differ by more than case, as some systems need.
fn file_stems(problem: &Problem) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |(number, vehicle): (usize, &crate::spec::Vehicle)| {
        let safe = |c: char| if c.is_alphanumeric() || c == '_' { c } else { '-' };
        let plain: String = vehicle.id.chars().map(safe).take(50).collect();
        // `safe` replaces every tilde, so this name cannot be that of another vehicle.
        if taken.insert(folded(&plain)) { plain } else { format!("{plain}~{number}") }
    };
    (1..).zip(problem.vehicles()).map(stem).collect()
}

/// Whether times are shown on the clock. A route that ends after more than three days is taken to be from a
/// benchmark, whose times are not minutes.
pub(super) fn has_clock(report: &Report) -> bool {
    report.routes.iter().all(|route| route.end.get() <= 72.0 * 60.0)
}

pub(super) struct Sheet<'a, 'b> {
    pub(super) problem: &'a Problem,
    pub(super) report: &'b Report,
    pub(super) route: &'b RouteReport,
    pub(super) contacts: &'b Contacts<'a>,
    pub(super) has_clock: bool,
}

/// One line of a sheet. Its texts are markup.
#[derive(Default)]
struct Row<'a> {
    class: &'static str,
    number: Option<usize>,
    /// When it starts, and any end.
    times: (Time, Option<Time>),
    title: String,
    contact: Contact<'a>,
    /// Each with its label. Empty ones are left out.
    facts: Vec<(&'static str, String)>,
    /// Where to drive for it.
    location: Option<Location>,
}

impl Display for Sheet<'_, '_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let route = self.route;
        f.write_str("<article class=sheet>")?;
        self.heading(f)?;
        f.write_str("<ol>")?;
        let [start, end] = ends(self.problem, route);
        let start = start.filter(|depot| is_place(depot));
        let action = if start.is_some() { "Leave" } else { "Start of the route" };
        let leaving = Row {
            facts: vec![("Load", self.on_board(&route.load)), ("For", self.trip_after(0))],
            location: None,
            ..self.depot(action, start, route.start)
        };
        self.row(f, leaving)?;
        // A break or a detour goes before the first visit or reload that starts after it.
        let detours = route.detours.iter().map(|one| (one.departure, self.detour(one)));
        let mut others: Vec<_> =
            route.breaks.iter().map(|one| (one.end, pause(one))).chain(detours).collect();
        others.sort_by_key(|own| own.1.times.0);
        let mut others = others.into_iter().peekable();
        let mut others_before = |f: &mut Formatter, time: Time| {
            std::iter::from_fn(|| others.next_if(|own| own.0 <= time))
                .try_for_each(|own| self.row(f, own.1))
        };
        for (number, (stop, reload)) in (1..).zip(route.stops_with_reloads()) {
            others_before(f, stop.start)?;
            if let Some(customer) = self.problem.customer_named(&stop.customer) {
                self.row(f, self.stop(number, stop, customer))?;
            }
            if let Some(reload) = reload {
                others_before(f, reload.start)?;
                self.row(f, self.reload(reload, number))?;
            }
        }
        others_before(f, Time::UNLIMITED)?;
        self.row(
            f,
            self.depot(
                if end.is_some() { "Return to" } else { "End of the route" },
                end,
                route.end,
            ),
        )?;
        f.write_str("</ol></article>")
    }
}

fn pause(taken: &TakenBreak) -> Row<'static> {
    Row {
        class: "pause",
        times: (taken.start, Some(taken.end)),
        title: "Break".to_owned(),
        ..Row::default()
    }
}

impl<'a> Sheet<'a, '_> {
    fn heading(&self, f: &mut Formatter) -> fmt::Result {
        let RouteReport { vehicle, day, stops, driving, distance, .. } = self.route;
        write!(f, "<h2>{}", unbroken(vehicle))?;
        day.iter().try_for_each(|day| write!(f, " <time>{}</time>", day.in_words()))?;
        write!(
            f,
            "</h2><p class=totals><span>{} stop{}</span>",
            stops.len(),
            if stops.len() == 1 { "" } else { "s" }
        )?;
        if self.has_clock {
            let minutes = driving.get().round() as u64;
            write!(f, " <span>{} h {:02} min of driving</span>", minutes / 60, minutes % 60)?;
            distance
                .iter()
                .try_for_each(|distance| write!(f, " <span>{:.0} km</span>", distance.get()))?;
        }
        if let Some(now) = self.report.now().filter(|now| now.day == *day) {
            write!(f, " <span>as of {}</span>", self.clock(now.time))?;
        }
        f.write_str("</p>")?;
        for broken in self.report.violations.get(self.route.violations.clone()).unwrap_or_default()
        {
            write!(f, "<p class=bad><b>Broken rule:</b> {}</p>", escaped(&broken.message))?;
        }
        let own = geography::vehicle(self.problem, self.route);
        entries(f, "data", &Vec::from_iter(own.into_iter().flat_map(|own| own.data.texts())))
    }

    fn stop(&self, number: usize, stop: &StopReport, customer: &'a Customer) -> Row<'a> {
        let (problem, id) = (self.problem, customer.id());
        let contact = self.contacts.of(customer.data());
        let has_name = !contact.name.is_empty();
        let [from, to] = [(0, "from"), (1, "for")].map(|(end, word)| {
            let other = problem.pair(id).map(|pair| pair[end]).filter(|&other| other != id);
            other
                .map(|other| format!(" {word} {}", unbroken(problem.customer(other).name())))
                .unwrap_or_default()
        });
        let (delivered, collected) = match stop.load {
            Some(_) => {
                let both = problem.pickup(id).iter().zip(problem.load_change(id));
                (both.map(|(&more, &change)| more - change).collect(), problem.pickup(id))
            }
            None => (problem.demand(id).to_vec(), &[][..]),
        };
        let skills: Vec<_> = customer.requires().iter().map(|skill| unbroken(skill)).collect();
        let now = self.report.now().filter(|_| stop.begun).map(|now| now.time);
        let state = now.map_or("", |now| if stop.start < now { "done" } else { "on the way" });
        let facts = vec![
            ("State", state.to_owned()),
            ("Order", if has_name { unbroken(&stop.customer) } else { String::new() }),
            ("Window", self.windows(stop, customer)),
            ("Arrive", self.arrival(stop.arrival, stop.start)),
            ("Deliver", self.amounts(delivered) + &from),
            ("Collect", self.amounts(collected.iter().copied()) + &to),
            ("On board", stop.load.as_ref().map(|load| self.on_board(load)).unwrap_or_default()),
            ("Needs", skills.join(" ")),
        ];
        let title = escaped(if has_name { &contact.name } else { &stop.customer }).to_string();
        Row {
            class: "stop",
            number: Some(number),
            times: (stop.start, Some(stop.departure)),
            title,
            contact,
            facts,
            location: Some(customer.location()),
        }
    }

    fn depot(&self, action: &str, depot: Option<&'a Depot>, time: Time) -> Row<'a> {
        let mut contact = depot.map(|depot| self.contacts.of(&depot.data)).unwrap_or_default();
        let mut title =
            format!("{action} {}", depot.map(|depot| unbroken(&depot.id)).unwrap_or_default());
        if !contact.name.is_empty() {
            title += &format!(" ({})", escaped(&std::mem::take(&mut contact.name)));
        }
        let location = depot.map(|depot| depot.location);
        Row { class: "depot", times: (time, None), title, contact, location, ..Row::default() }
    }

    fn reload(&self, reload: &ReloadReport, stops_done: usize) -> Row<'a> {
        Row {
            times: (reload.start, Some(reload.end)),
            facts: vec![
                ("Arrive", self.arrival(reload.arrival, reload.start)),
                ("Load", self.on_board(&reload.load)),
                ("For", self.trip_after(stops_done)),
            ],
            ..self.depot("Reload at", depot(self.problem, &reload.depot), reload.start)
        }
    }

    fn detour(&self, halt: &Halt) -> Row<'a> {
        let at_depot = |action| self.depot(action, depot(self.problem, &halt.at), halt.start);
        let row = match halt.kind {
            HaltKind::Reload => at_depot("Reload at"),
            HaltKind::Depot => at_depot("Go on from"),
            _ => Row {
                class: "pause",
                title: format!("Failed: {}", unbroken(&halt.at)),
                ..Row::default()
            },
        };
        let load = halt.load.as_ref().map(|load| ("Load", self.on_board(load)));
        Row { times: (halt.start, Some(halt.departure)), facts: Vec::from_iter(load), ..row }
    }

    /// The stops whose goods are loaded next, if the route has more than one trip.
    fn trip_after(&self, stops_done: usize) -> String {
        let rest = self.route.stops_with_reloads().skip(stops_done);
        let last = (stops_done + 1..).zip(rest).find(|own| own.1.1.is_some()).map(|own| own.0);
        match (stops_done + 1, last.unwrap_or(self.route.stops.len())) {
            (first, last) if self.route.reloads.is_empty() || first > last => String::new(),
            (first, last) if first == last => format!("stop {first}"),
            (first, last) => format!("stops {first} to {last}"),
        }
    }

    fn row(&self, f: &mut Formatter, row: Row) -> fmt::Result {
        let Row { class, number, times: (start, end), title, contact, facts, location } = row;
        write!(f, "<li class={class}><div class=when>")?;
        number.iter().try_for_each(|number| write!(f, "<b>{number}</b> "))?;
        write!(f, "<time>{}</time>", self.clock(start))?;
        let end = end.map(|end| self.clock(end)).filter(|end| *end != self.clock(start));
        end.iter().try_for_each(|end| write!(f, " <small>to {end}</small>"))?;
        write!(f, "</div><div class=who><h3>{title}</h3>")?;
        if !contact.address.is_empty() {
            write!(f, "<p class=address>{}</p>", escaped(&contact.address))?;
        }
        for (key, text) in &contact.phones {
            write!(f, "<p class=phone><small>{}</small> ", escaped(key))?;
            match dialled(text) {
                Some(number) => write!(f, "<a href=\"tel:{number}\">{}</a></p>", escaped(text))?,
                None => write!(f, "{}</p>", escaped(text))?,
            }
        }
        entries(f, "notes", &contact.notes)?;
        entries(f, "data", &contact.others)?;
        f.write_str("</div><dl>")?;
        for (label, value) in facts.iter().filter(|fact| !fact.1.is_empty()) {
            write!(f, "<dt>{label}<dd>{value}")?;
        }
        f.write_str("</dl>")?;
        location.iter().try_for_each(|&location| navigation(f, location, &contact.address))
    }

    fn clock(&self, time: Time) -> String {
        if self.has_clock { time.to_the_minute().clock() } else { format!("{:.0}", time.get()) }
    }

    /// The time of arrival, or an empty text if the vehicle does not have to wait.
    fn arrival(&self, arrival: Time, start: Time) -> String {
        let time = Some(self.clock(arrival)).filter(|time| *time != self.clock(start));
        time.map(|time| format!("<time>{time}</time>")).unwrap_or_default()
    }

    fn windows(&self, stop: &StopReport, customer: &Customer) -> String {
        let day = self.problem.day_index(self.route.day);
        let span = |Window { from, to }| match to < Time::UNLIMITED {
            true => Some(format!("<time>{}–{}</time>", self.clock(from), self.clock(to))),
            false => (from > Time::ZERO).then(|| format!("<time>from {}</time>", self.clock(from))),
        };
        let mut parts = vec![customer.windows(day).filter_map(span).collect::<Vec<_>>().join(", ")];
        parts.extend(customer.is_booked().then(|| "<b>promised</b>".to_owned()));
        let late = stop.start.above(customer.window_at(day, stop.start).to).get().ceil();
        parts.extend((late > 0.0).then(|| format!("<b class=bad>{late} min late</b>")));
        parts.join(" ").trim().to_owned()
    }

    /// Those of `loads`, one for each dimension, that are above zero.
    fn amounts(&self, loads: impl IntoIterator<Item = Load>) -> String {
        let named = self.problem.dimensions().iter().zip(loads).filter(|own| own.1 > Load::ZERO);
        let amounts: Vec<_> = named
            .map(|(name, load)| unbroken(&format!("{} {}", name.as_str(), load.get())))
            .collect();
        amounts.join(" ")
    }

    fn on_board(&self, loads: &Loads) -> String {
        let amounts = self.amounts(loads.iter().map(|own| own.1));
        if amounts.is_empty() && !self.problem.dimensions().is_empty() {
            "nothing".to_owned()
        } else {
            amounts
        }
    }
}

/// Text that goes onto the next line as a whole, and not at a hyphen or a space.
fn unbroken(text: &str) -> String {
    format!("<span>{}</span>", escaped(text))
}

fn entries(f: &mut Formatter, class: &str, entries: &[Entry]) -> fmt::Result {
    if entries.is_empty() {
        return Ok(());
    }
    write!(f, "<p class={class}>")?;
    for (key, text) in entries {
        write!(f, "<span><small>{}</small> {}</span> ", escaped(key), escaped(text))?;
    }
    f.write_str("</p>")
}

/// The first link opens Google Maps, as an app or a page, and the second whichever app takes `geo:`.
/// Coordinates come before the address, as the plan was made for them.
fn navigation(f: &mut Formatter, location: Location, address: &str) -> fmt::Result {
    const DIRECTIONS: &str = "https://www.google.com/maps/dir/?api=1&amp;destination=";
    let position = location
        .lat
        .zip(location.lon)
        .map(|(lat, lon)| [lat, lon].map(|value| (value * 1e6).round() / 1e6));
    let (target, geo) = match position {
        Some([lat, lon]) => (format!("{lat},{lon}"), format!("{lat},{lon}")),
        None if address.is_empty() => return Ok(()),
        None => (percent_encoded(address).to_string(), "0,0".to_owned()),
    };
    write!(
        f,
        "<p class=go><a href=\"{DIRECTIONS}{target}\" target=_blank rel=noreferrer>Navigate</a> "
    )?;
    write!(f, "<a href=\"geo:{geo}?q={target}\">Other app</a>")?;
    position.iter().try_for_each(|[lat, lon]| write!(f, " <small>{lat}, {lon}</small>"))?;
    f.write_str("</p>")
}
