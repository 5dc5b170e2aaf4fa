//! Numbers and names as they read in a sentence.

use std::fmt::{Display, from_fn};

use crate::{Building, City, Shelter, Sites};

/// `1,234,567`.
pub(crate) fn count(number: u64) -> impl Display {
    decimal_text(number.to_string())
}

/// `1,234.5`: one decimal, none for a whole number, and more where a small value would read as 0.
pub(crate) fn minutes(value: f64) -> impl Display {
    let decimals = match value.abs() {
        size if size.fract() == 0.0 => 0,
        size if size >= 0.1 => 1,
        size => (-libm::log10(size)).ceil() as usize,
    };
    decimal_text(format!("{:.decimals$}", value + 0.0))
}

/// `1 minute`, `2.5 minutes`.
pub(crate) fn in_minutes(value: f64) -> impl Display {
    with_unit(value, "minute")
}

pub(crate) fn in_person_minutes(value: f64) -> impl Display {
    with_unit(value, "person-minute")
}

/// `12.5%`.
pub(crate) fn percent(part: i128, whole: i128) -> String {
    format!("{}%", minutes(100.0 * part as f64 / whole as f64))
}

fn with_unit(value: f64, unit: &'static str) -> impl Display {
    from_fn(move |f| write!(f, "{} {unit}{}", minutes(value), if value == 1.0 { "" } else { "s" }))
}

fn decimal_text(mut text: String) -> String {
    let first = usize::from(text.starts_with('-'));
    let mut end = text.find('.').unwrap_or(text.len());
    while end > first + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// `1 shelter`, `2 shelters`.
pub(crate) fn counted(number: u64, one: &'static str, many: &'static str) -> impl Display {
    from_fn(move |f| write!(f, "{} {}", count(number), if number == 1 { one } else { many }))
}

pub(crate) fn people(number: u64) -> impl Display {
    counted(number, "person", "people")
}

/// A user's text with its control characters as spaces, so that it cannot drive a terminal.
pub(crate) fn plain(text: &str) -> impl Display {
    from_fn(move |f| {
        let mut pieces = text.split(char::is_control);
        f.write_str(pieces.next().unwrap_or_default())?;
        pieces.try_for_each(|piece| write!(f, " {piece}"))
    })
}

/// `S1 (Town hall)`.
fn label(sites: &Sites, index: usize) -> impl Display {
    let (id, name) = (sites.ids.get(index), sites.names.get(index));
    from_fn(move |f| match name.is_empty() || name == id {
        true => plain(id).fmt(f),
        false => write!(f, "{} ({})", plain(id), plain(name)),
    })
}

pub(crate) fn building(city: &City, building: Building) -> impl Display {
    label(&city.buildings, building.index())
}

pub(crate) fn shelter(city: &City, shelter: Shelter) -> impl Display {
    label(&city.shelters, shelter.index())
}

/// `S1 (Town hall), S2 and 4 more`, with at most `most` of them named.
pub(crate) fn shelters(city: &City, list: &[Shelter], most: usize) -> impl Display {
    from_fn(move |f| {
        for (position, &member) in list.iter().take(most).enumerate() {
            write!(f, "{}{}", if position > 0 { ", " } else { "" }, shelter(city, member))?;
        }
        match list.len().saturating_sub(most) {
            0 => Ok(()),
            rest => write!(f, " and {} more", count(rest as u64)),
        }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_exactly_one_is_singular() {
        let phrases = [0.0, 1.0, 1.04, 1200.0].map(|value| super::in_minutes(value).to_string());
        assert_eq!(phrases, ["0 minutes", "1 minute", "1.0 minutes", "1,200 minutes"]);
    }
}
