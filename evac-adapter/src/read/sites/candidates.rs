//! Appends a second table of shelters to the first.

use super::traced::Traced;
use crate::domain::city::labels::Labels;
use crate::read::note::{Error, Log, Place, Quoted, Warnings};

/// The tables are in one coordinate system. Afterwards, `shelters.rows` is of no use.
pub(super) fn append(
    shelters: &mut Traced,
    mut candidates: Traced,
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let name = candidates.name.clone();
    let fault = |error: crate::Error| Error::new(&name, error.to_string());
    let first = shelters.sites.len();
    let is_placed = |table: &Traced| !table.sites.points.is_empty();
    if first == 0 {
        *shelters = candidates;
        return Ok(());
    } else if is_placed(shelters) != is_placed(&candidates) {
        let message = "only one table of shelters has positions, so they are not used";
        warnings.push(Place::file(&name).note(message));
        for sites in [&mut shelters.sites, &mut candidates.sites] {
            (sites.points, sites.geographic) = (Vec::new(), false);
        }
    }
    let is_shared = candidates.sites.ids.iter().any(|id| shelters.sites.find(id).is_some());
    // Numbers that a GIS gave the rows mean as little as those given here.
    let is_serial = candidates.provenance.is_numbered
        || ["fid", "objectid", "gid", "featureid"].contains(&&*candidates.provenance.id_header);
    if is_shared && is_serial {
        let mut ids = Labels::default();
        candidates
            .sites
            .ids
            .iter()
            .try_for_each(|id| ids.push(&format!("C{id}")))
            .map_err(fault)?;
        let message = "the shelters have the same numbers, so a C is put before each candidate's";
        warnings.push(Place::file(&name).note(message));
        candidates.sites.ids = ids;
    }
    let mut log = Log::new(&name, false, warnings);
    for (index, id) in candidates.sites.ids.iter().enumerate() {
        if shelters.sites.find(id).is_some() {
            log.fault(candidates.place(index), || {
                format!("the id {} is also in {}. Give each its own", Quoted(id), shelters.name)
            });
        }
    }
    log.finish()?;
    candidates.sites.iter().try_for_each(|site| shelters.sites.push(site)).map_err(fault)?;
    shelters.sites.extras.append(first, &candidates.sites.extras).map_err(fault)?;

    let (own, added) = (&mut shelters.provenance, candidates.provenance);
    let places = first + own.skipped_places.len();
    own.skipped_places.extend(added.skipped_places.iter().map(|place| places + place));
    own.admitted.extend(added.admitted.iter().map(|index| first + index));
    own.skipped_labels.extend(added.skipped_labels);
    Ok(())
}
