//! What must be announced when a plan in force changes.

use super::{Audit, Move, Outcome};
use crate::Building;
use crate::domain::words::{counted, plain};

impl Outcome<'_> {
    /// Whether the question is one of changing a plan in force, and so deserves a list.
    pub(crate) fn lists_changes(&self) -> bool {
        let scenario = self.scenario();
        self.audit.is_some() && (scenario.update.is_some() || scenario.goal.most_moved.is_some())
    }

    /// The moves of all edits, by party, with those that are alike added up.
    pub(crate) fn changes(&self) -> Vec<Move> {
        let edits = self.audit().into_iter().flat_map(Audit::edits);
        let mut moves: Vec<_> = edits.flat_map(|edit| edit.moves()).copied().collect();
        let key = |step: &Move| (step.party(), step.from, step.to);
        moves.sort_unstable_by_key(key);
        moves.dedup_by(|next, kept| {
            let is_same = key(next) == key(kept);
            kept.people += if is_same { next.people } else { 0 };
            is_same
        });
        moves
    }

    pub(crate) fn is_new(&self, building: Building) -> bool {
        self.audit().is_some_and(|audit| audit.new_buildings.binary_search(&building).is_ok())
    }

    /// Those whose shelter changes, but for new ones, in order.
    pub(crate) fn changed_buildings(&self) -> Vec<Building> {
        let mut buildings: Vec<_> = self.changes().iter().map(|step| step.building).collect();
        buildings.dedup();
        buildings.retain(|&building| !self.is_new(building));
        buildings
    }

    /// A sentence for each list, naming at most `most` of it.
    pub(super) fn changes_in_words(&self, most: usize) -> Vec<String> {
        let Some(audit) = self.audit().filter(|_| self.lists_changes()) else { return Vec::new() };
        let ids = |list: &[Building]| -> Vec<&str> {
            list.iter().map(|&building| self.city().building_id(building)).collect()
        };
        let sentence = |ids: Vec<&str>, one, many| {
            let named: Vec<_> = ids.iter().take(most).map(|id| plain(id).to_string()).collect();
            let more = if ids.len() > most { ", …" } else { "." };
            let all = counted(ids.len() as u64, one, many);
            (!ids.is_empty()).then(|| format!("{all}: {}{more}", named.join(", ")))
        };
        let changed = sentence(
            ids(&self.changed_buildings()),
            "building has a change to announce",
            "buildings have a change to announce",
        );
        let mut sentences =
            vec![changed.unwrap_or_else(|| "No building changes its shelter.".into())];
        sentences.extend(sentence(
            ids(&audit.new_buildings),
            "building is new",
            "buildings are new",
        ));
        if let Some(vanished) = &self.scenario().update {
            let [buildings, shelters] = [&vanished.buildings, &vanished.shelters]
                .map(|it| it.iter().map(String::as_str).collect());
            sentences.extend(sentence(buildings, "building has gone", "buildings have gone"));
            sentences.extend(sentence(shelters, "shelter has gone", "shelters have gone"));
        }
        sentences
    }
}
