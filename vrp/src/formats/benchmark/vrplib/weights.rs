//! The travel of a VRPLIB file: coordinates, or a matrix in one of TSPLIB's layouts.

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::syntax::File;
use crate::limits;
use crate::spec::{Cell, Location, Matrix, Rounding, StraightLines, Travel};

/// When `EUC_2D` means whole distances. TSPLIB says always, but the best known costs of other types differ.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rounds {
    Always,
    WholeCoordinates,
    Never,
    /// Distances are cut to tenths, as in the DIMACS challenge.
    Tenths,
}

pub(super) fn take_travel(
    file: &mut File,
    size: usize,
    rounds: Rounds,
) -> Result<(Travel, Vec<Location>), InputError> {
    let points = file.take_rows("NODE_COORD_SECTION", size, Some(2))?;
    let points = points.map(|rows| {
        rows.iter().map(|row| Location::xy(row.values[0], row.values[1])).collect::<Vec<_>>()
    });
    let kind = file.keys.remove("EDGE_WEIGHT_TYPE");
    let name = kind.map(|kind| kind.text.to_ascii_uppercase());
    let is_explicit = match (name.as_deref(), kind) {
        (Some("EXPLICIT"), _) => true,
        (Some("EUC_2D" | "EXACT_2D" | "FLOOR_2D" | "CEIL_2D"), _) => false,
        (_, Some(kind)) => {
            let cause = format!(
                "EDGE_WEIGHT_TYPE {} is not supported; EUC_2D, EXACT_2D, FLOOR_2D, CEIL_2D and EXPLICIT are",
                quoted(kind.text)
            );
            return Err(file.error(kind.number, cause));
        }
        (_, None) => file.sections.contains_key("EDGE_WEIGHT_SECTION"),
    };
    if is_explicit {
        let matrix = take_matrix(file, size)?;
        let point = |node: usize| points.as_ref().map(|points| points[node]).unwrap_or_default();
        let locations = (0..size).map(|node| Location { index: Some(node), ..point(node) });
        return Ok((Travel::matrix(matrix.clone(), Some(matrix)), locations.collect()));
    }
    file.keys.remove("EDGE_WEIGHT_FORMAT");
    let points = points.ok_or_else(|| file.missing("NODE_COORD_SECTION"))?;
    let whole = points.iter().flat_map(|at| [at.x, at.y]).flatten().all(|c| c % 1.0 == 0.0);
    let round = match (name.as_deref(), rounds) {
        (Some("FLOOR_2D"), _) => Rounding::Floor,
        (Some("CEIL_2D"), _) => Rounding::Ceil,
        (Some("EXACT_2D"), _) | (_, Rounds::Never) => Rounding::Exact,
        (_, Rounds::Tenths) => Rounding::Dimacs,
        (_, Rounds::WholeCoordinates) if !whole => Rounding::Exact,
        _ => Rounding::Round,
    };
    Ok((Travel::Euclidean(StraightLines { round, ..StraightLines::default() }), points))
}

fn take_matrix(file: &mut File, size: usize) -> Result<Matrix, InputError> {
    let section = file
        .sections
        .remove("EDGE_WEIGHT_SECTION")
        .ok_or_else(|| file.missing("EDGE_WEIGHT_SECTION"))?;
    let format = file.keys.remove("EDGE_WEIGHT_FORMAT");
    let layout = format.map_or("FULL_MATRIX".to_owned(), |format| format.text.to_ascii_uppercase());
    // A triangle by columns lists what the other triangle lists by rows.
    let (lower, diagonal, upper) = match layout.as_str() {
        "FULL_MATRIX" => (true, true, true),
        "LOWER_ROW" | "UPPER_COL" => (true, false, false),
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => (true, true, false),
        "UPPER_ROW" | "LOWER_COL" => (false, false, true),
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => (false, true, true),
        _ => {
            let cause = format!("EDGE_WEIGHT_FORMAT {} is not a layout of TSPLIB", quoted(&layout));
            return Err(file.error(format.map_or(section.line, |format| format.number), cause));
        }
    };
    if size > limits::PLACES {
        return Err(
            file.error(section.line, format_args!("a matrix has {} nodes at most", limits::PLACES))
        );
    }
    let triangle = size * (size - 1) / 2;
    let needed =
        triangle * (usize::from(lower) + usize::from(upper)) + size * usize::from(diagonal);
    let given: usize = section.rows.iter().map(|row| row.text.split_whitespace().count()).sum();
    if given != needed {
        let cause = format!(
            "EDGE_WEIGHT_SECTION has {given} numbers, but {layout} of {size} nodes has {needed}"
        );
        return Err(file.error(section.line, cause));
    }

    let columns = |row: usize| {
        let start = if lower { 0 } else { row + usize::from(!diagonal) };
        start..if upper { size } else { row + usize::from(diagonal) }
    };
    let mut cells = (0..size).flat_map(|row| columns(row).map(move |column| (row, column)));
    let mut matrix = vec![vec![Cell(0); size]; size];
    for &line in &section.rows {
        // No route drives the diagonal, which many files fill with a huge number.
        for (value, (from, to)) in
            line.numbers()?.into_iter().zip(&mut cells).filter(|(_, (a, b))| a != b)
        {
            if !Cell::allows(value) {
                let cause =
                    format!("expected a weight from 0 to {}, found {value}", limits::LONGEST_LEG);
                return Err(file.error(line.number, cause));
            }
            matrix[from][to] = Cell(Rounding::Exact.thousandths(value));
            if lower != upper {
                matrix[to][from] = matrix[from][to];
            }
        }
    }
    Ok(Matrix(matrix))
}
