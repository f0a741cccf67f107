//! The page's parts. Each is a component that gets only what it shows, and is drawn again only when
//! that changes. It answers through a `Sender`.

mod about;
mod blocks;
mod camera;
mod canvas;
mod controls;
mod definitions;
mod dialogs;
mod files;
mod header;
mod help;
mod inputs;
mod inspector;
mod notice;
mod open;
mod rules;
mod scene;
mod share;
mod sheet;
mod stage;
mod timeline;
mod walk;
mod widgets;

pub(super) use about::{About, Exercise, Lesson};
pub(super) use canvas::Canvas;
pub(super) use definitions::{ADDRESS_TAG, Definitions, Terms};
pub(super) use dialogs::{Modal, Notes};
pub(super) use files::Files;
pub(super) use header::Header;
pub(super) use help::Help;
pub(super) use inputs::Inputs;
pub(super) use inspector::Inspector;
pub(super) use notice::Notice;
pub(super) use open::OpenDialog;
pub(super) use rules::Rules;
pub(super) use share::{Share, WayOut};
pub(super) use stage::{Banner, BannerKind, Toolbar};
pub(super) use timeline::Timeline;
