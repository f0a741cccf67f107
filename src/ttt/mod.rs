//! The ttt engine.
