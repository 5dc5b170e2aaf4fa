//! The pages.

use evac_adapter::job::{self, Answer, Error, Request, Warnings};
use evac_adapter::read::Files;

type Page = Result<Vec<u8>, Error>;

const _: fn(&Files, &str) -> Option<&'static str> = job::guess_setting;
const _: fn(&Request, &Files) -> String = job::preview;
const _: fn(&[Answer<'_>], &str, &Files, &mut Warnings) -> Page = job::residents_page;
