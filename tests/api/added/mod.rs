//! Items added since the first release, by topic.

mod columns;
mod curves;
mod discrete;
mod handouts;
mod jobs;
mod layers;
mod matrices;
mod runtime;
mod scenarios;
