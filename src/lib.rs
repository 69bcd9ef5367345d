#![allow(dead_code)]
mod limits;
mod syntax;
mod term;
