//! The gncn engine.
