//! A workbook's parts, with a form feed between them. They are zipped here, since no mutation of
//! an archive would pass its checksums. A last part overwrites bytes of the archive itself.
#![no_main]

use std::io::{Cursor, Write};

use fuzz::{file, read_tables, reader};
use zip::write::SimpleFileOptions;

const PARTS: [&str; 6] = [
    "xl/s.xml",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut parts = data.split(|&byte| byte == b'\x0C');
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, xml) in PARTS.into_iter().zip(&mut parts) {
        archive.start_file(name, stored).unwrap();
        archive.write_all(xml).unwrap();
    }
    let mut bytes = archive.finish().unwrap().into_inner();
    for &[high, low, value] in parts.next().unwrap_or_default().as_chunks().0 {
        let at = usize::from(u16::from_be_bytes([high, low])) % bytes.len();
        bytes[at] = value;
    }
    read_tables(reader(1), [&file(&bytes); 3]);
});
