//! Fitting a derivation tree to a screen or a page.
//!
//! A `View` says which nodes are shown. A `TreePrinter` prints their judgments into a `PrintedTree`, once `shorten` has
//! chosen what to name or leave out. `blocks` and `pack` set that as a tree, or `outline` as an outline, and the result
//! is a `Figure`: lines of text. `fit` tries these ways in turn until one fits.

pub(super) mod blocks;
pub(super) mod figure;
pub(super) mod fit;
pub(super) mod legend;
mod names;
mod outline;
pub(super) mod pack;
pub(super) mod printed;
mod printer;
mod shorten;
pub(super) mod timeline;
pub(super) mod variants;
pub(super) mod view;
