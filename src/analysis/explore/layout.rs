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
    /// The first species of each word, and then the number of species.
    firsts: Vec<u32>,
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
        let later_firsts = (1..fields.len()).filter(|&at| fields[at].shift == 0);
        let firsts = [0].into_iter().chain(later_firsts).chain([fields.len()]).map(|at| at as u32).collect();
        Self { fields, firsts, wanted, floor }
    }

    /// Words in a configuration: at least one.
    pub fn words(&self) -> usize {
        self.firsts.len() - 1
    }

    pub fn fits(&self, species: SpeciesId, count: u128) -> bool {
        count <= self.fields[species.index()].most
    }

    /// Adds `step` to a count. The result must fit.
    pub fn add(&self, packed: &mut [Word], species: SpeciesId, step: i128) {
        let Field { word, shift, .. } = self.fields[species.index()];
        let word = &mut packed[word as usize];
        *word = word.wrapping_add(step.wrapping_shl(shift) as Word);
    }

    /// Calls `visit` with each species that is present, and its count.
    pub fn unpack(&self, packed: &[Word], mut visit: impl FnMut(SpeciesId, u128)) {
        for (&word, ends) in packed.iter().zip(self.firsts.windows(2)).filter(|&(&word, _)| word != 0) {
            for (species, field) in (ends[0]..).zip(&self.fields[ends[0] as usize..ends[1] as usize]) {
                let count = word.wrapping_shr(field.shift) & field.most;
                if count > 0 {
                    visit(SpeciesId(species), count);
                }
            }
        }
    }
}
