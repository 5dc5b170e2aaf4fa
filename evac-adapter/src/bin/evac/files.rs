//! Output files: checked before the solve, and written whole or not at all.
//!
//! Each is written to a temporary file beside its destination. Only when all are complete are they
//! renamed into place, so a failure leaves every earlier output as it was.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::interrupt::Deferral;
use crate::{Failure, args};

/// What a file holds.
#[derive(Clone, Copy)]
pub enum Content {
    Plan,
    Edits,
    Shelters,
    Unplaced,
    GeoJson,
    Report,
    Times,
}

struct Destination {
    content: Content,
    /// As the user wrote it.
    name: PathBuf,
    /// With links resolved. `None` for a pipe or a device, which is written to and never replaced.
    file: Option<PathBuf>,
}

pub struct Files(Vec<Destination>);

impl Files {
    /// Creates the output folder, and makes sure that every file can be written and is no input.
    /// `None` among the inputs is standard input.
    pub fn prepare(
        output: &args::Output,
        geographic: bool,
        inputs: &[Option<PathBuf>],
    ) -> Result<Self, Failure> {
        let mut wanted = Vec::new();
        if let Some(folder) = &output.out {
            fs::create_dir_all(folder).map_err(|error| match error.kind() {
                io::ErrorKind::AlreadyExists => {
                    cannot_write(folder, "it is a file, and --out needs a folder")
                }
                _ => cannot_write(folder, error),
            })?;
            wanted.extend([
                (Content::Plan, folder.join("plan.csv")),
                (Content::Edits, folder.join("edits.csv")),
                (Content::Shelters, folder.join("shelters.csv")),
                (Content::Unplaced, folder.join("unplaced.csv")),
            ]);
            wanted.extend(geographic.then(|| (Content::GeoJson, folder.join("plan.geojson"))));
        }
        wanted.extend(output.report.clone().map(|path| (Content::Report, path)));
        wanted.extend(output.export_times.clone().map(|path| (Content::Times, path)));

        let mut destinations: Vec<Destination> = Vec::new();
        for (content, name) in wanted {
            let file = resolve(&name, inputs).map_err(|error| cannot_write(&name, error))?;
            if file.is_some() && destinations.iter().any(|other| other.file == file) {
                return Err(cannot_write(&name, "two outputs would go there; rename one"));
            }
            destinations.push(Destination { content, name, file });
        }
        Ok(Self(destinations))
    }

    /// Writes every file through `fill`.
    pub fn write(
        &self,
        fill: impl Fn(Content, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        for Destination { content, name, .. } in self.0.iter().filter(|to| to.file.is_none()) {
            let written = File::create(name).and_then(|mut stream| fill(*content, &mut stream));
            crate::unless_pipe_closed(written).map_err(|error| cannot_write(name, error))?;
        }
        if self.0.iter().all(|to| to.file.is_none()) {
            return Ok(());
        }
        // Declared first, so that it is dropped after the temporary files.
        let deferral = Deferral::begin()?;
        let mut complete = Vec::new();
        for Destination { content, name, file } in &self.0 {
            let Some(file) = file else { continue };
            let written = temporary_beside(file).and_then(|temporary| {
                fill(*content, &mut deferral.watch(temporary.as_file()))?;
                Ok(temporary)
            });
            let untouched = |error| cannot_write(name, format!("{error}. No file was changed"));
            complete.push((written.map_err(untouched)?, name, file));
        }
        for (temporary, name, file) in complete {
            temporary.persist(file).map_err(|failure| cannot_write(name, failure.error))?;
        }
        Ok(())
    }
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    format!("cannot write {}: {cause}", path.display()).into()
}

/// The regular file that `name` is or will be, once it is known to be writable.
fn resolve(name: &Path, inputs: &[Option<PathBuf>]) -> io::Result<Option<PathBuf>> {
    let refuse = |reason| Err(io::Error::other(reason));
    let file = match fs::metadata(name) {
        Ok(found) if found.is_dir() => return refuse("it is a folder; name a file"),
        Ok(found) if !found.is_file() => return Ok(None),
        Ok(_) if is_input(name, inputs) => return refuse("it is an input; choose another place"),
        Ok(found) if found.permissions().readonly() => return refuse("it is read-only"),
        Ok(_) => name.canonicalize()?,
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(_) => {
            let absolute = std::path::absolute(name)?;
            let folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
            let names_folder = name.to_string_lossy().ends_with(std::path::is_separator);
            match (folder, absolute.file_name().filter(|_| !names_folder)) {
                (Some(folder), Some(file_name)) => folder.join(file_name),
                _ => return refuse("its folder does not exist; create it first"),
            }
        }
    };
    tempfile::tempfile_in(file.parent().unwrap_or(&file))?;
    Ok(Some(file))
}

/// Compares the files themselves, whatever links lead to them.
fn is_input(file: &Path, inputs: &[Option<PathBuf>]) -> bool {
    let Ok(file) = Handle::from_path(file) else { return false };
    let handles = inputs.iter().filter_map(|input| match input {
        // Opening a named pipe again would block.
        Some(path) => path.is_file().then(|| Handle::from_path(path)),
        None => Some(Handle::stdin()),
    });
    handles.flatten().any(|input| input == file)
}

/// With the permissions of `file`, or else those of any new file.
fn temporary_beside(file: &Path) -> io::Result<NamedTempFile> {
    let folder = file.parent().unwrap_or(file);
    let temporary =
        tempfile::Builder::new().prefix(".evac-").make_in(folder, |path| File::create_new(path))?;
    if let Ok(earlier) = fs::metadata(file) {
        // Some file systems have no permissions to set.
        let _ = temporary.as_file().set_permissions(earlier.permissions());
    }
    Ok(temporary)
}
