//! Balances a reaction: the amounts of the compounds are the kernel of their counts of atoms.

use ortholat::{Integer, KernelOptions, Matrix, Result, kernel};

const ELEMENTS: [&str; 8] = ["K", "Fe", "C", "N", "Mn", "O", "H", "S"];

/// The reactants, and then the products.
const COMPOUNDS: [(&str, [i32; 8]); 9] = [
    ("K4Fe(CN)6", [4, 1, 6, 6, 0, 0, 0, 0]),
    ("KMnO4", [1, 0, 0, 0, 1, 4, 0, 0]),
    ("H2SO4", [0, 0, 0, 0, 0, 4, 2, 1]),
    ("KHSO4", [1, 0, 0, 0, 0, 4, 1, 1]),
    ("Fe2(SO4)3", [0, 2, 0, 0, 0, 12, 0, 3]),
    ("MnSO4", [0, 0, 0, 0, 1, 4, 0, 1]),
    ("HNO3", [0, 0, 0, 1, 0, 3, 1, 0]),
    ("CO2", [0, 0, 1, 0, 0, 2, 0, 0]),
    ("H2O", [0, 0, 0, 0, 0, 1, 2, 0]),
];
const REACTANTS: usize = 3;

fn main() -> Result<()> {
    let mut options = KernelOptions::default();
    options.left = true;
    let atoms = Matrix::from_rows(COMPOUNDS.map(|(_, atoms)| atoms))?;
    let reactions = kernel(&atoms, &options)?.basis.to_integers().unwrap_or_default();
    assert_eq!(reactions.len(), 1, "the reaction is unique");

    // Products count as negative.
    let sign = reactions[0][0].signum();
    let amount = |i: usize| &reactions[0][i] * &sign * if i < REACTANTS { 1 } else { -1 };
    let sides = [0..REACTANTS, REACTANTS..COMPOUNDS.len()];
    assert!((0..COMPOUNDS.len()).all(|i| amount(i) > Integer::ZERO));
    for (element, name) in ELEMENTS.iter().enumerate() {
        let [before, after]: [Integer; 2] =
            sides.clone().map(|side| side.map(|i| amount(i) * COMPOUNDS[i].1[element]).sum());
        assert_eq!(before, after, "{name} is conserved");
    }

    let terms =
        sides.map(|side| Vec::from_iter(side.map(|i| format!("{} {}", amount(i), COMPOUNDS[i].0))));
    println!("{}", terms.map(|side| side.join(" + ")).join(" → "));
    Ok(())
}
