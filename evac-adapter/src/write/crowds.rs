//! The queues, as items of the JSON object.

use serde::Serialize;

use super::number::Number;
use crate::outcome::crowds::{Jam, Place};
use crate::{City, TimeToClear};

#[derive(Serialize)]
pub(super) struct ClearItem {
    minutes: Number,
    p95_minutes: Number,
    mean_minutes: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    caught: Option<u64>,
}

impl ClearItem {
    pub(super) fn of(time: TimeToClear) -> Self {
        Self {
            minutes: time.minutes.into(),
            p95_minutes: time.p95_minutes.into(),
            mean_minutes: time.mean_minutes.into(),
            caught: time.caught,
        }
    }
}

#[derive(Serialize)]
pub(super) struct JamItem<'a> {
    kind: &'static str,
    /// A street's name, or a shelter's id.
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<[f64; 2]>,
    people: u64,
    waiting_minutes: Number,
    longest_minutes: Number,
}

impl<'a> JamItem<'a> {
    pub(super) fn of(jam: &'a Jam, city: &'a City) -> Self {
        let (kind, name, at) = match &jam.place {
            Place::Street { name, at } => ("street", name.as_deref(), Some(*at)),
            Place::Door(shelter) => ("door", Some(city.shelter_id(*shelter)), None),
        };
        let [waiting_minutes, longest_minutes] = [jam.waiting, jam.longest_wait].map(Number::from);
        Self { kind, name, at, people: jam.people, waiting_minutes, longest_minutes }
    }
}
