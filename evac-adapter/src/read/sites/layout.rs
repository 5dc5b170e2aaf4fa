//! Where a table of sites keeps its ids, counts and positions.

use std::collections::BTreeSet;

use super::extras::ExtraColumns;
use super::position::{Position, Search};
use crate::read::columns::{Kind, Role};
use crate::read::count_header;
use crate::read::counts::Formula;
use crate::read::names::{self, fold, hints_at_keys, words};
use crate::read::note::{Quoted, Warnings};
use crate::read::options::Settings;
use crate::read::selection::Selection;
use crate::read::source::{Amount, Source};
use crate::read::system::System;
use crate::read::table::Table;
use crate::read::vocabulary::{Vocabulary, uncut};

/// No more columns are kept beside the ids, in case another table names sites by them.
const MOST_OTHER_KEYS: usize = 4;

pub(super) struct Layout<'a> {
    pub kind: Kind,
    pub id: Option<usize>,
    /// The header only hints at ids, so the column serves only if its cells are distinct.
    pub is_id_guessed: bool,
    /// The column is passed over if its cells are not distinct.
    pub may_ignore_id: bool,
    /// Whether the user asked for the rows' numbers as ids.
    pub is_numbered: bool,
    pub other_keys: Vec<usize>,
    pub name: Option<usize>,
    pub count: Count,
    pub blank_count: Option<Amount>,
    pub admitted: &'a BTreeSet<String>,
    pub extras: ExtraColumns,
    pub safe: Option<usize>,
    pub position: Position,
    pub system: System,
    pub xy: Option<[usize; 2]>,
    pub is_xy_confirmed: bool,
    pub selection: Selection<'a>,
}

pub(super) enum Count {
    Formula(Formula),
    Each(Amount),
}

impl Count {
    pub fn formula(&self) -> Option<&Formula> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        self.formula().into_iter().flat_map(|formula| formula.columns.iter().copied())
    }
}

impl<'a> Layout<'a> {
    pub fn new(
        table: &Table<'_>,
        source: &'a Source,
        vocabulary: Vocabulary<'_>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Self, Vec<String>> {
        let (kind, header) = (vocabulary.kind, vocabulary.apply_to(table));
        let misnamed = vocabulary.check(&header);
        if !misnamed.is_empty() {
            return Err(misnamed);
        }
        let count =
            match source.count.filter(|_| !(source.prefers_column && header.has(kind.count()))) {
                Some(each) => Ok(Count::Each(each)),
                None => header.count().and_then(|formula| {
                    for &column in formula.columns.iter().filter(|_| !formula.is_scaled()) {
                        count_header::check(
                            table,
                            column,
                            kind,
                            header.is_named(kind.count()),
                            warnings,
                        )?;
                    }
                    Ok(Count::Formula(formula))
                }),
            };
        let position = Search { table, header: &header, settings, warnings }.run();
        let selection =
            Selection::new(&source.filters, &header, source.filter_option(kind.filter_option()));
        let extras = ExtraColumns::new(source, &header);
        let (id, count, (position, system), selection, extras) =
            match (header.optional(Role::Id), count, position, selection, extras) {
                (Ok(id), Ok(count), Ok(position), Ok(selection), Ok(extras)) => {
                    (id, count, position, selection, extras)
                }
                (id, count, position, selection, extras) => {
                    let faults =
                        [id.err(), count.err(), position.err(), selection.err(), extras.err()];
                    return Err(faults.into_iter().flatten().collect());
                }
            };
        // GIS programs export an `id` column whether or not anybody filled it in, and fill it with 0.
        let is_filled = |&id: &usize| {
            header.is_named(Role::Id)
                || table.any_cell(id, |text| !text.is_empty() && text != "0")
                || (header.sample.len() == 1 && table.any_cell(id, |text| text == "0"))
        };
        let (id, name) = (id.filter(is_filled), header.first(Role::Name));
        let mut taken = position.columns();
        taken.extend([id, name].into_iter().flatten().chain(count.columns()));
        let is_numbered = header.is_named(Role::Id) && id.is_none();
        let is_id_guessed = id.is_none()
            && !is_numbered
            && (!taken.contains(&0) || position == Position::Mesh { column: 0 })
            && hints_at_ids(table.header.text(0));
        let is_key = |&column: &usize| {
            !taken.contains(&column) && (column == 0 || hints_at_keys(table.header.text(column)))
        };
        let other_keys = (0..table.header.width()).filter(is_key).take(MOST_OTHER_KEYS).collect();
        let is_xy_confirmed = settings.xy.is_some() || header.is_named(Role::X);
        let xy = match position {
            Position::Plane { x, y }
                if table.header.text(x) != "geometry" || matches!(system, System::Unnamed) =>
            {
                Some([x, y])
            }
            _ => None,
        };
        if let Some(column) =
            count.formula().and_then(Formula::plain).filter(|&column| is_serial(table, column))
        {
            let option = if kind == Kind::Buildings { "--people" } else { "--capacity" };
            warnings.push(table.whole().note(format!(
                "{} looks like the rows' numbers, but is read as the {}. To give each row the \
                 same, use {option} N",
                Quoted(table.header.text(column)),
                kind.count().name()
            )));
        }
        for role in [kind.count(), Role::Safe].into_iter().filter(|&role| !header.is_named(role)) {
            let is_read = |_: &usize| role == Role::Safe || count.formula().is_some();
            let title = header.first(role).filter(is_read).map_or("", |it| table.header.text(it));
            if let Some(word) = uncut(role, title) {
                warnings.push(table.at_header().note(format!(
                    "{} is read as {}, taking it for {word} cut to ten bytes. If not, give {} {}=HEADER",
                    Quoted(title), role.name(), kind.option(), role.name()
                )));
            }
        }
        let (id, safe) = (id.or(is_id_guessed.then_some(0)), header.first(Role::Safe));
        Ok(Self {
            kind,
            id,
            is_id_guessed,
            may_ignore_id: table.sheet.numbers_features
                && !is_id_guessed
                && !header.is_named(Role::Id),
            is_numbered,
            other_keys,
            name,
            count,
            blank_count: source.blank_count,
            admitted: &source.admitted,
            extras,
            safe,
            position,
            system,
            xy,
            is_xy_confirmed,
            selection,
        })
    }

    /// Those whose cells are read.
    pub fn columns(&self) -> Vec<usize> {
        let single = [self.id, self.name, self.safe].into_iter().flatten();
        let single = single.chain(self.count.columns()).chain(self.extras.columns());
        single.chain(self.position.columns()).chain(self.selection.columns()).collect()
    }
}

fn hints_at_ids(header: &str) -> bool {
    let folded = fold(header);
    let is_postal = names::is_postal(&folded) || folded.contains("post");
    (folded.ends_with("code") && !is_postal)
        || names::SHELTER.has(&folded)
        || words(header).iter().any(|word| word == "id")
}

/// Whether a column has the header of an id, or counts the rows under a header that is no count's.
fn is_serial(table: &Table<'_>, column: usize) -> bool {
    let title = fold(table.header.text(column));
    if names::PEOPLE.has(&title) || names::CAPACITY.has(&title) {
        return false;
    }
    let (mut last, mut rows, mut counts_up) = (None, 0, true);
    table.peek(|row| {
        let number = row.text(column).parse::<u32>().ok();
        counts_up = number.is_some_and(|n| last.map_or(n <= 1, |last| n == last + 1));
        (last, rows) = (number, rows + 1);
        counts_up && rows < 100
    });
    (counts_up && rows >= 3) || names::SHELTER_ID.has(&title)
}
