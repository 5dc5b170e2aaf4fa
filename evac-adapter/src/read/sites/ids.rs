//! Gives each site an id.

use super::layout::Layout;
use super::provenance::Provenance;
use super::records::Records;
use crate::domain::city::labels::Labels;
use crate::read::columns::Kind;
use crate::read::note::{Log, Quoted};
use crate::read::table::Table;

pub(super) fn settle(
    records: &mut Records,
    table: &Table<'_>,
    layout: &Layout<'_>,
    log: &mut Log<'_>,
) {
    match layout.id {
        Some(column) if !layout.is_id_guessed && !layout.may_ignore_id => {
            require_distinct_ids(records, table, column, layout.kind, log);
        }
        _ if !log.is_clean() || records.rows.is_empty() => {}
        Some(_) if layout.may_ignore_id && can_serve(&records.sites.ids) => {}
        _ if layout.is_numbered => {
            if let Err(error) = number_rows(records) {
                log.fault(table.whole(), || error.to_string());
            }
        }
        _ => make_ids(records, table, layout, log),
    }
}

fn require_distinct_ids(
    records: &Records,
    table: &Table<'_>,
    column: usize,
    kind: Kind,
    log: &mut Log<'_>,
) {
    for (again, first) in records.sites.ids.repeats() {
        log.fault(table.at(records.rows[again], column), || {
            format!(
                "the id {} is also in {}. Give each its own, or choose another column with {} \
                     id=HEADER, or number the rows with id=#",
                Quoted(records.sites.ids.get(again)),
                table.origin.line(records.rows[first]),
                kind.option()
            )
        });
    }
}

fn can_serve(labels: &Labels) -> bool {
    labels.iter().all(|label| !label.is_empty()) && labels.repeats().is_empty()
}

fn make_ids(records: &mut Records, table: &Table<'_>, layout: &Layout<'_>, log: &mut Log<'_>) {
    let remedy = format!("To choose, give {} id=HEADER", layout.kind.option());
    if let Some(column) = layout.id.filter(|_| can_serve(&records.sites.ids)) {
        let header = Quoted(table.header.text(column));
        log.warn(table.whole(), format!("the ids are taken from {header}. {remedy}"));
        return;
    } else if let Some(column) = layout.id.filter(|_| layout.may_ignore_id) {
        let header = Quoted(table.header.text(column));
        log.warn(
            table.whole(),
            format!("{header} has repeats or gaps, so it does not serve as the ids"),
        );
    }
    if layout.name.is_some() && can_serve(&records.sites.names) {
        records.sites.ids = std::mem::take(&mut records.sites.names);
    } else {
        log.warn(
            table.whole(),
            format!("no ids or distinct names, so the rows are numbered from 1. {remedy}"),
        );
        records.provenance.is_numbered = true;
        if let Err(error) = number_rows(records) {
            log.fault(table.whole(), || error.to_string());
        }
    }
}

/// Rows that were left out keep their numbers, so that mending one changes no other's id.
fn number_rows(records: &mut Records) -> Result<(), crate::Error> {
    let Provenance { skipped_labels, skipped_places, .. } = &mut records.provenance;
    let (mut skipped, mut digits) = (skipped_places.iter().peekable(), itoa::Buffer::new());
    records.sites.ids = Labels::default();
    for place in 0..records.rows.len() + skipped_places.len() {
        let id = digits.format(place + 1);
        match skipped.next_if_eq(&&place) {
            Some(_) => drop(skipped_labels.insert(id.to_owned())),
            None => records.sites.ids.push(id)?,
        }
    }
    Ok(())
}
