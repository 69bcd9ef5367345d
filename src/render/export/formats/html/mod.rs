//! One web page, which asks nothing of any network.
//!
//! It holds each scene twice: listed as plain HTML, for paper and for a browser that runs no script, and as packed data
//! that the script shows a scene at a time. paso has printed every text and timed every move, so the script knows no rule.

mod cards;
pub mod markup;
mod page;
mod store;
pub mod tree;

pub use page::{StaticScene, WebPage, WebScene};
