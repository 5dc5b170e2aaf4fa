//! The encoding of a Shapefile's table.

use encoding_rs::{Encoding, UTF_8};

use super::dbf::{CodePage, Dbf, decode};
use crate::read::file::text;
use crate::read::limits::SAMPLE_BYTES;
use crate::read::note::{Place, Warnings};
use crate::read::options;

/// As for any file, valid UTF-8 outranks `given`. Next come the .cpg, the table's header and a guess.
pub(super) fn settle(
    table: &Dbf<'_>,
    cpg: Option<&str>,
    given: Option<options::Encoding>,
    place: Place<'_>,
    warnings: &mut Warnings,
) -> CodePage {
    let sample: Vec<_> = table.telling_texts().take(SAMPLE_BYTES / 8).collect();
    let reads = |encoding: &&'static Encoding| sample.iter().all(|t| decode(encoding, t).is_ok());
    let is_utf8 = sample.iter().all(|text| decode(UTF_8, text).is_ok())
        && sample.iter().any(|text| decode(UTF_8, text).is_ok_and(|text| !text.is_ascii()));
    let named = cpg.and_then(of_cpg).filter(reads);
    // A few Chinese or Korean characters may pass for UTF-8, where accented letters never do.
    if sample.is_empty() || (is_utf8 && named.is_none_or(Encoding::is_single_byte)) {
        return CodePage::Known(UTF_8);
    }
    let given = given.map(|encoding| encoding.0).filter(|_| !is_utf8);
    let dos = DOS.iter().find(|(page, _)| cpg.is_some_and(|cpg| digits(cpg) == *page));
    if let Some((_, upper)) = dos.filter(|_| given.is_none()) {
        return CodePage::Dos(upper);
    }
    let of_header = || of_language_driver(table.language_driver).filter(reads);
    CodePage::Known(given.or(named).or_else(of_header).unwrap_or_else(|| {
        let encoding = text::guess(&sample.join(&b'\n'));
        warnings.push(place.note(text::guessed(encoding)));
        encoding
    }))
}

/// The code pages of DOS that `encoding_rs` lacks.
const DOS: [(&str, &str); 3] = [
    (
        "437",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
        └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        "850",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
        └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        "852",
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
        └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
];

fn digits(cpg: &str) -> String {
    cpg.chars().filter(char::is_ascii_digit).collect()
}

/// Esri writes `UTF-8`, `1252`, `ANSI 1251`, `OEM 866`, `88591` or `SJIS`.
fn of_cpg(cpg: &str) -> Option<&'static Encoding> {
    let label = match digits(cpg).as_str() {
        "874" => "windows-874".into(),
        "65001" => "utf-8".into(),
        page => page.strip_prefix("8859").map_or(format!("cp{page}"), |n| format!("iso-8859-{n}")),
    };
    let parse = |label: &str| Some(label.parse::<options::Encoding>().ok()?.0);
    parse(cpg).or_else(|| parse(&label)).filter(|encoding| encoding.is_ascii_compatible())
}

/// 0x57, "the system's own", is written whatever the text is.
fn of_language_driver(driver: u8) -> Option<&'static Encoding> {
    Some(match driver {
        0x03 | 0x58 | 0x59 => encoding_rs::WINDOWS_1252,
        0x13 | 0x7B => encoding_rs::SHIFT_JIS,
        0x26 | 0x65 => encoding_rs::IBM866,
        0x4D | 0x7A => encoding_rs::GBK,
        0x4E | 0x79 => encoding_rs::EUC_KR,
        0x4F | 0x78 => encoding_rs::BIG5,
        0x50 | 0x7C => encoding_rs::WINDOWS_874,
        0xC8 => encoding_rs::WINDOWS_1250,
        0xC9 => encoding_rs::WINDOWS_1251,
        0xCA => encoding_rs::WINDOWS_1254,
        0xCB => encoding_rs::WINDOWS_1253,
        0xCC => encoding_rs::WINDOWS_1257,
        _ => return None,
    })
}
