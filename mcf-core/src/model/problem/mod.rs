//! The problem: nodes with supplies, and arcs with bounds and costs, in flat arrays.

mod outside;
mod parts;
mod validate;

pub use parts::{ArcData, Bounds, Supply};
pub(crate) use validate::validate_supply;

use crate::{ArcId, Error, NodeId, Number};

/// A min-cost-flow problem with amounts of type `F` and costs of type `C`.
///
/// A flow gives each arc an amount within its [`Bounds`], so that each node's outflow minus
/// inflow meets its [`Supply`]. Its cost is the sum of amount times cost over the arcs. Parallel
/// arcs, self-loops and negative bounds and costs are all allowed.
///
/// Adding never fails: values are checked once, when the problem is used. Adding, reading and
/// changing one node or arc take amortised constant time.
#[derive(Clone, Debug, Default)]
pub struct Problem<F = i64, C = i64> {
    pub(crate) supply: Vec<Supply<F>>,
    pub(crate) tail: Vec<u32>,
    pub(crate) head: Vec<u32>,
    pub(crate) cost: Vec<C>,
    /// Zero where the arc is unlimited.
    pub(crate) upper: Vec<F>,
    // Most problems need neither of these, so each ends after its last entry that is not the default.
    pub(crate) lower: Vec<F>,
    pub(crate) unlimited: Vec<bool>,
}

impl<F: Number, C: Number> Problem<F, C> {
    /// A problem with no nodes and no arcs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node. A positive number is a supply and a negative one a demand.
    pub fn add_node(&mut self, supply: impl Into<Supply<F>>) -> NodeId {
        self.supply.push(supply.into());
        NodeId::new(self.supply.len() - 1)
    }

    /// Adds an arc. `bounds` is a capacity, `lower..=upper`, or `lower..` or `..` for no limit.
    #[inline]
    pub fn add_arc(
        &mut self,
        tail: NodeId,
        head: NodeId,
        bounds: impl Into<Bounds<F>>,
        cost: C,
    ) -> ArcId {
        let index = self.arc_count();
        self.tail.push(tail.0);
        self.head.push(head.0);
        self.cost.push(cost);
        self.upper.push(F::zero());
        self.store_bounds(index, bounds.into());
        ArcId::new(index)
    }

    /// Changes a node's supply.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] if the node is not in this problem.
    pub fn set_supply(&mut self, node: NodeId, supply: impl Into<Supply<F>>) -> Result<(), Error> {
        *self.supply.get_mut(node.index()).ok_or(Error::UnknownNode(node))? = supply.into();
        Ok(())
    }

    /// Changes an arc's bounds.
    ///
    /// # Errors
    /// [`Error::UnknownArc`] if the arc is not in this problem.
    pub fn set_bounds(&mut self, arc: ArcId, bounds: impl Into<Bounds<F>>) -> Result<(), Error> {
        self.arc(arc).ok_or(Error::UnknownArc(arc))?;
        self.store_bounds(arc.index(), bounds.into());
        Ok(())
    }

    /// Changes an arc's cost.
    ///
    /// # Errors
    /// [`Error::UnknownArc`] if the arc is not in this problem.
    pub fn set_cost(&mut self, arc: ArcId, cost: C) -> Result<(), Error> {
        *self.cost.get_mut(arc.index()).ok_or(Error::UnknownArc(arc))? = cost;
        Ok(())
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.supply.len()
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.tail.len()
    }

    /// A node's supply, or `None` if the node is not in this problem.
    pub fn supply(&self, node: NodeId) -> Option<Supply<F>> {
        self.supply.get(node.index()).copied()
    }

    /// An arc, or `None` if it is not in this problem.
    pub fn arc(&self, arc: ArcId) -> Option<ArcData<F, C>> {
        (arc.index() < self.arc_count()).then(|| self.arc_at(arc.index()))
    }

    /// Every node with its supply, in the order of adding.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, Supply<F>)> + Clone + '_ {
        self.supply.iter().enumerate().map(|(index, &supply)| (NodeId::new(index), supply))
    }

    /// Every arc, in the order of adding.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = ArcData<F, C>> + Clone + '_ {
        (0..self.arc_count()).map(|index| self.arc_at(index))
    }

    #[inline]
    pub(crate) fn arc_at(&self, index: usize) -> ArcData<F, C> {
        ArcData {
            id: ArcId::new(index),
            tail: NodeId(self.tail[index]),
            head: NodeId(self.head[index]),
            bounds: self.bounds_at(index),
            cost: self.cost[index],
        }
    }

    #[inline]
    pub(crate) fn bounds_at(&self, index: usize) -> Bounds<F> {
        let limited = self.unlimited.get(index) != Some(&true);
        let lower = self.lower.get(index).copied().unwrap_or_default();
        Bounds { lower, upper: limited.then(|| self.upper[index]) }
    }

    #[inline]
    fn store_bounds(&mut self, index: usize, bounds: Bounds<F>) {
        self.upper[index] = bounds.upper.unwrap_or_default();
        store_unless_default(&mut self.lower, index, bounds.lower);
        store_unless_default(&mut self.unlimited, index, bounds.upper.is_none());
    }
}

#[inline]
fn store_unless_default<T: Copy + Default + PartialEq>(
    values: &mut Vec<T>,
    index: usize,
    value: T,
) {
    if let Some(slot) = values.get_mut(index) {
        *slot = value;
    } else if value != T::default() {
        values.resize(index, T::default());
        values.push(value);
    }
}

impl<F: Number, C: Number> PartialEq for Problem<F, C> {
    fn eq(&self, other: &Self) -> bool {
        self.supply == other.supply && self.arcs().eq(other.arcs())
    }
}
