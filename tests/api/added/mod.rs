//! Items added since the first release, by topic.

mod columns;
mod curves;
mod discrete;
mod handouts;
mod inputs;
mod jobs;
mod layers;
mod matrices;
mod pages;
mod people;
mod runtime;
mod scenarios;
mod searches;
mod speed;
