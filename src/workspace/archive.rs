//! Zip archives, which is how learning platforms give a teacher what a class has handed in.

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use oem_cp::code_table::DECODING_TABLE_CP437;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};

use crate::limits::{MAX_PAGE_BYTES, MAX_SAVED_BYTES};

/// A name, and the bytes or else a clause that says why there are none.
pub(crate) type Member = (String, Result<Vec<u8>, String>);

/// A student's own archive may be in the class's, and that in a backup.
const MOST_NESTED: usize = 4;

/// For each file, so that empty ones cannot be without number.
const LEAST_CHARGED: u64 = 1 << 10;

/// Word processors save their documents as zip archives too, so the name decides.
fn is_archive(name: &str) -> bool {
    name.to_lowercase().ends_with(".zip")
}

/// The file itself, or all the files in an archive and in the archives that it holds.
pub(crate) fn files_in(name: String, bytes: Vec<u8>) -> Vec<Member> {
    if !is_archive(&name) {
        return vec![(name, Ok(bytes))];
    }
    let mut room = MAX_SAVED_BYTES as u64;
    members(&name, &bytes, 0, &mut room).unwrap_or_else(|| {
        let most = MAX_SAVED_BYTES >> 20;
        let fault = format!("{name} is past the limit of {most} MB in an archive");
        vec![(name, Err(fault))]
    })
}

/// The files in an archive that lies in `depth` others, named by their paths. One that is damaged costs
/// no other. `None` if they need more `room`.
fn members(name: &str, bytes: &[u8], depth: usize, room: &mut u64) -> Option<Vec<Member>> {
    let fault = |clause: &str| (name.to_owned(), Err(format!("{name} {clause}")));
    let damaged = || fault("is not a whole zip archive; download it again");
    let Ok(archive) = ZipArchive::from_slice(bytes) else { return Some(vec![damaged()]) };
    if depth == MOST_NESTED {
        return Some(vec![fault(&format!(
            "is past the limit of {MOST_NESTED} archives within each other"
        ))]);
    }
    let mut all = Vec::new();
    for entry in archive.entries() {
        let Ok(entry) = entry else {
            all.push(damaged());
            break;
        };
        let path = path_of(&entry).replace('\\', "/");
        if path.ends_with('/') || path.split('/').any(is_clutter) {
            continue;
        }
        let path = if depth == 0 { path } else { format!("{name}/{path}") };
        *room = room.checked_sub(
            entry.uncompressed_size_hint().clamp(LEAST_CHARGED, MAX_PAGE_BYTES as u64),
        )?;
        match unpack(&archive, &entry) {
            Ok(bytes) if is_archive(&path) => all.extend(members(&path, &bytes, depth + 1, room)?),
            bytes => all.push((path.clone(), bytes.map_err(|clause| format!("{path} {clause}")))),
        }
    }
    Some(if all.is_empty() { vec![fault("has no files in it")] } else { all })
}

/// A name that is not in UTF-8 is in the format's own code page, unless a further field repeats it.
fn path_of(entry: &ZipFileHeaderRecord) -> String {
    let name = entry.file_path().as_bytes();
    let repeated = entry.extra_fields().find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    // That field starts with a version and the checksum of the name that it stands for.
    let repeated = repeated
        .and_then(|(_, field)| field.get(1..)?.strip_prefix(&rawzip::crc32(name).to_le_bytes()));
    str::from_utf8(repeated.unwrap_or(name)).map_or_else(
        |_| oem_cp::decode_string_complete_table(name, &DECODING_TABLE_CP437),
        String::from,
    )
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
