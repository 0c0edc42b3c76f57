//! The memory and work that timing one start has taken.

use crate::analysis::explore::{Budget, Limit};

pub(super) struct Meter {
    budget: Budget,
    bytes: u64,
    work: u64,
}

impl Meter {
    pub fn new(budget: Budget) -> Self {
        Self { budget, bytes: 0, work: 0 }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.work += work as u64;
        if self.work > self.budget.work { Err(Limit::Work) } else { Ok(()) }
    }

    /// Counts memory that is held to the end.
    pub fn keep(&mut self, bytes: usize) -> Result<(), Limit> {
        self.borrow(bytes)?;
        self.bytes += bytes as u64;
        Ok(())
    }

    /// Asks for memory that is soon given back.
    pub fn borrow(&self, bytes: usize) -> Result<(), Limit> {
        if self.bytes + bytes as u64 > self.budget.bytes { Err(Limit::Memory) } else { Ok(()) }
    }
}
