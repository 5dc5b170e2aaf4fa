//! What every page has around its content: its head, its styles and its scripts.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use askama::Template;

/// A page's scripts share one scope, and each uses only those before it as it loads.
const SHARED_SCRIPTS: [&str; 4] = [
    include_str!("page/shared/elements.js"),
    include_str!("page/shared/unpack.js"),
    include_str!("page/shared/search.js"),
    include_str!("page/shared/keys.js"),
];
const REPORT_SCRIPTS: [&str; 13] = [
    include_str!("page/report/data.js"),
    include_str!("page/report/directory.js"),
    include_str!("page/report/camera.js"),
    include_str!("page/report/ground.js"),
    include_str!("page/report/painter.js"),
    include_str!("page/report/overlay.js"),
    include_str!("page/report/map.js"),
    include_str!("page/report/details.js"),
    include_str!("page/report/sheets.js"),
    include_str!("page/report/changes.js"),
    include_str!("page/report/wave.js"),
    include_str!("page/report/page.js"),
    include_str!("page/report/start.js"),
];
const SHARED_STYLE: &str = include_str!("page/shared/base.css");
const REPORT_STYLES: [&str; 3] = [
    include_str!("page/report/page.css"),
    include_str!("page/report/map.css"),
    include_str!("page/report/wave.css"),
];

#[derive(Template)]
#[template(path = "shell.html")]
pub(super) struct Shell<'a> {
    pub lang: &'a str,
    pub dir: &'a str,
    pub title: &'a str,
    /// Beside the shared ones.
    pub styles: &'a [&'a str],
    pub scripts: &'a [&'a str],
    /// A template, which has made its text safe.
    pub body: &'a dyn Display,
}

impl<'a> Shell<'a> {
    pub fn of_report(title: &'a str, body: &'a dyn Display) -> Self {
        Self {
            lang: "en",
            dir: "ltr",
            title,
            styles: &REPORT_STYLES,
            scripts: &REPORT_SCRIPTS,
            body,
        }
    }

    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        self.write_into(&mut out)?;
        out.flush()
    }
}
