//! .xlsx, .xls and .ods files.

mod limits;
mod ods;
mod plan;
mod rows;
mod values;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};
use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

pub(in crate::formats) use plan::write;

use super::header::same;
use super::table::{Content, File, Kind};
use limits::{Archive, Extras, MAX_CELLS};
use rows::Rows;

type Bytes<'a> = Cursor<&'a [u8]>;

/// What stands in a cell whose formula was saved without its result.
const NO_RESULT: &str = "=…";

/// The sheet `wanted`, or else the first that is not hidden.
pub(super) fn read(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<File, InputError> {
    let read = || match limits::inspect(bytes)? {
        Archive::Xlsx(extras) => {
            read_xlsx(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, wanted, &extras)
        }
        Archive::Ods(looks) => {
            let mut book: Ods<Bytes> = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            let (sheet, sheets) = choose(&book, wanted)?;
            let mut rows = rows_of(&book.worksheet_range(&sheet).map_err(damaged)?)?;
            let own = book
                .sheet_names()
                .into_iter()
                .zip(looks)
                .find(|own| own.0 == sheet)
                .unwrap_or_default()
                .1;
            own.padded.iter().for_each(|(cell, shown)| rows.pad(*cell, shown));
            Ok(Content::Rows { rows: rows.finish(&own.merged)?, sheet, sheets })
        }
        Archive::None => {
            let mut options = XlsOptions::default();
            options.max_cells = MAX_CELLS;
            let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| {
                damaged(format_args!("{error}; if it has a password, save it without"))
            })?;
            let (sheet, sheets) = choose(&book, wanted)?;
            let rows = rows_of(&book.worksheet_range(&sheet).map_err(damaged)?)?;
            let merged = book.merge_cells_by_sheet_name(&sheet).map_err(damaged)?;
            Ok(Content::Rows { rows: rows.finish(&merged)?, sheet, sheets })
        }
    };
    // The readers trust some of what a file says about itself.
    let content = catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged("its parts do not fit together")));
    let content = content.map_err(|cause| InputError::new(name, cause))?;
    let name = match &content {
        Content::Rows { sheet, .. } => {
            format!("{name}[{}]", crate::spec::Name::from(sheet.as_str()))
        }
        Content::Text(_) => name.to_owned(),
    };
    Ok(File { name, content })
}

fn damaged(error: impl std::fmt::Display) -> String {
    let detail: String = error.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    format!("the workbook is damaged, or is none ({detail})")
}

/// A sheet's name, and the names of all that are not hidden.
fn choose<'a>(
    book: &impl Reader<Bytes<'a>>,
    wanted: Option<&str>,
) -> Result<(String, Vec<String>), String> {
    let all = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let visible = all.clone().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let visible: Vec<_> = visible.map(|sheet| sheet.name.clone()).collect();
    let Some(wanted) = wanted else {
        return Ok((visible.first().ok_or("the workbook has no sheet")?.clone(), visible));
    };
    let exact = all.clone().find(|sheet| sheet.name == wanted);
    match exact.or_else(|| all.clone().find(|sheet| same(&sheet.name, wanted))) {
        Some(sheet) => Ok((sheet.name.clone(), visible)),
        None => {
            let names: Vec<_> = all.take(50).map(|sheet| quoted(&sheet.name)).collect();
            Err(format!("there is no sheet {}, only {}", quoted(wanted), names.join(", ")))
        }
    }
}

fn rows_of(range: &Range<Data>) -> Result<Rows, String> {
    let (mut rows, (top, left)) = (Rows::default(), range.start().unwrap_or_default());
    for (row, column, value) in range.used_cells() {
        rows.set((top + row as u32, left + column as u32), values::text(value, None))?;
    }
    Ok(rows)
}

/// Cell by cell, since a few cells far apart would make a huge range.
fn read_xlsx(
    mut book: Xlsx<Bytes>,
    wanted: Option<&str>,
    extras: &Extras,
) -> Result<Content, String> {
    let (sheet, sheets) = choose(&book, wanted)?;
    let (mut rows, mut has_blanks) = (Rows::default(), false);
    let mut cells = book.worksheet_cells_reader(&sheet).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        has_blanks |= *cell.get_value() == DataRef::Empty;
        let value = Data::from(cell.get_value().clone());
        rows.set(
            cell.get_position(),
            values::text(&value, format.map(|format| format.format_code.as_str())),
        )?;
    }
    drop(cells);
    if has_blanks && extras.formulas {
        let mut cells = book.worksheet_cells_reader(&sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                rows.set(cell.pos, (NO_RESULT.to_owned(), Kind::Error))?;
            }
        }
    }
    let merged = extras.merged_cells.then(|| book.merge_cells_by_sheet_name(&sheet));
    let rows = rows.finish(&merged.transpose().map_err(damaged)?.unwrap_or_default())?;
    Ok(Content::Rows { rows, sheet, sheets })
}
