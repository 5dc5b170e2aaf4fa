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

impl About {
    /// The title and the scenario, as far as there are any.
    pub(super) fn heading(&self) -> Option<String> {
        let parts: Vec<_> = [&self.title, &self.scenario].into_iter().flatten().cloned().collect();
        (!parts.is_empty()).then(|| parts.join(" · "))
    }
}
