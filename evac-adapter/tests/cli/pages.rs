//! The report and the residents' page.
