//! The scenes of a page, packed for its script.
//!
//! A tree repeats its term at each level and the next step repeats it again, so deflating leaves a few percent.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

#[derive(Default)]
pub struct SceneStore {
    /// The elements of the packs that are closed.
    packs: String,
    /// The scenes of the open pack, as a line of JSON each.
    open: String,
    first_open: usize,
    scenes: usize,
}

/// A pack is closed at this size, so that the script need not unpack a whole run to show one step.
const PACK_BYTES: usize = 1_000_000;
const BEST_COMPRESSION: u8 = 9;

impl SceneStore {
    pub fn add(&mut self, scene: &Value) {
        self.open += &scene.to_string();
        self.open.push('\n');
        self.scenes += 1;
        if self.open.len() > PACK_BYTES {
            self.close_pack();
        }
    }

    /// Base 64 has no `<`, so nothing in a pack can end its element.
    fn close_pack(&mut self) {
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(self.open.as_bytes(), BEST_COMPRESSION);
        let text = STANDARD.encode(packed);
        self.packs += &format!("<script type=text/plain data-first={}>{text}</script>\n", self.first_open);
        self.open.clear();
        self.first_open = self.scenes;
    }

    /// The bytes that it is sure to take.
    pub fn packed_bytes(&self) -> usize {
        self.packs.len()
    }

    pub fn into_elements(mut self) -> String {
        if !self.open.is_empty() {
            self.close_pack();
        }
        self.packs
    }
}
