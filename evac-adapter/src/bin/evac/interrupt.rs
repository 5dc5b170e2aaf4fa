//! Ctrl-C: it ends a search with the plan that it has, and waits while temporary files exist.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use evac_adapter::{CancelToken, Scenario};
use signal_hook::{SigId, consts, flag, low_level};

#[cfg(unix)]
const SIGNALS: [i32; 3] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// Whether a signal ends the program at once. A handler stays for good, so all of them ask this.
static IS_FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// While it lives, the first Ctrl-C stops a search. Any other ends the program.
pub struct Stop {
    is_pressed: Arc<AtomicBool>,
    arming: Option<SigId>,
}

impl Drop for Stop {
    fn drop(&mut self) {
        self.arming.into_iter().for_each(|action| _ = low_level::unregister(action));
        IS_FATAL.store(true, Ordering::SeqCst);
    }
}

impl Stop {
    pub fn if_searching(is_searching: bool) -> io::Result<Self> {
        let mut stop = Self { is_pressed: Arc::default(), arming: None };
        if is_searching {
            flag::register_conditional_default(consts::SIGINT, Arc::clone(&IS_FATAL))?;
            flag::register(consts::SIGINT, Arc::clone(&stop.is_pressed))?;
            stop.arming = Some(flag::register(consts::SIGINT, Arc::clone(&IS_FATAL))?);
        }
        Ok(stop)
    }

    pub fn over<'a>(&self, scenario: Scenario<'a>) -> Scenario<'a> {
        scenario.cancel_with(&CancelToken::from(Arc::clone(&self.is_pressed)))
    }
}

/// While it lives, a signal is only noted. When it is dropped, a noted signal ends the program.
pub struct Deferral {
    signal: Arc<AtomicUsize>,
}

impl Deferral {
    pub fn begin() -> io::Result<Self> {
        let deferral = Self { signal: Arc::default() };
        IS_FATAL.store(false, Ordering::SeqCst);
        for signal in SIGNALS {
            flag::register_conditional_default(signal, Arc::clone(&IS_FATAL))?;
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
        IS_FATAL.store(true, Ordering::SeqCst);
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
