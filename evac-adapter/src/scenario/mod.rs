//! The question as it is asked, and as it is settled for the model.

pub(crate) mod control;
pub(crate) mod costs;
pub(crate) mod exposure;
pub(crate) mod given;
pub(crate) mod goal;
pub(crate) mod instance;
pub(crate) mod order;
mod parties;
mod people;
pub(crate) mod question;
mod search;
mod share;
