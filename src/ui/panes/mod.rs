//! The page's parts. Each is a component that gets only what it shows, and is drawn again only when
//! that changes. It answers through a `Sender`.

mod about;
mod blocks;
mod camera;
mod canvas;
mod controls;
mod corpus;
mod definitions;
mod dialogs;
mod folding;
mod header;
mod help;
mod inputs;
mod inspector;
mod notice;
mod open;
mod rows;
mod rules;
mod scene;
mod sentence;
mod share;
mod sheet;
mod splitter;
mod stage;
mod table;
mod timeline;
mod walk;
mod widgets;

pub(super) use about::{About, Exercise, Lesson};
pub(super) use canvas::Canvas;
pub(super) use corpus::Corpus;
pub(super) use definitions::{ADDRESS_TAG, Definitions, Terms};
pub(super) use dialogs::{Modal, Notes};
pub(super) use header::Header;
pub(super) use help::Help;
pub(super) use inputs::Inputs;
pub(super) use inspector::Inspector;
pub(super) use notice::Notice;
pub(super) use open::OpenDialog;
pub(super) use rules::Rules;
pub(super) use sentence::Sentence;
pub(super) use share::{Share, WayOut};
pub(super) use splitter::Splitter;
pub(super) use stage::{Banner, BannerKind, Toolbar, Views};
pub(super) use table::Table;
pub(super) use timeline::Timeline;
