//! Problems, numbers, options, answers and errors.

pub(crate) mod checked;
pub(crate) mod cycle;
pub(crate) mod error;
pub(crate) mod fixed_point;
pub(crate) mod flow;
pub(crate) mod ids;
pub(crate) mod number;
pub(crate) mod options;
pub(crate) mod problem;
pub(crate) mod solution;
pub(crate) mod step;
pub(crate) mod tolerance;
