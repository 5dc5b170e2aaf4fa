//! The way of travel that a request asks for.

use super::input::Input;
use super::messages::{Error, Warnings};
use super::request::Request;
use super::values::Metric;
use crate::Travel;
use crate::scenario::control::Controls;

pub(super) fn travel(
    request: &Request,
    input: &Input,
    warnings: &mut Warnings,
) -> Result<Travel, Error> {
    let values = &request.values;
    Ok(match (&input.streets, &input.table, values.reading.metric) {
        (Some(streets), ..) => {
            let connect = || streets.connect_within(&input.city, &input.hazards);
            let walks = Controls::with(request.threads()).install(connect).map_err(Error::new)?;
            warnings.add_folded(walks.warnings(), values.asking.explain);
            Travel::streets(walks)
        }
        (_, Some(table), _) => table.clone(),
        (.., Some(Metric::Grid)) => Travel::grid(),
        (.., Some(Metric::Euclidean)) => Travel::euclidean(),
        (.., Some(Metric::GreatCircle)) => Travel::great_circle(),
        (.., None) if request.is_contest() => Travel::grid(),
        (.., None) => Travel::default(),
    })
}
