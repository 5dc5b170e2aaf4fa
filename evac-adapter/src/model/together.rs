//! Associations that go to one shelter: each is one row of the search, at its people's mean time.

use std::collections::BTreeMap;

use mcf_core::classes::Class;
use mcf_core::transport::{Costs, Shipment};

use super::search::{self, Decided};
use super::statement::Statement;
use crate::Error;

/// Each takes 24 bytes while the list is made.
const MOST_PAIRS: usize = 100_000_000;
/// The pairs of party and shelter that are timed at once.
const BATCH: usize = 1 << 22;

/// Parties of one group that go together.
struct Unit {
    rows: Vec<usize>,
    people: u64,
    /// The columns that all of them may use, each with their mean time.
    columns: Vec<(usize, i64)>,
}

impl Unit {
    fn fits(&self, statement: &Statement<'_, '_>) -> bool {
        self.people <= statement.scenario.goal.whole_up_to.unwrap_or(0)
            && self.columns.iter().any(|it| statement.room((self.rows[0], it.0)) >= self.people)
    }
}

pub(super) fn decide(statement: &Statement<'_, '_>) -> Result<Decided, Error> {
    let Statement { instance, order, .. } = *statement;
    let units = units(statement)?;
    let mut unit_of = vec![None; order.rows.len()];
    for (number, unit) in units.iter().enumerate() {
        unit.rows.iter().for_each(|&row| unit_of[row] = Some(number));
    }
    let group = |unit: &Unit| order.party(unit.rows[0]).rank();
    let mut lists = Vec::new();
    for own in units.chunk_by(|a, b| group(a) == group(b)) {
        let pairs = own.iter().enumerate();
        let pairs =
            pairs.flat_map(|(row, unit)| unit.columns.iter().map(move |it| (row, it.0, it.1)));
        let costs = Costs::from_pairs(own.len(), order.columns.len(), pairs);
        let supplies: Vec<_> = own.iter().map(|unit| unit.people).collect();
        lists.push((group(&own[0]), supplies, costs.map_err(|error| statement.explain(error))?));
    }
    let classes = lists.iter().map(|it| statement.groups[it.0].rule(Class::new(&it.1, &it.2)));
    let classes: Vec<_> = classes.collect();
    let merged = |it: &Shipment| Some(Shipment::new(unit_of[it.row()]?, it.column(), it.amount()));
    let given: Option<Vec<_>> = statement.given.map(|it| it.iter().filter_map(merged).collect());
    let by_unit = statement.with_rows(&classes, given.as_deref());
    let fits = |at: usize| Ok(units.get(at).is_some_and(|unit| unit.fits(statement)));
    let decided = search::decide_rows(&by_unit, &fits)?;

    let mut shipments = Vec::new();
    for sent in &decided.shipments {
        let rows = units[sent.row()].rows.iter();
        let people = |row: usize| instance.people(order.party(row)).min(sent.amount());
        shipments.extend(rows.map(|&row| Shipment::new(row, sent.column(), people(row))));
    }
    shipments.sort_unstable_by_key(|sent| (sent.row(), sent.column()));
    let pairs: Vec<_> = shipments.iter().map(|sent| (sent.row(), sent.column())).collect();
    let unit_costs = statement.unhurried(|it| it.ticks(&pairs))?.into_iter().flatten().collect();
    let may_split =
        unit_of.iter().map(|unit| unit.is_some_and(|at| decided.may_split[at])).collect();
    let firsts =
        unit_of.iter().zip(0..).map(|(it, row)| it.map_or(row, |at| units[at].rows[0] as u32));
    // Rounding each mean may have added half a tick for each person.
    let mut bounds = decided.bounds.clone();
    bounds.total = if bounds.is_proven {
        i128::MAX
    } else {
        bounds.total - i128::from(bounds.placed.div_ceil(2))
    };
    Ok(Decided { shipments, unit_costs, may_split, units: firsts.collect(), bounds, ..decided })
}

/// By group. An association that fits nowhere falls into its buildings.
fn units(statement: &Statement<'_, '_>) -> Result<Vec<Unit>, Error> {
    let associations = statement.scenario.goal.together.as_deref().unwrap_or_default();
    let mut members = BTreeMap::<_, Vec<_>>::new();
    for (row, (party, _)) in statement.instance.parties().enumerate().filter(|it| it.1.1 > 0) {
        let association = associations[party.building.index()].ok_or(row);
        members.entry((party.group, association)).or_default().push(row);
    }
    let all = timed(statement, members.into_values().collect(), 0)?;
    let (mut units, parted): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|unit| unit.rows.len() == 1 || unit.fits(statement));
    let listed = units.iter().map(|unit| unit.columns.len()).sum();
    let singles = parted.iter().flat_map(|unit| &unit.rows).map(|&row| vec![row]);
    units.extend(timed(statement, singles.collect(), listed)?);
    units.sort_by_key(|unit| unit.rows[0]);
    Ok(units)
}

/// `listed` pairs are there already.
fn timed(
    statement: &Statement<'_, '_>,
    members: Vec<Vec<usize>>,
    mut listed: usize,
) -> Result<Vec<Unit>, Error> {
    let people = |row: usize| statement.instance.people(statement.order.party(row));
    let unit = |rows: Vec<usize>| Unit {
        people: rows.iter().map(|&it| people(it)).sum(),
        rows,
        columns: Vec::new(),
    };
    let mut units: Vec<_> = members.into_iter().map(unit).collect();
    let rows: Vec<_> = units.iter().flat_map(|unit| unit.rows.iter().copied()).collect();
    let open: Vec<_> = (0..statement.places.len()).filter(|&at| statement.places[at] > 0).collect();
    for columns in open.chunks((BATCH / rows.len().max(1)).max(1)) {
        let pairs = columns.iter().flat_map(|&column| rows.iter().map(move |&row| (row, column)));
        let pairs: Vec<_> = pairs.collect();
        let mut ticks = statement.ticks(&pairs)?.into_iter().zip(pairs);
        for &column in columns {
            for unit in &mut units {
                let add = |sum: Option<i128>, (ticks, pair): (Option<i64>, (usize, usize))| {
                    let ticks = ticks.filter(|&ticks| statement.allows(pair, ticks))?;
                    Some(sum? + i128::from(ticks) * i128::from(people(pair.0)))
                };
                // Every member's entry must be used up, so this fold does not stop early.
                let (sum, all) = (
                    ticks.by_ref().take(unit.rows.len()).fold(Some(0), add),
                    i128::from(unit.people),
                );
                unit.columns.extend(sum.map(|sum| (column, ((sum + all / 2) / all) as i64)));
                listed += usize::from(sum.is_some());
            }
        }
        if listed > MOST_PAIRS {
            let reason = "associations and single buildings have over 100 million shelters in reach, in \
                          all; limit the longest trip";
            return Err(Error::TooLarge { reason: reason.into() });
        }
    }
    Ok(units)
}
