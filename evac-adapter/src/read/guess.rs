//! Which of the headers that are not recognised is likely to be meant.

use super::columns::Role;
use super::count_words::judge;
use super::file::Row;
use super::names::{fold, hints_at_keys, is_postal, words};
use super::value;

/// Parts of a folded header that hint at a role.
fn stems(role: Role) -> &'static str {
    match role {
        Role::People => {
            "pop people pers resid occup inhab enrol pupil stud evac lodg einw bewo habit pobl \
             abit befolk 人 인구 인원 насел"
        }
        Role::Capacity => {
            "cap kapa room place plat plaz plas plad space seat bed pers people max evac poje 容 人 수용 вмест"
        }
        Role::Lat => "lat bre nor 緯 纬 위도",
        Role::Lon => "lon lng lang leng east 経 经 經 경도",
        Role::X => "x east ost",
        Role::Y => "y north nor",
        Role::Building => "build bldg home house from orig source start school",
        Role::Shelter => "shelter dest target end cent hall to",
        Role::Time => "time min sec dur cost dist met len walk",
        _ => "",
    }
}

/// Whether a number could be a value of the role; `None` if its values need not be numbers.
fn suits(role: Role, number: Option<f64>) -> Option<bool> {
    let test: fn(f64) -> bool = match role {
        Role::People | Role::Capacity => |number| number >= 0.0 && number.fract() == 0.0,
        Role::Lat => |number| number.abs() <= 90.0,
        Role::Lon => |number| number.abs() <= 180.0,
        Role::X | Role::Y => |number| number.abs() > 180.0,
        Role::Time => |number| number >= 0.0,
        _ => return None,
    };
    Some(number.is_some_and(test))
}

/// How well a column would play a role, going by its header and its first cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likelihood {
    None,
    /// Only its header hints at the role.
    Slight,
    /// Its cells would do.
    Possible,
    Likely,
}

pub(super) fn likelihood(role: Role, title: &str, column: usize, sample: &[Row<'_>]) -> Likelihood {
    let folded = fold(title);
    let is_count = matches!(role, Role::People | Role::Capacity);
    // An area, a code or a telephone number has digits, and is no count.
    let is_number_of = words(title).iter().any(|word| ["of", "de", "di"].contains(&&**word));
    let is_code = |row: &Row<'_>| matches!(row.text(column).as_bytes(), [b'0', b'0'..=b'9', ..]);
    if is_count
        && (judge(title).is_some()
            || (hints_at_keys(title) && !is_number_of)
            || is_postal(&folded)
            || sample.iter().any(is_code))
    {
        return Likelihood::None;
    }
    let has_hint = stems(role).split_whitespace().any(|stem| folded.contains(stem));
    let cells = sample.iter().map(|row| row.text(column)).filter(|text| !value::is_blank(text));
    let verdicts: Vec<_> = cells.map(|text| suits(role, value::rough_number(text))).collect();
    let suiting = verdicts.iter().filter(|&&verdict| verdict != Some(false)).count();
    let is_numeric_role = suits(role, None).is_some();
    match (has_hint, 2 * suiting > verdicts.len()) {
        (true, true) => Likelihood::Likely,
        (false, true) if is_numeric_role && !hints_at_keys(title) => Likelihood::Possible,
        (true, false) => Likelihood::Slight,
        (false, _) => Likelihood::None,
    }
}
