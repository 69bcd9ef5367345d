//! Fitting a derivation tree to a screen or a page.

pub mod blocks;
pub mod figure;
pub mod fit;
pub mod legend;
pub mod names;
pub mod outline;
pub mod pack;
pub mod printed;
pub mod printer;
pub mod shorten;
pub mod timeline;
pub mod variants;
pub mod view;
