//! A cost matrix that lies in one slice.

use super::answer::Shipping;
use super::pairs::{Pairs, Slices, Transposed};
use super::solve::{check_shape, solve};
use crate::{Error, Number, Options, SolveError};

/// A borrowed matrix of costs in one contiguous slice, such as a NumPy or ndarray array's. Nothing is
/// copied, and whole rows are read with vector code. Infinity means that a pair cannot be used.
///
/// ```
/// use mcf_core::{Options, transport::Matrix};
///
/// let hours = [4.0, 1.5, 2.0, f64::INFINITY, 3.0, 2.0];
/// let matrix = Matrix::row_major(3, 2, &hours)?;
/// let jobs = matrix.assign(&Options::new())?;
/// assert_eq!([0, 1, 2].map(|worker| jobs.column_of(worker)), [Some(1), Some(0), None]);
/// assert_eq!(matrix.ship(&[0.5, 0.25, 0.25], &[0.5, 0.5], &Options::new())?.cost(), 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a, C = f64> {
    rows: usize,
    columns: usize,
    costs: &'a [C],
    is_column_major: bool,
}

impl<'a, C: Number> Matrix<'a, C> {
    /// The matrix whose rows follow one another in `costs`, as in C.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there are `rows` times `columns` costs.
    pub fn row_major(rows: usize, columns: usize, costs: &'a [C]) -> Result<Self, Error> {
        let (expected, found) = (rows.saturating_mul(columns), costs.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the cost matrix", expected, found });
        }
        Ok(Self { rows, columns, costs, is_column_major: false })
    }

    /// The matrix whose columns follow one another in `costs`, as in Fortran.
    ///
    /// # Errors
    /// As for [`row_major`](Self::row_major).
    pub fn column_major(rows: usize, columns: usize, costs: &'a [C]) -> Result<Self, Error> {
        Ok(Self { is_column_major: true, ..Self::row_major(rows, columns, costs)? })
    }

    /// Does what [`assign`](super::assign) does.
    ///
    /// # Errors
    /// As for [`ship`](super::ship).
    pub fn assign(&self, options: &Options) -> Result<Shipping<i64, C>, SolveError<i64, C>> {
        check_shape(self.rows, self.columns)?;
        self.ship(&vec![1; self.rows], &vec![1; self.columns], options)
    }

    /// Does what [`ship`](super::ship) does, with a supply for each row and a demand for each column.
    ///
    /// # Errors
    /// As for [`ship`](super::ship), and the input is also invalid if a list has the wrong length.
    pub fn ship<F: Number>(
        &self,
        supplies: &[F],
        demands: &[F],
        options: &Options,
    ) -> Result<Shipping<F, C>, SolveError<F, C>> {
        for (what, expected, found) in [
            ("the list of supplies", self.rows, supplies.len()),
            ("the list of demands", self.columns, demands.len()),
        ] {
            if expected != found {
                return Err(Error::WrongLength { what, expected, found }.into());
            }
        }
        let length = if self.is_column_major { self.rows } else { self.columns };
        let lines = Slices::Together(self.costs, length);
        let pairs: &dyn Pairs = if self.is_column_major { &Transposed(&lines) } else { &lines };
        solve(supplies, demands, pairs, options)
    }
}
