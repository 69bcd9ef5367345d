//! Fitting a derivation tree to a screen or a page.

pub mod blocks;
pub mod edition;
pub mod figure;
pub mod fit;
pub mod legend;
pub mod names;
pub mod outline;
pub mod pack;
pub mod setter;
pub mod sheet;
pub mod shorten;
pub mod timeline;
pub mod view;
