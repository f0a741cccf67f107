//! The XTOP engine, through its public interface.

mod notation;
