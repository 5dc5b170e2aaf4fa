//! Holds Ctrl-C back while temporary files exist, so that they can be removed first.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const SIGNALS: [i32; 3] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// While it lives, a signal is only noted. When it is dropped, a noted signal ends the program.
pub struct Deferral {
    over: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

impl Deferral {
    pub fn begin() -> io::Result<Self> {
        let deferral = Self { over: Arc::default(), signal: Arc::default() };
        for signal in SIGNALS {
            flag::register_conditional_default(signal, Arc::clone(&deferral.over))?;
            flag::register_usize(signal, Arc::clone(&deferral.signal), signal as usize)?;
        }
        // Once this is caught, a write past a limit on file size fails instead of killing.
        #[cfg(unix)]
        flag::register(consts::SIGXFSZ, Arc::default())?;
        Ok(deferral)
    }

    /// `out`, failing as soon as a signal is noted.
    pub fn watch<W: Write>(&self, out: W) -> impl Write {
        Watched { out, signal: &self.signal }
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        self.over.store(true, Ordering::SeqCst);
        if let signal @ 1.. = self.signal.load(Ordering::SeqCst) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}

struct Watched<'a, W> {
    out: W,
    signal: &'a AtomicUsize,
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.signal.load(Ordering::Relaxed) {
            0 => self.out.write(bytes),
            _ => Err(io::Error::other("interrupted")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
