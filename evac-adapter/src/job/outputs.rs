//! The files that a job writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::input::Input;
use super::pages::Pages;
use super::settings::Values;
use crate::maps::Mapped;
use crate::write::{self, geojson, tables};

type Writer = fn(&Mapped<'_>, &Pages, &mut dyn Write) -> io::Result<()>;

/// One file of a job's results.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    pub(super) writer: Writer,
}

impl Output {
    /// Where the request puts it.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// The files to write, and those in `--out` that only other jobs write.
pub(super) fn list(values: &Values, input: &Input) -> (Vec<Output>, Vec<PathBuf>) {
    let (is_mapped, has_streets) = (input.city.is_on_globe(), input.streets.is_some());
    let has_changes = values.asking.update || values.asking.max_moved.is_some();
    let in_folder: [(&str, bool, Writer); _] = [
        ("plan.csv", true, |it, _, out| write::plan_csv(it, out)),
        ("edits.csv", true, |it, _, out| write::edits_csv(it, out)),
        ("shelters.csv", true, |it, _, out| write::shelters_csv(it, out)),
        ("unplaced.csv", true, |it, _, out| write::unplaced_csv(it, out)),
        ("destinations.csv", true, |it, _, out| tables::destinations_csv(it, out)),
        ("changes.csv", has_changes, |it, _, out| tables::changes_csv(it, out)),
        ("plan.geojson", is_mapped, |it, _, out| write::geojson(it, out)),
        ("catchments.geojson", is_mapped, |it, _, out| geojson::catchments(it, out)),
        ("streets.geojson", is_mapped && has_streets, |it, _, out| geojson::streets(it, out)),
        ("routes.geojson", is_mapped && has_streets, |it, _, out| geojson::routes(it, out)),
    ];
    let by_themselves: [(_, Writer); _] = [
        (&values.asking.report, |it, pages, out| pages.report(it, out)),
        (&values.asking.public, |it, pages, out| pages.public(it, out)),
        (&values.asking.save_study, |_, pages, out| out.write_all(pages.study.as_bytes())),
        (&values.asking.export_times, |it, _, out| write::times_csv(it, out)),
    ];

    let (mut outputs, mut absent) = (Vec::new(), Vec::new());
    for (name, is_written, writer) in in_folder {
        match values.asking.out.as_ref().map(|folder| folder.0.join(name)) {
            Some(path) if is_written => outputs.push(Output { path, writer }),
            path => absent.extend(path),
        }
    }
    for (name, writer) in by_themselves {
        outputs.extend(name.as_ref().map(|name| Output { path: name.0.clone(), writer }));
    }
    (outputs, absent)
}
