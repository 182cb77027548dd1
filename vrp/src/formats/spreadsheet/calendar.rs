//! The names of weekdays and months, in the languages that exports come in.

use std::sync::LazyLock;

use shakedown_framework::document::quoted;

use crate::formats::words::folded;
use crate::spec::Weekday;

/// Weekdays and months without accents, in English, German, French, Spanish, Italian and Dutch.
const NAMES: [[&str; 2]; 6] = [
    [
        "monday tuesday wednesday thursday friday saturday sunday",
        "january february march april may june july august september october november december",
    ],
    [
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "januar februar marz april mai juni juli august september oktober november dezember",
    ],
    [
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    ],
    [
        "lunes martes miercoles jueves viernes sabado domingo",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    ],
    [
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    ],
    [
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "januari februari maart april mei juni juli augustus september oktober november december",
    ],
];
/// The same, word by word. Every cell with days is looked up in them several times.
static WORDS: LazyLock<[[Vec<&str>; 2]; NAMES.len()]> =
    LazyLock::new(|| NAMES.map(|names| names.map(|list| list.split(' ').collect())));
/// The first this many languages are preferred where a weekday's abbreviation fits several.
const USUAL: usize = 2;

/// The number of a month, from its first three letters or more.
pub(super) fn month(word: &str) -> Option<i8> {
    if !word.starts_with(char::is_alphabetic) {
        return None;
    }
    let word = folded(word).replace("mrz", "mar").replace("mrt", "mar");
    let months = WORDS.iter().flat_map(|names| (1..).zip(&names[1]));
    let mut fitting =
        months.filter(|month| word.len() >= 3 && month.1.starts_with(&word)).map(|month| month.0);
    fitting.next().filter(|&first| fitting.all(|other| other == first))
}

/// By language, the weekday that starts with these two letters or more.
pub(super) fn weekdays(word: &str) -> [Option<Weekday>; NAMES.len()] {
    let word = folded(word.trim_end_matches('.'));
    WORDS.each_ref().map(|names| {
        let day = names[0].iter().position(|name| word.len() >= 2 && name.starts_with(&word));
        day.map(|day| Weekday::ALL[day].0)
    })
}

/// The languages that some weekdays may be in. `Di` is Tuesday in German and Sunday in French.
#[derive(Clone, Copy)]
pub(super) struct Languages([bool; NAMES.len()]);

impl Languages {
    pub(super) const ALL: Self = Self([true; NAMES.len()]);

    /// Narrows the languages to those that have all weekdays in `cells`. If none has, they stay as they are.
    pub(super) fn fitting<'a>(self, cells: impl Iterator<Item = &'a str>) -> Self {
        let mut left = self.0;
        for word in cells
            .flat_map(|cell| cell.split(|c: char| !c.is_alphabetic()))
            .filter(|word| word.len() > 1)
        {
            let days = weekdays(word);
            if days.iter().any(Option::is_some) && month(word).is_none() {
                left.iter_mut().zip(days).for_each(|(fits, day)| *fits &= day.is_some());
            }
        }
        if left.contains(&true) { Self(left) } else { self }
    }

    pub(super) fn weekday(self, word: &str) -> Result<Weekday, String> {
        let all = weekdays(word);
        let own: Vec<_> =
            (0..all.len()).filter_map(|at| Some((at, all[at].filter(|_| self.0[at])?))).collect();
        let days = if own.is_empty() {
            (0..all.len()).filter_map(|at| Some((at, all[at]?))).collect()
        } else {
            own
        };
        match days[..] {
            [] => Ok(word.parse()?),
            [(language, day), ..]
                if language < USUAL || days.iter().all(|other| other.1 == day) =>
            {
                Ok(day)
            }
            _ => Err(format!(
                "{} is another weekday in each language; write it with three letters",
                quoted(word)
            )),
        }
    }
}
