//! One-call forms of the transportation and assignment problems, for any number type.
//!
//! Each layer hands a plainer problem to the next, and only `small` stores anything for every pair.
//!
//! | layer | removes |
//! |---|---|
//! | `pairs` | the type and layout of the costs |
//! | `amounts`, `solve` | float and huge amounts, and the wrong way round |
//! | `scale`, `digits`, `near`, `contested`, `rounds` | float and huge costs |
//! | `assignment`, or `simplex` with its `estimate` | nothing: they see narrow integers |
//!
//! `small` takes the place of the last two layers where their set-up would be most of the time.

mod amounts;
mod answer;
mod assignment;
mod contested;
mod digits;
mod estimate;
mod flat;
mod lanes;
mod near;
mod pairs;
mod peeling;
mod plan;
mod prices;
mod rounds;
mod scale;
mod simplex;
mod small;
mod solve;

pub use answer::Shipping;
pub use flat::Matrix;

use self::pairs::{Computed, Slices};
use self::solve::{check_shape, solve};
use crate::{Error, Number, Options, SolveError};

/// Ships as much of the supplies as the demands and the usable pairs allow, at least cost.
///
/// `cost(row, column)` is the cost of one unit, or else `None` or infinity if the pair cannot be used.
/// It is called several times for a pair, from several threads, and must give the same answer. The
/// totals need not balance: compare [`Shipping::placed`] with them to learn whether all was shipped.
///
/// ```
/// use mcf_core::{Options, transport};
///
/// // The earth mover's distance between two histograms.
/// let (from, to) = ([0.5, 0.5, 0.0], [0.0, 0.25, 0.75]);
/// let moved = transport::ship(&from, &to, |i, j| Some(i.abs_diff(j) as f64), &Options::new())?;
/// assert_eq!(moved.cost(), 1.25);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`SolveError::Invalid`] names an amount that is negative or not finite, a cost that is NaN or minus
/// infinity, or a limit below. [`SolveError::Stopped`], with no flow, means that a limit in `options`
/// was reached. The choice of algorithm in `options` does not apply.
///
/// # Numeric limits
/// Costs are exact, floats too: the shipments are optimal for the very numbers given, however far
/// apart their sizes are. Only the total and the prices are rounded, and they must fit in an `i128`
/// or `f64`. Integer amounts are exact up to 2^95. With `S` the sum of all float amounts, those are
/// rounded to multiples of at most 2^-60 `S`, and dust of up to 2^-45 `S` in all (2^-20 `S` for `f32`)
/// is not shipped. Rows or columns, whichever are fewer, number less than 2^23.
///
/// # Complexity
/// Memory is linear in rows plus columns. If all amounts are the same, this is an assignment, which
/// takes O(n²m) at worst for n ≤ m, and in practice from one pass over the pairs to some dozens.
/// Otherwise the time is about that of [`Transport::solve`](crate::transport::Transport::solve).
pub fn ship<F: Number, C: Number>(
    supplies: &[F],
    demands: &[F],
    cost: impl Fn(usize, usize) -> Option<C> + Send + Sync,
    options: &Options,
) -> Result<Shipping<F, C>, SolveError<F, C>> {
    solve(supplies, demands, &Computed(cost), options)
}

/// Like [`ship`], with the costs in a matrix that has one row for each supply. For one that lies in
/// a single slice, see [`Matrix`].
///
/// ```
/// use mcf_core::Options;
/// use mcf_core::transport::{Shipping, ship_matrix};
///
/// let costs = [[4, 6], [5, 9]];
/// let best: Shipping = ship_matrix(&[20, 30], &[10, 25], &costs, &Options::new())?;
/// assert_eq!((best.cost(), best.amount(0, 1)), (215, 20));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`ship`], and the input is also invalid if the matrix has the wrong shape.
pub fn ship_matrix<F: Number, C: Number>(
    supplies: &[F],
    demands: &[F],
    costs: &[impl AsRef<[C]>],
    options: &Options,
) -> Result<Shipping<F, C>, SolveError<F, C>> {
    let rows: Vec<&[C]> = costs.iter().map(AsRef::as_ref).collect();
    let widths = rows.iter().map(|row| ("a row of the cost matrix", demands.len(), row.len()));
    let mut shape = [("the cost matrix", supplies.len(), rows.len())].into_iter().chain(widths);
    if let Some((what, expected, found)) = shape.find(|(_, expected, found)| expected != found) {
        return Err(Error::WrongLength { what, expected, found }.into());
    }
    solve(supplies, demands, &Slices::Apart(&rows), options)
}

/// Pairs as many rows as possible with columns of their own, at least cost. It is [`ship`] with all
/// amounts 1, and has the same errors, limits and complexity.
///
/// ```
/// use mcf_core::{Options, transport};
///
/// let hours = [[4.0, 1.5], [2.0, 1.0], [3.0, 2.0]];
/// let jobs = transport::assign(3, 2, |worker, job| Some(hours[worker][job]), &Options::new())?;
/// assert_eq!([0, 1, 2].map(|worker| jobs.column_of(worker)), [Some(1), Some(0), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn assign<C: Number>(
    rows: usize,
    columns: usize,
    cost: impl Fn(usize, usize) -> Option<C> + Send + Sync,
    options: &Options,
) -> Result<Shipping<i64, C>, SolveError<i64, C>> {
    check_shape(rows, columns)?;
    ship(&vec![1; rows], &vec![1; columns], cost, options)
}
