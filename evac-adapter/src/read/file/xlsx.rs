//! Excel workbooks. Cells are streamed, so nothing is allocated on a sheet's claimed size.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::{Origin, Sheet, SheetWriter};
use crate::read::limits;
use crate::read::note::{Error, Note, Place, Quoted, list};
use crate::read::source::Source;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;
type Damage = Box<dyn std::error::Error>;

/// Excel's own limits.
const LAST_CELL: (u32, u32) = (1_048_575, 16_383);
/// Real workbooks decompress to under 50 times their size.
const MOST_COMPRESSION: usize = 200;
/// A workbook of any size may decompress to this much.
const ALWAYS_ALLOWED_BYTES: usize = 32 << 20;
/// These parts take many times their size in memory.
const PART_LIMITS: [(&str, usize); 2] = [("sharedstrings", 128 << 20), ("styles", 16 << 20)];

pub(super) fn read(
    source: &Source,
    bytes: &[u8],
    fits: &dyn Fn(&Sheet<'_>) -> bool,
    warnings: &mut Vec<Note>,
) -> Result<Sheet<'static>, Error> {
    let file = source.name.as_str();
    let allowed = bytes.len().saturating_mul(MOST_COMPRESSION);
    let allowed = allowed.clamp(ALWAYS_ALLOWED_BYTES, limits::UNPACKED_BYTES);
    check_sizes(bytes, allowed).map_err(|cause| unreadable(file, cause))?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|cause| unreadable(file, cause))?;
    let names = candidates(&book, source)?;
    let mut sheet = |name: &str| match sheet_text(&mut book, name, allowed) {
        Ok(text) => {
            let name = format!("{file}, sheet {}", Quoted(name));
            Ok(Sheet { name, text: text.into(), origin: Origin::Workbook })
        }
        Err(cause) => Err(unreadable(file, cause)),
    };
    let (mut filled, mut fitting, mut chosen) = (Vec::new(), Vec::new(), None);
    for name in &names {
        let sheet = sheet(name)?;
        if sheet.text.trim().is_empty() {
            continue;
        }
        filled.push(name.as_str());
        if fits(&sheet) {
            fitting.push(name.as_str());
            chosen = Some(sheet);
        } else {
            chosen = chosen.or(Some(sheet));
        }
    }
    match (chosen, fitting.as_slice()) {
        (None, _) => Err(Error::new(file, "the workbook has no cells. Save it again")),
        (Some(sheet), _) if filled.len() == 1 => Ok(sheet),
        (Some(sheet), [_]) => {
            let message = "of the workbook's sheets, only this one has the columns, so it is read";
            warnings.push(Place::file(&sheet.name).note(message));
            Ok(sheet)
        }
        (Some(_), _) => {
            let names = if fitting.is_empty() { filled } else { fitting };
            let example = Quoted(&format!("{file}#{}", names[0])).to_string();
            let names = list(names);
            Err(Error::new(file, format!("which sheet of {names}? Choose one, as in {example}")))
        }
    }
}

fn unreadable(file: &str, cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).filter(|c| !c.is_control()).collect();
    let remedy = "If it is damaged or cut short, save it again as xlsx or CSV";
    Error::new(file, format!("cannot be read as an xlsx workbook: {cause}. {remedy}"))
}

/// The sheet that the user chose, or else the visible ones.
fn candidates(book: &Workbook<'_>, source: &Source) -> Result<Vec<String>, Error> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let Some(wanted) = &source.sheet else {
        let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
        let names: Vec<_> = visible.map(|sheet| sheet.name.clone()).collect();
        if names.len() > 32 {
            let message = "the workbook has over 32 sheets. Choose one, as in FILE#SHEET";
            return Err(Error::new(&source.name, message));
        }
        return Ok(names);
    };
    let mut names = sheets.map(|sheet| sheet.name.as_str());
    let all = list(names.clone());
    let found = names.find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    found.map(|name| vec![name.to_owned()]).ok_or_else(|| {
        let message = format!("there is no sheet {}. Choose one of {all}", Quoted(wanted));
        Error::new(&source.name, message)
    })
}

/// Checks what the archive claims against the limits, and then that its claims are true.
fn check_sizes(bytes: &[u8], allowed: usize) -> Result<(), Damage> {
    let over = |limit: usize| format!("it unpacks to more than the limit of {} MiB", limit >> 20);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut total = 0u64;
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        total = total.saturating_add(part.size());
        if total > allowed as u64 {
            return Err(over(allowed).into());
        }
        for (kind, limit) in PART_LIMITS {
            if name.contains(kind) && part.size() > limit as u64 {
                return Err(format!("{} for its {kind}", over(limit)).into());
            }
        }
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index)?;
        let claimed = part.size();
        if io::copy(&mut part.take(claimed + 1), &mut io::sink())? != claimed {
            return Err("a part is not of the size that it claims".into());
        }
    }
    Ok(())
}

fn sheet_text(book: &mut Workbook<'_>, name: &str, allowed: usize) -> Result<String, Damage> {
    let mut cells = book.worksheet_cells_reader(name)?;
    let style_digits = |style: &calamine::Style| digits(&style.number_format.as_ref()?.format_code);
    let formats: Vec<_> = cells.styles().iter().map(style_digits).collect();
    let mut sheet = SheetWriter::with_limit(allowed);
    while let Some((cell, style)) = cells.next_cell_with_style_id()? {
        let (row, column) = cell.get_position();
        if row > LAST_CELL.0 || column > LAST_CELL.1 {
            return Err("a cell lies beyond the last row or column of a sheet".into());
        }
        let at = (row as usize, column as usize);
        match cell.get_value() {
            DataRef::Empty => Ok(()),
            DataRef::Int(number) => sheet.number(at, number),
            DataRef::Float(number) => {
                match formats.get(style).and_then(|&digits| as_shown(*number, digits?)) {
                    Some(shown) => sheet.number(at, shown),
                    None => sheet.number(at, number),
                }
            }
            DataRef::SharedString(text) => sheet.text(at, text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                sheet.text(at, text)
            }
            DataRef::Bool(truth) => sheet.text(at, if *truth { "TRUE" } else { "FALSE" }),
            DataRef::Error(error) => sheet.text(at, &error.to_string()),
            // Its day number must never pass for a count or for minutes.
            DataRef::DateTime(date) => sheet.text(at, &format!("date or time {}", date.as_f64())),
        }?;
    }
    Ok(sheet.finish())
}

/// The least width and the decimals of a number format such as `000` or `0.00`.
fn digits(format: &str) -> Option<(usize, usize)> {
    let (whole, decimals) = format.split_once('.').unwrap_or((format, ""));
    let only_zeros = whole.bytes().chain(decimals.bytes()).all(|byte| byte == b'0');
    (only_zeros && format.len() <= 20).then_some((format.len(), decimals.len()))
}

/// A number as the sheet shows it, so that the ids `007` and `1.10` survive, unless that rounds it.
fn as_shown(number: f64, (width, decimals): (usize, usize)) -> Option<String> {
    Some(format!("{number:0width$.decimals$}")).filter(|shown| shown.parse() == Ok(number))
}
