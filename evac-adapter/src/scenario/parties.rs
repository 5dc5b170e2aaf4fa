//! A building's people, group by group.

use super::order::Numbering;
use super::share::Share;
use crate::domain::city::limits::MAX_SITES;
use crate::domain::words::{self, people, plain};
use crate::{Building, Error, GroupRules, Scenario};

/// With more, a line for each would bury the answer, and the core's weights would not fit.
const MOST_GROUPS: usize = 100;

/// Checks every list by building or by shelter, and puts the others last, with their people.
pub(super) fn settle_groups(scenario: &mut Scenario<'_>) -> Result<(), Error> {
    let (city, is_by_distance) = (scenario.city, scenario.travel.uses_speed());
    let sizes = [city.buildings.len(), city.shelters.len()];
    let require = |what: &str, side: usize, found: Option<usize>| match found {
        Some(found) if found != sizes[side] => Err(Error::mismatch(format!(
            "{what} has {found} entries, and the city {} {}; give one for each",
            sizes[side],
            ["buildings", "shelters"][side]
        ))),
        _ => Ok(()),
    };
    require("the list of associations", 0, scenario.goal.together.as_ref().map(|it| it.len()))?;
    for side in [0, 1] {
        require("a list of districts", side, scenario.districts.as_ref().map(|it| it[side].len()))?;
    }
    let groups = &mut scenario.groups;
    if groups.is_empty() {
        return Ok(());
    }
    groups.extend(groups.iter().all(|it| it.people.is_some()).then(GroupRules::others));
    groups.sort_by_key(|group| group.people.is_none());
    if groups.len() > MOST_GROUPS {
        return Err(Error::bad_value("the number of groups", groups.len() as f64, "at most 100"));
    } else if groups.len().saturating_mul(sizes[0]) > MAX_SITES {
        return Err(Error::too_large("the number of buildings times that of groups", MAX_SITES));
    }
    let mut others = city.buildings.counts.clone();
    for (at, group) in groups.iter().enumerate() {
        let what = format!("the group {}", plain(&group.name));
        if groups[..at].iter().any(|earlier| earlier.name == group.name) {
            return Err(Error::mismatch(format!("{what} is there twice; give each its own name")));
        }
        require(&what, 0, group.people.as_ref().map(Vec::len))?;
        require(&what, 1, group.places.as_ref().map(Vec::len))?;
        for marks in [&group.needs, &group.prefers] {
            require(&what, 1, marks.as_ref().map(Vec::len))?;
        }
        match group.speed_kmh {
            Some(_) if !is_by_distance => {
                let reason = "has a speed, but the trips are times; give distances, or no speed";
                return Err(Error::mismatch(format!("{what} {reason}")));
            }
            Some(speed) if !(0.001..=1e4).contains(&speed) => {
                let what = format!("the speed of {what}");
                return Err(Error::bad_value(what, speed, "from 0.001 to 10,000 km/h"));
            }
            _ => {}
        }
        for (at, (left, &own)) in others.iter_mut().zip(group.people.iter().flatten()).enumerate() {
            *left = left.checked_sub(own).ok_or_else(|| {
                Error::mismatch(format!(
                    "building {} has {}, and with {what} its groups have {} more; groups are among a \
                     building's people, and nobody is in two",
                    words::building(city, Building::new(at)),
                    people(city.buildings.counts[at]),
                    words::count(own - *left),
                ))
            })?;
        }
    }
    groups.last_mut().into_iter().for_each(|last| last.people = Some(std::mem::take(&mut others)));
    Ok(())
}

/// By index. `exposed` are those of each building who must leave, and the share rounds each group by
/// itself.
pub(super) fn evacuees_by_party(
    scenario: &Scenario<'_>,
    exposed: &[u64],
    order: &Numbering,
) -> Vec<u64> {
    let all = &scenario.city.buildings.counts;
    let lists: Vec<_> = scenario.groups.iter().filter_map(|group| group.people.as_ref()).collect();
    let lists = if lists.is_empty() { vec![all] } else { lists };
    let mut shares: Vec<_> = lists.iter().map(|_| Share::fraction(scenario.share)).collect();
    let mut people = vec![0; all.len() * lists.len()];
    for at in order.sites().filter(|&at| exposed[at] > 0) {
        let is_whole = exposed[at] == all[at] && scenario.share == 1.0;
        let mut inside = Share::new(exposed[at], all[at]);
        for ((list, share), own) in
            lists.iter().zip(&mut shares).zip(&mut people[at * lists.len()..])
        {
            *own = if is_whole { list[at] } else { share.of(inside.of(list[at])) };
        }
    }
    people
}
