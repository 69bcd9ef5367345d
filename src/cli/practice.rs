//! `practice`.

use anyhow::Result;

use super::arguments::Input;
use super::context::Context;
use super::{Exit, running};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
}

pub fn practice(context: &mut Context, arguments: &Arguments) -> Result<Exit> {
    running::stepper(context, &arguments.input)
}
