//! From bytes to text, from text to trees and back, and the one [`Diagnostic`] type.

mod diagnostic;
mod prose;

pub use diagnostic::{Diagnostic, Parsed, Severity, Span};
pub(crate) use prose::{capitalized, counted, listed, shortened, thousands};
