//! Arithmetic on any [`Number`] that reports overflow, where the operators would wrap or panic.

use crate::Number;

/// The same value in another type of the same kind, rounded if a float; `None` if out of range.
#[inline]
pub(crate) fn cast<A: Number, B: Number>(value: A) -> Option<B> {
    if A::IS_FLOAT { finite(value.as_float()) } else { B::from_int(value.as_int()) }
}

#[inline]
pub(crate) fn widen<T: Number>(value: T) -> T::Wide {
    // Only a float that is not finite fails the cast.
    cast(value).unwrap_or_else(|| crate::model::number::Convert::from_float(value.as_float()))
}

#[inline]
pub(crate) fn add<T: Number>(a: T, b: T) -> Option<T> {
    if T::IS_FLOAT {
        finite(a.as_float() + b.as_float())
    } else {
        T::from_int(a.as_int().checked_add(b.as_int())?)
    }
}

#[inline]
pub(crate) fn sub<T: Number>(a: T, b: T) -> Option<T> {
    if T::IS_FLOAT {
        finite(a.as_float() - b.as_float())
    } else {
        T::from_int(a.as_int().checked_sub(b.as_int())?)
    }
}

/// An amount times a cost. `T` must be a float if either is.
pub(crate) fn product<A: Number, B: Number, T: Number>(a: A, b: B) -> Option<T> {
    if T::IS_FLOAT {
        finite(a.as_float() * b.as_float())
    } else {
        T::from_int(a.as_int().checked_mul(b.as_int())?)
    }
}

#[inline]
fn finite<T: Number>(value: f64) -> Option<T> {
    Some(T::from_float(value)).filter(|value| value.as_float().is_finite())
}

/// A running sum. For integers it is exact whenever the final value fits, whatever happens on the
/// way. For floats it carries the rounding errors along.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum<T> {
    value: T,
    /// The rounding error of a float, or the number of times that an integer wrapped upwards.
    rest: f64,
}

impl<T: Number> Sum<T> {
    /// `T` must be a wide type.
    #[inline]
    pub(crate) fn add(&mut self, term: T) {
        if T::IS_FLOAT {
            let (a, b) = (self.value.as_float(), term.as_float());
            let sum = a + b;
            self.rest += if a.abs() >= b.abs() { (a - sum) + b } else { (b - sum) + a };
            self.value = T::from_float(sum);
        } else {
            let (sum, wrapped) = self.value.as_int().overflowing_add(term.as_int());
            if wrapped {
                self.rest += term.as_float().signum();
            }
            self.value = T::from_int(sum).unwrap_or_default();
        }
    }

    #[inline]
    pub(crate) fn subtract(&mut self, term: T) {
        if T::IS_FLOAT || term != T::min_value() {
            self.add(-term);
        } else {
            self.add(T::max_value());
            self.add(T::one());
        }
    }

    /// `None` if the sum is out of range.
    pub(crate) fn total(self) -> Option<T> {
        if T::IS_FLOAT {
            finite(self.value.as_float() + self.rest)
        } else {
            (self.rest == 0.0).then_some(self.value)
        }
    }

    /// The sum, or the end of the range that it passed.
    pub(crate) fn saturated(self) -> T {
        let side = if T::IS_FLOAT { self.value.as_float() } else { self.rest };
        self.total().unwrap_or(if side < 0.0 { T::min_value() } else { T::max_value() })
    }
}

impl<T: Number> FromIterator<T> for Sum<T> {
    fn from_iter<I: IntoIterator<Item = T>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}
