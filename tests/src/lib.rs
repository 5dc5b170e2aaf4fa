//! The README and every page in `docs/`. Their Rust blocks are this crate's doctests.

include!(concat!(env!("OUT_DIR"), "/pages.rs"));
