//! The settings that say what to work out, and what to write.

use super::Rule::{CheckOnly, Excludes, Needs, NeedsFor};
use crate::Aim;
use crate::job::compounds::{GroupColumns, HeaderPair, Resize};
use crate::job::values::{Fraction, Number, OutputName};
use crate::scenario::goal::Opening;

settings! {
    Asking, asking;
    "Travel" {
        /// The walking speed [default: 4.8]
        speed: Option<Number>, "KMH";
    }
    "Rules" {
        /// Nobody travels longer
        max_time: Option<Number>, "MINUTES";
        /// This shelter is unavailable; repeatable
        close: Vec<String>, "ID";
        /// This shelter has so many places, whatever the table says; repeatable
        resize: Vec<Resize>, "ID=N|unlimited";
        /// Charge this much for each person moved, so that only worthwhile edits remain
        min_saving: Option<Number>, "MINUTES";
    }
    "People" {
        /// People who differ, by the keys people, speed, needs, places, prefers, priority; repeatable
        group: Vec<GroupColumns>, "NAME:KEY=VALUE,…", Needs("buildings");
        /// Buildings with the same value in this column go to one shelter
        together: Option<String>, "HEADER", Needs("buildings");
        /// A building uses only shelters whose value in the second column equals its own in the first
        within: Option<HeaderPair>, "HEADER=HEADER", Needs("buildings");
        /// The least total time, longest trip, or time to clear [default: total]
        aim: Option<Aim>, "AIM";
    }
    "Crowds" {
        /// Work out the queues at streets and doors, and the time to clear
        crowds: bool, "";
        /// People a minute for each metre of a street's width [default: 78]
        flow: Option<Number>, "N";
        /// People a minute through the door of a shelter whose table states none [default: no limit]
        door: Option<Number>, "N";
        /// People set out after this mean time, some early and some late
        straggle: Option<Number>, "MINUTES";
    }
    "Changing a plan in force" {
        /// In place of --plan: everyone goes to the nearest shelter
        nearest: bool, "", CheckOnly, Needs("buildings"), Excludes("plan");
        /// The plan is from earlier tables; each building keeps its shelters for today's people
        update: bool, "", CheckOnly, Needs("plan");
        /// Change the shelter of at most N people
        max_moved: Option<u64>, "N", CheckOnly;
    }
    "Hazards" {
        /// Everyone sets out so long after the alarm [default: 0]
        delay: Option<Number>, "MINUTES";
        /// Wherever a street leaves the hazard is a destination without limit; --shelters is then optional
        to_safety: bool, "", Needs("buildings"), NeedsFor("roads", "since exits lie on streets"), Excludes("within");
        /// Only this part of the people need a shelter, such as 0.3 or 30%
        share: Option<Fraction>, "FRACTION";
    }
    "Whole buildings, and choosing shelters" {
        /// Send each building to one shelter. One that fits no shelter within its reach may be split
        whole: bool, "";
        /// As --whole, but buildings with more people may be split too
        split_over: Option<u64>, "PEOPLE";
        /// Open at most N shelters, or the fewest that place as many people as all would
        open: Option<Opening>, "N|fewest";
        /// Search N times as long. It counts work and not time, so results repeat [default: 1]
        effort: Option<Number>, "N";
        /// A search stops then, with its best plan and its bound. So does the first Ctrl-C
        time_limit: Option<Number>, "SECONDS";
    }
    "Output" {
        /// Print the summary and every edit, in words
        explain: bool, "";
        /// Print one JSON object instead
        json: bool, "";
        /// Write plan.csv, destinations.csv and the other tables and, for a city on the globe, GeoJSON layers
        out: Option<OutputName>, "DIR";
        /// Write the report with its map
        report: Option<OutputName>, "FILE.html";
        /// Write the residents' page: where to go from each address, with no counts of people
        public: Option<OutputName>, "FILE.html";
        /// Its language: en, ja, es, pt, or a file of your own wording [default: en]
        lang: Option<String>, "CODE|FILE", Needs("public");
        /// Head the pages and the printed sheets with this
        title: Option<String>, "TEXT";
        /// Write the time of every building and shelter pair, in a form that --times reads
        export_times: Option<OutputName>, "FILE.csv";
        /// Write this run as a study, for evac study
        save_study: Option<OutputName>, "FILE.toml", Needs("buildings");
    }
    "The run" {
        /// Check the answer against every pair, at any size [default: up to ten million pairs]
        verify: bool, "";
        /// Use at most N threads; the result is the same for every N [default: one for each core]
        threads: Option<u64>, "N";
    }
}
