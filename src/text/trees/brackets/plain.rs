//! Finds the end of a *plain* tree, in which every bracket is one and every word ends at ASCII space. Nearly
//! all trees of a treebank are, so this is where reading spends its time.
//!
//! The brackets are counted, a stride at a time where the tree can neither end in it nor the next begin.
//! What has been counted is then checked for pairs of bytes that no plain tree has. A long stretch is
//! checked in pieces, so that a tree which is not plain is given up near its first odd pair.

/// How many bytes are counted at once.
const STRIDE: usize = 16;
const MOST_UNCHECKED: usize = 4 << 10;

/// `None` if the tree that starts `bytes` does not end, or may not be plain. With `stays_in_block`, it may
/// not go on to a line that starts with a bracket.
pub(super) fn length(bytes: &[u8], [open, close]: [u8; 2], stays_in_block: bool) -> Option<usize> {
    let (mut depth, mut at, mut checked) = (0_usize, 0, 0);
    while let Some(&byte) = bytes.get(at) {
        depth = depth + usize::from(byte == open) - usize::from(byte == close);
        at += 1;
        if depth == 0 {
            return is_plain(&bytes[checked..at]).then_some(at);
        }
        let may_begin_another = byte == b'\n' && bytes.get(at) == Some(&open);
        if may_begin_another || at - checked > MOST_UNCHECKED {
            if byte == b'\n' && stays_in_block || !is_plain(&bytes[checked..at]) {
                return None;
            }
            // An odd pair may lie across the cut.
            checked = at.saturating_sub(2);
        }
        while at.is_multiple_of(STRIDE)
            && at - checked < MOST_UNCHECKED
            && let Some(after) = depth_after_stride(&bytes[at..], depth, [open, close])
        {
            (at, depth) = (at + STRIDE, after);
        }
    }
    None
}

/// Two bytes in a row are odd if they are in the two halves of one of these.
const ODD_PAIRS: [(&[u8], &[u8]); 8] = [
    // A bare bracket, as in `(-RRB- ))`. This pair is common, and odd only after a word.
    (b" ", b")"),
    // An escaped bracket.
    (b"\\", b"()[]"),
    // An empty list, or a bare bracket.
    (b"(", b")"),
    // The German tag `$(`.
    (b"$", b"("),
    // A word in quotes, braces or bars.
    (b"([ \t\n", b"\"{|"),
    (b")]", b"\""),
    // The first bytes of the spaces beyond ASCII.
    (b"\xc2", b"\x85\xa0"),
    (b"\xe1\xe2\xe3", b"\x80\x81\x9a"),
];

/// For each byte, a bit for each pair that it can start, and one for each that it can end.
const HALVES: [[u8; 2]; 256] = {
    let (mut halves, mut half) = ([[0; 2]; 256], 0);
    while half < 2 * ODD_PAIRS.len() {
        let (pair, side) = (half / 2, half % 2);
        let mut bytes = if side == 0 { ODD_PAIRS[pair].0 } else { ODD_PAIRS[pair].1 };
        while let [byte, rest @ ..] = bytes {
            halves[*byte as usize][side] |= 1 << pair;
            bytes = rest;
        }
        half += 1;
    }
    halves
};

/// It may say no in vain.
fn is_plain(bytes: &[u8]) -> bool {
    let (mut found, mut started) = (0, 0);
    for &byte in bytes {
        let [starts, ends] = HALVES[usize::from(byte)];
        (found, started) = (found | started & ends, starts);
    }
    let follows_word = |three: &[u8]| three[1..] == *b" )" && three[0] != b')' && three[0] > b' ';
    found == 0 || found == 1 && !bytes.windows(3).any(follows_word)
}

/// The depth after the first stride of `text`, unless a tree may end or begin in it. Counting
/// without branches takes a few vector instructions.
#[inline]
fn depth_after_stride(text: &[u8], depth: usize, [open, close]: [u8; 2]) -> Option<usize> {
    let (own, following) = (text.first_chunk::<STRIDE>()?, text.get(1..)?.first_chunk::<STRIDE>()?);
    let count = |wanted| usize::from(own.iter().map(|&byte| u8::from(byte == wanted)).sum::<u8>());
    let pairs = own.iter().zip(following);
    let begins = pairs.fold(false, |any, (&byte, &next)| any | (byte == b'\n') & (next == open));
    let closed = count(close);
    (closed < depth && !begins).then(|| depth + count(open) - closed)
}
