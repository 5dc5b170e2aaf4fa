//! How a search is cut short.

/// The result of any step that a time limit or a cancellation may stop.
pub(super) type Solved<T = ()> = Result<T, crate::SolveError>;
