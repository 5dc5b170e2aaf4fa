//! The words by which a header says what it counts.

use unicode_normalization::UnicodeNormalization;

use super::names::{self, Names, fold};

static MULTIPLIERS: Names = Names::new(
    "thousand thousands thou thous ths k hundred hundreds million millions mn mln mio mill lakh lakhs
     crore dozen dozens tens tausend tsd mille millier milliers mil miles millones milhares milhoes
     migliaia milioni duizend duizenden tusen tusental tusinde tuhatta tys tis ezer bin ribu тыс млн
     千 万 萬 百 천 만 000 000s 00s 100s 1000 1000s 10000 x10 x100 x1000 x10000",
);
static AREAS: Names = Names::new(
    "m2 m3 km2 ft2 sqm sqft sqkm sq sf square area ha hectare hectares acre acres qm mq kvm m metres
     meters metros ft feet flache quadratmeter surface superficie м2 кв 坪 평",
);
static OTHER_UNITS: Names = Names::new(
    "family families household households hh hhs dwelling dwellings home homes house houses housing
     flats apartments unit units room rooms classroom classrooms tent tents couples pairs groups
     classes floors buildings vehicle vehicles car cars bus buses parking pets animals cattle meals
     litres liters l gallons kg t tons tonnes kw kwh mw percent percentage pct share ratio rate
     density index rank log change growth familien haushalte wohnungen zimmer raume zelte prozent
     anteil dichte familles menages foyers logements chambres tentes densite familia familias hogares
     viviendas habitaciones carpas densidad domicilios quartos famiglie nuclei abitazioni stanze
     gezinnen huishoudens woningen hushall familjer familier husstande husstander perhetta kk keluarga
     hane aile rodzin семей домохозяйств 戸 户 戶 室 台 戸数 户数 台数",
);
/// These scripts do not set words apart.
const MULTIPLIER_PARTS: [&str; 9] =
    ["千人", "万人", "萬人", "百人", "千名", "천명", "천 명", "만명", "만 명"];
const AREA_PARTS: [&str; 6] = ["m2", "面積", "面积", "平米", "平方", "면적"];
const OTHER_PARTS: [&str; 9] = ["%", "‰", "世帯", "家族", "密度", "率", "가구", "세대", "밀도"];
/// Remarks that leave a count what it is.
static HARMLESS: Names = Names::new(
    "total all max maximum min minimum est estimate estimated approx approximate about planned number
     no nr num n count of in at the and day night daytime nighttime census official current indoor
     indoors outdoor overnight short long term evacuation emergency seated standing anzahl gesamt
     nombre numero de antal aantal 単位 総数 단위",
);

/// In lower case, with `²` and `㎡` as plain letters, and without the marks within a number.
fn plain(title: &str) -> String {
    let title = title.chars().take(200).nfkc().collect::<String>().to_lowercase().replace('×', "x");
    [",000", ".000", " 000", "'000"].iter().fold(title, |title, thousands| {
        title.replace(&format!("1{thousands}"), "1000").replace(&format!("10{thousands}"), "10000")
    })
}

fn tokens(text: &str) -> impl Iterator<Item = String> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(fold)
}

/// Words of up to `too_short` bytes do not count.
pub(super) fn has_multiplier(title: &str, too_short: usize) -> bool {
    let text = &plain(title);
    tokens(text).any(|word| word.len() > too_short && MULTIPLIERS.has(&word))
        || MULTIPLIER_PARTS.iter().any(|part| text.contains(part))
}

fn is_people(word: &str) -> bool {
    [&names::COUNT_UNITS, &names::PEOPLE, &names::CAPACITY].iter().any(|names| names.has(word))
}

const IS_AREA: &str = "is an area, or is counted by area";

/// What is wrong with a title, as a predicate.
pub(super) fn judge(title: &str) -> Option<&'static str> {
    let text = plain(title);
    let has = |names: &Names, parts: &[&str]| {
        tokens(&text).any(|word| names.has(&word)) || parts.iter().any(|part| text.contains(part))
    };
    // "At 2 m² a person" says how the people were counted.
    let is_basis = || {
        let before_area =
            ["m2", "sq", "平米", "平方"].iter().find_map(|unit| text.split_once(unit));
        before_area
            .is_some_and(|(before, _)| before.trim_end().ends_with(|c: char| c.is_ascii_digit()))
    };
    let is_cut =
        (9..=10).contains(&title.len()) && text.contains(['(', '[']) && !text.contains([')', ']']);
    if has_multiplier(title, 0) {
        Some("counts in multiples")
    } else if has(&AREAS, &AREA_PARTS) && !is_basis() {
        Some(IS_AREA)
    } else if is_cut {
        Some("has lost its unit, as a Shapefile cuts a header to ten bytes")
    } else {
        has(&OTHER_UNITS, &OTHER_PARTS).then_some("counts something other than people")
    }
}

pub(super) fn mentions_area(title: &str) -> bool {
    judge(title) == Some(IS_AREA)
}

pub(super) fn has_unknown_remark(title: &str) -> bool {
    let text = plain(title);
    let remark = text.find(['(', '[']).map_or("", |start| &text[start..]);
    let is_known =
        |word: &str| is_people(word) || HARMLESS.has(word) || word.contains(char::is_numeric);
    tokens(remark).any(|word| !is_known(&word))
}

/// Whether a cell is nothing but the name of a unit, as in a row of them below a header.
pub(super) fn is_unit(cell: &str) -> bool {
    let is_word = |word: &str| {
        is_people(word) || [&MULTIPLIERS, &AREAS, &OTHER_UNITS].iter().any(|n| n.has(word))
    };
    let words: Vec<_> = tokens(&plain(cell)).collect();
    words.iter().any(|word| is_word(word))
        && words.iter().all(|word| is_word(word) || HARMLESS.has(word))
}

/// Whether a text is nothing but a unit of area.
pub(super) fn is_area(unit: &str) -> bool {
    let word = fold(unit);
    AREAS.has(&word) || AREA_PARTS.contains(&&*word)
}
