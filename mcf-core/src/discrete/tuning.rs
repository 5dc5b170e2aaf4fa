//! Every setting that steers the search. None bears on whether a plan is valid or a bound is true.
//!
//! Work is counted in units of very roughly a nanosecond; those counts stand beside the loops that
//! they describe. A *share* is a part of what is left of a budget. docs/discrete.md says what each
//! heuristic gains.

use std::ops::RangeInclusive;

// Budgets, at an effort of 1. They are set so that a search takes a few seconds.

/// For choosing columns, and again for finding the fewest.
pub(super) const LOCATION_WORK: f64 = 3e9;
/// For choosing columns with the help of a sample: for each row, and at least.
pub(super) const SAMPLED_WORK: (f64, f64) = (1.5e4, 1.1e9);
/// For whole rows: for each row, and the range of the whole.
pub(super) const ASSIGNMENT_WORK: (f64, RangeInclusive<f64>) = (3e6, 1.4e9..=4e9);
/// The same beyond [`MANY_ROWS`], which leave little to gain, since each is small beside its column.
pub(super) const LARGE_ASSIGNMENT_WORK: (f64, RangeInclusive<f64>) = (1500.0, 1.5e9..=f64::MAX);
/// With the fewest columns, the parts of that for placing the most, and then for closing columns.
pub(super) const FEWEST_PARTS: [f64; 2] = [0.25, 0.5];
/// The effort of each point of a curve, beside that of a search.
pub(super) const CURVE_EFFORT: f64 = 1.0 / 16.0;

// Shares.

/// Placing more, before the total is looked at.
pub(super) const PLACING_SHARE: f64 = 0.5;
/// Local search for a first plan that places more, before any bound is sought.
pub(super) const FIRST_PLAN_SHARE: f64 = 0.2;
/// The most for each row, since in a small problem the bound soon shows that no plan places more.
pub(super) const FIRST_PLAN_WORK: u64 = 50_000;
/// The bound at the root.
pub(super) const ROOT_SHARE: f64 = 0.35;
/// The same after a sample, which has done the work of the heuristics.
pub(super) const SAMPLED_ROOT_SHARE: f64 = 0.85;
/// The search on a sample, and of that, the ascent that picks the core.
pub(super) const SAMPLE_SHARES: [f64; 2] = [0.4, 0.3];
/// A dive on columns, and one on whole rows.
pub(super) const DIVE_SHARES: [f64; 2] = [0.6, 0.5];
/// The local searches that run where there is no bound to seek. Each may be the last that is needed.
pub(super) const LOCAL_SEARCH_SHARES: [f64; 3] = [0.15, 0.3, 1.0];
/// Of each turn, the heuristics' part in a small problem and in a large. Branching has the rest.
pub(super) const HEURISTIC_SHARES: [f64; 2] = [0.25, 0.95];
/// The least work in the first turn. Each later one is twice as long.
pub(super) const FIRST_TURN: u64 = 100_000;
/// For each unit of work on rounding, branching does so many before it rounds again.
pub(super) const BRANCHING_PER_ROUNDING: u64 = 3;

// Sizes.

/// Rows times open columns, up to which branching may well prove the optimum.
pub(super) const SMALL_PROBLEM: usize = 10_000;
/// Whole rows, up to which the search goes on to a proof.
pub(super) const FEW_ROWS: usize = 1000;
/// From so many whole rows on, their knapsacks gain next to nothing over the bound with rows split.
pub(super) const KNAPSACK_ROWS: usize = 20_000;
/// Beyond so many, only steps that take about as long as a plain solve are worth their time.
pub(super) const MANY_ROWS: usize = 100_000;

// Gaps that are not worth closing. An effort above 1 divides them.

/// For whole rows: beyond [`FEW_ROWS`], and beyond [`MANY_ROWS`].
pub(super) const ASSIGNMENT_GAPS: [f64; 2] = [2e-4, 5e-4];
/// For a choice: on a sample, and afterwards on all rows.
pub(super) const SAMPLED_GAPS: [f64; 2] = [1e-3, 5e-3];

// Lists.

/// So many pairs are listed even if rows need fewer.
pub(super) const PAIRS: usize = 2_000_000;
/// The most pairs that are listed, if that leaves [`LEAST_WIDTH`] for each row.
pub(super) const MOST_PAIRS: usize = 24_000_000;
/// The pairs that a row lists at least. Whole rows on fixed columns get by with half.
pub(super) const LEAST_WIDTH: usize = 8;
/// In a choice, a row's list should hold so many open columns; in a sample, so many.
pub(super) const OPEN_IN_A_LIST: [usize; 2] = [4, 24];
/// A sample's rows: for each open column, and at least.
pub(super) const SAMPLE_ROWS: (usize, usize) = (36, 2000);
/// A sample is taken if it divides the rows by more than this.
pub(super) const SAMPLE_REDUCTION: usize = 3;
/// The closed columns in the core, for each open one. It is formed if it halves the columns.
pub(super) const CORE_COLUMNS: usize = 4;
/// A column whose average value is at least this joins it first.
pub(super) const CORE_VALUE: f64 = 0.01;
/// With opening costs, one column in so many is expected to open.
pub(super) const OPEN_ONE_IN: usize = 4;

// The volume algorithm.

/// How long an ascent goes on.
#[derive(Clone, Copy)]
pub(super) struct Ascent {
    pub(super) iterations: usize,
    /// Steps without gain after which they are shortened.
    pub(super) patience: usize,
    /// The most that a new subgradient weighs in the average: Barahona and Anbil's α.
    pub(super) alpha: f64,
}

/// At the root, for whole rows. No root takes more than 100 iterations, and 3 for each row.
pub(super) const ASSIGNMENT_ROOT: [Ascent; 1] =
    [Ascent { iterations: 3000, patience: 10, alpha: 0.1 }];
/// For a choice. Steps aim at the incumbent, so a short ascent and its rounding first find a better.
pub(super) const LOCATION_ROOT: [Ascent; 2] =
    [NODE, Ascent { iterations: 3000, patience: 6, alpha: 0.1 }];
/// From a sample's multipliers.
pub(super) const SAMPLED_ROOT: [Ascent; 1] = [Ascent { iterations: 3000, ..NODE }];
pub(super) const NODE: Ascent = Ascent { iterations: 40, patience: 3, alpha: 0.3 };
pub(super) const COLUMN_DIVE: Ascent = Ascent { iterations: 30, patience: 3, alpha: 0.2 };
pub(super) const ROW_DIVE: Ascent = Ascent { iterations: 80, patience: 5, alpha: 0.1 };
/// The factor of the step: its first value, and its range. The ascent ends below that.
pub(super) const STEP: (f64, RangeInclusive<f64>) = (0.1, 1e-4..=2.0);
/// What that is multiplied by after a gain along the old direction, and when patience runs out.
pub(super) const STEP_CHANGES: [f64; 2] = [1.2, 0.66];
/// Steps aim beyond the incumbent by this part of the gap.
pub(super) const OVERSHOOT: f64 = 0.1;
/// α halves if five times the patience closes less than this part of the gap, down to the second.
pub(super) const ALPHA_DECAY: (f64, f64) = (0.02, 0.005);

// Branching and diving. Values are those of the average of the relaxed solutions.

/// With more open nodes, or more bytes in them, branching goes depth first.
pub(super) const MOST_NODES: (usize, usize) = (4096, 64 << 20);
/// Branches after which a knapsack settles for a bound.
pub(super) const KNAPSACK_BRANCHES: usize = 4000;
/// A column is branched on before any pair, if its value is so far from 0 and from 1.
pub(super) const FRACTIONAL: f64 = 0.05;
/// Above this value, the branch that opens it comes first.
pub(super) const OPEN_FIRST: f64 = 0.3;
/// A dive fixes the columns above this value, and one in so many of the others that it would open.
pub(super) const COLUMN_FIXING: (f64, usize) = (0.9, 5);
/// The same for whole rows.
pub(super) const ROW_FIXING: (f64, usize) = (0.99, 12);
/// A dive on whole rows rounds after every so many fixings.
pub(super) const ROUND_EVERY: usize = 4;
/// It is left out if over one unit in so many may be split: prices then shift faster than it follows.
pub(super) const SPLIT_ONE_IN: u64 = 4;

// Local search on columns.

/// For each column that might open, so many of its neighbours are considered for closing.
pub(super) const SWAP_PARTNERS: usize = 3;
/// The best estimated changes that are solved before a descent gives up.
pub(super) const SWAP_TRIES: usize = 12;
/// The same for closings, when the fewest columns are sought.
pub(super) const DROP_TRIES: usize = 3;
/// Greedy adding opens one more column at a time for every so many that are open.
pub(super) const ADD_ONE_IN: usize = 16;

// Local search on whole rows.

/// A unit left over costs so many times what the largest row can, and a unit of overload so many
/// times that.
pub(super) const PENALTIES: [f64; 2] = [256.0, 16.0];
/// The columns that a row may move among.
pub(super) const CHOICES: usize = 10;
/// The rows of a crowded column that may move.
pub(super) const MOBILE_ROWS: usize = 128;
/// Passes without relief, after which overloads are cured by leaving rows over.
pub(super) const REPAIR_PASSES: usize = 12;
/// Passes over all columns after a repair.
pub(super) const SWEEPS: usize = 2;
/// Further passes in a row that may place no more, while a first plan places less than it might.
pub(super) const PLACING_SWEEPS: usize = 6;
/// The columns of a tree: in the first pass of a repair, and in a sweep.
pub(super) const TREE_SIZES: [usize; 2] = [16, 64];
/// The columns of a tree after a kick.
pub(super) const KICKED_TREE_SIZES: RangeInclusive<usize> = 3..=22;
/// The most moves that a kick is chosen from.
pub(super) const TOURNAMENT: usize = 24;
/// The moves that are offered on one edge of a tree.
pub(super) const EDGE_MOVES: usize = 10;
/// The labels that a column passes to its parent.
pub(super) const LABELS: usize = 16;
