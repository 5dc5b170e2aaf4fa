//! The plain integer network that every algorithm works on.

use std::fmt::Debug;
use std::ops::{AddAssign, SubAssign};

use num_traits::{PrimInt, Signed, WrappingAdd, WrappingSub};

use crate::StopReason;

/// Arcs for each node. A working set has 4 to 8, and choosing it takes some passes over all.
const DENSE: usize = 16;

/// An integer width that the algorithms are compiled for.
pub(crate) trait Word:
    PrimInt
    + Signed
    + WrappingAdd
    + WrappingSub
    + AddAssign
    + SubAssign
    + Default
    + Debug
    + Send
    + Sync
    + 'static
{
    /// Holds potentials and node imbalances.
    type Sum: Word<Sum = Self::Sum>;

    const MAX: Self;

    /// The caller knows that the value fits.
    fn of(value: i128) -> Self;
    fn int(self) -> i128;

    #[inline(always)]
    fn sum(self) -> Self::Sum {
        Self::Sum::of(self.int())
    }

    /// The caller knows that the value fits.
    #[inline(always)]
    fn narrow(value: Self::Sum) -> Self {
        Self::of(value.int())
    }
}

macro_rules! word {
    ($type:ty, $sum:ty) => {
        impl Word for $type {
            type Sum = $sum;

            const MAX: Self = <$type>::MAX;

            #[inline(always)]
            fn of(value: i128) -> Self {
                debug_assert!(Self::try_from(value).is_ok(), "{value} does not fit");
                value as Self
            }

            #[inline(always)]
            fn int(self) -> i128 {
                self as i128
            }
        }
    };
}

word!(i32, i64);
word!(i64, i64);
word!(i128, i128);

/// A network whose lower bounds are zero, whose capacities are finite and whose supplies add up
/// to zero.
///
/// `T` is wide enough for the [`Magnitudes`] of the network: see [`Magnitudes::fit`].
pub(crate) struct Network<'a, T: Word> {
    pub(crate) supply: Vec<T::Sum>,
    pub(crate) tail: &'a [u32],
    pub(crate) head: &'a [u32],
    pub(crate) capacity: Vec<T>,
    pub(crate) cost: Vec<T>,
    /// No cost is larger in magnitude.
    pub(crate) max_cost: T,
}

/// The sizes that decide which [`Word`] a network needs.
#[derive(Clone, Copy)]
pub(crate) struct Magnitudes {
    pub(crate) nodes: usize,
    pub(crate) cost: i128,
    /// The larger of the largest capacity and the total supply.
    pub(crate) amount: i128,
}

impl Magnitudes {
    pub(crate) fn of<T: Word>(network: &Network<T>) -> Self {
        let largest = network.capacity.iter().copied().max().unwrap_or_default().int();
        let amount = largest.max(total_excess(&network.imbalance(&[])));
        Self { nodes: network.node_count(), cost: network.max_cost.int(), amount }
    }

    /// The limit on costs that holds for every width: scaling algorithms multiply the cost of a
    /// path by the number of nodes.
    pub(crate) fn has_cost_within_limit(self) -> bool {
        self.cost <= (1 << 122) / (self.nodes as i128 + 2).pow(2)
    }

    /// A path costs at most `nodes * cost`, and a potential or reduced cost is a sum of a few
    /// paths. The spare bit of the amounts lets two of them be added.
    pub(crate) fn fit<T: Word>(self) -> bool {
        self.amount <= T::MAX.int() / 2
            && self.cost <= T::MAX.int() / 2
            && self.cost <= T::Sum::MAX.int() / 16 / (self.nodes as i128 + 2)
    }
}

impl<'a, T: Word> Network<'a, T> {
    pub(crate) fn node_count(&self) -> usize {
        self.supply.len()
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.tail.len()
    }

    /// The number of nodes and arcs, which budgets of work are stated in multiples of.
    pub(crate) fn size(&self) -> u64 {
        (self.node_count() + self.arc_count()) as u64
    }

    pub(crate) fn total_supply(&self) -> i128 {
        self.supply.iter().map(|supply| supply.int().max(0)).sum()
    }

    /// The sum of all capacities and of the supplies' magnitudes.
    pub(crate) fn total_amount(&self) -> i128 {
        let supplies = self.supply.iter().map(|supply| supply.int().abs());
        supplies.sum::<i128>() + self.capacity.iter().map(|capacity| capacity.int()).sum::<i128>()
    }

    /// Whether there are so many arcs that it pays to work on a few at each node.
    pub(crate) fn is_dense(&self) -> bool {
        self.arc_count() > DENSE * self.node_count()
    }

    /// Supply plus inflow minus outflow at each node; all zero if the flow is feasible.
    pub(crate) fn imbalance(&self, flow: &[T]) -> Vec<i128> {
        let mut imbalance: Vec<i128> = self.supply.iter().map(|supply| supply.int()).collect();
        for (arc, amount) in flow.iter().enumerate().filter(|(_, amount)| !amount.is_zero()) {
            imbalance[self.tail[arc] as usize] -= amount.int();
            imbalance[self.head[arc] as usize] += amount.int();
        }
        imbalance
    }

    pub(crate) fn is_feasible(&self, flow: &[T]) -> bool {
        self.imbalance(flow).iter().all(|&unmet| unmet == 0)
    }

    /// The same network in another width, which its [`Magnitudes`] must fit.
    pub(crate) fn converted<U: Word>(&self) -> Network<'a, U> {
        Network {
            supply: convert(&self.supply),
            tail: self.tail,
            head: self.head,
            capacity: convert(&self.capacity),
            cost: convert(&self.cost),
            max_cost: U::of(self.max_cost.int()),
        }
    }
}

/// The sum of the positive imbalances.
pub(crate) fn total_excess(imbalance: &[i128]) -> i128 {
    imbalance.iter().map(|&unmet| unmet.max(0)).sum()
}

/// The same values in another width, which must hold them.
pub(crate) fn convert<A: Word, B: Word>(values: &[A]) -> Vec<B> {
    values.iter().map(|value| B::of(value.int())).collect()
}

/// Why an algorithm returned no optimum.
pub(crate) enum Halt<T> {
    /// With the flow that got stuck, if any, which the search for a proof starts from.
    Infeasible(Option<Vec<T>>),
    /// With the best feasible flow, if there is one.
    Stopped(StopReason, Option<Vec<T>>),
}

impl<T> From<StopReason> for Halt<T> {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason, None)
    }
}
