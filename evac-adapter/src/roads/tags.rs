//! Which ways one may walk on, by OpenStreetMap's worldwide defaults for access.

/// How prominent a street is on a map. It has no bearing on the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Main,
    Local,
    Path,
}

/// The tags of a way that decide whether it is walkable; empty where absent.
#[derive(Default)]
pub(super) struct Tags<'a> {
    highway: &'a [u8],
    foot: &'a [u8],
    access: &'a [u8],
    motorroad: &'a [u8],
}

impl<'a> Tags<'a> {
    pub fn set(&mut self, key: &[u8], value: &'a [u8]) {
        match key {
            b"highway" => self.highway = value,
            b"foot" => self.foot = value,
            b"access" => self.access = value,
            b"motorroad" => self.motorroad = value,
            _ => {}
        }
    }

    /// The way's class, if the public may walk on it. The most specific tag decides: `foot`, then
    /// `access`, then the kind of highway.
    pub fn walkable(&self) -> Option<Class> {
        let (class, meant_for_walking) = match self.highway {
            b"trunk" | b"trunk_link" | b"primary" | b"primary_link" | b"secondary"
            | b"secondary_link" | b"tertiary" | b"tertiary_link" => (Class::Main, true),
            b"residential" | b"unclassified" | b"living_street" | b"pedestrian" | b"road" => {
                (Class::Local, true)
            }
            b"service" | b"track" | b"footway" | b"path" | b"steps" | b"corridor" | b"platform"
            | b"elevator" | b"crossing" => (Class::Path, true),
            b"motorway" | b"motorway_link" | b"busway" => (Class::Main, false),
            b"cycleway" | b"bridleway" => (Class::Path, false),
            // Roads that are planned or being built often carry their future access tags.
            _ => return None,
        };
        // `access=yes` opens a way only to those whom its kind is meant for.
        let by_default =
            meant_for_walking && self.motorroad != b"yes" && is_public(self.access) != Some(false);
        is_public(self.foot).unwrap_or(by_default).then_some(class)
    }
}

/// Whether an access value, or one in a list of them, admits everybody. `None` if it says nothing.
fn is_public(values: &[u8]) -> Option<bool> {
    let admits = |value: &[u8]| match value.trim_ascii() {
        b"" | b"unknown" => None,
        b"yes" | b"designated" | b"official" | b"public" | b"permissive" | b"destination"
        | b"discouraged" => Some(true),
        _ => Some(false),
    };
    values.split(|&byte| byte == b';').filter_map(admits).max()
}

#[cfg(test)]
mod tests {
    use super::Tags;

    fn walkable(tags: &str) -> bool {
        let mut way = Tags::default();
        for (key, value) in tags.split(' ').filter_map(|tag| tag.split_once('=')) {
            way.set(key.as_bytes(), value.as_bytes());
        }
        way.walkable().is_some()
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
            "highway=cycleway foot=designated",
            "highway=path foot=unknown",
        ] {
            assert!(walkable(tags), "{tags}");
        }
    }

    #[test]
    fn closed_ways() {
        for tags in [
            "highway=motorway",
            "highway=motorway_link access=yes",
            "highway=trunk motorroad=yes",
            "highway=service access=private",
            "highway=service access=customers",
            "highway=primary access=yes foot=no",
            "highway=primary foot=use_sidepath",
            "highway=cycleway",
            "highway=construction foot=yes",
            "railway=rail foot=yes",
        ] {
            assert!(!walkable(tags), "{tags}");
        }
    }
}
