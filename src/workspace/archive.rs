//! Zip archives, which is how learning platforms give a teacher what a class has handed in.

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};

use crate::limits::{MAX_PAGE_BYTES, MAX_SAVED_BYTES};

/// A name, and the bytes or else a clause that says why there are none.
pub(crate) type Member = (String, Result<Vec<u8>, String>);

/// The file itself, or the members of an archive. Word processors save their documents as zip archives
/// too, so the name decides.
pub(crate) fn files_in(name: String, bytes: Vec<u8>) -> Vec<Member> {
    if name.to_lowercase().ends_with(".zip") {
        members(&name, &bytes)
    } else {
        vec![(name, Ok(bytes))]
    }
}

/// The files in an archive, named by their paths in it. One that is damaged costs no other.
fn members(name: &str, bytes: &[u8]) -> Vec<Member> {
    let fault = |clause: &str| (name.to_owned(), Err(format!("{name} {clause}")));
    let damaged = || fault("is not a whole zip archive; download it again");
    let Ok(archive) = ZipArchive::from_slice(bytes) else { return vec![damaged()] };
    let (mut members, mut work) = (Vec::new(), 0);
    for entry in archive.entries() {
        let Ok(entry) = entry else {
            members.push(damaged());
            break;
        };
        let path = String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/");
        if path.ends_with('/') || path.split('/').any(is_clutter) {
            continue;
        }
        work += entry.uncompressed_size_hint().min(MAX_PAGE_BYTES as u64);
        if work > MAX_SAVED_BYTES as u64 {
            let most = MAX_SAVED_BYTES >> 20;
            return vec![fault(&format!("is past the limit of {most} MB in an archive"))];
        }
        let bytes = unpack(&archive, &entry).map_err(|clause| format!("{path} {clause}"));
        members.push((path, bytes));
    }
    if members.is_empty() { vec![fault("has no files in it")] } else { members }
}

/// What macOS and Windows add to a folder by themselves.
fn is_clutter(name: &str) -> bool {
    name.starts_with("._") || ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
}

fn unpack(
    archive: &ZipSliceArchive<&[u8]>,
    entry: &ZipFileHeaderRecord,
) -> Result<Vec<u8>, String> {
    let damaged = || "is damaged in the archive; download it again".to_owned();
    let size = entry.uncompressed_size_hint();
    if size > MAX_PAGE_BYTES as u64 {
        return Err(format!("is past the limit of {} MB for a packed file", MAX_PAGE_BYTES >> 20));
    } else if entry.flags().is_encrypted() {
        return Err("is locked with a password; unpack the archive first".into());
    }
    let packed = archive.get_entry(entry.wayfinder()).map_err(|_| damaged())?.data();
    let bytes = match entry.compression_method() {
        CompressionMethod::STORE => packed.get(..size as usize).map(Vec::from),
        CompressionMethod::DEFLATE => decompress_to_vec_with_limit(packed, size as usize + 1).ok(),
        _ => return Err("is packed in a rare way; unpack the archive first".into()),
    };
    bytes.filter(|bytes| rawzip::crc32(bytes) == entry.crc32()).ok_or_else(damaged)
}
