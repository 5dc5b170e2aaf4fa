//! Japan's grid squares (JIS X 0410), by which its census gives positions.

use crate::domain::city::shapes::Point;
use crate::read::names::{MESH, fold};
use crate::read::table::Table;

/// The census calls the codes of its districts `KEY_CODE` too, so every row must hold a square.
pub(super) fn column(table: &Table<'_>) -> Option<usize> {
    let is_of_squares =
        |column| !table.any_cell(column, |it| !it.is_empty() && centre(it).is_none());
    table.header.texts().enumerate().position(|(column, title)| {
        MESH.has(&fold(title))
            && is_of_squares(column)
            && table.any_cell(column, |it| !it.is_empty())
    })
}

/// The longitude and latitude of a square of about 1 km, or of a half, a quarter or an eighth of that.
pub(super) fn centre(code: &str) -> Option<Point> {
    let digits =
        code.chars().map(|it| it.to_digit(10).map(f64::from)).collect::<Option<Vec<_>>>()?;
    let &[a, b, c, d, north, east, up, right, ref halves @ ..] = &digits[..] else { return None };
    let (row, column) = (a * 10.0 + b, c * 10.0 + d);
    let is_valid = (30.0..=68.0).contains(&row)
        && (22.0..=53.0).contains(&column)
        && north.max(east) < 8.0
        && halves.len() <= 3
        && halves.iter().all(|it| (1.0..=4.0).contains(it));
    let (mut corner, mut side) =
        ([column + east / 8.0 + right / 80.0, row + north / 8.0 + up / 80.0], 1.0 / 80.0);
    for half in halves.iter().map(|it| it - 1.0) {
        side /= 2.0;
        corner = [corner[0] + side * (half % 2.0), corner[1] + side * (half / 2.0).floor()];
    }
    is_valid.then_some([100.0 + corner[0] + side / 2.0, (corner[1] + side / 2.0) / 1.5])
}
