//! Undoes what a file's first bytes declare: gzip, and byte-order marks.

use std::io::{self, BufRead, BufReader, Cursor, Read};

type Input<'a> = Box<dyn Read + 'a>;

/// The input as plain bytes, with no byte-order mark.
pub(super) fn plain_text<'a>(input: Input<'a>) -> io::Result<Input<'a>> {
    let (start, mut input) = peek(input)?;
    if start.starts_with(&[0x1f, 0x8b]) {
        input = gunzip(input)?;
    }
    let (start, mut input) = peek(input)?;
    let (mark, decode): (usize, Option<Unit>) = match start[..] {
        [0xef, 0xbb, 0xbf] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    input.read_exact(&mut [0; 3][..mark])?;
    Ok(match decode {
        Some(decode) => Box::new(Utf16 { input: BufReader::new(input), decode }),
        None => input,
    })
}

/// The first three bytes, and the input as it was.
fn peek(mut input: Input<'_>) -> io::Result<(Vec<u8>, Input<'_>)> {
    let mut start = Vec::new();
    input.by_ref().take(3).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

#[cfg(feature = "gzip")]
fn gunzip(input: Input<'_>) -> io::Result<Input<'_>> {
    struct Gunzip<'a>(flate2::read::MultiGzDecoder<Input<'a>>);

    impl Read for Gunzip<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).map_err(|error| {
                let reason = format!("the gzip data is damaged or cut short ({error})");
                io::Error::new(error.kind(), reason)
            })
        }
    }

    Ok(Box::new(Gunzip(flate2::read::MultiGzDecoder::new(input))))
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: Input<'_>) -> io::Result<Input<'_>> {
    let reason = "the file is gzipped; unpack it, or build mcf-core with its `gzip` feature";
    Err(io::Error::new(io::ErrorKind::Unsupported, reason))
}

type Unit = fn([u8; 2]) -> u16;

/// Narrows UTF-16 to ASCII. Anything else can only stand in a comment, and becomes `?`.
struct Utf16<'a> {
    input: BufReader<Input<'a>>,
    decode: Unit,
}

impl Read for Utf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for (count, slot) in buffer.iter_mut().enumerate() {
            // An error must not lose bytes already handed over, so wait only for the first.
            if count > 0 && self.input.buffer().len() < 2 || self.input.fill_buf()?.is_empty() {
                return Ok(count);
            }
            let mut unit = [0; 2];
            self.input.read_exact(&mut unit)?;
            *slot = u8::try_from((self.decode)(unit)).ok().filter(u8::is_ascii).unwrap_or(b'?');
        }
        Ok(buffer.len())
    }
}
