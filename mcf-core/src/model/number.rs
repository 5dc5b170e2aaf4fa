//! What a flow or cost type must offer.

use std::fmt::{Debug, Display};

use num_traits::{Bounded, Signed};

/// A type that amounts or costs are stated in: `i16`, `i32`, `i64`, `i128`, `f32` or `f64`.
///
/// All are signed, because a demand is a negative supply and undoing an arc refunds its cost.
/// [`Supply::source`](crate::Supply::source), [`Supply::sink`](crate::Supply::sink) and
/// [`Bounds::up_to`](crate::Bounds::up_to) take unsigned amounts.
///
/// The type does not decide the speed: a solve uses the narrowest integers that hold the values.
/// [`Problem::solve`](crate::Problem::solve) states the numeric limits. The trait is sealed, and
/// its private supertrait is no part of the API. `Signed` and `Bounded` are those of num-traits 0.2.
///
/// Where all numbers are bare literals, name the types, as in `let mut problem: Problem` for `i64`.
/// The compiler cannot otherwise tell the type of a total.
#[diagnostic::on_unimplemented(
    note = "use i16, i32, i64, i128, f32 or f64: a demand is a negative supply",
    note = "`Supply::source`, `Supply::sink` and `Bounds::up_to` take unsigned amounts"
)]
pub trait Number:
    Convert + Signed + Bounded + Copy + Default + PartialOrd + Debug + Display + Send + Sync + 'static
{
    /// The type of a sum of these numbers, such as a potential: `i128` or `f64`.
    type Wide: Number;

    /// The type of a total cost when amounts are `Self` and costs are `C`: `i128` if both are
    /// integers, otherwise `f64`.
    type Total<C: Number>: Number;
}

/// Conversions for the crate's own use. It is not exported, which seals [`Number`].
pub trait Convert: Copy {
    const IS_FLOAT: bool;
    const NAME: &'static str;

    /// Exact for integers; floats are truncated.
    fn as_int(self) -> i128;
    /// Exact for floats; integers are rounded.
    fn as_float(self) -> f64;
    /// `None` if an integer type cannot hold the value; floats are rounded.
    fn from_int(value: i128) -> Option<Self>;
    /// Rounds for floats; truncates and saturates for integers.
    fn from_float(value: f64) -> Self;
    /// The same slice, if its type is one that vector code reads directly.
    fn as_words(values: &[Self]) -> Option<Words<'_>>;
}

#[derive(Clone, Copy)]
pub enum Words<'a> {
    Floats(&'a [f64]),
    Integers(&'a [i64]),
}

macro_rules! number {
    ($type:ty, $is_float:expr, $wide:ty, $total:ty, $from_int:expr $(, $words:ident)?) => {
        impl Number for $type {
            type Wide = $wide;
            type Total<C: Number> = $total;
        }

        impl Convert for $type {
            const IS_FLOAT: bool = $is_float;
            const NAME: &'static str = stringify!($type);

            #[inline]
            fn as_int(self) -> i128 {
                self as i128
            }
            #[inline]
            fn as_float(self) -> f64 {
                self as f64
            }
            #[inline]
            fn from_int(value: i128) -> Option<Self> {
                $from_int(value)
            }
            #[inline]
            fn from_float(value: f64) -> Self {
                value as Self
            }
            #[inline]
            fn as_words(_values: &[Self]) -> Option<Words<'_>> {
                None$(.or(Some(Words::$words(_values))))?
            }
        }
    };
}

number!(i16, false, i128, C::Wide, |value| i16::try_from(value).ok());
number!(i32, false, i128, C::Wide, |value| i32::try_from(value).ok());
number!(i64, false, i128, C::Wide, |value| i64::try_from(value).ok(), Integers);
number!(i128, false, i128, C::Wide, Some);
number!(f32, true, f64, f64, |value| Some(value as f32));
number!(f64, true, f64, f64, |value| Some(value as f64), Floats);
