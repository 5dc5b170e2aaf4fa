//! What `plan` and `check` agree on after a search.
