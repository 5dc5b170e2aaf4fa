//! Tests that use only the public API.
