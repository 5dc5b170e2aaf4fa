//! The changes that turn a given plan into the best one.

use std::ops::Range;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use crate::travel::clock::Clock;
use crate::{Building, Shelter};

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
}

/// Moves to be carried out together: a single move into spare room, a swap, or a longer chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edit<'a> {
    moves: &'a [Move],
    pub(crate) saving: i128,
    clock: Clock,
    repair: bool,
}

impl<'a> Edit<'a> {
    /// The moves, all of the same number of people. Each goes to the shelter that the next leaves.
    pub fn moves(&self) -> &'a [Move] {
        self.moves
    }

    /// The person-minutes saved. Positive unless this is a repair.
    pub fn saving(&self) -> f64 {
        self.clock.minutes(self.saving)
    }

    /// Whether it removes some of a [`Violation`](crate::Violation).
    pub fn is_repair(&self) -> bool {
        self.repair
    }

    /// The people in all of its moves.
    pub fn people(&self) -> u64 {
        self.moves.iter().map(|step| step.people).sum()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) moves: Range<usize>,
    /// In person-ticks.
    pub(crate) saving: i128,
    pub(crate) repair: bool,
}

/// All edits, with their moves in one array.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edits {
    pub(crate) entries: Vec<Entry>,
    pub(crate) moves: Vec<Move>,
}

impl Edits {
    pub(crate) fn iter(&self, clock: Clock) -> impl ExactSizeIterator<Item = Edit<'_>> + Clone {
        self.entries.iter().map(move |entry| Edit {
            moves: &self.moves[entry.moves.clone()],
            saving: entry.saving,
            clock,
            repair: entry.repair,
        })
    }
}

type FindEdits = Box<dyn FnOnce() -> Edits + Send + UnwindSafe>;

/// Edits that are found on first use.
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
