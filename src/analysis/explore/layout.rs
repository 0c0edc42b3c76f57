//! How a configuration is packed into words: one bit field for each species.

use crate::network::SpeciesId;

pub(super) type Word = u128;

/// No count reaches this many bits: a run in a search has under 2^30 steps of under 2^64 molecules.
const WIDEST: u32 = 100;

#[derive(Clone, Copy)]
struct Field {
    word: u32,
    shift: u32,
    /// The largest count that fits, which is also the field's mask.
    most: u128,
}

pub(super) struct Layout {
    fields: Vec<Field>,
    /// The first species of each word.
    firsts: Vec<u32>,
    /// For each bit of each word, its species, counted from the word's first.
    owners: Vec<[u8; Word::BITS as usize]>,
    /// What each species is known to need, in bits.
    wanted: Vec<u32>,
    /// The width of a species that wants less.
    floor: u32,
}

fn bits(count: u128) -> u32 {
    u128::BITS - count.leading_zeros()
}

/// The word and the shift of each field, and its width. No field straddles two words.
fn places(wanted: &[u32], floor: u32) -> impl Iterator<Item = (u32, u32, u32)> {
    wanted.iter().scan((0, 0), move |(word, used), &wanted| {
        let width = wanted.max(floor).min(WIDEST);
        if *used + width > Word::BITS {
            (*word, *used) = (*word + 1, 0);
        }
        *used += width;
        Some((*word, *used - width, width))
    })
}

impl Layout {
    pub fn holding(counts: &[u64]) -> Self {
        Self::new(counts.iter().map(|&count| bits(count.into())).collect(), 3)
    }

    /// A layout in which `species` can reach `count`. Every other field grows a little too, so that
    /// a search widens a few times in all, and not once for each species.
    pub fn widened(&self, species: SpeciesId, count: u128) -> Self {
        let mut wanted = self.wanted.clone();
        wanted[species.index()] = bits(count) * 3 / 2 + 1;
        Self::new(wanted, self.floor + 1)
    }

    fn new(wanted: Vec<u32>, mut floor: u32) -> Self {
        // Bits that would go unused are shared out.
        let last_word = |floor| places(&wanted, floor).last().map_or(0, |(word, ..)| word);
        let last = last_word(floor);
        let even_share = (Word::BITS as usize * (last as usize + 1) / wanted.len().max(1)) as u32;
        floor = (floor..=even_share.min(WIDEST)).rfind(|&floor| last_word(floor) == last).unwrap_or(floor);
        let field = |(word, shift, width): (u32, u32, u32)| Field { word, shift, most: (1 << width) - 1 };
        let fields: Vec<Field> = places(&wanted, floor).map(field).collect();
        let (mut firsts, mut owners) = (vec![0; last as usize + 1], vec![[0; _]; last as usize + 1]);
        for (species, field) in (0..).zip(&fields) {
            let word = field.word as usize;
            if field.shift == 0 {
                firsts[word] = species;
            }
            owners[word][field.shift as usize..].fill((species - firsts[word]) as u8);
        }
        Self { fields, firsts, owners, wanted, floor }
    }

    /// Words in a configuration: at least one.
    pub fn words(&self) -> usize {
        self.firsts.len()
    }

    #[inline]
    pub fn fits(&self, species: SpeciesId, count: u128) -> bool {
        count <= self.fields[species.index()].most
    }

    /// Adds `step` to a count. The result must fit.
    #[inline]
    pub fn add(&self, packed: &mut [Word], species: SpeciesId, step: i128) {
        let Field { word, shift, .. } = self.fields[species.index()];
        let word = &mut packed[word as usize];
        *word = word.wrapping_add(step.wrapping_shl(shift) as Word);
    }

    /// Calls `visit` with each species that is present, and its count.
    #[inline]
    pub fn unpack(&self, packed: &[Word], mut visit: impl FnMut(SpeciesId, u128)) {
        for (at, mut word) in packed.iter().copied().enumerate() {
            while word != 0 {
                let species = self.firsts[at] + u32::from(self.owners[at][word.trailing_zeros() as usize]);
                let Field { shift, most, .. } = self.fields[species as usize];
                let count = word.wrapping_shr(shift) & most;
                visit(SpeciesId(species), count);
                word ^= count.wrapping_shl(shift);
            }
        }
    }
}
