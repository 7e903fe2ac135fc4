//! Exact checks of which lattice a basis spans.
