//! A set of small numbers, for "who may serve whom".

/// A fixed-size set of indices, one bit each.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits(Box<[u64]>);

impl Bits {
    pub(crate) fn empty(size: usize) -> Self {
        Self(vec![0; size.div_ceil(64)].into())
    }

    pub(crate) fn from_fn(size: usize, mut member: impl FnMut(usize) -> bool) -> Self {
        let mut bits = Self::empty(size);
        (0..size).for_each(|index| bits.set(index, member(index)));
        bits
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, member: bool) {
        let word = &mut self.0[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(member) << (index % 64);
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub(crate) fn count_common(&self, other: &Self) -> usize {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    /// The same as `common(other).nth(n)`, but it skips a word at a time.
    pub(crate) fn nth_common(&self, other: &Self, mut n: usize) -> Option<usize> {
        for (index, word) in self.0.iter().zip(&other.0).map(|(a, b)| a & b).enumerate() {
            if word == 0 {
                continue;
            }
            let Some(rest) = n.checked_sub(word.count_ones() as usize) else {
                let word = (0..n).fold(word, |word, _| word & (word - 1));
                return Some(index * 64 + word.trailing_zeros() as usize);
            };
            n = rest;
        }
        None
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.common(self)
    }

    /// The members of both sets, in order.
    #[inline]
    pub(crate) fn common(&self, other: &Self) -> impl Iterator<Item = usize> + Clone {
        let mut words = self.0.iter().zip(&other.0).map(|(a, b)| a & b).enumerate();
        let (mut base, mut word) = (0, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                (base, word) = words.next()?;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(base * 64 + bit)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_members_cross_word_borders() {
        let (threes, mut sevens) = (Bits::from_fn(200, |i| i % 3 == 0), Bits::empty(200));
        [7, 63, 70, 189].into_iter().for_each(|index| sevens.set(index, true));
        assert_eq!(threes.common(&sevens).collect::<Vec<_>>(), [63, 189]);
        let nth = [0, 1, 2].map(|n| threes.nth_common(&sevens, n));
        assert_eq!((nth, threes.count_common(&sevens)), ([Some(63), Some(189), None], 2));
        sevens.set(63, false);
        assert_eq!(sevens.iter().collect::<Vec<_>>(), [7, 70, 189]);
    }
}
