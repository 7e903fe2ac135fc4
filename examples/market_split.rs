//! Solves a market split problem, A·x = d with x in {0, 1}ⁿ, by the reformulation of Aardal,
//! Hurkens and Lenstra: x = x₀ + λ·B for a reduced basis B of the kernel. Branching on λ visits a
//! tiny part of the 2ⁿ choices of x.

use ortholat::{Integer, Matrix, Rational, Result, SolveOptions, solve};

const PRODUCTS: usize = 4;
const RETAILERS: usize = 30;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn plus(x: &[f64], factor: f64, y: &[f64]) -> Vec<f64> {
    x.iter().zip(y).map(|(x, y)| x + factor * y).collect()
}

/// Branches on the last of `basis`, each a vector and its Gram–Schmidt vector. `offset` is x − ½,
/// and `room` what is left of its squared length, which is n/4 for x in {0, 1}ⁿ.
fn branch(basis: &[[Vec<f64>; 2]], offset: &[f64], room: f64, nodes: &mut u64) -> Option<Vec<f64>> {
    *nodes += 1;
    let Some(([vector, star], rest)) = basis.split_last() else {
        return offset.iter().all(|x| x.abs() == 0.5).then(|| offset.to_vec());
    };
    let height = dot(star, star);
    let (centre, width) = (-dot(offset, star) / height, (room / height).sqrt());
    ((centre - width).ceil() as i64..=(centre + width).floor() as i64).find_map(|lambda| {
        let used = (lambda as f64 - centre).powi(2) * height;
        branch(rest, &plus(offset, lambda as f64, vector), (room - used).max(0.0), nodes)
    })
}

fn main() -> Result<()> {
    let mut state = 1_u64;
    let mut random = |below: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % below
    };
    let demand = [(); PRODUCTS].map(|()| [(); RETAILERS].map(|()| random(100)));
    let served = |x: &[u64]| demand.map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum::<u64>());
    let goal = served(&[(); RETAILERS].map(|()| random(2)));

    let answer =
        solve(&Matrix::from_rows(demand)?, &goal.map(Rational::from), &SolveOptions::default())?;

    let floats = |row: &[Integer]| Vec::from_iter(row.iter().map(|x| x.to_f64().value()));
    let mut basis: Vec<[Vec<f64>; 2]> = Vec::new();
    for vector in answer.kernel.to_integers().unwrap_or_default().iter().map(|row| floats(row)) {
        let project = |rest: Vec<f64>, [_, star]: &[Vec<f64>; 2]| {
            plus(&rest, -dot(&rest, star) / dot(star, star), star)
        };
        let star = basis.iter().fold(vector.clone(), project);
        basis.push([vector, star]);
    }
    let start = plus(&floats(&answer.solution.unwrap_or_default()), -0.5, &[1.0; RETAILERS]);
    let mut nodes = 0;
    let offset = branch(&basis, &start, RETAILERS as f64 / 4.0 + 0.01, &mut nodes);

    let split: Vec<u64> = offset.iter().flatten().map(|x| u64::from(*x > 0.0)).collect();
    assert_eq!(served(&split), goal);
    println!("{split:?}\nafter {nodes} nodes, of 2^{RETAILERS} splits");
    Ok(())
}
