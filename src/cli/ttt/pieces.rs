//! Cuts a stream of bytes into pieces that hold whole trees.

use std::io::Read;

use crate::cli::{File, Stop};
use crate::limits::{LimitReached, MAX_FILE_BYTES};
use crate::text::{Decoder, Diagnostic, Dialect, Encoding, Found, start_of_comments};
use crate::ttt::Splitter;

/// Some whole trees, or what stood in their place.
pub(super) struct Piece {
    pub file: File,
    /// Its text just as the file has it, and the encoding, if the layout is kept.
    pub verbatim: Option<(String, Encoding)>,
    pub trees: Vec<Result<Found, Diagnostic>>,
    pub guessed: Option<&'static str>,
    /// Why nothing after it could be read.
    pub fault: Option<Stop>,
}

pub(super) struct Pieces {
    name: String,
    reader: Box<dyn Read + Send>,
    decoder: Decoder,
    splitter: Splitter,
    pending: String,
    lines_before: usize,
    is_over: bool,
}

impl Pieces {
    pub fn new(
        name: String,
        reader: Box<dyn Read + Send>,
        decoder: Decoder,
        dialect: Dialect,
    ) -> Self {
        let (splitter, pending) = (Splitter::for_file(dialect), String::new());
        Self { name, reader, decoder, splitter, pending, lines_before: 0, is_over: false }
    }
}

impl Iterator for Pieces {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        if self.is_over {
            return None;
        }
        // Doubling what is read keeps the rescanning of one huge tree linear.
        let least = if self.pending.len() < 1 << 14 {
            1
        } else {
            self.pending.len().min(MAX_FILE_BYTES / 4)
        };
        let fault = match self.decoder.fill(&mut self.reader, least) {
            Ok(()) => self
                .decoder
                .decode(&mut self.pending)
                .err()
                .map(|fault| fault.after(self.lines_before, &self.pending).to_string()),
            Err(error) => Some(format!("cannot read it: {error}")),
        };
        let mut fault = fault.map(|message| Stop::BadInput(format!("{}: {message}", self.name)));
        let (is_whole, mut at) = (self.decoder.is_over && fault.is_none(), 0);
        let (mut trees, mut after_trees) = (Vec::new(), 0);
        while let Some(tree) = self.splitter.next(&self.pending, &mut at, is_whole) {
            trees.push(tree);
            after_trees = at;
        }
        // A sentence in CoNLL-U is written back with its comments, so they wait for it.
        if self.decoder.verbatim.is_some() && fault.is_none() {
            at = after_trees + start_of_comments(&self.pending[after_trees..at]);
        }
        let rest = self.pending.split_off(if is_whole { self.pending.len() } else { at });
        let (length, encoding) = (self.pending.len(), self.decoder.encoding());
        let verbatim =
            self.decoder.verbatim.as_mut().map(|text| (text.drain(..length).collect(), encoding));
        if rest.len() > MAX_FILE_BYTES {
            fault = Some(LimitReached::new(MAX_FILE_BYTES >> 20, "MB in one tree").into());
        }
        let text = std::mem::replace(&mut self.pending, rest);
        let file = File { name: self.name.clone(), text, lines_before: self.lines_before };
        self.lines_before += file.text.matches('\n').count();
        self.is_over = is_whole || fault.is_some();
        Some(Piece { file, verbatim, trees, guessed: self.decoder.guessed.take(), fault })
    }
}
