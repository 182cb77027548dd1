//! Finds the name, the address, the phone numbers and the notes among an order's `data`, by their keys.

use crate::formats::spreadsheet::{folded, words};
use crate::spec::Data;

/// English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
const NAME: &str = "name firstname lastname surname customer client recipient consignee contact company \
    kunde kundenname empfanger firma vorname nachname ansprechpartner nom prenom destinataire societe \
    cliente nombre apellido apellidos destinatario nome cognome naam klant klantnaam";
const ADDRESS: &str = "address addr street house city town postcode postal zip zipcode \
    adresse anschrift lieferadresse lieferanschrift strasse straße str hausnummer hausnr plz postleitzahl ort stadt \
    rue voie ville commune cp direccion calle ciudad localidad poblacion indirizzo via citta comune cap \
    endereco morada rua cidade adres straat huisnummer plaats woonplaats";
const PHONE: &str = "phone telephone tel mobile cellphone telefon telefonnummer telnr rufnummer mobil handy \
    portable telefono movil celular cellulare telefone telemovel telefoon telefoonnummer mobiel gsm";
const NOTES: &str = "note notes comment comments remark remarks instruction instructions \
    hinweis hinweise lieferhinweis bemerkung bemerkungen notiz notizen kommentar \
    remarque remarques commentaire commentaires consigne consignes nota notas observaciones observacoes opmerking opmerkingen";
/// Words that may stand beside those of a name, and of an address.
const BESIDE_NAME: &str = "first last full person de del du van";
const BESIDE_ADDRESS: &str = "delivery shipping ship to customer client line name no nr number code post and \
    kunde liefer und livraison de du entrega codigo 1 2 3";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Name,
    Address,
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
        for (key, text) in data.texts().filter(|entry| !entry.1.trim().is_empty()) {
            match *roles.entry(key).or_insert_with(|| role(key)) {
                // A column `Customer` may as well hold numbers.
                Some(Role::Name) if text.contains(char::is_alphabetic) => {
                    extend(&mut contact.name, " ", &text)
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
    let is_plain =
        rest.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "-–/.()".contains(c));
    (is_plain && (5..=15).contains(&digits.len())).then(|| format!("{plus}{digits}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_known_in_several_languages_and_near_misses_are_not() {
        for (expected, keys) in [
            (
                Some(Role::Name),
                "name|Customer name|customerName|Empfänger|Nom du client|first_name",
            ),
            (
                Some(Role::Address),
                "Address line 2|address1|Straße|Code postal|Post code|Street name|House no.",
            ),
            (Some(Role::Phone), "Phone|Tél.|Mobile number|Contact phone|Teléfono"),
            (Some(Role::Notes), "Notes|Delivery instructions|Bemerkung"),
            (
                None,
                "Product name|Customer no.|Billing address|E-mail address|Delivery note no.|Code|Floor|",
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
        ];
        let data =
            pairs.into_iter().fold(Data::default(), |data, (key, value)| data.with(key, value));
        let Contact { name, address, others, .. } = Contacts::default().of(&data);
        assert_eq!((name.as_str(), address.as_str()), ("A. B.", "Am Markt 3a, 04109 Leipzig"));
        assert_eq!(others, [("Kunde", "10442".to_owned())]);
    }

    #[test]
    fn only_one_plain_number_is_dialled() {
        assert_eq!(dialled("+49 (0)341 / 12-34").as_deref(), Some("+493411234"));
        for text in [
            "0341 123456 / 0171 7654321",
            "0341 1234 ext. 5",
            "*21*0900123#",
            "javascript:12345",
            "12",
        ] {
            assert_eq!(dialled(text), None, "{text}");
        }
    }
}
