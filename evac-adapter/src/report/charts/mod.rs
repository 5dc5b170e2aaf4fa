//! The charts, laid out in per cent of their plots so that the style sheet sizes them.

mod curve;
mod histogram;
mod opening;
mod wave;

use std::fmt;

pub(super) use curve::Curve;
pub(super) use histogram::Histogram;
pub(super) use opening::Opening;
pub(super) use wave::Wave;

/// A position along a side of a plot, from 0 to 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Percent(f64);

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}", self.0)
    }
}

pub(super) struct Tick {
    pub percent: Percent,
    pub label: String,
}

/// A range that holds 0, from one multiple of a round step to another.
struct Axis {
    step: f64,
    first: i32,
    last: i32,
}

impl Axis {
    /// Covers `low..=high` in about `steps` steps, none below `finest`.
    fn new(low: f64, high: f64, steps: f64, finest: f64) -> Self {
        let step = round_step(((high - low) / steps).max(finest));
        let first = (low / step).floor() as i32;
        Self { step, first, last: ((high / step).ceil() as i32).max(first + 1) }
    }

    fn place(&self, value: f64) -> Percent {
        let steps = value / self.step - f64::from(self.first);
        Percent(100.0 * steps / f64::from(self.last - self.first))
    }

    fn ticks(&self) -> Vec<Tick> {
        let values = (self.first..=self.last).map(|index| f64::from(index) * self.step);
        values.map(|value| Tick { percent: self.place(value), label: short(value) }).collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `size`, which is positive.
fn round_step(size: f64) -> f64 {
    let power = libm::exp10(libm::log10(size).floor());
    [1.0, 2.0, 5.0].into_iter().map(|it| it * power).find(|&it| it >= size).unwrap_or(10.0 * power)
}

/// A round number in few characters: `0.5`, `800`, `1.5k`, `20M`.
fn short(value: f64) -> String {
    let units = [(1e12, "T"), (1e9, "bn"), (1e6, "M"), (1e3, "k")];
    let (size, suffix) = units.into_iter().find(|it| value.abs() >= it.0).unwrap_or((1.0, ""));
    format!("{}{suffix}", (value / size * 1e4).round() / 1e4 + 0.0)
}

#[cfg(test)]
mod tests {
    use super::Axis;

    #[test]
    fn an_axis_covers_its_range_in_round_steps() {
        let labels = |low, high, finest| -> Vec<_> {
            Axis::new(low, high, 5.0, finest).ticks().into_iter().map(|it| it.label).collect()
        };
        assert_eq!(labels(0.0, 1800.0, 1.0), ["0", "500", "1k", "1.5k", "2k"]);
        assert_eq!(labels(-0.1, 0.3, 0.001), ["-0.1", "0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(0.0, 2.0, 1.0), ["0", "1", "2"]);
        assert_eq!(labels(0.0, 0.0, 1.0), ["0", "1"]);
    }
}
