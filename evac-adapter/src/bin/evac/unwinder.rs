//! Links GCC's unwinder into the program, where the standard library would load it as `libgcc_s`.
//! Loading that takes 0.1 ms, a twenty-fifth of a contest run. The block declares nothing, so there
//! is nothing in it to be unsound.

#![allow(unsafe_code)]

#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}
