//! The compressions of TIFF, as streams, since one strip may hold a whole raster.

use std::io::{self, BufRead, Read};

use weezl::{BitOrder, LzwStatus};

use super::Fault;
use super::tags::damaged;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Codec {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstd,
}

impl Codec {
    pub fn of(compression: u64) -> Result<Self, Fault> {
        let name = match compression {
            1 => return Ok(Self::None),
            5 => return Ok(Self::Lzw),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            50000 => return Ok(Self::Zstd),
            2..=4 => "CCITT",
            6 | 7 => "JPEG",
            34887 => "LERC",
            34925 => "LZMA",
            50001 => "WebP",
            _ => "an unknown method",
        };
        Err(format!(
            "the raster is compressed with {name}, which is not read. Rewrite it with \
             `gdal_translate -co COMPRESS=DEFLATE FILE new.tif`"
        ))
    }

    /// The most bytes that one byte can unpack to.
    pub fn most_gain(self) -> u64 {
        match self {
            Self::None => 1,
            Self::PackBits => 64,
            Self::Deflate => 1032,
            Self::Lzw => 4096,
            Self::Zstd => 1 << 15,
        }
    }

    pub fn unpack<'a>(self, packed: impl BufRead + 'a) -> Result<Box<dyn Read + 'a>, Fault> {
        Ok(match self {
            Self::None => Box::new(packed),
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(packed)),
            Self::Zstd => {
                Box::new(ruzstd::decoding::StreamingDecoder::new(packed).map_err(damaged)?)
            }
            Self::Lzw => Box::new(Lzw(
                packed,
                weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
            )),
            Self::PackBits => Box::new(PackBits { packed, left: 0, repeated: None }),
        })
    }
}

struct Lzw<R>(R, weezl::decode::Decoder);

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.1.decode_bytes(self.0.fill_buf()?, buffer);
            self.0.consume(step.consumed_in);
            let is_stuck =
                step.consumed_in == 0 && matches!(step.status, Ok(LzwStatus::NoProgress));
            if step.consumed_out > 0
                || buffer.is_empty()
                || is_stuck
                || matches!(step.status, Ok(LzwStatus::Done))
            {
                return Ok(step.consumed_out);
            }
            step.status.map_err(io::Error::other)?;
        }
    }
}

struct PackBits<R> {
    packed: R,
    /// The bytes that are left of a run, and the one that it repeats, unless it lists them.
    left: usize,
    repeated: Option<u8>,
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            let mut byte = || {
                let mut byte = [0];
                self.packed.read_exact(&mut byte).map(|()| byte[0])
            };
            (self.left, self.repeated) = match byte()? {
                head @ ..128 => (usize::from(head) + 1, None),
                128 => (0, None),
                head => (257 - usize::from(head), Some(byte()?)),
            };
        }
        let count = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => self.packed.read_exact(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}
