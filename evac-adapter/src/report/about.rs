//! What a page says about itself.

/// The run behind a page, for a reader who never sees the terminal.
#[derive(Clone, Debug, Default)]
pub(crate) struct About {
    pub title: Option<String>,
    /// Its name in a study.
    pub scenario: Option<String>,
    /// The options as given, by their long names without dashes. A file has its name, and no folder.
    pub settings: Vec<(String, String)>,
    pub warnings: Vec<String>,
}
