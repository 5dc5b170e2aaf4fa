//! The native half of the `mcf_core` Python package.
//!
//! The Python half turns whatever it is given into contiguous `int64` or `float64` arrays, and this
//! half's tuples into result classes. `mcf_core/_native.pyi` states what passes between the two.

mod dynamic;
mod errors;
mod limits;
mod matrix;
mod network;
mod numbers;
mod small;
mod transport;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::dynamic::over_time;
    #[pymodule_export]
    use crate::matrix::{assign, ship, ship_stack};
    #[pymodule_export]
    use crate::network::Network;
    #[pymodule_export]
    use crate::small::{assign_small, pair_small, ship_small};
    #[pymodule_export]
    use crate::transport::{decide, transport};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}

#[cfg(not(panic = "unwind"))]
compile_error!("build with panic = \"unwind\", or a panic would end the interpreter");
