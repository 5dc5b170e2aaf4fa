//! The answer in one line.

use super::{Audit, Bounds, Edit, Outcome, Verdict};
use crate::Aim;
use crate::domain::words::{count, counted, in_minutes, in_person_minutes, people, percent};

impl Outcome<'_> {
    /// It always says when people have no place.
    pub(crate) fn verdict_in_words(&self) -> String {
        let left = self.people_unplaced();
        let Some(audit) = self.audit() else {
            let is_proven = self.bounds().is_none_or(Bounds::is_proven);
            let plan = if is_proven { "The best plan" } else { "The best plan found" };
            return match left {
                0 if self.people_staying() > 0 => {
                    format!("{plan} places everyone who needs a shelter.")
                }
                0 => format!("{plan} places everyone."),
                _ => format!("{plan} leaves {} without a place.", people(left)),
            };
        };
        let verdict = match audit.verdict() {
            Verdict::Optimal if self.scenario().goal.aim == Aim::Clear => {
                "optimal: no valid plan clears sooner".into()
            }
            Verdict::Optimal if self.scenario().min_saving > 0.0 => {
                "optimal: no edit saves enough to be worth its moves".into()
            }
            Verdict::Optimal if self.longest.is_some() => {
                "optimal: no valid plan has a shorter longest trip".into()
            }
            Verdict::Optimal if !self.scenario().groups.is_empty() => {
                "optimal: no valid plan serves the groups as well in less time".into()
            }
            Verdict::Optimal => "optimal: no valid plan takes less time".into(),
            Verdict::Unproven => {
                "valid, and unproven: the search found no better one, nor proved it the best".into()
            }
            Verdict::Suboptimal => format!("suboptimal: {}", self.improvement_in_words(audit)),
            Verdict::Invalid => {
                let faults = counted(audit.violations.len() as u64, "violation", "violations");
                format!("invalid, with {faults}: {}", repair_in_words(audit))
            }
        };
        let left = counted(left, "person has", "people have");
        match (self.people_unplaced(), audit.people_moved) {
            (0, _) => format!("The plan is {verdict}."),
            (_, 0) => format!("The plan is {verdict}. But {left} no place."),
            _ => format!("The plan is {verdict}. Even then, {left} no place."),
        }
    }

    /// What the edits of a valid plan would do.
    pub(crate) fn improvement_in_words(&self, audit: &Audit) -> String {
        let (given, best, all) = (&audit.given, &self.best, edits(audit.edits().len()));
        let saving = given.total - best.total;
        let time = in_person_minutes(given.clock.minutes(saving.abs()));
        let time = match saving {
            1.. => format!("save {time} ({})", percent(saving, given.total)),
            0 => "save no time".into(),
            _ => format!("add {time}"),
        };
        let preferred = self.merit(best).preferred.saturating_sub(self.merit(given).preferred);
        let clear = self.time_to_clear().filter(|_| self.scenario().goal.aim == Aim::Clear);
        if let Some(clear) = clear {
            let means = if audit.edits().len() == 0 { "other routes".into() } else { all };
            format!("{means} would cut the time to clear to {}", in_minutes(clear.minutes))
        } else if audit.edits().len() == 0 {
            "no edit is within the limit on moves".into()
        } else if preferred > 0 {
            format!("{all} would send {} more where they prefer, and {time}", people(preferred))
        } else if self.longest.is_some() && best.longest < given.longest {
            let longest = in_minutes(best.longest_minutes());
            format!("{all} would cut the longest trip to {longest}, and {time}")
        } else {
            format!("{all} would {time}")
        }
    }
}

fn edits(number: usize) -> String {
    counted(number as u64, "edit", "edits").to_string()
}

fn repair_in_words(audit: &Audit) -> String {
    let all = audit.edits().len();
    if let remaining @ 1.. = audit.remaining.len() as u64 {
        let remaining = counted(remaining, "violation", "violations");
        return format!("within the limit on moves, {} would leave {remaining}", edits(all));
    }
    let repairs = audit.edits().take_while(Edit::is_repair).count();
    let more = count((all - repairs) as u64);
    let rest = match audit.is_proven && !audit.is_improvable {
        _ if all == repairs => String::new(),
        true => format!(", and {more} more would make it optimal"),
        false => format!(", and {more} more would improve it"),
    };
    format!("{} would repair it{rest}", edits(repairs))
}
