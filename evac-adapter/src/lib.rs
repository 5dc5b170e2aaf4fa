//! Evacuation plans.
