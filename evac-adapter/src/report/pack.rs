//! Columns of numbers and of texts in few bytes. `page/shared/unpack.js` unpacks them.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::DeflateEncoder;

use crate::domain::words;

/// Longer numbers would not be exact in the page's script.
const MOST_DIGITS: usize = 15;

/// Deflated, and then in base 64. Each part gets Huffman codes of its own.
fn packed(parts: impl Iterator<Item = Vec<u8>>) -> io::Result<String> {
    let mut deflater = DeflateEncoder::new(Vec::new(), Compression::new(4));
    for part in parts {
        deflater.write_all(&part)?;
        deflater.flush()?;
    }
    Ok(STANDARD.encode(deflater.finish()?))
}

#[cfg(feature = "job")]
pub(super) fn json(data: &impl serde::Serialize) -> io::Result<String> {
    packed([serde_json::to_vec(data)?].into_iter())
}

/// With the sign in bit 0, and a byte at a time: the lowest bytes of all, then the next, and so on.
/// Bytes of one rank are alike, so they deflate well.
pub(super) fn numbers(values: impl Iterator<Item = i64>) -> io::Result<String> {
    let values: Vec<_> = values.map(|value| (value << 1 ^ value >> 63) as u64).collect();
    let bits = u64::BITS - values.iter().fold(0, |all, value| all | value).leading_zeros();
    packed((0..bits).step_by(8).map(|shift| values.iter().map(|it| (it >> shift) as u8).collect()))
}

/// A line each. A text that is the one before, with a larger number at its end, becomes a tab and
/// the difference.
pub(super) fn texts<'a>(texts: impl Iterator<Item = &'a str>) -> io::Result<String> {
    let mut lines = Vec::new();
    // The stem, number and digits of the last text that was written out, and the number since.
    let mut last: Option<(&str, u64, usize)> = None;
    for text in texts {
        let digits = text.bytes().rev().take(MOST_DIGITS).take_while(u8::is_ascii_digit).count();
        let (stem, tail) = text.split_at(text.len() - digits);
        let number = tail.parse::<u64>().ok();
        match last.zip(number) {
            Some(((earlier_stem, earlier, width), number))
                if stem == earlier_stem
                    && number > earlier
                    && digits == width.max(number.ilog10() as usize + 1) =>
            {
                writeln!(lines, "\t{}", number - earlier)?;
                last = Some((stem, number, width));
            }
            _ => {
                writeln!(lines, "{}", words::plain(text))?;
                last = number.map(|number| (stem, number, digits));
            }
        }
    }
    packed([lines].into_iter())
}
