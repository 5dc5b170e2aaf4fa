//! Every option, declared once for all front ends.

/// Each entry is its help, then `name: Type, "VALUE NAME"`, then its rules.
macro_rules! settings {
    ($values:ident, $part:ident; $($section:literal {
        $(#[doc = $help:literal] $field:ident: $type:ty, $value:literal $(, $rule:expr)*;)+
    })+) => {
        use $crate::job::values::Slot;

        #[derive(Clone, Debug, Default)]
        pub(in crate::job) struct $values {
            $($(pub $field: $type,)+)+
        }

        pub(super) static SETTINGS: &[super::Setting] = &[$($(super::Setting {
            field: stringify!($field),
            section: $section,
            help: $help,
            value_name: $value,
            kind: <$type>::KIND,
            is_repeatable: <$type>::IS_REPEATABLE,
            rules: &[$($rule),*],
            fill: |values, text| Slot::fill(&mut values.$part.$field, text),
            is_set: |values| values.$part.$field.is_set(),
        },)+)+];
    };
}

mod asking;
mod reading;

use std::ffi::OsStr;
use std::sync::LazyLock;

pub(super) use asking::Asking;
pub(super) use reading::Reading;

use super::values::Kind;

#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    pub reading: Reading,
    pub asking: Asking,
}

/// One option of a [`Request`](super::Request).
#[derive(Clone, Debug)]
pub struct Setting {
    field: &'static str,
    section: &'static str,
    help: &'static str,
    value_name: &'static str,
    kind: Kind,
    is_repeatable: bool,
    pub(super) rules: &'static [Rule],
    pub(super) fill: fn(&mut Values, &OsStr) -> Result<(), String>,
    pub(super) is_set: fn(&Values) -> bool,
}

/// When a setting is refused.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Without this other one.
    Needs(&'static str),
    /// Likewise, with the reason.
    NeedsFor(&'static str, &'static str),
    /// With this other one.
    Excludes(&'static str),
    /// When planning.
    CheckOnly,
}

impl Setting {
    /// All of them, section by section.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Setting>> = LazyLock::new(|| {
            let given = [reading::SETTINGS, asking::SETTINGS].concat();
            let mut all = given.clone();
            all.sort_by_key(|it| given.iter().position(|first| first.section == it.section));
            all
        });
        &ALL
    }

    pub(super) fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|setting| setting.name() == name)
    }

    /// The long name of the program's option, such as `max-time`.
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    /// The heading that it stands under.
    pub fn section(&self) -> &'static str {
        self.section
    }

    /// What it does, in a line.
    pub fn help(&self) -> &'static str {
        self.help.trim()
    }

    /// What stands for its value in help, such as `MINUTES`. Empty for a flag.
    pub fn value_name(&self) -> &'static str {
        self.value_name
    }

    /// What its value is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether its values add up. Otherwise the last one counts.
    pub fn is_repeatable(&self) -> bool {
        self.is_repeatable
    }

    /// Whether it is part of the question. The others say what to write, or how many threads to use.
    pub fn shapes_answer(&self) -> bool {
        !matches!(self.section, "Output" | "The run")
    }

    /// Whether a whole [study](super::Study) takes it, beside its file.
    pub fn is_for_study(&self) -> bool {
        !self.shapes_answer() && !matches!(self.field, "save_study" | "export_times")
    }

    /// Whether only a check takes it.
    pub fn is_check_only(&self) -> bool {
        self.rules.contains(&Rule::CheckOnly)
    }
}

#[cfg(test)]
mod tests {
    use super::{Rule, Setting};

    #[test]
    fn rules_name_settings_that_exist() {
        for rule in Setting::all().iter().flat_map(|setting| setting.rules) {
            if let Rule::Needs(other) | Rule::NeedsFor(other, _) | Rule::Excludes(other) = rule {
                assert!(Setting::named(other).is_some(), "{other}");
            }
        }
    }
}
