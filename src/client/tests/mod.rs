//! Events in seeded random orders. Whatever the order, the end must be as if nothing had gone wrong.

mod running;
mod saving;
