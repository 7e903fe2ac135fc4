//! The potentials and swap bounds of Chen, Stehlé and Villard, observed on the exact LLL.
