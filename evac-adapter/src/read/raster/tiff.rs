//! The cells of a GeoTIFF, after TIFF 6.0 and Adobe's Technical Note 3.
//!
//! The `tiff` crate refuses palettes and the sparse tiles that GDAL writes, unpacks a strip only as a
//! whole, and needs C for Zstandard.

use std::io::{Read, Seek, SeekFrom};

use super::codecs::Codec;
use super::tags::{CUT_SHORT, Tags, damaged, failed, unsigned};
use super::{Cells, Fault, Head, Input, Sink, Window, checked_size, geokeys};
use crate::read::source::Source;

const WIDTH: u64 = 256;
const HEIGHT: u64 = 257;
const BITS: u64 = 258;
const COMPRESSION: u64 = 259;
const PHOTOMETRIC: u64 = 262;
const STRIP_OFFSETS: u64 = 273;
const BANDS: u64 = 277;
const STRIP_ROWS: u64 = 278;
const STRIP_BYTES: u64 = 279;
const PLANAR: u64 = 284;
const PREDICTOR: u64 = 317;
const TILE_WIDTH: u64 = 322;
const TILE_HEIGHT: u64 = 323;
const TILE_OFFSETS: u64 = 324;
const TILE_BYTES: u64 = 325;
const SAMPLE_FORMAT: u64 = 339;
const GDAL_METADATA: u64 = 42112;
const GDAL_NO_DATA: u64 = 42113;
/// Bytes in one row of a strip or a tile.
const LONGEST_ROW: u64 = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sample {
    Unsigned,
    Signed,
    Float,
}

struct Tiff<'a> {
    input: Input<'a>,
    size: [u32; 2],
    /// The columns and rows of a tile, or of a strip.
    tile: [u32; 2],
    /// The offset and the length of each tile of the band, by rows.
    places: Vec<(u64, u64)>,
    codec: Codec,
    row: RowFormat,
}

/// How a row of a tile holds its values.
struct RowFormat {
    bytes: usize,
    bits: usize,
    sample: Sample,
    is_big_endian: bool,
    predictor: u64,
    /// The samples of a cell, and which of them is wanted.
    stride: usize,
    band: usize,
    no_data: Option<f64>,
    scale_and_offset: [f64; 2],
}

pub(super) fn open<'a>(
    mut input: Input<'a>,
    source: &Source,
) -> Result<(Head, Box<dyn Cells + 'a>), Fault> {
    let tags = Tags::read(&mut input)?;
    let required =
        |tag| tags.integer(tag).ok_or_else(|| damaged(format_args!("it lacks the tag {tag}")));
    let size = checked_size([required(WIDTH)?, required(HEIGHT)?])?;
    let (bands, mut remarks) = (tags.integer(BANDS).unwrap_or(1), Vec::new());
    let band = choose_band(&tags, bands, source, &mut remarks)?;
    let codec = Codec::of(tags.integer(COMPRESSION).unwrap_or(1))?;
    let (tile, offsets, lengths) = match tags.integer(TILE_WIDTH) {
        Some(width) => ([width, required(TILE_HEIGHT)?], TILE_OFFSETS, TILE_BYTES),
        None => {
            let rows = tags.integer(STRIP_ROWS).unwrap_or(u64::MAX).min(size[1].into());
            ([size[0].into(), rows], STRIP_OFFSETS, STRIP_BYTES)
        }
    };
    let tile = checked_size(tile).map_err(|_| damaged("its tiles have no possible size"))?;
    let is_planar = tags.integer(PLANAR) == Some(2);
    let [stride, place_in_cell] = if is_planar { [1, 0] } else { [bands, band] };
    let mut row = RowFormat::new(&tags, tile[0], [stride, place_in_cell], codec)?;
    row.scale_and_offset = scale_and_offset(&tags.text(GDAL_METADATA), band);
    if let [scale, offset] = row.scale_and_offset
        && row.is_scaled()
    {
        remarks.push(format!(
            "each cell is multiplied by {scale} and {offset} is added, as the file says"
        ));
    }

    let count = u64::from(size[0].div_ceil(tile[0])) * u64::from(size[1].div_ceil(tile[1]));
    let places: Vec<_> = tags.integers(offsets).into_iter().zip(tags.integers(lengths)).collect();
    if places.iter().any(|&(offset, length)| offset.saturating_add(length) > tags.file_bytes) {
        return Err(CUT_SHORT.into());
    }
    let first = if is_planar { band.saturating_mul(count) } else { 0 };
    if first.saturating_add(count) > places.len() as u64 {
        return Err(damaged("some of its tiles or strips are missing"));
    }
    let places = places[first as usize..][..count as usize].to_vec();
    // Tiles that share their bytes could make a small file take hours.
    let packed = places.iter().fold(0, |sum: u64, it| sum.saturating_add(it.1));
    if packed / 2 > tags.file_bytes {
        return Err(damaged("its tiles overlap"));
    }
    let (affine, claim) = geokeys::read(&tags, source)?;
    let is_single = row.is_scaled() || (row.sample, row.bits) == (Sample::Float, 32);
    let head = Head { size, affine, claim, is_single, remarks };
    Ok((head, Box::new(Tiff { input, size, tile, places, codec, row })))
}

/// From 0.
fn choose_band(
    tags: &Tags,
    bands: u64,
    source: &Source,
    remarks: &mut Vec<String>,
) -> Result<u64, Fault> {
    let is_picture = matches!(tags.integer(PHOTOMETRIC), Some(2 | 5 | 6));
    match source.sheet.as_deref().map(str::parse) {
        Some(Ok(band @ 1..)) if band <= bands => Ok(band - 1),
        Some(_) => Err(format!("after # comes the number of a band, from 1 to {bands}")),
        None if is_picture => {
            Err("this is a picture in colours, and its cells are no depths or classes. \
            Ask its publisher for the raster behind it, or choose one band, as in FILE#1"
                .into())
        }
        None => {
            remarks.extend((bands > 1).then(|| {
                format!("only the first of its {bands} bands is read. Choose one, as in FILE#2")
            }));
            Ok(0)
        }
    }
}

/// GDAL writes them as `<Item name="SCALE" sample="0" role="scale">0.01</Item>`.
fn scale_and_offset(metadata: &str, band: u64) -> [f64; 2] {
    [("scale", 1.0), ("offset", 0.0)].map(|(role, otherwise)| {
        let marks = [format!("role=\"{role}\""), format!("sample=\"{band}\"")];
        let mut items = metadata.split('<').filter_map(|item| item.split_once('>'));
        let item = items.find(|(tag, _)| marks.iter().all(|mark| tag.contains(mark)));
        item.and_then(|(_, number)| number.trim().parse().ok()).unwrap_or(otherwise)
    })
}

impl RowFormat {
    fn new(tags: &Tags, width: u32, [stride, band]: [u64; 2], codec: Codec) -> Result<Self, Fault> {
        let bits = tags.integer(BITS).unwrap_or(1);
        // The other methods ignore the tag.
        let is_predicted = !matches!(codec, Codec::None | Codec::PackBits);
        let predictor = tags.integer(PREDICTOR).filter(|_| is_predicted).unwrap_or(1);
        let sample = match (tags.integer(SAMPLE_FORMAT).unwrap_or(1), bits, predictor) {
            (1, 1..=32, 1) | (1, 8 | 16 | 32 | 64, 1 | 2) if bits != 24 => Sample::Unsigned,
            (2, 8 | 16 | 32 | 64, 1 | 2) => Sample::Signed,
            (3, 32 | 64, 1..=3) => Sample::Float,
            _ => {
                return Err("its cells hold a kind of number that is not read. Rewrite it with \
                    `gdal_translate -ot Float32 -co NBITS=32 FILE new.tif`"
                    .into());
            }
        };
        let bytes = (u64::from(width) * bits).saturating_mul(stride).div_ceil(8);
        if !(1..=LONGEST_ROW).contains(&bytes) || tags.integers(BITS).iter().any(|&it| it != bits) {
            return Err(damaged("its rows have no possible size"));
        }
        let no_data = tags.text(GDAL_NO_DATA).replace(',', ".").parse().ok();
        let is_single = (sample, bits) == (Sample::Float, 32);
        let no_data = no_data.map(|it: f64| if is_single { f64::from(it as f32) } else { it });
        let [bytes, bits, stride, band] = [bytes, bits, stride, band].map(|it| it as usize);
        let (is_big_endian, scale_and_offset) = (tags.is_big_endian, [1.0, 0.0]);
        Ok(Self {
            bytes,
            bits,
            sample,
            is_big_endian,
            predictor,
            stride,
            band,
            no_data,
            scale_and_offset,
        })
    }

    fn is_scaled(&self) -> bool {
        self.scale_and_offset != [1.0, 0.0]
    }

    /// Replaces `values` with those of the cells `from..to` of a row.
    fn decode(&self, row: &mut [u8], [from, to]: [usize; 2], values: &mut Vec<f64>) {
        let Self { bits, stride, band, is_big_endian, .. } = *self;
        let (size, samples) = (bits / 8, (from..to).map(|cell| cell * stride + band));
        values.clear();
        if self.predictor == 3 {
            // The bytes are sorted by their significance, and each is a difference.
            (stride..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - stride]));
            let plane = row.len() / size;
            let raw = |at: usize| {
                (0..size).fold(0, |sum, byte| sum << 8 | u64::from(row[byte * plane + at]))
            };
            values.extend(samples.map(|at| self.value(raw(at))));
        } else if !matches!(bits, 8 | 16 | 32 | 64) {
            let bit = |at: usize| u64::from(row[at / 8] >> (7 - at % 8) & 1);
            let raw =
                |at: usize| (at * bits..(at + 1) * bits).fold(0, |sum, at| sum << 1 | bit(at));
            values.extend(samples.map(|at| self.value(raw(at))));
        } else {
            let raws = row.chunks_exact(size).skip(band).step_by(stride).take(to);
            let mut raws = raws.map(|bytes| unsigned(bytes, is_big_endian));
            // With this predictor, each sample is a difference from the one before it.
            let carried = if self.predictor == 2 { u64::MAX } else { 0 };
            let mut last = raws.by_ref().take(from).fold(0, u64::wrapping_add);
            values.extend(raws.map(|raw| {
                last = raw.wrapping_add(last & carried);
                self.value(last)
            }));
        }
    }

    /// Bits above the sample's own are ignored.
    #[inline]
    fn value(&self, raw: u64) -> f64 {
        let spare = 64 - self.bits;
        let value = match self.sample {
            Sample::Unsigned => (raw << spare >> spare) as f64,
            Sample::Signed => ((raw << spare) as i64 >> spare) as f64,
            Sample::Float if spare == 0 => f64::from_bits(raw),
            Sample::Float => f32::from_bits(raw as u32).into(),
        };
        let [scale, offset] = self.scale_and_offset;
        match self.no_data == Some(value) {
            true => f64::NAN,
            false if self.is_scaled() => ((value * scale + offset) as f32).into(),
            false => value,
        }
    }
}

impl Cells for Tiff<'_> {
    fn read(&mut self, [columns, rows]: &Window, sink: Sink<'_>) -> Result<(), Fault> {
        let ([width, height], across) = (self.tile, self.size[0].div_ceil(self.tile[0]) as usize);
        let (mut bytes, mut values) = (vec![0; self.row.bytes], Vec::new());
        for down in rows.start / height..rows.end.div_ceil(height) {
            for right in columns.start / width..columns.end.div_ceil(width) {
                let (left, top) = (right * width, down * height);
                let (first, bottom) = (columns.start.max(left), rows.end.min(top + height));
                let cells = [first, columns.end.min(left + width)].map(|it| (it - left) as usize);
                let (offset, length) = self.places[down as usize * across + right as usize];
                if length == 0 {
                    // GDAL leaves out a tile without data, or else of zeros. The value holds until the next.
                    let value =
                        if self.row.no_data.is_some() { f64::NAN } else { self.row.value(0) };
                    (top.max(rows.start)..bottom).try_for_each(|row| sink(row, first, &[value]))?;
                    continue;
                } else if u64::from(bottom - top) * bytes.len() as u64 / self.codec.most_gain()
                    > length
                {
                    return Err(damaged("a tile or a strip is too short"));
                }
                let skipped =
                    if self.codec == Codec::None { rows.start.saturating_sub(top) } else { 0 };
                let start = u64::from(skipped) * bytes.len() as u64;
                self.input.seek(SeekFrom::Start(offset + start)).map_err(failed)?;
                let mut tile = self.codec.unpack(self.input.by_ref().take(length - start))?;
                for row in top + skipped..bottom {
                    tile.read_exact(&mut bytes)
                        .map_err(|_| damaged("a tile or a strip cannot be unpacked"))?;
                    if row >= rows.start {
                        self.row.decode(&mut bytes, cells, &mut values);
                        sink(row, first, &values)?;
                    }
                }
            }
        }
        Ok(())
    }
}
