//! Which ways one may walk on and which nodes stop a walk, by OpenStreetMap's worldwide defaults for
//! access and after the foot profiles of OSRM and GraphHopper.

use crate::domain::streets::map::{Class, Names, Profile, Street};

/// Declares the tags that matter, each with the keys that set it.
macro_rules! tags {
    ($($field:ident: $($key:literal)|+,)*) => {
        /// The tags of a node, way or relation that bear on walking; empty where absent.
        #[derive(Clone, Default)]
        pub(in crate::read::streets) struct Tags<'a> {
            $($field: &'a [u8],)*
        }

        impl<'a> Tags<'a> {
            pub fn set(&mut self, key: &[u8], value: &'a [u8]) {
                match key {
                    $($($key)|+ => self.$field = value,)*
                    _ => {}
                }
            }
        }
    };
}

tags! {
    highway: b"highway",
    name: b"name",
    relation_type: b"type",
    foot: b"foot" | b"access:foot",
    access: b"access",
    motorroad: b"motorroad",
    sidewalk: b"sidewalk" | b"sidewalk:both",
    left_sidewalk: b"sidewalk:left",
    right_sidewalk: b"sidewalk:right",
    man_made: b"man_made",
    railway: b"railway",
    public_transport: b"public_transport",
    amenity: b"amenity",
    leisure: b"leisure",
    sac_scale: b"sac_scale",
    impassable: b"impassable",
    status: b"status",
    bridge: b"bridge",
    tunnel: b"tunnel",
    location: b"location",
    barrier: b"barrier",
    locked: b"locked",
    width: b"width",
    estimated_width: b"est_width",
}

impl<'a, 'k> FromIterator<(&'k [u8], &'a [u8])> for Tags<'a> {
    fn from_iter<I: IntoIterator<Item = (&'k [u8], &'a [u8])>>(pairs: I) -> Self {
        let mut tags = Self::default();
        pairs.into_iter().for_each(|(key, value)| tags.set(key, value));
        tags
    }
}

/// What a way is, whoever may use it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    ForWalking(Class),
    /// Meant for others: walked by permission, or on a sidewalk.
    ForOthers(Class),
    /// A platform, a car park or a running track: a way through, and nobody's street.
    Ground,
    /// Not there yet or any more, or for climbers. It may carry the access tags of better days.
    Unusable,
}

impl Tags<'_> {
    /// The street, if the public may walk on this way.
    pub fn street(&self, names: &mut Names) -> Option<Street> {
        self.as_street(self.kind()?, names)
    }

    /// The same for a line of a layer, which is a street unless its attributes say otherwise.
    pub fn street_of_layer(&self, names: &mut Names) -> Option<Street> {
        self.as_street(self.kind_of_highway().unwrap_or(Kind::ForWalking(Class::Local)), names)
    }

    pub fn is_multipolygon(&self) -> bool {
        self.relation_type == b"multipolygon"
    }

    /// Whether a way has no rules of its own, and so takes those of an area that it outlines.
    pub fn is_mere_outline(&self) -> bool {
        self.kind().is_none()
    }

    /// Whether nobody walks past this node.
    pub fn is_barrier(&self) -> bool {
        let (foot, access) = (is_public(self.foot), is_public(self.access));
        if matches!(self.barrier, b"" | b"no") {
            // The access to a crossing or a car park beside a street is not that to the street.
            let is_beside = !self.amenity.is_empty() || !matches!(self.highway, b"" | b"elevator");
            return !is_beside && foot.or(access) == Some(false);
        }
        let is_solid = matches!(
            self.barrier,
            b"yes" | b"wall" | b"fence" | b"hedge" | b"retaining_wall" | b"city_wall" | b"debris"
        );
        let lock = (self.locked == b"yes").then_some(false);
        !foot.or(lock).or(access).unwrap_or(!is_solid)
    }

    fn kind(&self) -> Option<Kind> {
        if !self.highway.is_empty() {
            return self.kind_of_highway().or(Some(Kind::ForOthers(Class::Path)));
        }
        let is_ground = self.railway == b"platform"
            || self.public_transport == b"platform"
            || matches!(self.amenity, b"parking" | b"parking_entrance")
            || self.leisure == b"track";
        let pier = (self.man_made == b"pier").then_some(Kind::ForWalking(Class::Path));
        pier.or(is_ground.then_some(Kind::Ground))
    }

    /// `None` for a value that is not known.
    fn kind_of_highway(&self) -> Option<Kind> {
        Some(match self.highway {
            b"trunk" | b"trunk_link" | b"primary" | b"primary_link" | b"secondary"
            | b"secondary_link" | b"tertiary" | b"tertiary_link" => Kind::ForWalking(Class::Main),
            b"residential" | b"unclassified" | b"living_street" | b"pedestrian" | b"road" => {
                Kind::ForWalking(Class::Local)
            }
            b"service" | b"track" | b"footway" | b"path" | b"steps" | b"corridor" | b"platform"
            | b"elevator" | b"crossing" | b"pier" => Kind::ForWalking(Class::Path),
            b"motorway" | b"motorway_link" | b"busway" | b"bus_guideway" => {
                Kind::ForOthers(Class::Main)
            }
            // People who flee use these, whatever the rule on other days.
            b"cycleway" | b"bridleway" => Kind::ForWalking(Class::Path),
            b"raceway" | b"escape" => Kind::ForOthers(Class::Path),
            b"construction" | b"proposed" | b"planned" | b"abandoned" | b"disused" | b"razed"
            | b"no" | b"via_ferrata" => Kind::Unusable,
            _ => return None,
        })
    }

    /// The most specific tag decides: `foot`, then `access`, then a sidewalk, then the kind of way.
    fn as_street(&self, kind: Kind, names: &mut Names) -> Option<Street> {
        let (class, meant_for_walking) = match kind {
            Kind::ForWalking(class) => (class, self.motorroad != b"yes"),
            Kind::ForOthers(class) => (class, false),
            Kind::Ground => (Class::Path, true),
            Kind::Unusable => return None,
        };
        let has_sidewalk = [self.sidewalk, self.left_sidewalk, self.right_sidewalk]
            .iter()
            .any(|side| matches!(*side, b"yes" | b"both" | b"left" | b"right"));
        // `access=yes` opens a way only to those whom its kind is meant for.
        let by_default =
            (meant_for_walking || has_sidewalk) && is_public(self.access) != Some(false);
        let is_impassable = self.impassable == b"yes"
            || self.status == b"impassable"
            || self.sac_scale == b"demanding_mountain_hiking"
            || self.sac_scale.ends_with(b"alpine_hiking");
        (is_public(self.foot).unwrap_or(by_default) && !is_impassable).then(|| Street {
            class,
            is_joinable: kind != Kind::Ground && self.is_at_ground_level(),
            name: names.number(self.name),
            profile: names.profile(self.profile()),
        })
    }

    pub fn profile(&self) -> Profile {
        const KINDS: [&str; 22] = [
            "motorway",
            "trunk",
            "primary",
            "secondary",
            "tertiary",
            "residential",
            "unclassified",
            "living_street",
            "pedestrian",
            "road",
            "service",
            "track",
            "footway",
            "path",
            "steps",
            "corridor",
            "platform",
            "elevator",
            "crossing",
            "cycleway",
            "bridleway",
            "busway",
        ];
        let highway = self.highway.strip_suffix(b"_link").unwrap_or(self.highway);
        let kind = KINDS.into_iter().find(|kind| kind.as_bytes() == highway).unwrap_or_default();
        Profile { kind, width: metres(self.width).or(metres(self.estimated_width)), flow: None }
    }

    /// 1 for a bridge, -1 for a tunnel, and otherwise 0.
    pub fn level(&self) -> i32 {
        match self.is_at_ground_level() {
            true => 0,
            false if is_unset(self.tunnel) && !self.location.starts_with(b"under") => 1,
            false => -1,
        }
    }

    fn is_at_ground_level(&self) -> bool {
        (is_unset(self.bridge) || self.bridge == b"boardwalk")
            && (is_unset(self.tunnel) || self.tunnel == b"building_passage")
            && !matches!(self.location, b"underground" | b"underwater" | b"overhead" | b"bridge")
    }
}

/// Layers write a flag in many ways.
fn is_unset(value: &[u8]) -> bool {
    let unset: [&[u8]; 8] = [b"", b"no", b"n", b"f", b"false", b"0", b"none", b"nan"];
    unset.iter().any(|it| value.eq_ignore_ascii_case(it))
}

/// A width such as `3.5`, `3,5 m`, `80 cm`, `12 ft` or `6'6"`. A width of 0 is a mapper's blank.
fn metres(width: &[u8]) -> Option<f64> {
    let text = str::from_utf8(width).ok().filter(|text| !text.is_empty())?.replace(',', ".");
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let in_unit = |(unit, metres): (&str, f64)| Some(number(text.strip_suffix(unit)?)? * metres);
    let metres = [("", 1.0), ("m", 1.0), ("cm", 0.01), ("ft", 0.3048), ("'", 0.3048)]
        .into_iter()
        .find_map(in_unit);
    let in_inches = || {
        let (feet, inches) = text.strip_suffix('"')?.split_once('\'')?;
        Some((number(feet)? * 12.0 + number(inches)?) * 0.0254)
    };
    metres.or_else(in_inches).filter(|metres| metres.is_finite() && *metres > 0.0)
}

/// Whether an access value, or one in a list of them, admits everybody. `None` if it says nothing.
fn is_public(values: &[u8]) -> Option<bool> {
    let admits = |value: &[u8]| match value.trim_ascii() {
        b"" | b"unknown" => None,
        b"yes" | b"designated" | b"official" | b"public" | b"permissive" | b"destination"
        | b"discouraged" | b"foot" => Some(true),
        _ => Some(false),
    };
    values.split(|&byte| byte == b';').filter_map(admits).max()
}

#[cfg(test)]
mod tests {
    use super::{Names, Tags};

    fn tags(text: &str) -> Tags<'_> {
        let pairs = text.split(' ').filter_map(|tag| tag.split_once('='));
        pairs.map(|(key, value)| (key.as_bytes(), value.as_bytes())).collect()
    }

    fn walkable(text: &str) -> bool {
        tags(text).street(&mut Names::default()).is_some()
    }

    #[test]
    fn open_ways() {
        for tags in [
            "highway=residential oneway=yes",
            "highway=trunk",
            "highway=steps",
            "highway=service access=destination",
            "highway=service access=private foot=yes",
            "highway=track access=agricultural;permissive",
            "highway=track smoothness=impassable",
            "highway=cycleway",
            "highway=bridleway",
            "highway=path foot=unknown",
            "highway=path sac_scale=mountain_hiking",
            "highway=rest_area foot=yes",
            "highway=motorway sidewalk=left",
            "highway=trunk motorroad=yes sidewalk:right=yes",
            "highway=busway sidewalk:both=yes",
            "man_made=pier",
            "railway=platform",
            "public_transport=platform",
            "amenity=parking",
            "leisure=track",
        ] {
            assert!(walkable(tags), "{tags}");
        }
    }

    #[test]
    fn closed_ways() {
        for tags in [
            "highway=motorway",
            "highway=motorway sidewalk=separate",
            "highway=motorway_link access=yes",
            "highway=trunk motorroad=yes",
            "highway=service access=private",
            "highway=service access=private sidewalk=both",
            "highway=service access=customers",
            "highway=primary access=yes foot=no",
            "highway=primary foot=use_sidepath",
            "highway=cycleway foot=no",
            "highway=rest_area",
            "highway=construction foot=yes",
            "highway=via_ferrata foot=yes",
            "highway=path foot=yes sac_scale=alpine_hiking",
            "highway=path sac_scale=demanding_mountain_hiking",
            "highway=track impassable=yes",
            "highway=track status=impassable",
            "man_made=pier access=private",
            "railway=rail foot=yes",
            "route=ferry foot=yes",
        ] {
            assert!(!walkable(tags), "{tags}");
        }
    }

    #[test]
    fn widths_in_metres() {
        let width = |text: &str| super::metres(text.as_bytes()).map(|it| (it * 100.0).round());
        let known = ["3", "3,5 m", "80 cm", "10 ft", "6'6\"", "narrow", "0", "-2"].map(width);
        assert_eq!(known[..5], [300.0, 350.0, 80.0, 305.0, 198.0].map(Some));
        assert_eq!(known[5..], [None; 3]);
    }

    #[test]
    fn nodes_that_stop_a_walk_and_those_that_do_not() {
        for (text, stops) in [
            ("barrier=wall", true),
            ("barrier=fence", true),
            ("barrier=yes", true),
            ("barrier=gate locked=yes", true),
            ("barrier=gate locked=yes access=yes", true),
            ("barrier=gate access=private", true),
            ("barrier=turnstile foot=no", true),
            ("entrance=yes access=no", true),
            ("barrier=gate", false),
            ("barrier=bollard", false),
            ("barrier=stile", false),
            ("barrier=fence access=yes", false),
            ("barrier=lift_gate access=private locked=yes foot=yes", false),
            ("highway=crossing foot=no", false),
            ("amenity=parking_entrance access=customers", false),
        ] {
            assert_eq!(tags(text).is_barrier(), stops, "{text}");
        }
    }
}
