//! Files as they are published.
