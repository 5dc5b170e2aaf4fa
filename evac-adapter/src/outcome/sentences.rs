//! Findings as sentences. Each `describe` takes the city that the finding came from.

use std::fmt::{self, Display, from_fn};

use super::{Bottleneck, ClosedBy, Gain, Move, Outcome, Unplaced, UnplacedReason, Violation};
use crate::domain::travel::Way;
use crate::domain::words::{
    building, count, counted, in_minutes, people, plain, shelter, shelters,
};
use crate::{Building, City, Shelter, TimesUnit};

impl Violation {
    /// The violation as a sentence, with the ids and names of `city`.
    pub fn describe(self, city: &City) -> impl Display {
        from_fn(move |f| {
            let (from, to, number) = self.parts();
            let from = building(city, from.unwrap_or(Building(u32::MAX)));
            let to = shelter(city, to.unwrap_or(Shelter(u32::MAX)));
            let who = people(number);
            let sends = from_fn(|f| write!(f, "Building {from} sends {who} to shelter {to}"));
            match self {
                Self::OverCapacity { shelter, .. } => {
                    let capacity = count(city.shelter(shelter).map_or(0, |site| site.count()));
                    write!(f, "Shelter {to} gets {who} more than its capacity of {capacity}.")
                }
                Self::Closed { by: ClosedBy::Hazard, .. } => {
                    write!(f, "Shelter {to} is closed by the hazard but gets {who}.")
                }
                Self::Closed { by: ClosedBy::Choice, .. } => {
                    write!(f, "Shelter {to} is not among those to open but gets {who}.")
                }
                Self::Split { .. } => {
                    write!(f, "Building {from} is split, with {who} apart from the rest.")
                }
                Self::Closed { .. } => write!(f, "Shelter {to} is closed but gets {who}."),
                Self::TooManySent { building, group: None, .. } => {
                    let has = count(city.building(building).map_or(0, |site| site.count()));
                    write!(f, "Building {from} sends {who} more than the {has} it has.")
                }
                Self::TooManySent { group: Some(_), .. } => {
                    write!(f, "Building {from} sends {who} more than it has.")
                }
                Self::OverPlaces { .. } => {
                    write!(f, "Shelter {to} gets {who} more than it has places for.")
                }
                Self::Unsuitable { .. } => {
                    write!(f, "{sends}, which is not for them, by its district or what they need.")
                }
                Self::Apart { .. } => {
                    write!(f, "Building {from} has {who} apart from the rest of its association.")
                }
                Self::Forbidden { .. } => write!(f, "{sends}, which is forbidden."),
                Self::TooFar { minutes: time, .. } => {
                    write!(f, "{sends}, which is too far at {}.", in_minutes(time))
                }
                Self::NoRoute { .. } => write!(f, "{sends}, to which it has no route."),
                Self::TooLate { .. } => {
                    write!(f, "{sends}, but no route there stays ahead of the hazard.")
                }
                Self::LeftOut { .. } => {
                    write!(f, "Building {from} has {who} left out who can be placed.")
                }
            }
        })
    }
}

impl Move {
    /// The move as an instruction, with the ids and names of `city`.
    pub fn describe(self, city: &City) -> impl Display {
        from_fn(move |f| {
            let (who, home) = (people(self.people), building(city, self.building));
            match (self.from.map(|s| shelter(city, s)), self.to.map(|s| shelter(city, s))) {
                (Some(from), Some(to)) => {
                    write!(f, "Send {who} from building {home} to shelter {to} instead of {from}.")
                }
                (None, Some(to)) => {
                    write!(f, "Send {who} with no place yet from building {home} to shelter {to}.")
                }
                (Some(from), None) => {
                    write!(f, "Take {who} of building {home} off the list of shelter {from}.")
                }
                (None, None) => write!(f, "Leave {who} of building {home} without a place."),
            }
        })
    }
}

impl UnplacedReason {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::NoRoute => "no route to any shelter",
            Self::OutOfReach => "no shelter within reach",
            Self::TooLate => "no route stays ahead of the hazard",
            Self::Full => "the shelters within reach are full",
        }
    }
}

impl Display for UnplacedReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words())
    }
}

impl Unplaced {
    /// Who is left and why, as a sentence, with the ids and names of `city`.
    pub fn describe(self, city: &City) -> impl Display {
        let (home, who) = (building(city, self.building), people(self.people));
        from_fn(move |f| write!(f, "Building {home} has {who} without a place: {}.", self.reason))
    }
}

impl Bottleneck {
    /// The shortage as a sentence that names the first three shelters, by the ids of `city`.
    pub fn describe(&self, city: &City) -> impl Display {
        self.describe_up_to(city, 3)
    }

    pub(crate) fn describe_up_to(&self, city: &City, most: usize) -> impl Display {
        from_fn(move |f| {
            let places = counted(self.lacking, "place", "places");
            if let [only] = self.shelters[..] {
                return write!(f, "Shelter {} lacks {places}.", shelter(city, only));
            }
            let (all, names) = (self.shelters.len() as u64, shelters(city, &self.shelters, most));
            write!(f, "{} shelters together lack {places}: {names}.", count(all))
        })
    }
}

impl Gain {
    /// What follows "one more place would".
    pub(crate) fn effect(self) -> impl Display {
        let time = in_minutes(self.minutes.abs());
        from_fn(move |f| match (self.people, self.minutes) {
            (0, 0.0..) => write!(f, "save {time}"),
            (0, _) => write!(f, "add {time}"),
            (_, 0.0..) => write!(f, "place one more person and save {time}"),
            _ => write!(f, "place one more person and add {time}"),
        })
    }
}

impl Outcome<'_> {
    /// What the hazards and the share did, in a sentence or two; `None` if there is neither.
    pub(crate) fn exposure_in_words(&self) -> Option<String> {
        let (scenario, exposure) = (self.scenario(), self.instance.exposure.as_ref()?);
        let mut text = String::new();
        if !scenario.hazards.is_empty() {
            let (buildings, inside) = exposure.covered();
            let buildings = counted(buildings, "building", "buildings");
            text += &format!("The hazard covers {} in {buildings}, and closes ", people(inside));
            text += &match exposure.lost.len() as u64 {
                0 => "no shelter".into(),
                lost => format!(
                    "{}: {}",
                    counted(lost, "shelter", "shelters"),
                    shelters(self.city(), &exposure.lost, 3)
                ),
            };
            text += &match exposure.refuges as u64 {
                0 => ". ".into(),
                safe => {
                    format!("; {} safe. ", counted(safe, "shelter in it is", "shelters in it are"))
                }
            };
        }
        let leaving = counted(self.people_evacuated(), "person needs", "people need");
        text += &format!("{leaving} a shelter");
        if scenario.share < 1.0 {
            text += &format!(" (a share of {})", scenario.share);
        }
        Some(format!("{text}, and {}.", counted(self.people_staying(), "stays", "stay")))
    }

    /// The way of travel and each rule in force, as phrases such as `1 shelter closed`.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let scenario = self.scenario();
        let speed = scenario.travel.speed_kmh;
        let mut phrases = vec![match &scenario.travel.way {
            Way::Grid => "grid times".into(),
            Way::Straight | Way::Euclidean | Way::GreatCircle => {
                format!("straight lines at {speed} km/h")
            }
            Way::Table(times) if times.unit == TimesUnit::Metres => {
                format!("distances from a table at {speed} km/h")
            }
            Way::Table(_) => "times from a table".into(),
            #[cfg(feature = "roads")]
            Way::Streets(_) => format!("walks along the streets at {speed} km/h"),
        }];
        phrases.extend(scenario.max_minutes.map(|most| format!("no trip over {most} minutes")));
        phrases.extend(self.has_arrival().then(|| "routes that stay ahead of the hazard".into()));
        if self.has_arrival() || scenario.delay > 0.0 {
            phrases.push(format!("setting out {} after the alarm", in_minutes(scenario.delay)));
        }
        if let pairs @ 1.. = scenario.forbidden.len() as u64 {
            phrases.push(format!("{} forbidden", counted(pairs, "pair", "pairs")));
        }
        if let closed @ 1.. = scenario.closed.len() as u64 {
            phrases.push(format!("{} closed", counted(closed, "shelter", "shelters")));
        }
        #[cfg(feature = "roads")]
        if let Way::Streets(walks) = &scenario.travel.way
            && let blocked @ 1.. = walks.blocked_segments() as u64
        {
            phrases
                .push(format!("{} blocked", counted(blocked, "street segment", "street segments")));
        }
        if let rows @ 1.. = scenario.skipped_rows as u64 {
            phrases
                .push(format!("{} left out", counted(rows, "incomplete row", "incomplete rows")));
        }
        phrases.extend(scenario.goal.whole_up_to.map(|most| match most {
            u64::MAX => "whole buildings".into(),
            _ => format!("whole buildings up to {}", people(most)),
        }));
        phrases
            .extend(scenario.goal.together.as_ref().map(|_| "associations kept together".into()));
        phrases
            .extend(scenario.districts.as_ref().map(|_| "everyone within their district".into()));
        for group in &scenario.groups {
            phrases
                .extend(group.speed_kmh.map(|it| format!("{} at {it} km/h", plain(&group.name))));
        }
        if self.audit.is_some() && scenario.min_saving > 0.0 {
            phrases.push(format!("{} minutes charged for each person moved", scenario.min_saving));
        }
        phrases
    }
}
