//! What steers the search for the plan that clears soonest, and its fixed sequence of random numbers.

/// Annealing: the trials for each node.
pub(super) const TRIALS_A_NODE: f64 = 700.0;
/// A slot is this part of the longest walk, and at least that part of the first plan's time.
pub(super) const SLOTS: [i64; 2] = [220, 1600];
/// The temperature falls from so many mean trips' people, by this factor.
pub(super) const TEMPERATURE: [f64; 2] = [30.0, 1e-4];
/// Late arrivals weigh by a power of their time, which rises over this range: in annealing, and in
/// rerouting.
pub(super) const POWERS: [[f64; 2]; 2] = [[3.0, 60.0], [8.0, 64.0]];

/// Rerouting: about the most platoons, the most rounds, and the most routes changed in one.
pub(super) const PLATOONS: u64 = 17_000;
pub(super) const ROUNDS: f64 = 1000.0;
pub(super) const BATCH: f64 = 40.0;

/// Both budgets are proportional to the people, within this range: the slots of annealing for each,
/// and the passages of rerouting.
pub(super) const PEOPLE: [f64; 2] = [70_000.0, 300_000.0];
pub(super) const WORK_A_PERSON: [f64; 2] = [25_000.0, 800.0];

/// Beyond so many people the effort falls in proportion, down to this part. In Padang the full effort
/// takes 2.5 times as long, and gains under a tenth of a minute.
pub(super) const FULL_EFFORT: (f64, f64) = (120_000.0, 0.4);

/// The nodes of the expansion behind the bound: with the aim to clear, and without.
pub(super) const EXPANSION: [usize; 2] = [250_000, 30_000];

/// SplitMix64. Plans must repeat from one version of a dependency to the next.
#[derive(Default)]
pub(super) struct Random(u64);

impl Random {
    /// Between 0 and 1.
    pub(super) fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = [(30, 0xbf58_476d_1ce4_e5b9_u64), (27, 0x94d0_49bb_1331_11eb)];
        let mixed =
            mixed.iter().fold(self.0, |it, &(shift, odd)| (it ^ it >> shift).wrapping_mul(odd));
        ((mixed >> 32) as f64 + 0.5) / 4_294_967_296.0
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        (self.fraction() * count as f64) as usize
    }
}

/// The value that is this far along a geometric range.
pub(super) fn between([low, high]: [f64; 2], progress: f64) -> f64 {
    low * libm::pow(high / low, progress)
}
