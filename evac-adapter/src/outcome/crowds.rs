//! What the queues do to a plan.

use super::Outcome;
use crate::Shelter;
use crate::domain::city::shapes::Point;
use crate::domain::words::{self, count, counted, in_minutes, in_person_minutes, people, plain};

/// When a plan's people are safe, in minutes from the alarm. Those without a place do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TimeToClear {
    /// The last of them.
    pub minutes: f64,
    /// 95 in a hundred of them.
    pub p95_minutes: f64,
    /// The mean.
    pub mean_minutes: f64,
    /// Under a hazard that arrives, the people whom it overtakes.
    pub caught: Option<u64>,
}

/// One plan, simulated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clearing {
    pub(crate) time: TimeToClear,
    /// For each trip with a route, the stretches that it walks: twice the number of each, plus one if reversed.
    pub(crate) paths: Vec<Option<Vec<u32>>>,
    /// The worst first.
    pub(crate) jams: Vec<Jam>,
    /// The trips of a given plan that came with no route along these streets.
    pub(crate) unrouted: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    #[cfg_attr(not(feature = "roads"), expect(dead_code))]
    Street {
        name: Option<String>,
        at: Point,
    },
    Door(Shelter),
}

#[derive(Clone, Debug)]
pub(crate) struct Jam {
    pub(crate) place: Place,
    pub(crate) people: u64,
    /// In person-minutes.
    pub(crate) waiting: f64,
    pub(crate) longest_wait: f64,
}

/// No plan that places as many clears before `minutes`, since so many people depend on these gates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ClearBound {
    pub(crate) minutes: f64,
    pub(crate) people: u64,
    pub(crate) streets: u64,
    pub(crate) doors: u64,
    /// The shelters that would be full.
    pub(crate) full: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Crowds {
    pub(crate) best: Clearing,
    pub(crate) given: Option<Clearing>,
    /// The best plan, if every gate admits half as many.
    pub(crate) at_half_flow: Option<TimeToClear>,
    /// Under the aim to clear, the plan of least walking.
    pub(crate) of_least_walking: Option<TimeToClear>,
    pub(crate) bound: Option<ClearBound>,
    /// The stretches in use whose width is assumed, and all that are in use.
    pub(crate) assumed_widths: [u64; 2],
}

impl Outcome<'_> {
    /// With [crowds](crate::Scenario::crowds), when the best plan's people are safe.
    pub fn time_to_clear(&self) -> Option<TimeToClear> {
        Some(self.crowds.as_ref()?.best.time)
    }

    /// The same for the given plan.
    pub fn given_time_to_clear(&self) -> Option<TimeToClear> {
        Some(self.crowds.as_ref()?.given.as_ref()?.time)
    }

    /// With crowds on streets: no plan that places as many clears in fewer minutes, however it splits,
    /// routes and times its people.
    pub fn clear_bound(&self) -> Option<f64> {
        Some(self.crowds.as_ref()?.bound?.minutes)
    }

    /// A sentence each, with at most `most` jams.
    pub(crate) fn crowds_in_words(&self, most: usize) -> Vec<String> {
        let Some(crowds) = self.crowds.as_deref() else { return Vec::new() };
        let straggles = self.scenario().goal.crowds.straggle > 0.0;
        let safe = |time: TimeToClear| {
            let [all, most] = [time.minutes, time.p95_minutes].map(in_minutes);
            let caught = time.caught.filter(|&it| it > 0);
            let caught = caught.map(|it| format!("; the hazard overtakes {}", people(it)));
            let caught = caught.unwrap_or_default();
            match straggles {
                true => format!("95% are sheltered after {most}, and the last after {all}{caught}"),
                false => format!("the last is sheltered after {all}, and 95% after {most}{caught}"),
            }
        };
        let mut sentences = vec![format!("With queues, {}.", safe(crowds.best.time))];
        if let Some(given) = &crowds.given {
            sentences.push(format!("Under the given plan, {}.", safe(given.time)));
            if given.unrouted > 0 {
                let trips = counted(given.unrouted as u64, "trip", "trips");
                sentences.push(format!(
                    "It has no route along these streets for {trips}, where the quickest is taken."
                ));
            }
        }
        let others = [
            ("Under the plan of least walking", crowds.of_least_walking),
            ("At half the flow", crowds.at_half_flow),
        ];
        sentences.extend(
            others.iter().filter_map(|(case, time)| Some(format!("{case}, {}.", safe((*time)?)))),
        );
        sentences.extend(crowds.bound.and_then(bound_in_words));
        sentences.extend(crowds.best.jams.iter().take(most).map(|jam| self.jam_in_words(jam)));
        let [assumed, used] = crowds.assumed_widths;
        sentences.push(match assumed {
            _ if !self.scenario().is_on_streets() => {
                "Without streets, only doors have queues, so these times are optimistic.".into()
            }
            0 => "A queue takes no room here, so these times are optimistic.".into(),
            _ => format!(
                "A queue takes no room here, so these times are optimistic. The width is assumed \
                 for {} of {} in use.",
                count(assumed),
                counted(used, "stretch of street", "stretches of street")
            ),
        });
        sentences
    }

    fn jam_in_words(&self, jam: &Jam) -> String {
        let place = match jam.place {
            Place::Street { name: Some(ref name), .. } => format!("on {}", plain(name)),
            Place::Street { at: [x, y], .. } if self.city().is_geographic() => {
                format!("on the street at {y:.5}, {x:.5}")
            }
            Place::Street { at: [x, y], .. } => format!("on the street at {x:.0}, {y:.0}"),
            Place::Door(at) => {
                format!("at the door of shelter {}", words::shelter(self.city(), at))
            }
        };
        let (longest, all) = (in_minutes(jam.longest_wait), in_person_minutes(jam.waiting));
        format!("Jam {place}: {}, waits of up to {longest}, {all} in all.", people(jam.people))
    }
}

fn bound_in_words(bound: ClearBound) -> Option<String> {
    // Rounded down, so that it stays true.
    let time = in_minutes((bound.minutes * 10.0).floor() / 10.0);
    let kinds = [(bound.streets, "street", "streets"), (bound.doors, "door", "doors")];
    let gates = kinds.iter().filter(|it| it.0 > 0).map(|it| counted(it.0, it.1, it.2).to_string());
    let gates = gates.collect::<Vec<_>>().join(" and ");
    let full = match bound.full {
        0 => String::new(),
        full => format!("once they have filled {}, ", counted(full, "shelter", "shelters")),
    };
    let crowd = counted(bound.people, "person depends", "people depend");
    let reason = match gates.is_empty() {
        true => format!("{full}some cannot walk to a place sooner"),
        false => format!("{full}{crowd} on {gates}, which cannot pass them sooner"),
    };
    (bound.people > 0)
        .then(|| format!("No plan that places as many clears in under {time}: {reason}."))
}
