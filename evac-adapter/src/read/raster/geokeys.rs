//! Where a GeoTIFF lies, and in which coordinate system, after OGC GeoTIFF 1.1.

use std::collections::BTreeMap;

use super::tags::Tags;
use super::{Fault, text_beside};
use crate::read::file::Claim;
use crate::read::source::Source;

const PIXEL_SCALE: u64 = 33550;
const TIE_POINTS: u64 = 33922;
const TRANSFORMATION: u64 = 34264;
const KEYS: u64 = 34735;
const KEY_DOUBLES: u64 = 34736;
const KEY_TEXTS: u64 = 34737;

const MODEL: u64 = 1024;
const RASTER_TYPE: u64 = 1025;
const GEOGRAPHIC: u64 = 2048;
const DATUM: u64 = 2050;
const PROJECTED: u64 = 3072;
const PROJECTION: u64 = 3074;
const METHOD: u64 = 3075;
const LINEAR_UNIT: u64 = 3076;
const LINEAR_UNIT_SIZE: u64 = 3077;
const USER_DEFINED: u64 = 32767;

/// The parameters of a projection under their names in well-known text, each with its keys.
const PARAMETERS: [(&str, &[u64]); 7] = [
    ("standard_parallel_1", &[3078]),
    ("standard_parallel_2", &[3079]),
    ("central_meridian", &[3080, 3084, 3088]),
    ("latitude_of_origin", &[3081, 3085, 3089]),
    ("false_easting", &[3082, 3086, 3090]),
    ("false_northing", &[3083, 3087, 3091]),
    ("scale_factor", &[3092, 3093]),
];

struct Keys(BTreeMap<u64, f64>);

/// The `affine` and the `claim` of a [`Head`](super::Head).
pub(super) fn read(tags: &Tags, source: &Source) -> Result<([[f64; 3]; 2], Claim), Fault> {
    let (directory, doubles) = (tags.integers(KEYS), tags.doubles(KEY_DOUBLES));
    let key = |&[key, place, _, value]: &[u64; 4]| match place {
        0 => Some((key, value as f64)),
        KEY_DOUBLES => Some((key, *doubles.get(value as usize)?)),
        _ => None,
    };
    let keys = Keys(directory.as_chunks().0.iter().skip(1).filter_map(key).collect());
    let own = match (
        &tags.doubles(PIXEL_SCALE)[..],
        &tags.doubles(TIE_POINTS)[..],
        &tags.doubles(TRANSFORMATION)[..],
    ) {
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => {
            Some([[x - column * dx, dx, 0.0], [y + row * dy.abs(), 0.0, -dy.abs()]])
        }
        (.., &[a, b, _, x, c, d, _, y, ..]) => Some([[x, a, b], [y, c, d]]),
        _ => None,
    };
    let from_middle = |affine: [[f64; 3]; 2]| affine.map(|[at, a, b]| [at - (a + b) / 2.0, a, b]);
    let own = own
        .map(|affine| if keys.code(RASTER_TYPE) == Some(2) { from_middle(affine) } else { affine });
    let affine = own.or_else(|| world_file(source).map(from_middle)).ok_or(
        "the TIFF does not say where it lies. Put its .tfw file beside it, or export it as a \
         GeoTIFF, as with `gdalwarp FILE new.tif`",
    )?;
    Ok((affine, keys.claim(&tags.text(KEY_TEXTS))))
}

fn world_file(source: &Source) -> Option<[[f64; 3]; 2]> {
    let text = ["tfw", "tifw", "wld"].iter().find_map(|it| text_beside(source, it))?;
    let numbers = text.split_whitespace().map(|it| it.replace(',', ".").parse().ok());
    let [a, c, b, d, x, y] = numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
    Some([[x, a, b], [y, c, d]])
}

impl Keys {
    fn code(&self, key: u64) -> Option<u64> {
        self.0.get(&key).map(|&it| it as u64).filter(|&it| it != 0 && it != USER_DEFINED)
    }

    fn claim(&self, texts: &str) -> Claim {
        let is_projected = self.code(MODEL) == Some(1) || self.0.contains_key(&PROJECTED);
        let code = if is_projected {
            self.code(PROJECTED)
        } else {
            self.geographic().filter(|_| self.0.get(&MODEL).is_none_or(|&model| model == 2.0))
        };
        let of_esri = texts.split('|').find_map(|text| text.strip_prefix("ESRI PE String = "));
        let names = [
            code.map(|code| format!("EPSG:{code}")),
            of_esri.map(str::to_owned),
            self.definition(),
        ];
        let mut names: Vec<_> = names.into_iter().flatten().collect();
        if names.is_empty() && self.0.contains_key(&MODEL) {
            // It has a system, so its coordinates must not be taken for others.
            names.push("of its own".into());
        }
        if names.is_empty() { Claim::Nothing } else { Claim::Named(names) }
    }

    /// A datum's code is 2000 above that of its longitudes and latitudes.
    fn geographic(&self) -> Option<u64> {
        self.code(GEOGRAPHIC)
            .or(self.code(DATUM).filter(|it| (6001..7000).contains(it)).map(|it| it - 2000))
    }

    /// The well-known text of a projection that is given by its parameters.
    fn definition(&self) -> Option<String> {
        let zone = self.code(PROJECTION).filter(|it| matches!(it, 16001..=16060 | 16101..=16160));
        let method = match self.code(METHOD).or(zone.map(|_| 1))? {
            1 => "Transverse_Mercator",
            8 => "Lambert_Conformal_Conic_2SP",
            9 => "Lambert_Conformal_Conic_1SP",
            10 => "Lambert_Azimuthal_Equal_Area",
            11 => "Albers_Conic_Equal_Area",
            16 => "Oblique_Stereographic",
            _ => return None,
        };
        let metres = match self.code(LINEAR_UNIT) {
            None => *self.0.get(&LINEAR_UNIT_SIZE).unwrap_or(&1.0),
            Some(9001) => 1.0,
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            Some(_) => return None,
        };
        let mut values =
            PARAMETERS.map(|(_, keys)| keys.iter().find_map(|key| self.0.get(key).copied()));
        if let Some(zone) = zone {
            let (meridian, north) =
                ((zone % 100) as f64 * 6.0 - 183.0, if zone > 16100 { 1e7 } else { 0.0 });
            values[2..]
                .copy_from_slice(&[meridian, 0.0, 5e5 / metres, north / metres, 0.9996].map(Some));
        }
        let parameter = |((name, _), value): (&(&str, _), Option<f64>)| {
            Some(format!("PARAMETER[\"{name}\",{}],", value?))
        };
        let parameters: String = PARAMETERS.iter().zip(values).filter_map(parameter).collect();
        let base = crate::read::crs::geographic_wkt(u32::try_from(self.geographic()?).ok()?)?;
        Some(format!(
            "PROJCS[\"the raster's own\",{base},PROJECTION[\"{method}\"],{parameters}UNIT[\"\",{metres}]]"
        ))
    }
}
