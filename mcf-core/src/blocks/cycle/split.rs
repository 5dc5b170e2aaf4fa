//! A change to a problem's flow, as the circulation that [`decompose`](super::decompose) splits.

use super::decompose::{Arc, Circulation};
use super::{Direction, Step};
use crate::model::flow::epsilon;
use crate::model::number::Convert;
use crate::{ArcData, Error, NodeId, Number};

/// The steps of a cycle, less any of the outside node, and the amount sent around it.
pub(crate) type Piece<F, C> = (Vec<Step<C>>, <F as Number>::Wide);

pub(crate) struct Splitter<F: Number, C: Number> {
    /// The last node.
    outside: u32,
    arcs: Vec<Arc<F::Wide>>,
    /// For each of those, unless it is one of the outside's.
    steps: Vec<Option<Step<C>>>,
    budget: u64,
}

impl<F: Number, C: Number> Splitter<F, C> {
    pub(crate) fn new(node_count: usize) -> Self {
        Self { outside: node_count as u32, arcs: Vec::new(), steps: Vec::new(), budget: 0 }
    }

    /// Adds what an arc carries, of either sign.
    pub(crate) fn add_arc(
        &mut self,
        arc: ArcData<F, C>,
        amount: Option<F::Wide>,
    ) -> Result<(), Error> {
        if let Some((direction, size)) = orient(amount)? {
            let step = Step::along(arc, direction)?;
            self.add(step.from.0, step.to.0, Some(step), size);
        }
        Ok(())
    }

    /// Adds what a node puts into the network, of either sign.
    pub(crate) fn add_supply(
        &mut self,
        node: NodeId,
        amount: Option<F::Wide>,
    ) -> Result<(), Error> {
        match orient(amount)? {
            Some((Direction::Forward, size)) => self.add(self.outside, node.0, None, size),
            Some((Direction::Backward, size)) => self.add(node.0, self.outside, None, size),
            None => {}
        }
        Ok(())
    }

    fn add(&mut self, tail: u32, head: u32, step: Option<Step<C>>, left: F::Wide) {
        let dust = F::Wide::from_float(left.as_float() * 8.0 * epsilon::<F>());
        self.arcs.push(Arc { tail, head, amount: left, dust });
        self.steps.push(step);
    }

    /// Has short cycles taken out first, until a linear allowance of work is spent.
    pub(crate) fn prefer_short_cycles(&mut self) {
        self.budget = (1 << 24) + 256 * self.arcs.len() as u64;
    }

    /// The paths, and then the cycles.
    pub(crate) fn finish(self) -> Vec<Piece<F, C>> {
        let mut pieces = Vec::new();
        Circulation::new(self.outside as usize + 1, self.arcs).split(
            self.budget,
            |cycle, amount| {
                pieces.push((cycle.iter().filter_map(|&arc| self.steps[arc]).collect(), amount));
            },
        );
        pieces
    }
}

/// The direction and size of an amount that is not zero. `None` is an amount that overflowed.
fn orient<W: Number>(amount: Option<W>) -> Result<Option<(Direction, W)>, Error> {
    let oriented = amount.and_then(|amount| match amount < W::zero() {
        true => Some((Direction::Backward, crate::model::checked::sub(W::zero(), amount)?)),
        false => Some((Direction::Forward, amount)),
    });
    let (direction, size) = oriented.ok_or_else(|| {
        Error::out_of_range("an amount to be split", W::NAME, "state amounts in larger units")
    })?;
    Ok((!size.is_zero()).then_some((direction, size)))
}

/// The cost of one unit along some steps.
pub(crate) fn unit_cost<C: Number>(steps: &[Step<C>]) -> Result<C::Wide, Error> {
    let sum: crate::model::checked::Sum<_> = steps.iter().map(|step| step.cost).collect();
    sum.total()
        .ok_or_else(|| crate::model::error::costs_too_large("the cost of a path", C::Wide::NAME))
}
