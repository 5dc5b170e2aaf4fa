//! Esri's ASCII grid: a few lines of keys and numbers, and then the cells from the top left.

use std::collections::HashMap;
use std::io::{BufRead, Seek, SeekFrom};

use super::{Cells, Fault, Head, Input, Sink, Window, checked_size};
use crate::read::file::Claim;
use crate::read::note::Quoted;

const LONGEST_WORD: usize = 400;
const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

struct Grid<'a> {
    input: Input<'a>,
    /// The last that was read; empty at the end of the file.
    word: Vec<u8>,
    size: [u32; 2],
    no_data: f64,
}

pub(super) fn open<'a>(mut input: Input<'a>) -> Result<(Head, Box<dyn Cells + 'a>), Fault> {
    let length = input.seek(SeekFrom::End(0)).and_then(|end| input.rewind().map(|()| end));
    let length = length.map_err(unreadable)?;
    let (mut grid, mut keys) =
        (Grid { input, word: Vec::new(), size: [0; 2], no_data: 0.0 }, HashMap::new());
    loop {
        grid.advance()?;
        let word = grid.word.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&grid.word);
        let Some(key) = KEYS.into_iter().find(|key| key.as_bytes().eq_ignore_ascii_case(word))
        else {
            break;
        };
        grid.advance()?;
        keys.insert(key, grid.number()?);
    }
    let get = |key: &str| {
        keys.get(key)
            .copied()
            .ok_or_else(|| format!("the grid's header lacks {key}. Export it again"))
    };
    let [columns, rows] = [get("ncols")?, get("nrows")?];
    let size = checked_size([columns as u64, rows as u64])?;
    if u64::from(size[0]) * u64::from(size[1]) > length / 2 {
        return Err(cut_short(size));
    }
    let [dx, dy] = [get("dx").or(get("cellsize"))?, get("dy").or(get("cellsize"))?];
    let left = get("xllcenter").map(|x| x - dx / 2.0).or(get("xllcorner"))?;
    let bottom = get("yllcenter").map(|y| y - dy / 2.0).or(get("yllcorner"))?;
    let affine = [[left, dx, 0.0], [bottom + dy * f64::from(size[1]), 0.0, -dy]];
    (grid.size, grid.no_data) = (size, get("nodata_value").unwrap_or(-9999.0));
    // GDAL writes all the digits of an `f32`, and reads no more than those.
    let head = Head { size, affine, claim: Claim::Nothing, is_single: true, remarks: Vec::new() };
    Ok((head, Box::new(grid)))
}

fn unreadable(error: std::io::Error) -> Fault {
    format!("cannot be read: {error}")
}

fn cut_short([columns, rows]: [u32; 2]) -> Fault {
    format!("the file is cut short of its {columns} by {rows} cells. Download or export it again")
}

impl Grid<'_> {
    fn advance(&mut self) -> Result<(), Fault> {
        self.word.clear();
        loop {
            let bytes = self.input.fill_buf().map_err(unreadable)?;
            let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0x1A;
            let start = if self.word.is_empty() {
                bytes.iter().take_while(|it| is_gap(it)).count()
            } else {
                0
            };
            let end = start + bytes[start..].iter().take_while(|it| !is_gap(it)).count();
            self.word.extend_from_slice(&bytes[start..end]);
            let is_done = end < bytes.len() || bytes.is_empty() || self.word.len() > LONGEST_WORD;
            self.input.consume(end);
            if is_done {
                return Ok(());
            }
        }
    }

    /// Programs in some languages write a decimal comma.
    fn number(&self) -> Result<f64, Fault> {
        let text = String::from_utf8_lossy(&self.word);
        let number = text.parse().or_else(|_| text.replace(',', ".").parse()).ok();
        number.filter(|_| text.len() <= LONGEST_WORD).ok_or_else(|| {
            format!("expected a number in the grid, found {}. Export it again", Quoted(&text))
        })
    }
}

impl Cells for Grid<'_> {
    /// Goes on to the end, since one cell too few or too many would shift all that follow it.
    fn read(&mut self, [columns, rows]: &Window, sink: Sink<'_>) -> Result<(), Fault> {
        let mut values = Vec::new();
        for row in 0..self.size[1] {
            for column in 0..self.size[0] {
                if self.word.is_empty() {
                    return Err(cut_short(self.size));
                } else if rows.contains(&row) && columns.contains(&column) {
                    let value = self.number()? as f32;
                    values.push(if value == self.no_data as f32 { f64::NAN } else { value.into() });
                }
                self.advance()?;
            }
            if !values.is_empty() {
                sink(row, columns.start, &values)?;
                values.clear();
            }
        }
        match self.word.is_empty() {
            true => Ok(()),
            false => Err("the grid has more cells than its header says. Export it again".into()),
        }
    }
}
