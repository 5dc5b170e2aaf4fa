//! The directories of a TIFF or BigTIFF file.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};

use super::{Fault, Input};

/// Bytes in all the tags that are read of one directory: the places of four million tiles.
const MOST_BYTES: u64 = 64 << 20;

pub(super) const CUT_SHORT: &str = "the file is cut short. Download or export it again";

pub(super) fn damaged(what: impl std::fmt::Display) -> Fault {
    format!(
        "the TIFF is damaged: {}. Download or export it again",
        crate::read::note::shortened(what)
    )
}

pub(super) fn failed(error: io::Error) -> Fault {
    if error.kind() == io::ErrorKind::UnexpectedEof { CUT_SHORT.into() } else { damaged(error) }
}

/// A whole number of up to 8 bytes.
#[inline]
pub(super) fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// The first directory, which is that of the full image.
pub(super) struct Tags {
    pub is_big_endian: bool,
    pub file_bytes: u64,
    /// For each tag, the size of one value and the bytes of all.
    fields: BTreeMap<u64, (usize, Vec<u8>)>,
}

impl Tags {
    pub fn read(input: &mut Input<'_>) -> Result<Self, Fault> {
        let file_bytes = input.seek(SeekFrom::End(0)).map_err(failed)?;
        let mut spent = 0;
        let mut bytes_at = |offset: u64, length: u64| {
            if offset.saturating_add(length) > file_bytes {
                return Err(CUT_SHORT.to_owned());
            }
            spent += length;
            if spent > MOST_BYTES {
                return Err(damaged("its tags are too long"));
            }
            let mut bytes = vec![0; length as usize];
            input
                .seek(SeekFrom::Start(offset))
                .and_then(|_| input.read_exact(&mut bytes))
                .map_err(failed)?;
            Ok(bytes)
        };
        let start = bytes_at(0, 16)?;
        let is_big_endian = start[0] == b'M';
        let number = |bytes: &[u8]| unsigned(bytes, is_big_endian);
        let (word, count_bytes) = if number(&start[2..4]) == 43 { (8, 8) } else { (4, 2) };
        let (offset, entry_bytes) = (number(&start[word..2 * word]), 4 + 2 * word);
        let count = number(&bytes_at(offset, count_bytes)?);
        let entries = bytes_at(offset + count_bytes, count.saturating_mul(entry_bytes as u64))?;
        let mut fields = BTreeMap::new();
        for entry in entries.chunks_exact(entry_bytes) {
            let (count, value) = entry[4..].split_at(word);
            let size = match number(&entry[2..4]) {
                1 | 2 => 1,
                3 => 2,
                4 => 4,
                12 | 16 => 8,
                _ => continue,
            };
            let length = number(count).saturating_mul(size as u64);
            let bytes = match length <= word as u64 {
                true => value[..length as usize].to_vec(),
                false => bytes_at(number(value), length)?,
            };
            fields.insert(number(&entry[..2]), (size, bytes));
        }
        Ok(Self { is_big_endian, file_bytes, fields })
    }

    /// None if the tag is absent.
    pub fn integers(&self, tag: u64) -> Vec<u64> {
        let values =
            self.fields.get(&tag).into_iter().flat_map(|(size, bytes)| bytes.chunks_exact(*size));
        values.map(|bytes| unsigned(bytes, self.is_big_endian)).collect()
    }

    pub fn integer(&self, tag: u64) -> Option<u64> {
        self.integers(tag).first().copied()
    }

    pub fn doubles(&self, tag: u64) -> Vec<f64> {
        self.integers(tag).into_iter().map(f64::from_bits).collect()
    }

    pub fn text(&self, tag: u64) -> String {
        let bytes = self.fields.get(&tag).map_or(&[][..], |(_, bytes)| bytes);
        String::from_utf8_lossy(bytes).trim_matches(['\0', ' ']).to_owned()
    }
}
