//! Reading and writing matrices as text.
