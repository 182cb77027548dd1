//! Guesses what a column is, from its title and its cells. A guess is never read without being written down
//! first: it serves `init` and the warnings.

use super::calendar::Languages;
use super::units::{self, Unit};
use super::{dates, numbers};
use crate::formats::words::{folded, words};
use crate::spec::{DateOrder, clock};

/// The most cells of a column that are looked at.
const SAMPLE: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum List {
    Orders,
    Vehicles,
}

/// What most of a column's cells are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Empty,
    Numbers,
    Dates,
    Weekdays,
    DatedTimes,
    Times,
    Spans,
    Text,
}

impl Content {
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let kinds: Vec<_> = cells.take(SAMPLE).map(Self::of_cell).collect();
        let count = |kind: Self| kinds.iter().filter(|&&own| own == kind).count();
        let Some(most) = kinds.iter().copied().max_by_key(|&kind| count(kind)) else {
            return Self::Empty;
        };
        if 5 * count(Self::Text) > kinds.len() { Self::Text } else { most }
    }

    fn of_cell(cell: &str) -> Self {
        let is_time =
            |text: &str| numbers::readings(text) == [None, None] && clock::read(text).is_some();
        let is_span = |text| {
            clock::ends(text).is_ok_and(|[from, to]| {
                is_time(&to) || to.is_empty() && is_time(&from) || {
                    [from, to].iter().all(|end| {
                        clock::without_colons(end)
                            .is_some_and(|time| time.get() <= 1440.0 && time.get() % 5.0 == 0.0)
                    })
                }
            })
        };
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        let list = || {
            orders
                .into_iter()
                .find_map(|order| dates::read_list(cell, Some(order), Languages::ALL).ok())
        };
        match dates::split(cell) {
            _ if cell.len() > 200 => Self::Text,
            _ if numbers::readings(cell) != [None, None] => Self::Numbers,
            Some((_, rest)) if is_span(rest) => Self::Spans,
            Some(_) if dates::time_in(cell).is_some_and(|time| time.get() > 0.0) => {
                Self::DatedTimes
            }
            _ if is_time(cell) => Self::Times,
            _ => match list() {
                Some((dates, _)) if !dates.is_empty() => Self::Dates,
                Some((_, weekdays)) if !weekdays.is_empty() => Self::Weekdays,
                _ if is_span(cell) => Self::Spans,
                _ => Self::Text,
            },
        }
    }
}

use Content::{DatedTimes, Dates, Empty, Numbers, Spans, Text, Times, Weekdays};

/// A field, the cells that it takes, and the words for it without accents in English, German, French, Spanish,
/// Italian, Dutch, Portuguese, Polish and Swedish. Earlier words are better signs. A word of five letters or more
/// also counts as part of a longer one, and one after `=` only as the whole title.
type Entry = (&'static str, &'static [Content], &'static str);

const AMOUNT: &[Content] = &[Numbers, Empty];
const TIME_OF_DAY: &[Content] = &[Times, DatedTimes, Numbers];
const WEIGHT: &str = "weight wt wgt gewicht poids peso waga vikt masse mass payload nutzlast zuladung laadvermogen portata ładown lastvikt util utile";
const VOLUME: &str = "volume volumen vol cube cubes cubage kubatur objetosc volym inhoud laderaum";
const PALLETS: &str = "pallet palette palets bancali stellplatz";
const SKILLS: &str = "requires skill trade trades gewerk qualifikation fahigkeit competence metier qualification habilidad oficio especialidad competenz mestiere vaardigheid vakman vakgebied specialist =vak installer";
const FROM: &str = "from earliest start opens open ready von ab beginn fruhest anfang debut desde inicio dalle inizio =van vanaf begin apertura ouverture od fran =de =da";
const TO: &str = "to latest end until closes close due bis ende spatest fin hasta alle fine tot eind einde cierre fermeture ate fim do till =a";
const DAYS: &str = "liefer livraison delivery deliver entrega consegna lever bezorg dostaw wunsch promised requested termin due days day date datum tag tage wochentag arbeitstag jour jours fecha dia dias data giorno giorni dag dagen werkdag";

const ORDERS: [Entry; 21] = [
    ("windows", &[Text, Spans], "=windows =openinghours =offnungszeiten"),
    ("setup", &[Numbers, Times], "=setup =setuptime =parking =parkingtime"),
    ("priority", &[Numbers], "=priority"),
    ("lat", AMOUNT, "lat latitud breite szerokosc szer breedte"),
    ("lon", AMOUNT, "lon lng =long longitud langengrad laengengrad =lange lengtegraad długosc dł"),
    ("x", AMOUNT, "=x"),
    ("y", AMOUNT, "=y"),
    ("demand_weight", AMOUNT, WEIGHT),
    ("demand_volume", AMOUNT, VOLUME),
    ("demand_pallets", AMOUNT, PALLETS),
    ("demand", AMOUNT, "=demand =load"),
    (
        "service",
        &[Numbers, Times],
        "service montage aufbau dauer standzeit entlade abladezeit duration dwell unload install assembly duree duracion servicio montaje descarga durata servizio montaggio scarico duur lostijd duracao",
    ),
    ("first_day", &[Dates], "first earliest from von ab fruhest debut tot desde vanaf"),
    ("last_day", &[Dates], "last latest to until deadline bis spatest fin tard hasta uiterlijk"),
    ("from", TIME_OF_DAY, FROM),
    ("to", TIME_OF_DAY, TO),
    (
        "window",
        &[Spans],
        "window slot zeitfenster uhrzeit creneau plage horaire ventana franja horario fascia finestra tijdvak venster janela okno tidsfonster",
    ),
    ("days", &[Dates, Weekdays, DatedTimes, Numbers], DAYS),
    ("requires", &[Text], SKILLS),
    ("unserved_cost", AMOUNT, "=unservedcost"),
    (
        "id",
        &[Numbers, Text],
        "=id order auftrag bestell lieferschein =so ddt beleg commande cde pedido albaran ordine encomenda zamowieni opdracht job ticket invoice sendung =nr =no =number =nummer =numero =num =n ref reference referencia riferimento",
    ),
];

const VEHICLES: [Entry; 24] = [
    ("breaks", &[Text, Spans], "=breaks =break =pause =pauses =pausen =pausa =descanso =pauze"),
    ("reload", &[Text], "=reload =rechargement =nachladen =herladen"),
    (
        "reload_time",
        &[Numbers, Times],
        "=dureederechargement =tempsderechargement =nachladezeit =reloadtime",
    ),
    ("profile", &[Text], "=profile =profil =perfil =profilo =profiel"),
    ("days_off", &[Dates, Weekdays, Text], "=daysoff"),
    ("max_stops", AMOUNT, "=maxstops"),
    ("max_distance", AMOUNT, "=maxdistance"),
    ("max_driving", &[Numbers, Times], "=maxdriving"),
    ("speed_factor", AMOUNT, "=speedfactor"),
    ("distance_cost", AMOUNT, "=distancecost"),
    ("driving_cost", AMOUNT, "=drivingcost"),
    ("duration_cost", AMOUNT, "=durationcost"),
    ("capacity_weight", AMOUNT, WEIGHT),
    ("capacity_volume", AMOUNT, VOLUME),
    ("capacity_pallets", AMOUNT, PALLETS),
    ("capacity", AMOUNT, "=capacity =kapazitat =capacite =capacidad =capacita =capaciteit"),
    (
        "max_duration",
        &[Numbers, Times],
        "duration dauer arbeitszeit duree amplitude duracion durata duur",
    ),
    ("from", TIME_OF_DAY, FROM),
    ("to", TIME_OF_DAY, TO),
    ("shift", &[Spans], "shift hours schicht arbeitszeit horaire turno horario orario dienst"),
    ("days", &[Dates, Weekdays], DAYS),
    ("skills", &[Text], SKILLS),
    (
        "fixed_cost",
        AMOUNT,
        "=fixedcost fixkosten tagessatz =coutfixe =costefijo =costofisso =vastekosten =dayrate =dailycost",
    ),
    (
        "id",
        &[Numbers, Text],
        "=id vehicle truck van fahrzeug lkw vehicule camion vehiculo furgon veicolo mezzo voertuig wagen veiculo pojazd fordon kennzeichen plate immatriculation matricula targa kenteken rej =name =nom =nombre =nome =naam =nr",
    ),
];

/// Words that make a date or a time that of something else than the delivery.
const NOT_DELIVERY: &str = "order ordered created entered placed invoice sale purchase bestell auftrag erfass eingang angelegt rechnung kauf commande creation facture achat vente pedido compra ordine acquisto bestel orderdatum encomenda zamowieni birth geburt";
/// Words for when a shop is shut, and for a weight that is not the one to carry.
const SHUT: &str = "closed shut ruhetag geschlossen pause ferme chiusura chiuso cerrado gesloten";
const SHUT_DAYS: &str = "closing fermeture cierre sluitings";
const NOT_CARRIED: &str = "tara tare mma gvw gvwr ptac empty leergewicht vide net netto neto";
/// Words that make a number a sum of money.
const MONEY: &str = "price cost fee value amount total preis kosten wert betrag prix cout montant precio importe valor prezzo importo prijs bedrag";

/// How well `title` fits one of `signs`: higher for an earlier one, and 0 for none.
fn fit(title: &[String], signs: &str) -> usize {
    let whole = title.concat();
    let fits = |sign: &str| match sign.strip_prefix('=') {
        Some(sign) => whole == sign,
        None => title.iter().any(|word| word == sign || sign.len() >= 5 && word.contains(sign)),
    };
    signs.split(' ').position(fits).map_or(0, |place| 100 - place)
}

/// Whether a date under this title is likely that of the order, and not of its delivery.
pub(super) fn is_not_delivery(title: &str) -> bool {
    let title = words(&folded(title));
    fit(&title, NOT_DELIVERY) > 0 && fit(&title, DAYS) < 92
}

pub(super) fn is_money(title: &str) -> bool {
    let (unit, title_words) = (units::split(title).1, words(&folded(title)));
    // A charge is a fee in English, and a load in French: `Charge utile`, `Charge max (kg)`.
    let has_charge = title_words.iter().any(|word| word.trim_end_matches('s').ends_with("charge"));
    let is_load = title_words.iter().any(|word| word == "utile")
        || matches!(unit, Some(Unit::Mass(_) | Unit::Volume(_))) && title.ends_with([')', ']']);
    unit == Some(Unit::Money) || fit(&title_words, MONEY) > 0 || has_charge && !is_load
}

/// Whether a title is like `Total weight`, where "total" does not mean money.
fn is_total_load(title: &str) -> bool {
    let title = folded(title);
    [WEIGHT, VOLUME, PALLETS].iter().any(|signs| fit(&words(&title), signs) > 0)
        && !is_money(&title.replace("total", ""))
}

/// Whether a column under this title may say when no delivery is possible.
pub(super) fn is_shut(title: &str, content: Content) -> bool {
    let title = words(&folded(title));
    fit(&title, SHUT) > 0 || matches!(content, Dates | Weekdays) && fit(&title, SHUT_DAYS) > 0
}

/// The fields that a column could be, each with a score. Of equal ones, the earlier is likelier.
pub(super) fn fields_of(list: List, title: &str, content: Content) -> Vec<(&'static str, usize)> {
    let (bare, unit) = units::split(title);
    let title_words = words(&folded(bare));
    let entries: &[Entry] = if list == List::Orders { &ORDERS } else { &VEHICLES };
    // A vehicle's total weight is not what it can carry.
    let is_money = is_money(title) && !(list == List::Orders && is_total_load(title));
    let score = |&(field, contents, signs): &Entry| {
        let by_unit = match unit {
            Some(Unit::Mass(_)) => field.ends_with("_weight"),
            Some(Unit::Volume(_)) => field.ends_with("_volume"),
            Some(Unit::Time(60.0)) => field == "max_duration",
            Some(Unit::Time(_)) => field == "service" && !title.contains("(m)"),
            _ => false,
        };
        let is_timed = ["days", "first_day", "last_day", "from", "to"].contains(&field);
        let is_other = is_timed && is_not_delivery(title)
            || (is_timed || field == "window") && is_shut(title, content)
            || unit == Some(Unit::Kilometres) && !["x", "y", "max_distance"].contains(&field)
            || is_money && !field.ends_with("cost")
            || matches!(unit, Some(Unit::Mass(_) | Unit::Volume(_))) && !by_unit;
        let score = fit(&title_words, signs) + if by_unit { 40 } else { 0 };
        let score = if fit(&title_words, NOT_CARRIED) > 0 { score.div_ceil(4) } else { score };
        (score > 0 && !is_other && contents.contains(&content)).then_some((field, score))
    };
    entries.iter().filter_map(score).collect()
}

/// The likeliest of [`fields_of`].
pub(super) fn field_of(list: List, title: &str, content: Content) -> Option<&'static str> {
    fields_of(list, title, content).first().map(|guess| guess.0)
}

/// The likeliest field for a title, whatever the cells below it are.
pub(super) fn field_by_title(list: List, cell: &str) -> Option<&'static str> {
    [Spans, Numbers, Text, Dates].into_iter().find_map(|content| field_of(list, cell, content))
}

/// Whether a title speaks of collecting goods or taking them back.
pub(super) fn is_pickup(title: &str) -> bool {
    const STEMS: [&str; 9] = [
        "pickup",
        "collect",
        "return",
        "retour",
        "abhol",
        "rucknahme",
        "reprise",
        "enlevement",
        "recogida",
    ];
    let joined = words(&folded(title)).concat();
    STEMS.iter().any(|stem| joined.contains(stem))
}
