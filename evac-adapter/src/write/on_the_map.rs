//! What the summary says of the plan as a map: its busiest streets, and its odd catchments.

use std::io::{self, Write};

use crate::maps::Mapped;

/// Lists up to `most` of each kind.
#[cfg_attr(not(any(feature = "catchments", feature = "roads")), expect(unused_variables))]
pub(super) fn write(out: &mut impl Write, outcome: &Mapped<'_>, most: usize) -> io::Result<()> {
    #[cfg(feature = "roads")]
    for (rank, street) in outcome.busiest_streets().take(most).enumerate() {
        let title = if rank == 0 { "\nBusiest streets:\n" } else { "" };
        writeln!(out, "{title}  {street}.")?;
    }
    #[cfg(feature = "catchments")]
    catchments(out, outcome, most)?;
    Ok(())
}

#[cfg(feature = "catchments")]
fn catchments(out: &mut impl Write, outcome: &Mapped<'_>, most: usize) -> io::Result<()> {
    /// Drawing the catchments of a larger city would take a good part of a run that has no map.
    const MOST_BUILDINGS: usize = 20_000;

    let (city, in_full) = (outcome.city(), most == usize::MAX);
    let all = (in_full || city.buildings.len() <= MOST_BUILDINGS).then(|| outcome.catchments());
    let Some(all) = all.flatten().filter(|all| !all.is_tidy()) else { return Ok(()) };
    writeln!(out, "\n{}.", all.untidiness())?;
    let listed = if in_full { most } else { most.min(all.enclaves.len()) };
    all.oddities(city).take(listed).try_for_each(|sentence| writeln!(out, "  {sentence}"))
}
