//! The order in which the core sees the city.
//!
//! Among equally good answers the core chooses by the numbers of rows and columns. Numbering
//! them in order of id makes every choice independent of the order of the input's rows.

use std::cmp::Ordering;

use mcf_core::transport::Shipment;

use crate::domain::plan::Party;
use crate::{Assignment, Building, Group, Plan, Scenario, Shelter, Sites};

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
        Self::listed(keys.into_iter().map(|key| key as u32).collect())
    }

    fn listed(sites: Vec<u32>) -> Self {
        let mut numbers = vec![0; sites.len()];
        (0..).zip(&sites).for_each(|(number, &site)| numbers[site as usize] = number);
        Self { len: sites.len(), sites, numbers }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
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
}

/// Parties as rows, and shelters as columns.
///
/// A party's *index* counts by building and then by group. Rows go by group, then district, then id.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    /// Of the parties' indices.
    pub(crate) rows: Numbering,
    pub(crate) columns: Numbering,
    /// 0 where there are none.
    groups: usize,
}

impl Order {
    pub(crate) fn new(scenario: &Scenario<'_>, buildings: Numbering) -> Self {
        let (columns, groups) = (Numbering::of(&scenario.city.shelters), scenario.groups.len());
        if groups <= 1 && scenario.districts.is_none() {
            return Self { rows: buildings, columns, groups };
        }
        let (mut buildings, each): (Vec<_>, _) = (buildings.sites().collect(), groups.max(1));
        scenario.districts.iter().for_each(|it| buildings.sort_by_key(|&at| it[0][at]));
        let of_group = |group| buildings.iter().map(move |at| (at * each + group) as u32);
        Self { rows: Numbering::listed((0..each).flat_map(of_group).collect()), columns, groups }
    }

    pub(crate) fn is_as_given(&self) -> bool {
        self.rows.sites.is_empty() && self.columns.sites.is_empty()
    }

    pub(crate) fn index(&self, party: Party) -> usize {
        party.building.index() * self.groups.max(1) + party.rank()
    }

    pub(crate) fn party_at(&self, index: usize) -> Party {
        match self.groups {
            0 => Party { building: Building::new(index), group: None },
            all => {
                Party { building: Building::new(index / all), group: Some(Group::new(index % all)) }
            }
        }
    }

    pub(crate) fn parties_of(&self, building: Building) -> impl Iterator<Item = Party> {
        let first = self.index(Party { building, group: None });
        (first..first + self.groups.max(1)).map(|index| self.party_at(index))
    }

    pub(crate) fn party(&self, row: usize) -> Party {
        self.party_at(self.rows.site(row))
    }

    pub(crate) fn row(&self, party: Party) -> usize {
        self.rows.number(self.index(party))
    }

    pub(crate) fn shelter(&self, column: usize) -> Shelter {
        Shelter::new(self.columns.site(column))
    }

    pub(crate) fn column(&self, shelter: Shelter) -> usize {
        self.columns.number(shelter.index())
    }

    pub(crate) fn pair(&self, trip: &Assignment) -> (usize, usize) {
        (self.row(trip.party()), self.column(trip.shelter))
    }

    /// The positions of a plan's assignments, by row and then by column.
    pub(crate) fn positions(&self, plan: &Plan) -> Vec<u32> {
        self.sorted(plan.assignments.len(), |at| self.pair(&plan.assignments[at]))
    }

    /// A plan by row and then by column.
    pub(crate) fn shipments(&self, plan: &Plan) -> Vec<Shipment> {
        let shipment = |at: u32| {
            let assignment = &plan.assignments[at as usize];
            let (row, column) = self.pair(assignment);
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
            (self.party(sent.row()).to(self.shelter(sent.column()), sent.amount()), cost)
        };
        let (assignments, costs) =
            self.sorted(shipments.len(), sites).into_iter().map(trip).unzip();
        (Plan { assignments }, costs)
    }

    /// Sorts the positions of pairs that were in order before they were renumbered. Those of one
    /// party are still side by side, so one pass finds each party's run.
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
