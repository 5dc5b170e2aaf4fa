//! The Protocol Buffers wire format, read in place.
//!
//! Generated decoders build a whole block in memory, at up to a hundred times its size. This one
//! only borrows, so no length in a file can cause an allocation.

/// What is wrong with some bytes, in a few words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Damage(pub &'static str);

/// The value of one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

/// The unread rest of a message, or of a packed list of numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Wire<'a>(pub &'a [u8]);

impl<'a> Wire<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn number(&mut self) -> Result<u64, Damage> {
        let mut number = 0;
        for (index, &byte) in self.0.iter().take(10).enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return Ok(number);
            }
        }
        Err(Damage("a number is missing or unfinished"))
    }

    /// The next field with its number, or `None` at the end of the message.
    pub fn field(&mut self) -> Result<Option<(u64, Value<'a>)>, Damage> {
        while !self.is_empty() {
            let key = self.number()?;
            let value = match key & 7 {
                0 => Value::Number(self.number()?),
                2 => Value::Bytes(self.number().and_then(|length| self.take(length))?),
                // OpenStreetMap defines no fixed-width field, so these are extensions to skip.
                kind @ (1 | 5) => {
                    self.take(if kind == 1 { 8 } else { 4 })?;
                    continue;
                }
                _ => return Err(Damage("a field is of no known type")),
            };
            return Ok(Some((key >> 3, value)));
        }
        Ok(None)
    }

    fn take(&mut self, length: u64) -> Result<&'a [u8], Damage> {
        let parts = usize::try_from(length).ok().and_then(|at| self.0.split_at_checked(at));
        let (taken, rest) = parts.ok_or(Damage("a field runs past its end"))?;
        self.0 = rest;
        Ok(taken)
    }
}

/// Undoes the zigzag coding of a signed number.
pub(super) fn signed(number: u64) -> i64 {
    (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
}

/// A packed list of signed numbers, each stored as its difference from the one before.
#[derive(Clone, Copy, Default)]
pub(super) struct Deltas<'a> {
    rest: Wire<'a>,
    last: i64,
}

impl<'a> Deltas<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: Wire(bytes), last: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn advance(&mut self) -> Result<i64, Damage> {
        let sum = self.last.checked_add(signed(self.rest.number()?));
        self.last = sum.ok_or(Damage("a number is out of range"))?;
        Ok(self.last)
    }
}

impl Iterator for Deltas<'_> {
    type Item = Result<i64, Damage>;

    /// It never ends after damage, so its user stops at the first error.
    fn next(&mut self) -> Option<Self::Item> {
        (!self.is_empty()).then(|| self.advance())
    }
}
