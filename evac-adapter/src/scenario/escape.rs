//! Who can get out in time, and at what pace.

use rayon::prelude::*;

use super::front::{Front, Ground, OpenGround, Pace, WetStreets};

/// Paces are told apart from a crawl to a fast drive, in km/h.
const PACES: [f64; 2] = [0.01, 200.0];
/// Searches go on until the bracket is so narrow, or they have taken so many steps, about a second's worth.
const PRECISION: f64 = 1.002;
const MOST_STEPS: usize = 30_000_000;

impl Front {
    /// For each of these buildings, whether it reaches any of these shelters in time.
    pub(crate) fn escapes(&self, buildings: &[usize], shelters: &[usize], pace: Pace) -> Vec<bool> {
        match &self.ground {
            Ground::Streets(streets) => self.escapes_along(streets, buildings, shelters, pace),
            Ground::Open(ground) => {
                let reaches = |from, to: &usize| {
                    ground.is_ahead(&self.arrival, [from, self.buildings + to], pace)
                };
                buildings
                    .par_iter()
                    .map(|&from| shelters.iter().any(|to| reaches(from, to)))
                    .collect()
            }
        }
    }

    fn escapes_along(
        &self,
        streets: &WetStreets,
        buildings: &[usize],
        shelters: &[usize],
        pace: Pace,
    ) -> Vec<bool> {
        let targets = shelters.iter().filter_map(|at| streets.target(self.buildings + at, pace));
        let latest =
            streets.network_at(pace).map(|it| it.latest_departures(targets)).unwrap_or_default();
        let escapes = |&at| {
            streets.start(at, pace).is_some_and(|(node, time)| latest.get(node) >= Some(&time))
        };
        buildings.iter().map(escapes).collect()
    }

    /// For each of these buildings, the slowest pace in km/h that reaches any of these shelters, rounded up.
    pub(crate) fn paces_needed(&self, buildings: &[usize], shelters: &[usize]) -> Vec<Option<f64>> {
        let needed: Vec<_> = match &self.ground {
            Ground::Streets(streets) => self.bisect(streets, buildings, shelters),
            Ground::Open(ground) => {
                buildings.par_iter().map(|&at| self.straight_pace(ground, at, shelters)).collect()
            }
        };
        needed
            .into_iter()
            .map(|kmh| (kmh <= PACES[1]).then(|| (kmh * 100.0).ceil() / 100.0))
            .collect()
    }

    /// One search answers for all buildings whose brackets hold its pace. Those with the most go first.
    fn bisect(&self, streets: &WetStreets, buildings: &[usize], shelters: &[usize]) -> Vec<f64> {
        let mut needed = vec![f64::INFINITY; buildings.len()];
        let mut brackets =
            vec![([PACES[0], f64::INFINITY], (0..buildings.len()).collect::<Vec<_>>())];
        let mut searches = (MOST_STEPS / (3 * streets.stretches.len()).max(1)).max(64);
        while searches > 0 && !brackets.is_empty() {
            let doubt = |([low, high], own): &([f64; 2], Vec<usize>)| {
                libm::log(high / low) * (own.len() as f64).sqrt()
            };
            brackets.sort_by(|a, b| doubt(a).total_cmp(&doubt(b)));
            let batch = brackets.split_off(brackets.len().saturating_sub(8));
            searches = searches.saturating_sub(batch.len());
            let halves = batch.into_par_iter().flat_map_iter(|([low, high], own)| {
                let middle = (low * high).sqrt().min(PACES[1]);
                let sites: Vec<_> = own.iter().map(|&at| buildings[at]).collect();
                let mut escapes = self
                    .escapes_along(streets, &sites, shelters, self.paces[0].at(middle))
                    .into_iter();
                let (quick, late): (Vec<_>, _) =
                    own.into_iter().partition(|_| escapes.next() == Some(true));
                [([low, middle], quick), ([middle, high], late)]
            });
            for ([low, high], own) in halves.collect::<Vec<_>>() {
                own.iter().for_each(|&at| needed[at] = high);
                if !own.is_empty() && low < PACES[1] && high > (low * PRECISION).max(low + 0.002) {
                    brackets.push(([low, high], own));
                }
            }
        }
        needed
    }

    fn straight_pace(&self, ground: &OpenGround, building: usize, shelters: &[usize]) -> f64 {
        let (mut best, pace) = (f64::INFINITY, self.paces[0]);
        for sites in shelters.iter().map(|at| [building, self.buildings + at]) {
            if best > PACES[0] && ground.is_ahead(&self.arrival, sites, pace.at(best.min(PACES[1])))
            {
                let (kilometres, mut needed) = (ground.millimetres(sites) / 1e6, PACES[0]);
                self.arrival.each_piece(ground.spots(sites), |[_, share], minutes| {
                    needed = needed.max(share * kilometres * 60.0 / (minutes - pace.delay));
                });
                best = best.min(needed);
            }
        }
        best
    }
}
