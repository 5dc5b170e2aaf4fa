//! The report and the residents' page, as a request asks for them.

use std::collections::BTreeSet;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::messages::{Error, Warnings};
use super::request::Request;
use crate::domain::words::plain;
use crate::maps::Mapped;
use crate::read::Files;
use crate::report::public::{self, Wording};
use crate::report::{About, Page};
use crate::{Outcome, Site};

/// What the pages need beside an outcome.
#[derive(Clone, Debug)]
pub(super) struct Pages {
    pub about: About,
    /// `None` unless the residents' page is asked for.
    pub wording: Option<Wording>,
    /// The user's own wording, which no output may replace.
    pub file: Option<PathBuf>,
    /// The run as a study's file, if that is asked for.
    pub study: String,
}

impl Pages {
    /// The caller adds the warnings to [`Self::about`].
    pub fn read(request: &Request, files: &Files) -> Result<Self, Error> {
        let (values, settings) = (&request.values, request.shown());
        let about = About { title: values.asking.title.clone(), settings, ..About::default() };
        let study = values.asking.save_study.as_ref().map(|name| request.to_study(&name.0));
        let study = study.transpose()?.unwrap_or_default();
        if values.asking.public.is_none() {
            return Ok(Self { about, wording: None, file: None, study });
        }
        let lang = values.asking.lang.as_deref().unwrap_or("en");
        Ok(match Wording::named(lang) {
            Some(wording) => Self { about, wording: Some(wording), file: None, study },
            None => {
                Self { about, wording: Some(own(lang, files)?), file: Some(lang.into()), study }
            }
        })
    }

    /// Refuses to show residents an invalid plan. Call it before any file is written.
    pub fn admit(&self, outcome: &Outcome) -> Result<(), Error> {
        if self.wording.is_some() { admit(outcome) } else { Ok(()) }
    }

    /// What to know before the residents' page is published, if that is asked for.
    pub fn doubts(&self, outcome: &Outcome) -> Vec<&'static str> {
        if self.wording.is_some() { doubts(outcome) } else { Vec::new() }
    }

    pub fn report(&self, outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
        Page::write(outcome, &self.about, out)
    }

    pub fn public(&self, outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
        let wording = self.wording.clone().unwrap_or_else(Wording::english);
        public::write(&[(*outcome, &self.about)], &wording, out)
    }
}

/// The residents' page of scenarios that need not have asked for it.
pub(super) fn for_residents(
    scenarios: &[(Mapped<'_>, &About)],
    lang: &str,
    files: &Files,
    warnings: &mut Warnings,
) -> Result<Vec<u8>, Error> {
    let wording = Wording::named(lang).map_or_else(|| own(lang, files), Ok)?;
    scenarios.iter().try_for_each(|(outcome, _)| admit(outcome))?;
    warnings.add(BTreeSet::from_iter(scenarios.iter().flat_map(|(outcome, _)| doubts(outcome))));
    let mut page = Vec::new();
    public::write(scenarios, &wording, &mut page).map_err(Error::new)?;
    Ok(page)
}

fn admit(outcome: &Outcome) -> Result<(), Error> {
    let refusal = "--public: the given plan is invalid, so residents must not be shown it. Check it \
                   without --public to see why; --out then writes a repaired plan.csv";
    public::is_publishable(outcome).then_some(()).ok_or_else(|| Error::new(refusal))
}

fn doubts(outcome: &Outcome) -> Vec<&'static str> {
    let is_numbered =
        |site: Site| site.name().is_none() && site.id().bytes().all(|byte| byte.is_ascii_digit());
    let nameless = outcome.city().buildings.iter().all(is_numbered).then_some(
        "--public: the buildings have numbers but no names, so residents cannot find their address. \
         Give --building-columns name=HEADER",
    );
    let telling = (!outcome.scenario().groups.is_empty()).then_some(
        "--public: the page names a building's groups where they go different ways, and gives the \
         slowest one's time. That can tell anyone who lives there; weigh it before you publish",
    );
    nameless.into_iter().chain(telling).collect()
}

fn own(name: &str, files: &Files) -> Result<Wording, Error> {
    let (mut bytes, shown) = (Vec::new(), plain(name));
    let most = Wording::MOST_BYTES as u64 + 1;
    let read = files.open(Path::new(name)).and_then(|file| file.take(most).read_to_end(&mut bytes));
    read.map_err(|error| {
        Error::new(format_args!(
            "--lang {shown}: {error}. Give en, ja, es, pt, or a file of wording"
        ))
    })?;
    Wording::parse(&bytes).map_err(|fault| Error::new(format_args!("{shown}: {fault}")))
}
