//! Linear algebra modulo primes and other numbers.
