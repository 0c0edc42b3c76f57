//! A numbered set of packed configurations. They are kept whole; a hash only says where to look.
//!
//! The table is hand-written so that a batch of look-ups can wait for memory together, which is
//! most of a large search's time.

use super::Id;
use super::layout::Word;

pub(super) struct Store {
    /// The configurations, one after the other.
    words: Vec<Word>,
    width: usize,
    len: usize,
    /// Open addressing. A slot is 0, or an id plus one in the bits of `mask` and some of the hash above.
    slots: Vec<u32>,
    mask: u32,
}

#[inline]
pub(super) fn hash(packed: &[Word]) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a).wrapping_mul(b.into());
        product as u64 ^ (product >> 64) as u64
    };
    let mixed = packed.iter().fold(0, |hash: u64, &word| {
        let word = fold(word as u64 ^ 0x243f_6a88_85a3_08d3, (word >> 64) as u64 ^ 0x9319_8a2e_0370_7345);
        hash.wrapping_mul(0xa409_3822_299f_31d1).wrapping_add(word)
    });
    fold(mixed, 0x9e37_79b9_7f4a_7c15)
}

impl Store {
    pub fn new(width: usize) -> Self {
        Self { words: Vec::new(), width, len: 0, slots: vec![0; 64], mask: 63 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, id: Id) -> &[Word] {
        &self.words[id as usize * self.width..][..self.width]
    }

    fn home(&self, hash: u64) -> usize {
        ((hash >> 32) as u32 & self.mask) as usize
    }

    /// Brings the slots for these hashes into the cache, and then the configurations that they may be.
    pub fn prefetch(&self, hashes: impl Iterator<Item = u64> + Clone) {
        if self.len < 1 << 13 {
            return;
        }
        self.prefetch_slots(hashes.clone());
        let candidate = |hash: u64| {
            let slot = self.slots[self.home(hash)];
            let likely = (slot ^ hash as u32) & !self.mask == 0;
            let id = std::hint::select_unpredictable(likely, (slot & self.mask).saturating_sub(1), 0);
            self.words[id as usize * self.width] as u64
        };
        std::hint::black_box(hashes.fold(0, |all, hash| all ^ candidate(hash)));
    }

    fn prefetch_slots(&self, hashes: impl Iterator<Item = u64>) {
        std::hint::black_box(hashes.fold(0, |all, hash| all ^ self.slots[self.home(hash)]));
    }

    #[inline]
    pub fn find(&self, packed: &[Word], hash: u64) -> Option<Id> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return None;
            }
            let id = (slot & self.mask).wrapping_sub(1);
            if (slot ^ hash as u32) & !self.mask == 0 && self.get(id).iter().eq(packed) {
                return Some(id);
            }
            at = (at + 1) & self.mask as usize;
        }
    }

    /// Adds a configuration that is not there yet.
    pub fn push(&mut self, packed: &[Word], hash: u64) {
        if self.words.capacity() - self.words.len() < self.width {
            // Doubling would reserve far more than the budget of memory.
            self.words.reserve_exact(self.words.len() / 8 + 32 * self.width);
        }
        self.words.extend_from_slice(packed);
        self.place(self.len as Id, hash);
        self.len += 1;
        if self.len * 8 > self.slots.len() * 5 {
            self.index(self.slots.len() * if self.len < 1 << 20 { 4 } else { 2 });
        }
    }

    fn place(&mut self, id: Id, hash: u64) {
        let mut at = self.home(hash);
        while self.slots[at] != 0 {
            at = (at + 1) & self.mask as usize;
        }
        self.slots[at] = hash as u32 & !self.mask | (id + 1);
    }

    fn index(&mut self, slots: usize) {
        const BATCH: usize = 64;
        self.slots.clear();
        self.slots.resize(slots, 0);
        self.mask = (slots - 1) as u32;
        let mut hashes = Vec::with_capacity(BATCH);
        for first in (0..self.len).step_by(BATCH) {
            hashes.clear();
            hashes.extend((first..self.len.min(first + BATCH)).map(|id| hash(self.get(id as Id))));
            self.prefetch_slots(hashes.iter().copied());
            (first as Id..).zip(&hashes).for_each(|(id, &hash)| self.place(id, hash));
        }
    }

    /// Rewrites every configuration in place, into at least as many words, which `convert` finds empty.
    pub fn repack(&mut self, width: usize, convert: impl Fn(&[Word], &mut [Word])) {
        self.words.reserve_exact(self.len * (width - self.width));
        self.words.resize(self.len * width, 0);
        let mut packed = vec![0; width];
        for id in (0..self.len).rev() {
            packed.fill(0);
            convert(self.get(id as Id), &mut packed);
            self.words[id * width..][..width].copy_from_slice(&packed);
        }
        self.width = width;
        self.index(self.slots.len());
    }
}
