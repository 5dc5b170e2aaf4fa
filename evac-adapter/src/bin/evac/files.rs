//! Output files: checked before the solve, and written whole or not at all.
//!
//! Each is written to a temporary file beside its destination. Only when all are complete and on
//! the disk are they renamed into place, so a failure leaves every earlier output as it was.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::interrupt::Deferral;
use crate::{Failure, console};

/// How every layer that this program writes begins.
const LAYER_START: &str = concat!(r#"{"type":"FeatureCollection","features":["#, "\n");

struct Destination<T> {
    content: T,
    /// As the user wrote it.
    name: PathBuf,
    /// With links resolved. `None` for a pipe or a device, which is written to and never replaced.
    file: Option<PathBuf>,
}

pub struct Destinations<T> {
    destinations: Vec<Destination<T>>,
    /// Layers from an earlier run, which would pass for this one's.
    stale: Vec<PathBuf>,
}

impl<T> Destinations<T> {
    /// Creates the folders, and makes sure that every file can be written and is no input. `absent` are
    /// the files that only other runs write.
    pub fn prepare(
        folders: impl IntoIterator<Item: AsRef<Path>>,
        inputs: &[Option<PathBuf>],
        outputs: impl Iterator<Item = (PathBuf, T)>,
        absent: &[PathBuf],
    ) -> Result<Self, Failure> {
        for folder in folders {
            let folder = folder.as_ref();
            fs::create_dir_all(folder).map_err(|error| match error.kind() {
                io::ErrorKind::AlreadyExists => {
                    cannot_write(folder, "it is a file, and --out needs a folder")
                }
                _ => cannot_write(folder, error),
            })?;
        }
        let (mut destinations, mut unwritten) = (Vec::<Destination<T>>::new(), absent.to_vec());
        for (name, content) in outputs {
            let file = resolve(&name, inputs).map_err(|error| cannot_write(&name, error))?;
            if file.is_some() && destinations.iter().any(|other| other.file == file) {
                return Err(cannot_write(&name, "two outputs would go there; rename one"));
            }
            destinations.push(Destination { content, name, file });
        }
        unwritten.retain(|name| {
            let file = name.canonicalize().ok().filter(|file| file.is_file());
            let is_output = destinations.iter().any(|other| other.file == file);
            file.is_some() && !is_output && !is_input(name, inputs)
        });
        let (stale, foreign): (_, Vec<_>) = unwritten.into_iter().partition(|name| is_layer(name));
        console::warn(foreign.iter().map(|name: &PathBuf| {
            format!("{} is not from this run, and is left as it is", name.display())
        }));
        Ok(Self { destinations, stale })
    }

    /// Writes every file through `fill`.
    pub fn write(
        &self,
        fill: impl Fn(&T, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        for Destination { content, name, .. } in
            self.destinations.iter().filter(|to| to.file.is_none())
        {
            let written = File::create(name).and_then(|mut stream| fill(content, &mut stream));
            crate::unless_pipe_closed(written).map_err(|error| cannot_write(name, error))?;
        }
        if self.destinations.iter().all(|to| to.file.is_none()) {
            return Ok(());
        }
        // Declared first, so that it is dropped after the temporary files.
        let deferral = Deferral::begin()?;
        let mut complete = Vec::new();
        for Destination { content, name, file } in &self.destinations {
            let Some(file) = file else { continue };
            let written = temporary_beside(file).and_then(|temporary| {
                fill(content, &mut deferral.watch(temporary.as_file()))?;
                // Or a power cut soon after the renaming could leave an empty file.
                flush_to_disk(temporary.as_file())?;
                Ok(temporary)
            });
            let untouched = |error| cannot_write(name, format!("{error}. No file was changed"));
            complete.push((written.map_err(untouched)?, name, file));
        }
        for (temporary, name, file) in complete {
            temporary.persist(file).map_err(|failure| cannot_write(name, failure.error))?;
        }
        self.stale.iter().try_for_each(|name| {
            fs::remove_file(name).map_err(|error| {
                format!("cannot remove {}, which is from an earlier run: {error}", name.display())
                    .into()
            })
        })
    }
}

/// Some network and virtual file systems have no way to, which is no failure.
fn flush_to_disk(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

/// Whether the file is laid out as this program's layers are. Any other may be the user's own.
fn is_layer(name: &Path) -> bool {
    let mut start = [0; LAYER_START.len()];
    let read = File::open(name).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && start == LAYER_START.as_bytes()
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

/// Compares the files themselves, whatever links lead to them. `None` is standard input.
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
