//! Groups, associations and districts, from the columns that a request names.

use std::ffi::OsStr;

use super::compounds::HeaderPair;
use super::input::KeptColumns;
use super::messages::{Error, Warnings};
use super::request::Request;
use super::values::{Kind, Value};
use crate::domain::words::{counted, plain};
use crate::{Aim, City, GroupRules, Scenario, Sites};

impl Value for Aim {
    const KIND: Kind = Kind::Choice(&["total", "longest", "clear"]);

    fn read(text: &OsStr) -> Result<Self, String> {
        match text.to_str() {
            Some("total") => Ok(Self::Total),
            Some("longest") => Ok(Self::Longest),
            Some("clear") => Ok(Self::Clear),
            _ => Err("expected total, longest or clear".into()),
        }
    }
}

impl Request {
    pub(super) fn kept_columns(&self) -> KeptColumns {
        let (asking, mut kept) = (&self.values.asking, KeptColumns::default());
        for group in asking.group.iter().cloned() {
            kept.buildings.counts.extend(group.people);
            kept.shelters.counts.extend(group.places);
            kept.shelters.marks.extend(group.needs.into_iter().chain(group.prefers));
        }
        kept.buildings.texts.extend(asking.together.clone());
        if let Some(HeaderPair([buildings, shelters])) = asking.within.clone() {
            kept.buildings.texts.push(buildings);
            kept.shelters.texts.push(shelters);
        }
        kept
    }

    /// In the scenario's order, which has the others last.
    pub(super) fn group_names(&self) -> Vec<&str> {
        let groups = &self.values.asking.group;
        let own = groups.iter().filter(|it| it.people.is_some()).map(|it| it.name.as_str());
        own.chain((!groups.is_empty()).then_some(GroupRules::OTHERS)).collect()
    }
}

pub(super) fn add<'a>(
    mut scenario: Scenario<'a>,
    request: &Request,
    warnings: &mut Warnings,
) -> Result<Scenario<'a>, Error> {
    let (asking, City { buildings, shelters, .. }) = (&request.values.asking, scenario.city);
    let has_table =
        request.values.reading.shelters.is_some() || request.values.reading.candidates.is_some();
    let (all, everyone) = (shelters.len(), scenario.city.people());
    let marks = |header, of_exits| {
        column(header, |it| {
            Some(padded(shelters.marks(it).or((!has_table).then_some(&[]))?, all, of_exits))
        })
    };
    let places = |it: &str| {
        Some(padded(shelters.counts_of(it).or((!has_table).then_some(&[]))?, all, everyone))
    };
    let texts = |sites: &'a Sites, header: &str| -> Result<Vec<&str>, Error> {
        Ok(sites.texts(header).ok_or_else(|| missing(header))?.iter().collect())
    };
    for group in &asking.group {
        let rules = GroupRules {
            name: group.name.clone(),
            people: column(&group.people, |it| buildings.counts_of(it).map(<[_]>::to_vec))?,
            speed_kmh: group.speed,
            needs: marks(&group.needs, true)?,
            places: column(&group.places, places)?,
            prefers: marks(&group.prefers, false)?,
            priority: group.priority,
        };
        for (header, marks) in [(&group.needs, &rules.needs), (&group.prefers, &rules.prefers)] {
            if let Some((header, _)) =
                header.as_ref().zip(marks.as_ref()).filter(|it| !it.1.contains(&true))
            {
                warnings.add([format!(
                    "--group {}: no shelter says yes under {}",
                    plain(&group.name),
                    plain(header)
                )]);
            }
        }
        scenario = scenario.group(rules);
    }
    if let Some(header) = &asking.together {
        scenario = scenario.together(&texts(buildings, header)?);
    }
    if let Some(HeaderPair(headers)) = &asking.within {
        let (homes, mut served) = (texts(buildings, &headers[0])?, texts(shelters, &headers[1])?);
        scenario = scenario.within(&homes, &served);
        served.sort_unstable();
        let mut unserved = homes.iter().filter(|district| served.binary_search(district).is_err());
        warnings.add(unserved.next().map(|first| {
            let all = counted(unserved.count() as u64 + 1, "building is", "buildings are");
            format!("--within: {all} in a district that no shelter has, such as '{}'", plain(first))
        }));
    }
    Ok(scenario)
}

/// The shelters beyond the tables are exits, which serve everyone.
fn padded<T: Clone>(column: &[T], shelters: usize, of_exits: T) -> Vec<T> {
    let mut all = column.to_vec();
    all.resize(shelters, of_exits);
    all
}

fn column<T>(
    header: &Option<String>,
    find: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Error> {
    header.as_deref().map(|header| find(header).ok_or_else(|| missing(header))).transpose()
}

fn missing(header: &str) -> Error {
    Error::new(format_args!(
        "the column {} is not in every table that needs it; add it",
        plain(header)
    ))
}
