//! Problems that reduce to a kernel or to LLL.
