//! Names and numbers as the page words them.

use std::borrow::Borrow;

use crate::domain::words;
use crate::{Site, Sites};

/// `1,234`, for the length of a list. Templates hand over values and references alike.
pub(super) fn grouped(length: impl Borrow<usize>) -> String {
    words::count(*length.borrow() as u64).to_string()
}

/// What a reader knows a site by: its name, with the id that the tables use. A bare number gets
/// its `kind`, as in `Shelter 4`.
fn name(sites: &Sites, index: usize, kind: &str) -> String {
    let site = sites.site(index);
    let id = site.id();
    match own_name(&site) {
        Some(name) => format!("{name} ({id})"),
        None if id.bytes().all(|byte| byte.is_ascii_digit()) => format!("{kind} {id}"),
        None => id.to_owned(),
    }
}

/// Unless it only repeats the id.
pub(super) fn own_name<'a>(site: &Site<'a>) -> Option<&'a str> {
    site.name().filter(|&name| name != site.id())
}

/// `None` for a shelter without limit.
pub(super) fn capacity(city: &crate::City, index: usize) -> Option<u64> {
    (!city.shelters.is_unlimited(index)).then(|| city.shelters.counts[index])
}

pub(super) fn building(city: &crate::City, index: usize) -> String {
    name(&city.buildings, index, "Building")
}

pub(super) fn shelter(city: &crate::City, index: usize) -> String {
    name(&city.shelters, index, "Shelter")
}

/// As JSON that is safe anywhere in a page. `<` and `&` occur in its strings alone, and without them
/// no name can become markup.
pub(super) fn json(data: &impl serde::Serialize) -> serde_json::Result<String> {
    Ok(serde_json::to_string(data)?.replace('<', "\\u003c").replace('&', "\\u0026"))
}

/// A share from 0 to 1 in per cent, which reads as 0% or 100% only if it is.
pub(super) fn percent(share: f64) -> String {
    match share * 100.0 {
        0.0 => "0%".into(),
        value if value < 0.1 => "under 0.1%".into(),
        value if value > 99.0 && value < 100.0 => "over 99%".into(),
        value if value < 9.95 => format!("{value:.1}%"),
        value => format!("{value:.0}%"),
    }
}

/// A total of minutes, as a number and a unit that keep it short.
pub(super) fn duration(minutes: f64) -> (String, &'static str) {
    match minutes {
        ..6000.0 => in_minutes(minutes),
        _ => (words::minutes((minutes / 60.0).round()).to_string(), "hours"),
    }
}

/// The same, always in minutes, for the entries of a ranked list.
pub(super) fn in_minutes(minutes: f64) -> (String, &'static str) {
    let shown = if minutes < 100.0 { minutes } else { minutes.round() };
    (words::minutes(shown).to_string(), if minutes == 1.0 { "minute" } else { "minutes" })
}

/// `2 minutes`, `1,250 hours`.
pub(super) fn spelled(minutes: f64) -> String {
    let (number, unit) = duration(minutes);
    format!("{number} {unit}")
}

/// `a`, `a and b`, `a, b and c`.
pub(super) fn listed(parts: &[String]) -> String {
    match parts {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

/// `1 person has`, `2 people have`.
pub(super) fn people_have(number: u64) -> String {
    words::counted(number, "person has", "people have").to_string()
}

#[cfg(test)]
mod tests {
    use super::{percent, spelled};

    #[test]
    fn a_share_is_never_rounded_to_none_or_all() {
        let shown = [0.0, 1e-6, 2.0 / 56.0, 0.574, 0.9996, 1.0].map(percent);
        assert_eq!(shown, ["0%", "under 0.1%", "3.6%", "57%", "over 99%", "100%"]);
    }

    #[test]
    fn long_totals_turn_into_hours() {
        let shown = [1.0, 2.25001, 1234.4, 505_901.9].map(spelled);
        assert_eq!(shown, ["1 minute", "2.3 minutes", "1,234 minutes", "8,432 hours"]);
    }
}
