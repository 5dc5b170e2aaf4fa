//! The kinds of costs, behind one public type.

mod computed;
mod kind;
mod listed;
mod network;
mod points;
mod screened;
mod space;
mod timed;

use std::fmt;
use std::ops::Range;

pub(crate) use kind::{Candidates, Kind, Layout, Table};
use points::metric;
pub use space::Distance;
pub use timed::{PathStep, Paths, Target, TimedNetwork};

use super::limits::{check_count, index};
use crate::runtime::Runtime;
use crate::{Error, Options, SolveError};

/// The cost of sending one unit from each row to each column: an integer, or none if the pair
/// cannot be used.
///
/// Each constructor says what one *scan* of its costs takes, for n rows and m columns. A solve makes
/// some dozens of scans, most of them on a fraction of the rows.
pub struct Costs<'a> {
    rows: usize,
    columns: usize,
    pub(crate) kind: Box<dyn Kind + 'a>,
}

impl<'a> Costs<'a> {
    /// Costs from `cost(row, column)`, which may read a matrix or compute. A scan makes n·m calls,
    /// from several threads. The closure must give the same answer each time.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        cost: impl Fn(usize, usize) -> Option<i64> + Send + Sync + 'a,
    ) -> Self {
        Self { rows, columns, kind: Box::new(computed::Computed::new(columns, cost, None)) }
    }

    pub(crate) fn of_kind(rows: usize, columns: usize, kind: impl Kind + 'a) -> Self {
        Self { rows, columns, kind: Box::new(kind) }
    }

    /// Like [`from_fn`](Self::from_fn), with one call for a whole row. `i64::MAX` is an unusable pair.
    pub(crate) fn from_row_fn(
        rows: usize,
        columns: usize,
        fill: impl Fn(usize, &mut [i64]) + Send + Sync + 'a,
    ) -> Self {
        let kind = computed::Computed::new(columns, computed::WholeRows(columns, fill), None);
        Self { rows, columns, kind: Box::new(kind) }
    }

    /// Like [`from_fn`](Self::from_fn), for rows that are numbered along a hierarchy, such as the
    /// leaves of a clustering or a space-filling curve, so that a range of rows has like costs.
    ///
    /// `lower_bound(rows, column)` lets a scan skip a column for a whole range of rows. It must not
    /// exceed the cost of any of them, or the answer may not be optimal. `i64::MIN` is always safe,
    /// and `i64::MAX` says that none of the rows can use the column.
    ///
    /// ```
    /// use mcf_core::transport::{Costs, Transport};
    ///
    /// // Row r lies at r on a line, and column c at 100 c.
    /// let gap = |from: usize, to: usize| from.saturating_sub(to).pow(2) as i64;
    /// let costs = Costs::from_ordered_fn(
    ///     1000,
    ///     10,
    ///     |row, column| Some(gap(row, 100 * column) + gap(100 * column, row)),
    ///     |rows, column| gap(rows.start, 100 * column) + gap(100 * column, rows.end - 1),
    /// );
    /// let best = Transport::new(&[1; 1000], &[100; 10], &costs).solve()?;
    /// assert!(best.shipments().iter().all(|sent| sent.column() == sent.row() / 100));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_ordered_fn(
        rows: usize,
        columns: usize,
        cost: impl Fn(usize, usize) -> Option<i64> + Send + Sync + 'a,
        lower_bound: impl Fn(Range<usize>, usize) -> i64 + Send + Sync + 'a,
    ) -> Self {
        let kind = computed::Computed::new(columns, cost, Some(Box::new(lower_bound)));
        Self { rows, columns, kind: Box::new(kind) }
    }

    /// Costs from a list of row, column and cost, in any order. Other pairs cannot be used, and a
    /// pair listed twice has the lower cost. A scan reads the list once.
    ///
    /// # Errors
    /// A row or column is out of range, or there are more than 10^9 rows, columns or pairs.
    pub fn from_pairs(
        rows: usize,
        columns: usize,
        pairs: impl IntoIterator<Item = (usize, usize, i64)>,
    ) -> Result<Self, Error> {
        Ok(Self { rows, columns, kind: Box::new(listed::Listed::new(rows, columns, pairs)?) })
    }

    /// |dx| + |dy| + `offset` between points, after each coordinate has been multiplied by `scale` and
    /// rounded to the nearest integer. A scan takes about O(n + m log n) on spread-out points.
    ///
    /// # Errors
    /// A coordinate is not finite, `scale` is not positive, `offset` is negative, or a scaled
    /// coordinate or the offset is beyond 2^47.
    pub fn manhattan(
        rows: &'a [[f64; 2]],
        columns: &'a [[f64; 2]],
        scale: f64,
        offset: i64,
    ) -> Result<Self, Error> {
        Self::from_points(rows, columns, metric::Manhattan::new(scale, offset)?)
    }

    /// The straight distance between points, multiplied by `scale` and rounded to the nearest integer.
    /// Every CPU gives the same costs. A scan takes about O(n + m log n) on spread-out points.
    ///
    /// # Errors
    /// A coordinate is not finite, `scale` is not between 10^-100 and 10^100, or a scaled coordinate is
    /// beyond 2^47.
    pub fn euclidean(
        rows: &'a [[f64; 2]],
        columns: &'a [[f64; 2]],
        scale: f64,
    ) -> Result<Self, Error> {
        Self::from_points(rows, columns, metric::Euclidean::new(scale)?)
    }

    /// The distance along a sphere between unit vectors, rounded to the nearest integer, with `radius`
    /// in the unit of cost. Before rounding, it is right to about 10^-15 radians, falling to 10^-7 at
    /// the antipodes. Every CPU gives the same costs. A scan is as for [`euclidean`](Self::euclidean).
    ///
    /// # Errors
    /// A vector's length is not 1 to within 10^-6, or `radius` is not positive or is beyond 2^47.
    pub fn great_circle(
        rows: &'a [[f64; 3]],
        columns: &'a [[f64; 3]],
        radius: f64,
    ) -> Result<Self, Error> {
        Self::from_points(rows, columns, metric::Sphere::new(radius)?)
    }

    /// A distance between points of any `dimension`, multiplied by `scale` and rounded to the nearest
    /// integer. Coordinates come point after point. For [`Distance::Manhattan`] it is each coordinate
    /// that is scaled and rounded. Every CPU gives the same costs.
    ///
    /// In up to three dimensions (two for Manhattan), a scan is as for [`euclidean`](Self::euclidean).
    /// In more, it computes all n·m distances, in vector code.
    ///
    /// ```
    /// use mcf_core::transport::{Costs, Distance, Transport};
    ///
    /// // One step of k-means, with two to four points in each cluster.
    /// let (points, centres) = ([0.0, 1.0, 2.0, 3.0, 9.0], [1.0, 9.0]);
    /// let costs = Costs::points(&points, &centres, 1, Distance::SquaredEuclidean, 1.0)?;
    /// let best = Transport::new(&[1; 5], &[4, 4], &costs).min_loads(&[2, 2]).solve()?;
    /// assert!(best.shipments().iter().map(|sent| sent.column()).eq([0, 0, 0, 1, 1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The coordinates do not make whole points, one is not finite, `scale` is not between 10^-100 and
    /// 10^100, or a scaled coordinate or the cost across the box of all points is beyond 2^47.
    pub fn points(
        rows: &'a [f64],
        columns: &'a [f64],
        dimension: usize,
        distance: Distance,
        scale: f64,
    ) -> Result<Self, Error> {
        let kind = space::kind([rows, columns], dimension, distance, scale)?;
        Ok(Self { rows: rows.len() / dimension, columns: columns.len() / dimension, kind })
    }

    fn from_points<const D: usize>(
        rows: &'a [[f64; D]],
        columns: &'a [[f64; D]],
        metric: impl metric::Metric<D> + 'a,
    ) -> Result<Self, Error> {
        let kind = Box::new(points::Points::new(rows.into(), columns, metric)?);
        Ok(Self { rows: rows.len(), columns: columns.len(), kind })
    }

    /// The length of the shortest path in an undirected network.
    ///
    /// Each edge is two nodes below `nodes` and a length. Each row and column is attached to a node at
    /// an extra cost, or else to nothing, and can then use no pair. A scan takes a few searches of the
    /// whole network, and not one for each column.
    ///
    /// # Errors
    /// A node is out of range, a length or extra cost is negative, all lengths and the two highest
    /// extra costs add up to more than 2^58, or a list has more than 10^9 entries. A solve takes that
    /// sum as the highest cost.
    pub fn network(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, i64)>,
        rows: impl IntoIterator<Item = Option<(usize, i64)>>,
        columns: impl IntoIterator<Item = Option<(usize, i64)>>,
    ) -> Result<Self, Error> {
        let network = network::Network::new(nodes, edges, rows, columns)?;
        let (rows, columns) = network.shape();
        Ok(Self { rows, columns, kind: Box::new(network) })
    }

    /// The length of the shortest path that keeps every deadline, for a row that sets out at time 0.
    ///
    /// Rows and columns are attached as in a [`network`](Self::network). A scan takes one search, which
    /// settles a node once for each trade-off between cost and deadline.
    ///
    /// # Errors
    /// As for a [`network`](Self::network).
    pub fn timed(
        network: &'a TimedNetwork,
        rows: impl IntoIterator<Item = Option<(usize, i64)>>,
        columns: impl IntoIterator<Item = Option<Target>>,
    ) -> Result<Self, Error> {
        let timed =
            timed::Timed::new(network, rows.into_iter().collect(), columns.into_iter().collect())?;
        Ok(Self { rows: timed.rows.len(), columns: timed.columns.len(), kind: Box::new(timed) })
    }

    /// The same distances between points, for the pairs of row and column that pass a test. A solve tests
    /// only pairs that it would like to use, but some of them many times. A row with a pair that fails is read in full.
    ///
    /// # Errors
    /// If the costs are not distances between points.
    pub fn only_where(
        self,
        is_usable: impl Fn(usize, usize) -> bool + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        if !matches!(self.kind.layout(), Layout::ByRow(_)) || self.kind.highest().is_none() {
            return Err(Error::out_of_range(
                "the kind of costs",
                "distances between points",
                "test pairs as you list them",
            ));
        }
        let screened = screened::Screened {
            inner: self.kind,
            columns: self.columns,
            is_usable: Box::new(is_usable),
        };
        Ok(Self { kind: Box::new(screened), ..self })
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// The costs of these pairs of row and column, in order. In a network it takes one search from
    /// each column named, as far as its farthest row; otherwise the time is about linear in the pairs.
    ///
    /// # Errors
    /// [`SolveError::Invalid`] if a row or column is out of range or there are more than 10^9 pairs,
    /// and [`SolveError::Stopped`] if a limit in `options` is reached.
    pub fn of_pairs(
        &self,
        pairs: impl IntoIterator<Item = (usize, usize)>,
        options: &Options,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        let checked = pairs.into_iter().map(|(row, column)| self.pair("a pair", row, column));
        let pairs = checked.collect::<Result<Vec<_>, _>>()?;
        check_count("the list of pairs", pairs.len())?;
        self.kind.of_pairs(&pairs, &mut Runtime::for_transport(options))
    }

    /// The cost of every row to one column, on the calling thread. It takes O(n), or one search of a
    /// network.
    ///
    /// # Errors
    /// The column is out of range, or there are more than 10^9 rows.
    pub fn of_column(&self, column: usize) -> Result<Vec<Option<i64>>, Error> {
        check_count("the list of rows", self.rows)?;
        index("a request", "column", column, self.columns)?;
        let pairs = (0..self.rows).map(|row| (row, column));
        self.of_pairs(pairs, &Options::new().threads(1)).map_err(|error| match error {
            SolveError::Invalid(error) => error,
            _ => unreachable!("nothing stops a request that has no limit"),
        })
    }

    /// See [`Kind::candidates`].
    pub(crate) fn candidates(
        &self,
        rows: &[u32],
        terms: (&[i64], i64),
        most: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        self.kind.candidates(rows, terms, most, runtime)
    }

    /// Plain access to every pair.
    pub(crate) fn layout(&self) -> Layout<'_> {
        self.kind.layout()
    }

    pub(crate) fn pair(&self, what: &str, row: usize, column: usize) -> Result<(u32, u32), Error> {
        Ok((index(what, "row", row, self.rows)?, index(what, "column", column, self.columns)?))
    }
}

impl fmt::Debug for Costs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut costs = f.debug_struct("Costs");
        costs.field("rows", &self.rows).field("columns", &self.columns).finish_non_exhaustive()
    }
}
