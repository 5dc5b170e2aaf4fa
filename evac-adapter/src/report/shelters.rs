//! The table of shelters, those where one more place helps most first.

use std::cmp::Reverse;

use super::text::{self, spelled};
use crate::words::{count, minutes, people};
use crate::{Outcome, Shelter};

const MOST_ROWS: usize = 1000;

pub(super) struct ShelterTable {
    pub rows: Vec<Row>,
    pub total: usize,
    pub note: &'static str,
    /// The first few, for the first screen.
    pub highlights: Vec<Highlight>,
    pub highlights_title: &'static str,
}

pub(super) struct Row {
    pub index: usize,
    pub name: String,
    pub capacity: String,
    pub given_load: String,
    pub was_overfull: bool,
    pub load: String,
    /// Rounded down, so that 100 means full.
    pub percent: u64,
    pub price: String,
}

pub(super) struct Highlight {
    pub index: usize,
    pub name: String,
    pub reason: String,
}

impl ShelterTable {
    pub fn new(outcome: &Outcome) -> Self {
        let (city, best) = (outcome.city(), outcome.best());
        let mut ranked: Vec<_> = (0..city.shelters.len()).map(Shelter::new).collect();
        let price = |shelter: Shelter| outcome.prices.as_ref().map(|all| all[shelter.index()]);
        ranked.sort_by_key(|&shelter| Reverse((price(shelter), best.load(shelter))));
        ranked.truncate(MOST_ROWS);

        let is_priced = |&shelter: &Shelter| price(shelter) > Some(0);
        let has_prices = ranked.iter().any(is_priced);
        let highlight = |&shelter: &Shelter| Highlight {
            index: shelter.index(),
            name: text::shelter(city, shelter.index()),
            reason: match outcome.price(shelter).filter(|_| has_prices) {
                Some(price) => format!("One more place saves {}", spelled(price)),
                None => people(best.load(shelter)).to_string(),
            },
        };
        let first = ranked.iter().take(3).filter(|shelter| !has_prices || is_priced(shelter));
        Self {
            rows: ranked.iter().map(|&shelter| Row::new(outcome, shelter)).collect(),
            total: city.shelters.len(),
            note: match outcome.prices {
                Some(_) => {
                    "A shelter's price is the minutes of travel that one more place in it would \
                     save in all. Room is best added at the top of this list."
                }
                None => {
                    "The busiest come first. While some people have no place, shelters have no \
                     price: placing them matters more than saving time."
                }
            },
            highlights: first.map(highlight).collect(),
            highlights_title: match has_prices {
                true => "Where more room helps most",
                false => "The busiest shelters",
            },
        }
    }
}

impl Row {
    fn new(outcome: &Outcome, shelter: Shelter) -> Self {
        let (city, index) = (outcome.city(), shelter.index());
        let is_closed = outcome.is_closed(shelter);
        let room = if is_closed { 0 } else { city.shelters.counts[index] };
        let given_load = outcome.audit().map_or(0, |audit| audit.given().load(shelter));
        let load = outcome.best().load(shelter);
        Self {
            index,
            name: text::shelter(city, index),
            capacity: if is_closed { "closed".into() } else { count(room).to_string() },
            given_load: count(given_load).to_string(),
            was_overfull: given_load > room,
            load: count(load).to_string(),
            percent: load * 100 / room.max(1),
            price: outcome.price(shelter).map_or("–".into(), |it| format!("{} min", minutes(it))),
        }
    }
}
