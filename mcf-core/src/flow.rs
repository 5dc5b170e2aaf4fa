//! Checks and sums on a flow that the caller gives.

use crate::{Error, Number, Problem};

impl<F: Number, C: Number> Problem<F, C> {
    pub(crate) fn validate_flow_count(&self, flows: &[F]) -> Result<(), Error> {
        let (expected, found) = (self.arc_count(), flows.len());
        if expected == found {
            return Ok(());
        }
        Err(Error::WrongLength { what: "the list of flows", expected, found })
    }
}
