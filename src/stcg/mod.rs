//! The stcg engine.
