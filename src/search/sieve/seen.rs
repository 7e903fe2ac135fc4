//! The keys of the vectors that a sieve has met, up to sign.

use std::{
    collections::HashSet,
    hash::{BuildHasherDefault, Hasher},
};

use crate::job::parallel;

/// The set is kept in parts, which threads fill side by side.
const SHARDS: usize = 8;
/// Fewer keys than this are not worth a second thread.
const MANY: usize = 2000;

/// Keys are random already.
#[derive(Default)]
struct AsItIs(u64);

impl Hasher for AsItIs {
    fn finish(&self) -> u64 {
        self.0.rotate_right(SHARDS.ilog2() + 7)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |all, &byte| all << 8 | u64::from(byte));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }
}

#[derive(Default)]
pub(super) struct Seen([HashSet<u64, BuildHasherDefault<AsItIs>>; SHARDS]);

fn shard(key: i64) -> usize {
    (key.unsigned_abs() >> 7) as usize % SHARDS
}

impl Seen {
    /// Zero counts as seen.
    pub fn contains(&self, key: i64) -> bool {
        key == 0 || self.0[shard(key)].contains(&key.unsigned_abs())
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(HashSet::clear);
    }

    /// Adds the `keys`, and says of each whether it is new.
    pub fn insert(&mut self, keys: &[i64]) -> Vec<bool> {
        let mut places = [0; SHARDS].map(|_| Vec::with_capacity(keys.len() / (SHARDS - 1)));
        keys.iter().enumerate().for_each(|(i, &key)| places[shard(key)].push(i as u32));
        let old =
            parallel::map(keys.len() > MANY, self.0.iter_mut().zip(places), |(set, mut places)| {
                places.retain(|&i| {
                    keys[i as usize] == 0 || !set.insert(keys[i as usize].unsigned_abs())
                });
                places
            });
        let mut is_new = vec![true; keys.len()];
        old.into_iter().flatten().for_each(|i| is_new[i as usize] = false);
        is_new
    }
}
