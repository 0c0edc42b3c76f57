//! What a search may spend. Nothing here depends on a clock, so a search always ends the same way.

use super::Id;
use crate::limits;

/// The part of a [`Budget`] that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Configurations,
    Memory,
    Work,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub configurations: u64,
    pub bytes: u64,
    /// In units of about one word read or one reaction looked at: a few nanoseconds each.
    pub work: u64,
}

impl Budget {
    const BYTES_EACH: u64 = 100;
    const WORK_EACH: u64 = 400;

    /// This many configurations, and the memory and work that go with as many ordinary ones. A wide
    /// or dense network runs out of those first. Neither falls below what the default allows.
    pub fn of(configurations: u64) -> Self {
        let configurations = configurations.min(u64::from(Id::MAX / 4));
        let scale = configurations.max(limits::CONFIGURATIONS);
        Self { configurations, bytes: scale * Self::BYTES_EACH, work: scale * Self::WORK_EACH }
    }

    /// The work that this many starts get together. Where they alone outnumber the configurations
    /// that the work is meant for, they cannot all be done, and get less.
    pub fn work_for_many(self, starts: f64) -> u64 {
        if starts > (self.work / Self::WORK_EACH) as f64 { self.work / 4 } else { self.work * 4 }
    }
}

impl Limit {
    /// Why a search with this `--max-configurations` stopped.
    pub fn describe(self, max_configurations: u64) -> String {
        let flag = format!("--max-configurations {max_configurations}");
        match self {
            Self::Configurations => format!("there are more configurations than {flag}"),
            Self::Memory => {
                let megabytes = Budget::of(max_configurations).bytes / 1_000_000;
                format!("it needs more than the {megabytes} MB that go with {flag}")
            }
            Self::Work => format!("it needs more work than goes with {flag}"),
        }
    }
}
