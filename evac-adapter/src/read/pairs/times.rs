//! Travel times from another tool.

use super::context::Context;
use super::form::{Form, Pairs};
use super::store::{Store, ticks};
use super::too_quick::TooQuick;
use super::{gaps, router, unit};
use crate::read::columns::Kind;
use crate::read::file::Document;
use crate::read::note::{Error, Log, Quoted, Warnings};
use crate::read::value::{self, Numbers};
use crate::{Times, TimesUnit};

pub(in crate::read) fn read_times(
    context: Context<'_>,
    warnings: &mut Warnings,
) -> Result<Times, Error> {
    let Context { source, city, settings, unit: given_unit, .. } = context;
    let document = Document::load(source, settings, warnings)?;
    if let Document::Json(json) = &document
        && router::is_answer(json)
    {
        return router::read(json, context, warnings);
    }
    let sheet = Pairs::sheet(document, context, Kind::Times, warnings)?;
    let pairs = Pairs::find(&sheet, context, Kind::Times)?;
    let table = &pairs.table;
    pairs.check_cells(context, warnings)?;
    let mut log = Log::new(table.name, settings.skip_incomplete, warnings);
    let (unit, scale) = unit::settle(&pairs, context, &mut log)?;
    let numbers = Numbers::new(table, settings.decimal_mark, pairs.value_columns());
    let is_list = matches!(pairs.form, Form::List { .. } | Form::Joined { .. });
    let mut store = Store::new(city, if is_list { 0 } else { sheet.text.len() });
    let (mut longest, expected) = (None, format!("a number of {}", unit::name(unit)));
    let (mut has_blanks, mut too_quick) = (false, TooQuick::new(city, unit));
    pairs.each_entry(context, &mut log, |entry, log| {
        let Some(column) = entry.column else { return };
        let text = entry.row.text(column);
        match numbers.measure(entry.row, column, unit).and_then(|value| ticks(unit, value * scale))
        {
            Ok(ticks) => {
                too_quick.note(entry.building, entry.shelter, ticks);
                longest = longest.max(Some(ticks));
                store.insert(entry.building, entry.shelter, ticks);
            }
            Err(_) if value::is_no_value(text) => has_blanks = true,
            Err(why) => why.log(log, table.at(entry.row.number, column), text, &expected),
        }
    });
    numbers.finish(&mut log);
    too_quick.finish(table.whole(), &mut log);
    let (entries, conflicts) = store.finish();
    for (building, shelter) in conflicts {
        log.fault(table.whole(), || {
            let [from, to] = [city.building_id(building), city.shelter_id(shelter)].map(Quoted);
            format!("there are different times from {from} to {to}. Keep one")
        });
    }
    if longest.is_none() && log.is_clean() && has_blanks {
        log.fault(table.whole(), || {
            "every time is blank, so nobody has a route. Run the routing tool again, or name \
             another column with --times-columns time=HEADER"
                .into()
        });
    } else if longest.is_none() && log.is_clean() {
        log.fault(table.whole(), || {
            "no entry leads from a building to a shelter. If the trips run the other way, give \
             --times-columns building=HEADER,shelter=HEADER"
                .into()
        });
    } else if given_unit.is_none()
        && unit == TimesUnit::Metres
        && longest.is_some_and(|mm| mm < 2000)
    {
        log.fault(table.whole(), || {
            "every distance is under 2, as in degrees or kilometres. Measure them in metres, or \
             confirm them with --times-unit metres"
                .into()
        });
    }
    if let Some(message) = gaps::nearest_without_route(city, &entries).filter(|_| log.is_clean()) {
        log.warn(table.whole(), message);
    }
    log.finish().map(|()| Times::from_entries(city, unit, entries))
}
