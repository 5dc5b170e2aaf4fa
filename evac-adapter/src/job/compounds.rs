//! The values of settings that have several parts.

use std::ffi::OsStr;

use super::values::{Number, Value};
use crate::GroupRules;
use crate::domain::words::plain;
use crate::read::Amount;

/// One `--group`.
#[derive(Clone, Debug, Default)]
pub(super) struct GroupColumns {
    pub name: String,
    pub people: Option<String>,
    pub speed: Option<f64>,
    pub needs: Option<String>,
    pub places: Option<String>,
    pub prefers: Option<String>,
    pub priority: i64,
}

impl Value for GroupColumns {
    fn read(text: &OsStr) -> Result<Self, String> {
        let text = String::read(text)?;
        let named = text.split_once(':').filter(|(name, _)| !name.trim().is_empty());
        let (name, keys) =
            named.ok_or("expected a name and keys, such as frail:people=over_80,speed=2")?;
        let (mut group, mut seen) =
            (Self { name: name.trim().into(), ..Self::default() }, Vec::new());
        for pair in keys.split(',') {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            let (key, value) = (key.trim(), value.trim());
            let header = Some(value.to_owned());
            match key {
                _ if seen.contains(&key) => return Err(format!("{key} is there twice")),
                "people" | "speed" | "needs" | "places" | "prefers" | "priority"
                    if value.is_empty() =>
                {
                    return Err(format!("{key} needs a value, after ="));
                }
                "people" => group.people = header,
                "speed" => group.speed = Some(Number::read(value.as_ref())?.0),
                "needs" => group.needs = header,
                "places" => group.places = header,
                "prefers" => group.prefers = header,
                "priority" => {
                    group.priority = value.parse().map_err(|_| "a priority is a whole number")?
                }
                _ => {
                    let keys = "people, speed, needs, places, prefers and priority";
                    return Err(format!("there is no key '{}'; there are {keys}", plain(key)));
                }
            }
            seen.push(key);
        }
        match (group.name == GroupRules::OTHERS, group.people.is_some()) {
            (true, true) => {
                Err("the others are all who are in no group, so they take no people=".into())
            }
            (false, false) => Err("say how many each building has, with people=HEADER".into()),
            _ => Ok(group),
        }
    }
}

/// Of the buildings, and of the shelters.
#[derive(Clone, Debug)]
pub(super) struct HeaderPair(pub [String; 2]);

impl Value for HeaderPair {
    fn read(text: &OsStr) -> Result<Self, String> {
        let text = String::read(text)?;
        let (first, second) = text.split_once('=').unwrap_or((&text, &text));
        let pair = Some([first, second].map(|header| header.trim().to_owned()));
        let pair = pair.filter(|pair| pair.iter().all(|header| !header.is_empty()));
        Ok(Self(pair.ok_or(
            "expected a header of the buildings and one of the shelters, as in ward=serves",
        )?))
    }
}

/// A shelter's id, and its new capacity.
#[derive(Clone, Debug)]
pub(super) struct Resize(pub String, pub Amount);

impl Value for Resize {
    fn read(text: &OsStr) -> Result<Self, String> {
        let text = String::read(text)?;
        let (id, places) =
            text.rsplit_once('=').ok_or("expected a shelter and its places, such as S3=250")?;
        Ok(Self(id.into(), Amount::read(places.trim().as_ref())?))
    }
}
