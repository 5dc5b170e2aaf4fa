//! What another aim, or a budget of moves, costs in total time.

use super::Outcome;
use super::bounds::Totals;
use crate::domain::travel::clock::Ticks;
use crate::domain::words::{in_minutes, in_person_minutes, people, percent};

const JAMS_NAMED: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Longest {
    /// No plan that places as many has a shorter longest trip.
    pub(crate) bound: Ticks,
    /// The plan of least total time.
    pub(crate) quickest: Totals,
    pub(crate) longest_of_quickest: Ticks,
}

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    /// The best plan with no budget.
    pub(crate) unlimited: Totals,
    /// Whether that moves anyone.
    pub(crate) is_improvable: bool,
    /// Moves and person-ticks of the best plans with buildings split, for some budgets, by moves.
    pub(crate) corners: Vec<(u64, i128)>,
}

impl Outcome<'_> {
    /// A sentence or two for each.
    pub(crate) fn aims_in_words(&self) -> Vec<String> {
        let (best, mut sentences) = (&self.best, Vec::new());
        let minutes = |ticks: Ticks| in_minutes(best.clock.minutes(ticks));
        let total = |ticks: i128| in_person_minutes(best.clock.minutes(ticks));
        if let Some(Longest { bound, quickest, longest_of_quickest }) = self.longest {
            sentences.push(match bound {
                _ if bound >= best.longest => {
                    "No plan that places as many has a shorter longest trip.".into()
                }
                0 => "A plan with a shorter longest trip may exist.".into(),
                _ => format!(
                    "No plan that places as many has a longest trip under {}.",
                    minutes(bound)
                ),
            });
            sentences.push(match best.total - quickest.total {
                added @ 1.. if quickest.total > 0 => format!(
                    "That adds {} ({}) to the least total time, where the longest trip is {}.",
                    total(added),
                    percent(added, quickest.total),
                    minutes(longest_of_quickest)
                ),
                _ => "That adds nothing to the total time.".into(),
            });
        }
        if let Some(Budget { unlimited, corners, .. }) = &self.budget
            && unlimited.placed == best.people()
            && let more @ 1.. = best.total - unlimited.total
        {
            sentences
                .push(format!("With no limit on moves, the plan would take {} less.", total(more)));
            let most = self.scenario().goal.most_moved.unwrap_or(0);
            if let Some([from, to]) = corners.array_windows().find(|[_, to]| to.0 > most)
                && to.0 > from.0
                && to.1 < from.1
            {
                let each = best.clock.minutes(from.1 - to.1) / (to.0 - from.0) as f64;
                let (each, end) = (in_minutes(each), people(to.0));
                sentences.push(format!(
                    "Each further person moved would save about {each}, up to {end}."
                ));
            }
        }
        sentences.extend(self.crowds_in_words(JAMS_NAMED));
        sentences
    }
}
