//! The unit of a table of times, from its header or from the tool that wrote it.

use super::form::{Form, Pairs};
use crate::TimesUnit;
use crate::read::names::{DISTANCE, fold, words};
use crate::read::note::{Error, Log, Quoted};

enum Evidence {
    Stated(TimesUnit),
    Likely(TimesUnit, &'static str),
    /// Why no unit can be assumed.
    Open(&'static str),
}

pub(super) fn settle(
    pairs: &Pairs<'_>,
    given: Option<TimesUnit>,
    log: &mut Log<'_>,
) -> Result<TimesUnit, Error> {
    let header = &pairs.table.header;
    let (title, evidence) = match pairs.form {
        Form::List { building, value: Some(column), .. } => {
            (header.text(column), of_column(header.text(column), header.text(building)))
        }
        _ => (header.text(0), stated(header.text(0)).unwrap_or(MINUTES)),
    };
    let place = pairs.table.at_header();
    match (given, evidence) {
        (
            Some(given),
            Evidence::Stated(stated) | Evidence::Likely(stated @ TimesUnit::Metres, _),
        ) if given != stated => {
            let (title, given, stated) = (Quoted(title), name(given), name(stated));
            log.warn(place, format!("{title} means {stated}, but is read as {given} as you asked"));
        }
        (Some(_), _) => {}
        (None, Evidence::Stated(unit)) => return Ok(unit),
        (None, Evidence::Likely(unit, why)) => {
            log.warn(place, format!("{why}, so read as {}. If not, give --times-unit", name(unit)));
            return Ok(unit);
        }
        (None, Evidence::Open(why)) => {
            let remedy = "Give --times-unit minutes, seconds or metres";
            return Err(place.note(format!("{} {why}. {remedy}", Quoted(title))).into());
        }
    }
    Ok(given.unwrap_or(TimesUnit::Minutes))
}

pub(super) fn name(unit: TimesUnit) -> &'static str {
    match unit {
        TimesUnit::Minutes => "minutes",
        TimesUnit::Seconds => "seconds",
        TimesUnit::Metres => "metres",
    }
}

const MINUTES: Evidence = Evidence::Likely(TimesUnit::Minutes, "no unit is stated");

fn stated(title: &str) -> Option<Evidence> {
    const OTHERS: [&str; 11] =
        ["h", "hr", "hours", "ms", "km", "kilometres", "kilometers", "mi", "miles", "ft", "feet"];
    let is_time = fold(title).contains("time") || fold(title).contains("duration");
    words(title).iter().rev().find_map(|word| match word.parse() {
        Ok(TimesUnit::Metres) if is_time => Some(Evidence::Open("may be minutes or metres")),
        Ok(unit) => Some(Evidence::Stated(unit)),
        Err(_) => OTHERS
            .contains(&word.as_str())
            .then_some(Evidence::Open("is in a unit that is not read, so convert it first")),
    })
}

fn of_column(title: &str, origin_title: &str) -> Evidence {
    let folded = fold(title);
    stated(title).unwrap_or_else(|| match folded.as_str() {
        // r5py and r5r, with or without a percentile.
        _ if folded.starts_with("traveltime") && fold(origin_title) == "fromid" => {
            Evidence::Stated(TimesUnit::Minutes)
        }
        "totalcost" => Evidence::Open("from QNEAT3 is a distance or a time, as it was run"),
        "aggcost" => Evidence::Open("from pgRouting is in the unit of the edges' costs"),
        "cost" => Evidence::Open("may be a distance or a time"),
        "duration" => Evidence::Open("is seconds from some routing tools and minutes from others"),
        _ if DISTANCE.has(&folded) => {
            Evidence::Likely(TimesUnit::Metres, "the distances have no unit")
        }
        _ => MINUTES,
    })
}
