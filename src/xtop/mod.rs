//! Extended top-down tree transducers.
