//! The outer layer of an `.osm.pbf` file: a sequence of blocks, each compressed on its own.

use std::io::{Read, Seek, SeekFrom};

use flate2::bufread::ZlibDecoder;
use rayon::prelude::*;

use super::wire::{Damage, Value, Wire};
use crate::read::streets::fault::Fault;

/// The format's own limits on a block's label and on its content.
const MAX_LABEL_BYTES: u64 = 64 << 10;
const MAX_BLOCK_BYTES: u64 = 32 << 20;
/// A whole file may unpack to this many times its size, plus two blocks. Real ones reach about 3.
const MAX_EXPANSION: u64 = 100;
/// Blocks unpacked at once, which bounds the memory that they take.
const BATCH: usize = 4;

/// Where a block lies in the file.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub is_header: bool,
    offset: u64,
    content_offset: u64,
    content_length: u64,
}

impl Block {
    pub fn damaged(&self, Damage(what): Damage) -> Fault {
        Fault::Damaged { offset: self.offset, what }
    }
}

/// An open file.
pub(super) struct Blocks<R> {
    source: R,
    length: u64,
}

impl<R: Read + Seek> Blocks<R> {
    pub fn new(mut source: R) -> Result<Self, Fault> {
        match source.seek(SeekFrom::End(0))? {
            0 => Err(Fault::Empty),
            length => Ok(Self { source, length }),
        }
    }

    /// Lists the header and data blocks. It reads their labels alone, so a large file that is cut
    /// short is refused at once.
    pub fn list(&mut self) -> Result<Vec<Block>, Fault> {
        let mut blocks = Vec::new();
        let mut offset = 0;
        while offset < self.length {
            let (kind, block) = match self.label(offset) {
                Err(Fault::Damaged { offset: 0, .. }) => return Err(Fault::NotOpenStreetMap),
                label => label?,
            };
            if offset == 0 && !block.is_header {
                return Err(Fault::NotOpenStreetMap);
            }
            offset = block.content_offset + block.content_length;
            if offset > self.length {
                return Err(Fault::CutShort { offset: block.offset });
            }
            // The format lets a reader skip kinds that it does not know, but labels have no
            // checksum, and a damaged one would drop streets in silence.
            if !block.is_header && kind != b"OSMData" {
                return Err(block.damaged(Damage("it is of no known kind")));
            }
            blocks.push(block);
        }
        Ok(blocks)
    }

    fn label(&mut self, offset: u64) -> Result<(Vec<u8>, Block), Fault> {
        let damaged = |Damage(what)| Fault::Damaged { offset, what };
        let prefix = self.bytes(offset, 4)?.ok_or(Fault::CutShort { offset })?;
        let length = prefix.iter().fold(0, |length, &byte| length << 8 | u64::from(byte));
        if length > MAX_LABEL_BYTES {
            return Err(damaged(Damage("its label is over 64 KiB")));
        }
        let label = self.bytes(offset + 4, length)?.ok_or(Fault::CutShort { offset })?;
        let (mut kind, mut content_length) = (&[][..], 0);
        let mut fields = Wire(&label);
        while let Some(field) = fields.field().map_err(damaged)? {
            match field {
                (1, Value::Bytes(name)) => kind = name,
                (3, Value::Number(size)) => content_length = size,
                _ => {}
            }
        }
        if !(1..=MAX_BLOCK_BYTES).contains(&content_length) {
            return Err(damaged(Damage("it is empty or over 32 MiB")));
        }
        let (is_header, content_offset) = (kind == b"OSMHeader", offset + 4 + length);
        Ok((kind.to_vec(), Block { is_header, offset, content_offset, content_length }))
    }

    /// `None` if the file ends sooner.
    fn bytes(&mut self, offset: u64, length: u64) -> Result<Option<Vec<u8>>, Fault> {
        if offset + length > self.length {
            return Ok(None);
        }
        let mut bytes = vec![0; length as usize];
        self.source.seek(SeekFrom::Start(offset))?;
        self.source.read_exact(&mut bytes)?;
        Ok(Some(bytes))
    }

    /// Hands each block's content to `visit`, in the file's order.
    pub fn visit(
        &mut self,
        blocks: &[Block],
        mut visit: impl FnMut(&Block, &[u8]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut allowance = self.length.saturating_mul(MAX_EXPANSION) + 2 * MAX_BLOCK_BYTES;
        for batch in blocks.chunks(BATCH) {
            let mut packed = Vec::new();
            for block in batch {
                let bytes = self.bytes(block.content_offset, block.content_length)?;
                packed.push((block, bytes.ok_or(Fault::CutShort { offset: block.offset })?));
            }
            let contents: Vec<_> =
                packed.into_par_iter().map(|(block, bytes)| unpack(block, &bytes)).collect();
            for (block, content) in batch.iter().zip(contents) {
                let content = content?;
                allowance = allowance.checked_sub(content.len() as u64).ok_or_else(|| {
                    block.damaged(Damage("the file unpacks to over 100 times its size"))
                })?;
                visit(block, &content)?;
            }
        }
        Ok(())
    }
}

fn unpack(block: &Block, packed: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut fields = Wire(packed);
    while let Some(field) = fields.field().map_err(|damage| block.damaged(damage))? {
        let method = match field {
            (1, Value::Bytes(plain)) => return Ok(plain.to_vec()),
            (3, Value::Bytes(zlib)) => return inflate(zlib).map_err(|it| block.damaged(it)),
            (4, Value::Bytes(_)) => "lzma",
            (5, Value::Bytes(_)) => "bzip2",
            (6, Value::Bytes(_)) => "lz4",
            (7, Value::Bytes(_)) => "zstd",
            _ => continue,
        };
        return Err(Fault::Compression(method));
    }
    Err(block.damaged(Damage("it holds no data")))
}

fn inflate(zlib: &[u8]) -> Result<Vec<u8>, Damage> {
    let mut content = Vec::new();
    match ZlibDecoder::new(zlib).take(MAX_BLOCK_BYTES).read_to_end(&mut content) {
        Ok(length) if length as u64 == MAX_BLOCK_BYTES => Err(Damage("it unpacks to over 32 MiB")),
        Ok(_) => Ok(content),
        Err(_) => Err(Damage("it does not unpack")),
    }
}
