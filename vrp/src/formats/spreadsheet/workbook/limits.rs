//! Limits on a workbook's unpacked size, since a small file can expand to more than fits in memory.

use std::io::{BufReader, Cursor, Read};

use zip::ZipArchive;

use super::damaged;
use super::ods::{self, Looks};

pub(super) const MAX_UNPACKED: u64 = 256 << 20;
/// The most cells, counting the empty ones that come before a filled one in a row.
pub(super) const MAX_CELLS: usize = 10_000_000;

pub(super) const TOO_LARGE: &str = "the workbook unpacks to more than the limit of 256 MiB";
pub(super) const TOO_MANY: &str =
    "the workbook has more cells than the limit of 10000000; delete those outside the table";

/// What an .xlsx file may have. Finding each takes another pass over a sheet.
#[derive(Default)]
pub(super) struct Extras {
    pub(super) formulas: bool,
    pub(super) merged_cells: bool,
}

pub(super) enum Archive {
    Xlsx(Extras),
    Ods(Vec<Looks>),
    /// An .xls file is not packed.
    None,
}

/// The kind of workbook, if it is within the limits.
pub(super) fn inspect(bytes: &[u8]) -> Result<Archive, String> {
    if bytes.len() as u64 > MAX_UNPACKED {
        return Err(TOO_LARGE.to_owned());
    } else if !bytes.starts_with(b"PK") {
        return Ok(Archive::None);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED.into()) {
        return Err(TOO_LARGE.to_owned());
    }
    // An archive may lie about its size. Unpacking it all also checks its sums.
    let (mut left, mut extras, mut unpacked) = (MAX_UNPACKED, Extras::default(), Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        unpacked.clear();
        let size = part.take(left + 1).read_to_end(&mut unpacked).map_err(damaged)? as u64;
        left = left.checked_sub(size).ok_or(TOO_LARGE)?;
        let text = str::from_utf8(&unpacked).ok();
        let may_have = |mark| text.map_or(!unpacked.is_empty(), |text| text.contains(mark));
        extras.formulas |= may_have("</f>") || may_have(":f>");
        extras.merged_cells |= may_have("mergeCell");
    }
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Err("an .xlsb workbook cannot be read; save it as .xlsx".to_owned());
    }
    match archive.by_name("content.xml") {
        Ok(content) => ods::scan(BufReader::new(content)).map(Archive::Ods),
        Err(_) => Ok(Archive::Xlsx(extras)),
    }
}
