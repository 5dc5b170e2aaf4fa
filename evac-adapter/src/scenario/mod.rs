//! The question as it is asked, and as it is settled for the model.

pub(crate) mod control;
pub(crate) mod costs;
pub(crate) mod crowds;
#[cfg(feature = "roads")]
mod escape;
pub(crate) mod exposure;
#[cfg(feature = "roads")]
pub(crate) mod front;
pub(crate) mod given;
pub(crate) mod goal;
pub(crate) mod instance;
pub(crate) mod order;
mod parties;
mod people;
pub(crate) mod question;
mod queues;
mod search;
mod share;
