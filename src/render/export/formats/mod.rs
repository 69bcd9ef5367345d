//! How each format writes headings, formulas and trees.

pub mod html;
pub mod latex;
pub mod markdown;
pub mod math;
pub mod picture;
pub mod text;
pub mod typesetter;
pub mod typst;
