//! The roots of unity of a transform, computed in integers so that their error is known.

use std::{cell::RefCell, sync::Arc};

use dashu::base::{SquareRoot, UnsignedAbs};

use crate::{Integer, job::workspace};

/// The fraction bits while angles are halved, and while roots are multiplied.
const FINE: usize = 192;
const COARSE: usize = 62;
/// Deeper trees are not kept from one job to the next.
const KEPT_LEVELS: u32 = 12;

/// The s with which xᵐ − s² splits into x^(m/2) − s and x^(m/2) + s. Node 1 is the first splitting,
/// and node v has children 2v and 2v + 1. Each s is off by less than 0.8·2⁻⁵³: √2·2⁻⁵⁴ from rounding
/// to doubles, and under 2⁻⁶¹ for each of at most 21 factors.
pub(super) struct Tree {
    pub cos: Vec<f64>,
    pub sin: Vec<f64>,
}

thread_local! {
    static KEPT: RefCell<[Option<Arc<[Tree]>>; 2]> = const { RefCell::new([None, None]) };
}

/// Trees of at least `levels` levels: for xᵐ − i or, if `in_thirds`, for the factors of x³ᵐ − i in the
/// order xᵐ + i, xᵐ − e^(πi/6), xᵐ − e^(5πi/6).
pub(super) fn trees(levels: u32, in_thirds: bool) -> Arc<[Tree]> {
    KEPT.with_borrow_mut(|kept| {
        let kept = &mut kept[usize::from(in_thirds)];
        if let Some(trees) = kept.as_ref().filter(|trees| trees[0].cos.len() >= 1 << levels) {
            return trees.clone();
        }
        let sixth = Integer::from((Integer::from(3).unsigned_abs() << (2 * FINE - 2)).sqrt());
        let starts = if in_thirds {
            vec![(Integer::ZERO, true), (sixth.clone(), false), (-sixth, false)]
        } else {
            vec![(Integer::ZERO, false)]
        };
        let levels = levels.max(7);
        if levels > KEPT_LEVELS {
            workspace::at_next_trim(trim);
        }
        let turns = halves(-Integer::ONE << FINE, false, levels);
        let tree = |(cos, is_negative)| Tree::new(&halves(cos, is_negative, levels), &turns);
        kept.insert(starts.into_iter().map(tree).collect()).clone()
    })
}

/// Frees this thread's large trees.
fn trim() {
    KEPT.with_borrow_mut(|kept| {
        for trees in kept {
            trees.take_if(|trees| trees[0].cos.len() > 1 << KEPT_LEVELS);
        }
    });
}

/// The cosines and sines of θ/2, θ/4 and so on, for the θ in [−π, π] with this cosine and sign.
fn halves(mut cos: Integer, is_negative: bool, count: u32) -> Vec<[i128; 2]> {
    let one = Integer::ONE << FINE;
    let root = |x: Integer| Integer::from((x.unsigned_abs() << (FINE - 1)).sqrt());
    let coarse =
        |x: &Integer| i128::try_from(((x >> (FINE - COARSE - 1)) + 1u8) >> 1usize).unwrap_or(0);
    let halve = |_| {
        let sin = coarse(&root(&one - &cos));
        cos = root(&one + &cos);
        [coarse(&cos), if is_negative { -sin } else { sin }]
    };
    (0..count).map(halve).collect()
}

impl Tree {
    /// Level d starts with `firsts[d]`, and bit t of a node's place in it turns its root by `turns[t]`.
    fn new(firsts: &[[i128; 2]], turns: &[[i128; 2]]) -> Self {
        let rounded = |x: i128| (x + (1 << (COARSE - 1))) >> COARSE;
        let mut roots = vec![[0; 2]];
        for (depth, first) in firsts.iter().enumerate() {
            let start = roots.len();
            roots.push(*first);
            for [cos, sin] in &turns[..depth] {
                for node in start..roots.len() {
                    let [x, y] = roots[node];
                    roots.push([rounded(x * cos - y * sin), rounded(x * sin + y * cos)]);
                }
            }
        }
        let unit = 1.0 / (1u64 << COARSE) as f64;
        let part = |k: usize| roots.iter().map(|root| root[k] as i64 as f64 * unit).collect();
        Self { cos: part(0), sin: part(1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_root_squares_to_its_parent_or_the_opposite() {
        for tree in trees(11, true).iter().chain(trees(11, false).iter()) {
            for node in 2..1 << 11 {
                let (cos, sin, sign) = (tree.cos[node], tree.sin[node], [1.0, -1.0][node % 2]);
                assert!((cos * cos - sin * sin - sign * tree.cos[node / 2]).abs() < 5e-16);
                assert!((2.0 * cos * sin - sign * tree.sin[node / 2]).abs() < 5e-16);
            }
        }
    }
}
