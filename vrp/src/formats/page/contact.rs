//! Finds the name, the address, the phone numbers and the notes among an order's `data`, by their keys.

use crate::formats::words::{folded, words};
use crate::spec::Data;

/// English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
const NAME: &str = "name customer client recipient consignee contact company \
    kunde kundenname empfanger firma ansprechpartner nom destinataire societe cliente nombre destinatario nome naam klant klantnaam";
const NAME_PART: &str = "first last firstname lastname surname vorname nachname prenom apellido apellidos cognome voornaam achternaam";
const ADDRESS: &str = "address addr street house city town postcode postal zip zipcode \
    adresse anschrift lieferadresse lieferanschrift strasse straße str hausnummer hausnr plz postleitzahl ort stadt \
    rue voie ville commune cp direccion calle ciudad localidad poblacion indirizzo via citta comune cap \
    endereco morada rua cidade adres straat huisnummer plaats woonplaats";
const PHONE: &str = "phone telephone tel mobile cellphone telefon telefonnummer telnr rufnummer mobil handy \
    portable telefono movil celular cellulare telefone telemovel telefoon telefoonnummer mobiel gsm";
const NOTES: &str = "note notes comment comments remark remarks instruction instructions \
    hinweis hinweise lieferhinweis bemerkung bemerkungen notiz notizen kommentar \
    remarque remarques commentaire commentaires consigne consignes nota notas observaciones observacoes opmerking opmerkingen";
/// These belong to an address only if they follow a part of it.
const AFTER_ADDRESS: &str = "no nr n num number numero state province county region country land bundesland pays pais provincia";
/// Words that may stand beside those of a name, and of an address.
const BESIDE_NAME: &str = "name nom customer client contact full person de del du";
const BESIDE_ADDRESS: &str = "delivery shipping ship to customer client line name no nr number code post and \
    kunde liefer und livraison de du entrega codigo 1 2 3";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Name,
    /// A first or a last name.
    NamePart,
    Address,
    AfterAddress,
    Phone,
    Notes,
}

/// A name and an address are shown without their keys, so every word of such a key must fit:
/// `Product name`, `Customer no.` and `Billing address` have no role.
fn role(key: &str) -> Option<Role> {
    let words = words(&folded(&spaced(key)));
    let is_in = |list: &str, word: &String| list.split(' ').any(|known| known == word);
    let has = |list| words.iter().any(|word| is_in(list, word));
    let is_only = |list, beside| {
        has(list) && words.iter().all(|word| is_in(list, word) || is_in(beside, word))
    };
    let is_number = words.iter().any(|word| is_in("no nr number id", word));
    [
        (has(PHONE), Role::Phone),
        (has(NOTES) && !is_number, Role::Notes),
        (is_only(ADDRESS, BESIDE_ADDRESS) || words == ["post", "code"], Role::Address),
        (is_only(AFTER_ADDRESS, ""), Role::AfterAddress),
        (is_only(NAME_PART, BESIDE_NAME), Role::NamePart),
        (is_only(NAME, BESIDE_NAME), Role::Name),
    ]
    .into_iter()
    .find_map(|(fits, role)| fits.then_some(role))
}

/// With a space wherever a new word starts without one, as in `customerName` and `address2`.
fn spaced(key: &str) -> String {
    let mut spaced = String::new();
    for c in key.chars() {
        if spaced.ends_with(char::is_lowercase) && (c.is_uppercase() || c.is_ascii_digit()) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced
}

/// A key and its value.
pub(super) type Entry<'a> = (&'a str, String);

/// An item's `data`, sorted for a driver.
#[derive(Debug, Default)]
pub(super) struct Contact<'a> {
    pub(super) name: String,
    pub(super) address: String,
    pub(super) phones: Vec<Entry<'a>>,
    pub(super) notes: Vec<Entry<'a>>,
    pub(super) others: Vec<Entry<'a>>,
}

/// Remembers the role of each key, as all orders have the same few.
#[derive(Default)]
pub(super) struct Contacts<'a>(
    std::cell::RefCell<std::collections::HashMap<&'a str, Option<Role>>>,
);

impl<'a> Contacts<'a> {
    pub(super) fn of(&self, data: &'a Data) -> Contact<'a> {
        let (mut contact, mut roles) = (Contact::default(), self.0.borrow_mut());
        let mut previous = None;
        for (key, text) in data.texts() {
            let role = match *roles.entry(key).or_insert_with(|| role(key)) {
                Some(Role::AfterAddress) => previous.filter(|&role| role == Role::Address),
                role => role,
            };
            let before = std::mem::replace(&mut previous, role);
            match role {
                _ if text.trim().is_empty() => {}
                // A column `Customer` may as well hold numbers, and `Contact` an e-mail address.
                Some(Role::Name | Role::NamePart)
                    if text.contains(char::is_alphabetic) && !text.contains('@') =>
                {
                    let is_one_name = [before, role].contains(&Some(Role::NamePart));
                    extend(&mut contact.name, if is_one_name { " " } else { ", " }, &text)
                }
                Some(Role::Address) => {
                    let separator = address_separator(&contact.address, &text);
                    extend(&mut contact.address, separator, &text);
                }
                Some(Role::Phone) => contact.phones.push((key, text)),
                Some(Role::Notes) => contact.notes.push((key, text)),
                _ => contact.others.push((key, text)),
            }
        }
        contact
    }
}

fn extend(text: &mut String, separator: &str, more: &str) {
    if !text.is_empty() {
        text.push_str(separator);
    }
    text.push_str(more.trim());
}

/// No comma comes before a house number, or after a number that stands alone, such as a postcode.
fn address_separator(before: &str, next: &str) -> &'static str {
    let last = before.rsplit(", ").next().unwrap_or_default();
    let is_house_number =
        next.trim().len() <= 3 && next.trim().starts_with(|c: char| c.is_ascii_digit());
    if is_house_number || last.bytes().all(|byte| byte.is_ascii_digit()) { " " } else { ", " }
}

/// What a phone should dial, if `text` is one number and nothing else.
pub(super) fn dialled(text: &str) -> Option<String> {
    // In "+49 (0)341" the zero is for calls from within the country.
    let (plus, rest) = match text.trim().strip_prefix('+') {
        Some(rest) => ("+", rest.replace("(0)", "")),
        None => ("", text.to_owned()),
    };
    let digits: String = rest.chars().filter(char::is_ascii_digit).collect();
    let is_plain = rest.trim().chars().all(|c| c.is_ascii_digit() || " \u{a0}-–/.()".contains(c));
    // A slash after an area code is a part of the number. A later one starts another.
    let before_slash =
        rest.rsplit_once('/').map_or(0, |parts| parts.0.matches(char::is_numeric).count());
    let longest = if plus.is_empty() && !digits.starts_with("00") { 12 } else { 15 };
    (is_plain && before_slash <= 6 && (5..=longest).contains(&digits.len()))
        .then(|| format!("{plus}{digits}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_known_in_several_languages_and_near_misses_are_not() {
        for (expected, keys) in [
            (Some(Role::Name), "name|Customer name|customerName|Empfänger|Nom du client"),
            (Some(Role::NamePart), "first_name|Prénom|Customer last name"),
            (
                Some(Role::Address),
                "Address line 2|address1|Straße|Code postal|Post code|Street name|House no.",
            ),
            (Some(Role::Phone), "Phone|Tél.|Mobile number|Contact phone|Teléfono"),
            (Some(Role::Notes), "Notes|Delivery instructions|Bemerkung"),
            (
                None,
                "Product name|Van name|Customer no.|Billing address|E-mail address|Delivery note no.|Code|Floor|",
            ),
        ] {
            keys.split('|').for_each(|key| assert_eq!(role(key), expected, "{key}"));
        }
    }

    #[test]
    fn the_parts_of_a_name_and_of_an_address_are_joined() {
        let pairs = [
            ("Kunde", "10442"),
            ("Vorname", "A."),
            ("Nachname", "B."),
            ("Straße", "Am Markt"),
            ("Hausnr", "3a"),
            ("PLZ", "04109"),
            ("Ort", "Leipzig"),
            ("Land", "DE"),
            ("Firma", "C."),
            ("State", "paid"),
            ("Contact", "a@example.org"),
        ];
        let data =
            pairs.into_iter().fold(Data::default(), |data, (key, value)| data.with(key, value));
        let Contact { name, address, others, .. } = Contacts::default().of(&data);
        assert_eq!(
            (name.as_str(), address.as_str()),
            ("A. B., C.", "Am Markt 3a, 04109 Leipzig, DE")
        );
        assert_eq!(
            Vec::from_iter(others.iter().map(|entry| entry.0)),
            ["Kunde", "State", "Contact"]
        );
    }

    #[test]
    fn only_one_plain_number_is_dialled() {
        assert_eq!(dialled("+49 (0)341 / 12-34").as_deref(), Some("+493411234"));
        for text in [
            "0341 123456 / 0171 7654321",
            "555-1234 / 5678",
            "555-1234 555-5678",
            "12345\n67890",
            "0341 1234 ext. 5",
            "*21*0900123#",
            "javascript:12345",
            "12",
        ] {
            assert_eq!(dialled(text), None, "{text}");
        }
    }
}
