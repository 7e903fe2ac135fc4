//! Judging anyone's basis.
