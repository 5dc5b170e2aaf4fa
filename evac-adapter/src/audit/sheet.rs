//! A plan row by row, in the core's numbering, with "no place" as one more column.

use mcf_core::transport::Shipment;

use crate::domain::plan::Party;
use crate::domain::travel::clock::Ticks;
use crate::domain::travel::times::UNREACHABLE;
use crate::scenario::instance::Instance;
use crate::scenario::order::Order;
use crate::{Move, Scenario, Trips};

pub(super) struct Sheet {
    /// Sorted by row and then by column.
    pub(super) shipments: Vec<Shipment>,
    ticks: Vec<Ticks>,
    /// Where each row's shipments begin, and where the last row's end.
    starts: Vec<usize>,
    no_place: usize,
}

impl Sheet {
    pub(super) fn of(trips: &Trips, instance: &Instance<'_>) -> Self {
        let Instance { scenario, order, .. } = instance;
        let mut sheet = Self::new(scenario.city.shelters.len());
        let mut positions =
            order.positions(trips.plan()).into_iter().map(|at| at as usize).peekable();
        let assignments = &trips.plan().assignments;
        for (row, (party, mut left)) in instance.parties().enumerate() {
            while let Some(at) = positions.next_if(|&at| assignments[at].party() == party) {
                let ((_, column), people) = (order.pair(&assignments[at]), assignments[at].people);
                sheet.push(Shipment::new(row, column, people), trips.ticks[at]);
                left = left.saturating_sub(people);
            }
            if left > 0 {
                sheet.push(Shipment::new(row, sheet.no_place, left), UNREACHABLE);
            }
            sheet.starts.push(sheet.shipments.len());
        }
        sheet
    }

    fn new(no_place: usize) -> Self {
        Self { shipments: Vec::new(), ticks: Vec::new(), starts: vec![0], no_place }
    }

    fn push(&mut self, shipment: Shipment, ticks: Ticks) {
        self.shipments.push(shipment);
        self.ticks.push(ticks);
    }

    /// This plan, with `rows` as they are in `other`.
    pub(super) fn with_rows_of(&self, other: &Self, rows: impl Iterator<Item = usize>) -> Self {
        let mut sources = vec![self; self.starts.len() - 1];
        rows.for_each(|row| sources[row] = other);
        let mut sheet = Self::new(self.no_place);
        for (row, source) in sources.into_iter().enumerate() {
            source.timed_row(row).for_each(|(shipment, ticks)| sheet.push(shipment, ticks));
            sheet.starts.push(sheet.shipments.len());
        }
        sheet
    }

    pub(super) fn to_trips(&self, scenario: &Scenario<'_>, order: &Order) -> Trips {
        let all = self.shipments.iter().copied().zip(self.ticks.iter().copied());
        let (shipments, ticks): (Vec<_>, Vec<_>) =
            all.filter(|(shipment, _)| shipment.column() != self.no_place).unzip();
        let (plan, ticks) = order.plan(&shipments, &ticks);
        Trips::new(plan, ticks, scenario)
    }

    pub(super) fn row(&self, row: usize) -> &[Shipment] {
        &self.shipments[self.starts[row]..self.starts[row + 1]]
    }

    fn timed_row(&self, row: usize) -> impl Iterator<Item = (Shipment, Ticks)> + '_ {
        self.row(row).iter().copied().zip(self.ticks[self.starts[row]..].iter().copied())
    }

    /// A row's person-ticks, over the trips that have a route.
    pub(super) fn time(&self, row: usize) -> i128 {
        let timed = self.timed_row(row).filter(|&(_, ticks)| ticks != UNREACHABLE);
        timed.map(|(shipment, ticks)| i128::from(shipment.amount()) * i128::from(ticks)).sum()
    }

    /// Each column where a row has more than in `other`, and how much more.
    pub(super) fn surplus<'a>(
        &'a self,
        other: &'a Self,
        row: usize,
    ) -> impl Iterator<Item = (usize, u64)> + 'a {
        let theirs = other.row(row);
        self.row(row).iter().filter_map(move |ours| {
            let same = theirs.binary_search_by_key(&ours.column(), |shipment| shipment.column());
            let more = ours.amount().saturating_sub(same.map_or(0, |at| theirs[at].amount()));
            (more > 0).then_some((ours.column(), more))
        })
    }

    /// Adds the moves that turn a row into that of `new`, which sends nobody whom it lacks.
    pub(super) fn add_moves(&self, new: &Self, row: usize, order: &Order, moves: &mut Vec<Move>) {
        let shelter = |column| (column != self.no_place).then(|| order.shelter(column));
        let (mut gains, mut gain) = (new.surplus(self, row), (self.no_place, 0));
        for (from, mut leaving) in self.surplus(new, row) {
            while leaving > 0 {
                if gain.1 == 0 {
                    gain = gains.next().unwrap_or((self.no_place, u64::MAX));
                }
                let people = leaving.min(gain.1);
                let (Party { building, group }, from, to) =
                    (order.party(row), shelter(from), shelter(gain.0));
                moves.push(Move { building, from, to, people, group });
                (leaving, gain.1) = (leaving - people, gain.1 - people);
            }
        }
    }
}
