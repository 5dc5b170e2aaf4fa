//! Splits a stream into lines of data, and those into fields, in one pass over a fixed buffer.

use std::io::{ErrorKind, Read};

use super::{Error, decode};
use crate::{NodeId, Number};

const MAX_LINE_BYTES: usize = 1 << 16;
/// Together these stop a small gzip file from unpacking into endless comments or blank lines.
const FREE_TEXT_BYTES: u64 = 64 << 20;
const TEXT_BYTES_PER_LINE: u64 = 256;

/// Calls `visit` with the first field of each line that is neither blank nor a comment, in lower
/// case. It must read all the other fields. Returns the number of the last line.
pub(super) fn for_each(
    input: &mut dyn Read,
    mut visit: impl FnMut(u8, &mut Line) -> Result<(), Error>,
) -> Result<u64, Error> {
    let mut input = decode::plain_text(Box::new(input))?;
    let mut buffer = vec![0; MAX_LINE_BYTES + 1];
    let (mut filled, mut number) = (0, 1);
    let (mut bytes_read, mut bytes_allowed) = (0, FREE_TEXT_BYTES);
    let mut after_return = false;
    loop {
        let count = match input.read(&mut buffer[filled..]) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            result => result?,
        };
        if count == 0 && filled == 0 {
            return Ok((number - 1).max(1));
        }
        if count == 0 {
            buffer[filled] = b'\n';
        }
        let fresh = filled;
        filled += count.max(1);
        bytes_read += count as u64;

        if let Some(last) = buffer[fresh..filled].iter().rposition(|&byte| is_line_end(byte)) {
            let whole = fresh + last + 1;
            let at = usize::from(after_return && buffer[0] == b'\n');
            let mut line = Line { bytes: &buffer[..whole], at, number };
            while line.at < whole {
                if let Some(kind) = line.kind()? {
                    visit(kind, &mut line)?;
                    bytes_allowed += TEXT_BYTES_PER_LINE;
                }
                line.finish()?;
            }
            number = line.number;
            after_return = buffer[whole - 1] == b'\r';
            buffer.copy_within(whole..filled, 0);
            filled -= whole;
        }

        if filled == buffer.len() {
            return Err(malformed(number, "it is over 65,536 bytes long; is this a DIMACS file?"));
        }
        if bytes_read > bytes_allowed {
            let reason = "over 64 MiB of the text is comments and white space; remove them";
            return Err(malformed(number, reason));
        }
    }
}

#[cold]
pub(super) fn malformed(line: u64, reason: impl ToString) -> Error {
    Error::Malformed { line, reason: reason.to_string() }
}

/// A position within whole lines. `bytes` ends with a line end, which stops every scan.
pub(super) struct Line<'a> {
    bytes: &'a [u8],
    at: usize,
    pub(super) number: u64,
}

impl<'a> Line<'a> {
    /// The next field; empty at the end of the line.
    pub(super) fn field(&mut self) -> &'a [u8] {
        self.skip_while(is_blank);
        let start = self.at;
        self.skip_while(|byte| !is_blank(byte) && !is_line_end(byte));
        &self.bytes[start..self.at]
    }

    /// The next field as a number. `what` names it in an error.
    #[inline(always)]
    pub(super) fn value<T: Number>(&mut self, what: &str) -> Result<T, Error> {
        if let Some((value, length)) = short_integer(&self.bytes[self.at..])
            && let Some(value) = T::from_int(value.into())
        {
            self.at += length;
            return Ok(value);
        }
        let field = self.field();
        self.parse(field, what)
    }

    /// The next field as one of the nodes numbered from 1 to `node_count`.
    #[inline(always)]
    pub(super) fn node(&mut self, what: &str, node_count: usize) -> Result<NodeId, Error> {
        match self.value::<i64>(what)? {
            number if (1..=node_count as i64).contains(&number) => Ok(NodeId(number as u32 - 1)),
            number => {
                Err(self.error(format!("expected {what} from 1 to {node_count}, found {number}")))
            }
        }
    }

    #[inline(never)]
    pub(super) fn parse<T: Number>(&self, field: &[u8], what: &str) -> Result<T, Error> {
        let text = str::from_utf8(field).unwrap_or_default();
        if !text.parse().is_ok_and(|_: f64| text.contains(|c: char| c.is_ascii_digit())) {
            return Err(self.expected(what, field));
        }
        let value = if T::IS_FLOAT {
            text.parse().ok().map(T::from_float).filter(|value| value.as_float().is_finite())
        } else {
            let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
            // Three zeros could as well follow a thousands separator.
            let is_whole = fraction.len() != 3 && fraction.bytes().all(|digit| digit == b'0');
            if !is_whole || whole.contains(['e', 'E']) || whole.is_empty() {
                return Err(self.expected(&format!("{what} in whole digits"), field));
            }
            whole.parse().ok().and_then(T::from_int)
        };
        value
            .ok_or_else(|| self.expected(&format!("{what} within the range of {}", T::NAME), field))
    }

    #[cold]
    pub(super) fn expected(&self, what: &str, found: &[u8]) -> Error {
        const SHOWN: usize = 48;
        if found.is_empty() {
            return self.error(format!("expected {what}, found the end of the line"));
        }
        let shown = found[..found.len().min(SHOWN)].escape_ascii();
        let more = if found.len() > SHOWN { "..." } else { "" };
        self.error(format!("expected {what}, found `{shown}{more}`"))
    }

    pub(super) fn error(&self, reason: impl ToString) -> Error {
        malformed(self.number, reason)
    }

    pub(super) fn skip_rest(&mut self) {
        self.skip_while(|byte| !is_line_end(byte));
    }

    /// The letter that starts the line, or `None` if the line holds no data.
    #[inline(always)]
    fn kind(&mut self) -> Result<Option<u8>, Error> {
        if let [letter @ (b'a' | b'f'), b' ', ..] = self.bytes[self.at..] {
            self.at += 1;
            return Ok(Some(letter));
        }
        match self.field() {
            [] => Ok(None),
            [first, ..] if is_comment(*first) => {
                self.skip_rest();
                Ok(None)
            }
            [letter] => Ok(Some(letter.to_ascii_lowercase())),
            field => Err(self.expected("a DIMACS line, which starts with one letter", field)),
        }
    }

    /// Moves on to the next line. Only a comment may be left of this one.
    #[inline(always)]
    fn finish(&mut self) -> Result<(), Error> {
        if self.bytes[self.at] != b'\n' {
            match self.field() {
                [] => {}
                [first, ..] if is_comment(*first) => self.skip_rest(),
                field => return Err(self.expected("the end of the line", field)),
            }
            self.at += usize::from(self.bytes[self.at..].starts_with(b"\r\n"));
        }
        self.at += 1;
        self.number += 1;
        Ok(())
    }

    #[inline]
    fn skip_while(&mut self, skip: impl Fn(u8) -> bool) {
        while skip(self.bytes[self.at]) {
            self.at += 1;
        }
    }
}

/// The usual field, read eight digits at a time: one blank, perhaps a minus sign, and up to 15
/// digits. Returns its value and its length with the blank.
#[inline(always)]
fn short_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    const POWERS: [i64; 8] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000];
    let bytes: &[u8; 18] = bytes.first_chunk()?;
    if !matches!(bytes[0], b' ' | b'\t') {
        return None;
    }
    let negative = bytes[1] == b'-';
    let start = 1 + usize::from(negative);
    let (mut value, mut count) = leading_digits(*bytes[start..].first_chunk()?)?;
    if count == 8 && bytes[start + 8].is_ascii_digit() {
        let (low, more) = leading_digits(*bytes[start + 8..].first_chunk()?)?;
        value = value * POWERS.get(more)? + low;
        count += more;
    }
    let ends = matches!(bytes.get(start + count)?, b' ' | b'\t' | b'\n' | b'\r');
    ends.then_some((if negative { -value } else { value }, start + count))
}

/// The value and the count of the digits that eight bytes start with, if any.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> Option<(i64, usize)> {
    const EACH: u64 = u64::MAX / 255;
    let digits = u64::from_le_bytes(bytes) ^ (EACH * 0x30);
    // A byte above 9 gets its top bit set. A carry only spoils bytes after the first such one.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let count = others.trailing_zeros() / 8;
    // Pad with leading zeros, then join neighbours into numbers of two, four and eight digits.
    let ones = digits.checked_shl(64 - 8 * count)?;
    let twos = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    let eight = (fours * 10_000 + (fours >> 32)) & 0xffff_ffff;
    Some((eight as i64, count as usize))
}

/// The last is the end-of-file mark of DOS.
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn is_comment(byte: u8) -> bool {
    matches!(byte, b'c' | b'C' | b'#' | b'%')
}
