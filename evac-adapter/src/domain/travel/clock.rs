//! The whole units that all arithmetic is done in.

/// A length of a trip: millimetres, milliseconds, or thousandths of a minute on the grid.
pub(crate) type Ticks = i64;

/// The longest trip that a table may hold: a million kilometres, or about thirty years.
pub(crate) const MAX_TICKS: Ticks = 1_000_000_000_000;

pub(crate) const GRID_TICKS_PER_MINUTE: Ticks = 1000;

/// Converts between ticks and minutes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    pub(crate) ticks_per_minute: f64,
}

impl Clock {
    pub(crate) fn minutes(self, ticks: impl Into<i128>) -> f64 {
        let ticks = ticks.into();
        // The narrow conversion is an instruction, and the wide one a call.
        i64::try_from(ticks).map_or_else(|_| ticks as f64, |ticks| ticks as f64)
            / self.ticks_per_minute
    }

    /// The nearest tick, saturating.
    pub(crate) fn ticks(self, minutes: f64) -> Ticks {
        (minutes * self.ticks_per_minute).round_ties_even() as Ticks
    }
}

/// At a pace that is `scale` times as slow.
pub(crate) fn scaled(ticks: Ticks, scale: f64) -> Ticks {
    if scale == 1.0 { ticks } else { (ticks as f64 * scale).round_ties_even() as Ticks }
}
