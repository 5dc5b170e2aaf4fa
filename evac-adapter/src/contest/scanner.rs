//! Whole numbers from a stream, through a window of fixed size.

use std::io::{self, Read};
use std::ops::RangeInclusive;

use super::Error;

const WINDOW: usize = 1 << 15;
/// The bytes of a word that are looked at. A longer word is no number of ours.
const LONGEST_WORD: usize = 40;

pub(super) struct Scanner<R> {
    input: R,
    /// Whether the input is UTF-16, and then its decoder.
    utf16: Option<encoding_rs::Decoder>,
    window: Vec<u8>,
    position: usize,
    exhausted: bool,
    line: u64,
    /// The line of the latest word, which is where a file that is cut short ends.
    last_word_line: u64,
}

impl<R: Read> Scanner<R> {
    pub(super) fn new(input: R) -> io::Result<Self> {
        let window = Vec::with_capacity(WINDOW + LONGEST_WORD);
        let mut scanner = Self {
            input,
            utf16: None,
            window,
            position: 0,
            exhausted: false,
            line: 1,
            last_word_line: 1,
        };
        scanner.refill()?;
        if let Some((encoding, 2)) = encoding_rs::Encoding::for_bom(&scanner.window) {
            scanner.utf16 = Some(encoding.new_decoder());
            scanner.decode_from(0);
        }
        Ok(scanner)
    }

    /// The next number, which `what` names in an error.
    #[inline]
    pub(super) fn integer(
        &mut self,
        range: RangeInclusive<i64>,
        what: impl FnOnce() -> String,
    ) -> Result<i64, Error> {
        if let Some((number, length)) = plain_number(&self.window[self.position..])
            && range.contains(&number)
        {
            self.line += u64::from(self.window[self.position] == b'\n');
            self.last_word_line = self.line;
            self.position += length;
            return Ok(number);
        }
        let word = self.word()?;
        let number = std::str::from_utf8(word).ok().and_then(|text| text.parse().ok());
        let length = word.len();
        match number.filter(|number| range.contains(number) && length < LONGEST_WORD) {
            Some(number) => Ok(number),
            None => {
                let (least, most) = range.into_inner();
                Err(self.malformed(
                    format!("{} (a whole number from {least} to {most})", what()),
                    length,
                ))
            }
        }
    }

    /// An error unless only white space is left.
    pub(super) fn end(&mut self, what: impl FnOnce() -> String) -> Result<(), Error> {
        match self.word()?.len() {
            0 => Ok(()),
            length => Err(self.malformed(what(), length)),
        }
    }

    /// Blames the word of this length that was just read.
    #[cold]
    fn malformed(&self, expected: String, length: usize) -> Error {
        let word = String::from_utf8_lossy(&self.window[self.position - length..self.position]);
        let found = match length {
            0 => "the end of the file".into(),
            _ if word.contains(['\0', char::REPLACEMENT_CHARACTER]) => {
                "bytes that are not text".into()
            }
            LONGEST_WORD.. => format!("{word:?}…"),
            _ => format!("{word:?}"),
        };
        Error::Malformed { line: self.last_word_line, expected, found }
    }

    /// The next word, cut at `LONGEST_WORD`; empty at the end of the input.
    fn word(&mut self) -> io::Result<&[u8]> {
        loop {
            // With this much in view, neither a word nor the space after it is cut by the window.
            while self.window.len() - self.position < LONGEST_WORD + 4 && !self.exhausted {
                self.refill()?;
            }
            let rest = &self.window[self.position..];
            match space_length(rest) {
                0 => break,
                length => self.position += length,
            }
            self.line +=
                u64::from(matches!(rest, [b'\n', ..] | [b'\r', ..] if !rest.starts_with(b"\r\n")));
        }
        let rest = &self.window[self.position..];
        let most = rest.len().min(LONGEST_WORD);
        let length = (0..most).find(|&at| space_length(&rest[at..]) > 0).unwrap_or(most);
        self.position += length;
        if length > 0 {
            self.last_word_line = self.line;
        }
        Ok(&rest[..length])
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.window.drain(..self.position);
        self.position = 0;
        let kept = self.window.len();
        let read = self.input.by_ref().take(WINDOW as u64).read_to_end(&mut self.window)?;
        self.exhausted = read < WINDOW;
        self.decode_from(kept);
        Ok(())
    }

    fn decode_from(&mut self, start: usize) {
        if let Some(decoder) = &mut self.utf16 {
            let raw = self.window.split_off(start);
            // Two bytes give at most three, so the decoder never runs out of room.
            let mut text = String::with_capacity(2 * raw.len() + 16);
            let _ = decoder.decode_to_string(&raw, &mut text, self.exhausted);
            self.window.extend_from_slice(text.as_bytes());
        }
    }
}

/// The usual word, with the bytes up to its end: after one space or line feed, perhaps a minus sign,
/// and a few digits before more white space.
#[inline(always)]
fn plain_number(text: &[u8]) -> Option<(i64, usize)> {
    let [b' ' | b'\n', word @ ..] = text else { return None };
    let sign_length = usize::from(word.first() == Some(&b'-'));
    let mut size = 0;
    for (at, &byte) in word[sign_length..].iter().take(16).enumerate() {
        match byte {
            b'0'..=b'9' => size = 10 * size + i64::from(byte - b'0'),
            b' ' | b'\n' | b'\r' if at > 0 => {
                return Some((if sign_length == 1 { -size } else { size }, 1 + sign_length + at));
            }
            _ => break,
        }
    }
    None
}

/// The bytes of the white space that `text` starts with: Unicode's, a byte-order mark, or the
/// Ctrl-Z that ends a DOS file.
#[inline]
fn space_length(text: &[u8]) -> usize {
    match text {
        [b' ' | b'\t'..=b'\r' | 0x1a, ..] => 1,
        [0xc2..=0xef, ..] => {
            let first = text[..text.len().min(3)].utf8_chunks().next();
            let letter = first.and_then(|chunk| chunk.valid().chars().next());
            letter.filter(|&c| c.is_whitespace() || c == '\u{feff}').map_or(0, char::len_utf8)
        }
        _ => 0,
    }
}
