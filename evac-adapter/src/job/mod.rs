//! A whole run: a [`Request`] and named bytes go in, and outputs and warnings come out.
//!
//! Every rule, default and warning of the `evac` program is here, so that any other front end gives
//! the same answers. A front end lists the [`Setting`]s, fills a request, and stores the outputs.
//!
//! ```
//! use evac_adapter::job::{Job, Request, Warnings};
//! use evac_adapter::read::Files;
//!
//! let mut files = Files::new();
//! files.insert("homes.csv", "id,x,y,people\nMill,0,0,30\n");
//! files.insert("halls.csv", "id,x,y,capacity\nGym,800,0,50\n");
//! let mut request = Request::plan();
//! request.set("buildings", "homes.csv")?.set("shelters", "halls.csv")?.set("out", "result")?;
//!
//! let mut warnings = Warnings::new();
//! let job = Job::read(&request, &files, std::io::empty(), &mut warnings)?;
//! let answer = job.solve(|scenario| scenario, &mut warnings)?;
//! let (first, mut table) = (&job.outputs()[0], Vec::new());
//! answer.write(first, &mut table)?;
//! assert!(first.path().ends_with("plan.csv") && table.ends_with(b"Mill,Gym,30,10\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod compounds;
mod input;
mod messages;
mod outputs;
mod pages;
mod people;
mod preview;
mod question;
mod request;
mod run;
mod safety;
mod settings;
mod study;
mod travel;
mod values;

pub use answer::{Answer, residents_page};
pub use messages::{Error, Warnings};
pub use outputs::Output;
pub use preview::{guess_setting, preview};
pub use request::Request;
pub use run::Job;
pub use settings::Setting;
pub use study::{Comparison, Study};
pub use values::Kind;
