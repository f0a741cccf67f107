use super::{Context, Stop};

#[derive(clap::Subcommand)]
pub(super) enum Command {}

pub(super) fn run(command: Command, _: &mut Context) -> Result<(), Stop> {
    match command {}
}
