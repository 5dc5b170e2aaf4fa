//! A byte of options, then buildings, shelters and a plan, with a form feed between them.
#![no_main]

use fuzz::{file, read_tables, reader};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&options, rest)) = data.split_first() else { return };
    let mut parts = rest.splitn(3, |&byte| byte == b'\x0C');
    let [buildings, shelters, plan] = [(); 3].map(|()| parts.next().unwrap_or(rest));
    let (shelters, plan) = (file(shelters), file(plan));
    let Some(city) = read_tables(reader(options), [&file(buildings), &shelters, &plan]) else {
        return;
    };
    // The same text in UTF-16 is the same city.
    let is_plain = |text: &&str| !text.contains(['\0', '\x1B', '\u{FEFF}']);
    if let Some(text) = str::from_utf8(buildings).ok().filter(is_plain) {
        let units = std::iter::once(0xFEFF).chain(text.encode_utf16());
        let wide: Vec<u8> = units.flat_map(u16::to_be_bytes).collect();
        let again = reader(options).city(&file(&wide), &shelters).unwrap();
        assert!(again.buildings().iter().eq(city.buildings().iter()));
    }
});
