//! The changes that turn a given plan into the best one.

use std::ops::Range;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use crate::domain::plan::Party;
use crate::domain::travel::clock::{Clock, Ticks};
use crate::{Building, Group, Shelter};

/// Some of a building's people, sent elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Move {
    /// Their building.
    pub building: Building,
    /// Where the given plan sends them; `None` if it gives them no place.
    pub from: Option<Shelter>,
    /// Where they go instead; `None` if they get no place, or if the building does not have them.
    pub to: Option<Shelter>,
    /// How many they are.
    pub people: u64,
    /// Their group, if the scenario has groups.
    pub group: Option<Group>,
}

impl Move {
    pub(crate) fn party(&self) -> Party {
        Party { building: self.building, group: self.group }
    }
}

/// Moves to be carried out together: a single move into spare room, a swap, or a longer chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edit<'a> {
    moves: &'a [Move],
    after: &'a [usize],
    pub(crate) saving: i128,
    clock: Clock,
    repair: bool,
}

impl<'a> Edit<'a> {
    /// The moves, all of the same number of people. Each goes to the shelter that the next leaves.
    /// Neither holds for an edit that moves whole buildings, or that changes which shelters open.
    pub fn moves(&self) -> &'a [Move] {
        self.moves
    }

    /// The earlier edits that must be made too, by their positions in
    /// [`Audit::edits`](crate::Audit::edits), since they free room that this one takes. Only a
    /// search has any.
    pub fn after(&self) -> &'a [usize] {
        self.after
    }

    /// The person-minutes saved. Positive unless this is a repair, or serves a preference or another aim.
    /// It counts the trips of people who [lose their places](Self::places_lost), which is no gain.
    pub fn saving(&self) -> f64 {
        self.clock.minutes(self.saving)
    }

    /// Whether it removes some of a [`Violation`](crate::Violation).
    pub fn is_repair(&self) -> bool {
        self.repair
    }

    /// How many fewer people the plan places after it.
    pub fn places_lost(&self) -> u64 {
        let all = |is_counted: fn(&&Move) -> bool| -> u64 {
            self.moves.iter().filter(is_counted).map(|step| step.people).sum()
        };
        all(|step| step.to.is_none()).saturating_sub(all(|step| step.from.is_none()))
    }

    /// The people in all of its moves.
    pub fn people(&self) -> u64 {
        self.moves.iter().map(|step| step.people).sum()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) moves: Range<usize>,
    after: Range<usize>,
    /// In person-ticks.
    pub(crate) saving: i128,
    pub(crate) repair: bool,
}

/// All edits, with their moves in one array.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edits {
    pub(crate) entries: Vec<Entry>,
    pub(crate) moves: Vec<Move>,
    after: Vec<usize>,
}

impl Edits {
    /// Makes an edit of the moves from `start` on.
    pub(crate) fn close(
        &mut self,
        start: usize,
        saving: i128,
        repair: bool,
        after: impl IntoIterator<Item = usize>,
    ) {
        let first = self.after.len();
        self.after.extend(after);
        self.after[first..].sort_unstable();
        let (moves, after) = (start..self.moves.len(), first..self.after.len());
        self.entries.push(Entry { moves, after, saving, repair });
    }

    /// Joins the repairs, and as many of the next edits as make them worth their moves, into one
    /// edit that is no repair and that all others come after.
    pub(crate) fn with_repairs_joined(&self, charge: Ticks, clock: Clock) -> Self {
        let (mut joined, mut edits) = (Self::default(), self.iter(clock).peekable());
        let (mut count, mut saving, mut charged) = (0, 0, 0);
        while let Some(edit) = edits.next_if(|edit| edit.repair || saving <= charged) {
            joined.moves.extend(edit.moves);
            count += 1;
            saving += edit.saving;
            charged += i128::from(charge) * i128::from(edit.people());
        }
        joined.close(0, saving, false, []);
        for edit in edits {
            let start = joined.moves.len();
            joined.moves.extend(edit.moves);
            let others =
                edit.after.iter().filter_map(|earlier| Some(earlier.checked_sub(count)? + 1));
            joined.close(start, edit.saving, false, others.chain([0]));
        }
        joined
    }

    pub(crate) fn iter(&self, clock: Clock) -> impl ExactSizeIterator<Item = Edit<'_>> + Clone {
        self.entries.iter().map(move |entry| Edit {
            moves: &self.moves[entry.moves.clone()],
            after: &self.after[entry.after.clone()],
            saving: entry.saving,
            clock,
            repair: entry.repair,
        })
    }
}

type FindEdits = Box<dyn FnOnce() -> Edits + Send + UnwindSafe>;

/// Edits that are found on first use. They take twice as long as the rest of a contest's answer.
#[derive(Clone, Debug)]
pub(crate) struct LazyEdits(Arc<LazyLock<Edits, FindEdits>>);

impl LazyEdits {
    pub(crate) fn new(find: impl FnOnce() -> Edits + Send + UnwindSafe + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(find))))
    }

    pub(crate) fn get(&self) -> &Edits {
        &self.0
    }
}
