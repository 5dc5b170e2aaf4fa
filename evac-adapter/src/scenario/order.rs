//! The order in which the core sees the city.
//!
//! Among equally good answers the core chooses by the numbers of rows and columns. Numbering
//! them in order of id makes every choice independent of the order of the input's rows.

use std::borrow::Cow;
use std::cmp::Ordering;

use mcf_core::transport::Shipment;

use crate::{Assignment, Building, City, Plan, Shelter, Sites};

/// One table's sites, numbered in order of id.
#[derive(Clone, Debug)]
pub(crate) struct Numbering {
    len: usize,
    /// The site with each number, and the number of each site. Both are empty if the table is in
    /// order already, as most are.
    sites: Vec<u32>,
    numbers: Vec<u32>,
}

/// Shorter ids first, so that plain numbers are in their own order.
fn by_id(a: &str, b: &str) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// The length, the first 11 bytes and then the index, so that most ids sort without a look-up.
fn sort_key(id: &str, index: usize) -> u128 {
    let mut key = [0; 16];
    key[0] = u8::try_from(id.len()).unwrap_or(u8::MAX);
    // A length that does not fit decides nothing, and so must nothing after it.
    if key[0] < u8::MAX {
        let start = &id.as_bytes()[..id.len().min(11)];
        key[1..][..start.len()].copy_from_slice(start);
    }
    u128::from_be_bytes(key) | index as u128
}

impl Numbering {
    pub(crate) fn of(table: &Sites) -> Self {
        let (ids, len) = (&table.ids, table.len());
        if ids.iter().is_sorted_by(|a, b| by_id(a, b).is_le()) {
            return Self { len, sites: Vec::new(), numbers: Vec::new() };
        }
        let mut keys: Vec<_> = ids.iter().zip(0..).map(|(id, index)| sort_key(id, index)).collect();
        keys.sort_unstable();
        let id = |key: &u128| ids.get(*key as u32 as usize);
        for alike in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            alike.sort_unstable_by(|a, b| by_id(id(a), id(b)));
        }
        let sites: Vec<_> = keys.into_iter().map(|key| key as u32).collect();
        let mut numbers = vec![0; len];
        (0..).zip(&sites).for_each(|(number, &site)| numbers[site as usize] = number);
        Self { len, sites, numbers }
    }

    /// The index of the site with this number.
    #[inline]
    pub(crate) fn site(&self, number: usize) -> usize {
        self.sites.get(number).map_or(number, |&site| site as usize)
    }

    #[inline]
    pub(crate) fn number(&self, site: usize) -> usize {
        self.numbers.get(site).map_or(site, |&number| number as usize)
    }

    /// The sites' indices, by number.
    pub(crate) fn sites(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        (0..self.len).map(|number| self.site(number))
    }

    /// A value for each site, by number.
    pub(crate) fn arrange<'a, T: Copy>(&self, values: &'a [T]) -> Cow<'a, [T]> {
        match self.sites.is_empty() {
            true => Cow::Borrowed(values),
            false => self.sites().map(|site| values[site]).collect(),
        }
    }
}

/// Parties as rows, and shelters as columns.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub(crate) rows: Numbering,
    pub(crate) columns: Numbering,
}

impl Order {
    pub(crate) fn of(city: &City) -> Self {
        Self { rows: Numbering::of(&city.buildings), columns: Numbering::of(&city.shelters) }
    }

    /// The city's own order.
    pub(crate) fn as_given(city: &City) -> Self {
        let numbering = |len| Numbering { len, sites: Vec::new(), numbers: Vec::new() };
        Self { rows: numbering(city.buildings.len()), columns: numbering(city.shelters.len()) }
    }

    pub(crate) fn is_as_given(&self) -> bool {
        self.rows.sites.is_empty() && self.columns.sites.is_empty()
    }

    pub(crate) fn building(&self, row: usize) -> Building {
        Building::new(self.rows.site(row))
    }

    pub(crate) fn shelter(&self, column: usize) -> Shelter {
        Shelter::new(self.columns.site(column))
    }

    pub(crate) fn pair(&self, (building, shelter): (Building, Shelter)) -> (usize, usize) {
        (self.rows.number(building.index()), self.columns.number(shelter.index()))
    }

    /// The positions of a plan's assignments, by row and then by column.
    pub(crate) fn positions(&self, plan: &Plan) -> Vec<u32> {
        let pair = |at: usize| self.pair(plan.assignments[at].pair());
        self.sorted(plan.assignments.len(), pair)
    }

    /// A plan by row and then by column.
    pub(crate) fn shipments(&self, plan: &Plan) -> Vec<Shipment> {
        let shipment = |at: u32| {
            let assignment = plan.assignments[at as usize];
            let (row, column) = self.pair(assignment.pair());
            Shipment::new(row, column, assignment.people)
        };
        self.positions(plan).into_iter().map(shipment).collect()
    }

    /// The core's sorted shipments as a plan, and their costs in that plan's order.
    pub(crate) fn plan(&self, shipments: &[Shipment], costs: &[i64]) -> (Plan, Vec<i64>) {
        let sites = |at: usize| {
            (self.rows.site(shipments[at].row()), self.columns.site(shipments[at].column()))
        };
        let trip = |at: u32| {
            let (sent, cost) = (shipments[at as usize], costs[at as usize]);
            let (building, shelter) = (self.building(sent.row()), self.shelter(sent.column()));
            (Assignment::new(building, shelter, sent.amount()), cost)
        };
        let (assignments, costs) =
            self.sorted(shipments.len(), sites).into_iter().map(trip).unzip();
        (Plan { assignments }, costs)
    }

    /// Sorts the positions of pairs that were in order before they were renumbered. Those of one
    /// building are still side by side, so one pass finds each building's run.
    fn sorted(&self, count: usize, pair: impl Fn(usize) -> (usize, usize)) -> Vec<u32> {
        if self.is_as_given() {
            return (0..count as u32).collect();
        }
        let mut runs = vec![0..0; self.rows.len];
        for at in 0..count as u32 {
            let run = &mut runs[pair(at as usize).0];
            *run = if run.end == at { run.start } else { at }..at + 1;
        }
        let mut positions = Vec::with_capacity(count);
        for run in runs {
            let start = positions.len();
            positions.extend(run);
            positions[start..].sort_unstable_by_key(|&at| pair(at as usize).1);
        }
        positions
    }
}
