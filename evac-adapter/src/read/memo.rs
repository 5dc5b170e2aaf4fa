//! What has been read already, for the scenarios of a study.

use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::PoisonError;

use super::note::Warnings;
use super::options::Settings;
use super::source::Source;
use crate::City;

impl Source {
    /// What `read` gives. If the source's files [remember](super::Files::remembering), it is called
    /// only once for the same source and `inputs`, and its warnings are given again after that.
    pub(super) fn once<K: Debug, T: Clone + Send + 'static, E>(
        &self,
        inputs: impl FnOnce() -> K,
        warnings: &mut Warnings,
        read: impl FnOnce(&mut Warnings) -> Result<T, E>,
    ) -> Result<T, E> {
        let Some(memo) = self.memo() else { return read(warnings) };
        let key = format!("{:?}", (self, inputs(), warnings.listed_skips));
        let memo = || memo.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((value, own)) =
            memo().get(&key).and_then(|it| it.downcast_ref::<(T, Warnings)>())
        {
            warnings.absorb(own);
            return Ok(value.clone());
        }
        let mut own = Warnings::default();
        own.listed_skips = warnings.listed_skips;
        let value = read(&mut own);
        warnings.absorb(&own);
        value.inspect(|value| _ = memo().insert(key, Box::new((value.clone(), own))))
    }
}

/// All that a layer depends on: how the city lies, and not its counts.
pub(super) fn ground(city: &City, settings: &Settings) -> impl Debug + use<> {
    let mut hasher = DefaultHasher::new();
    city.buildings.points.iter().for_each(|point| point.map(f64::to_bits).hash(&mut hasher));
    let settings = Settings { keep_outlines: false, ..settings.clone() };
    (settings, city.has_positions(), city.is_geographic(), city.projection.clone(), hasher.finish())
}

/// Likewise for what may be a raster, which is read as far as the shelters too.
pub(super) fn surroundings(city: &City, settings: &Settings) -> impl Debug + use<> {
    (
        ground(city, settings),
        crate::domain::city::shapes::extent(city.shelters.points.iter().copied()),
    )
}
