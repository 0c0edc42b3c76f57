//! Checks and measurements. They see a network and its goal, never how it was made.

pub(crate) mod bulk;
pub(crate) mod burst;
pub(crate) mod explore;
pub(crate) mod prove;
pub(crate) mod runtime;
pub(crate) mod simulate;
pub(crate) mod verify;
