//! Pricing all arcs of a dense network, to pick the few at each node that are worth working on.
//!
//! Each node gets its cheapest arcs out and its cheapest arcs in, by reduced cost. Ties are broken by
//! a hash, which spreads them over the network. The choice is thus the same however the pass is
//! split among threads, and the order of the arcs decides nothing but ties.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use num_traits::WrappingSub;
use rayon::prelude::*;

use super::network::{Network, Word};
use crate::StopReason;
use crate::runtime::Runtime;

const LANES: usize = 16;
/// Arcs that are read in order: enough for the processor to fetch ahead.
const BLOCK: usize = 1024;

/// A smaller pass is over before a second thread has woken.
pub(super) const ARCS_WORTH_THREADS: usize = 1 << 18;

/// Where an arc is kept. The value is the sign that makes its reduced cost that of its residual edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i8)]
pub(crate) enum Place {
    /// Set aside, with no flow.
    Empty = 1,
    /// Set aside, at its capacity.
    Full = -1,
    /// Being worked on by someone who knows its flow; or of no capacity.
    Held = 0,
}

impl Place {
    #[inline(always)]
    pub(super) fn any_full(places: &[Self]) -> bool {
        places.iter().fold(0, |signs, &place| signs | place as i8) < 0
    }

    /// The reduced cost of the residual edge of an arc that is set aside.
    #[inline(always)]
    pub(super) fn orient<S: Word>(self, reduced_cost: S) -> S {
        reduced_cost * S::of(self as i128)
    }
}

/// What a pass looks for.
pub(super) struct Pricing<'a, T: Word> {
    pub(super) network: &'a Network<'a, T>,
    pub(super) places: &'a [Place],
    pub(super) potentials: &'a [T::Sum],
    /// How many arcs out, and how many in, each node gets at most.
    pub(super) each: usize,
    /// No edge of a higher reduced cost is taken.
    pub(super) bar: T::Sum,
}

/// The arcs picked, in increasing order, and the least reduced cost among their edges.
pub(super) struct Picked<S> {
    pub(super) arcs: Vec<u32>,
    pub(super) least: S,
}

impl<T: Word> Pricing<'_, T> {
    pub(super) fn pick(&self, runtime: &mut Runtime) -> Result<Picked<T::Sum>, StopReason> {
        let (nodes, arcs) = (self.network.node_count(), self.network.arc_count());
        runtime.spend(arcs / 2 + nodes * self.each)?;
        let level = runtime.level;
        let lists = match (arcs >= ARCS_WORTH_THREADS).then(|| runtime.pool()).flatten() {
            // Every task has lists for all nodes, which must stay small beside its share of the arcs.
            Some(pool) => pool.install(|| {
                let tasks = pool.current_num_threads().min(arcs / (4 * self.each * nodes) + 1);
                let share = arcs.div_ceil(tasks);
                let part =
                    |task| self.sift(level, arcs.min(task * share)..arcs.min((task + 1) * share));
                (0..tasks).into_par_iter().map(part).reduce_with(Lists::merged)
            }),
            None => None,
        };
        Ok(lists.unwrap_or_else(|| self.sift(level, 0..arcs)).into_picked())
    }

    fn sift(&self, level: Level, arcs: Range<usize>) -> Lists<T::Sum> {
        let mut lists = Lists::new(self.network.node_count(), self.each, self.bar);
        // In the given order costs often fall steadily, and every arc would get on a list.
        dispatch!(level, _simd => for block in interleaved(arcs.len(), BLOCK) {
            self.screen(arcs.start + block.start..arcs.start + block.end, &mut lists);
        });
        lists
    }

    /// Works on fixed arrays without branches, which the compiler turns into vector code.
    #[inline(always)]
    fn screen(&self, arcs: Range<usize>, lists: &mut Lists<T::Sum>) {
        let Self { network, potentials, .. } = *self;
        let nodes = potentials.len();
        let tails = network.tail[arcs.clone()].as_chunks::<LANES>().0;
        let heads = network.head[arcs.clone()].as_chunks::<LANES>().0;
        let costs = network.cost[arcs.clone()].as_chunks::<LANES>().0;
        let places = self.places[arcs.clone()].as_chunks::<LANES>().0;
        for (chunk, (((tail, head), cost), place)) in
            tails.iter().zip(heads).zip(costs).zip(places).enumerate()
        {
            let (bars_out, bars_in) = lists.bars.split_at(nodes);
            let strays = |lane: usize| tail[lane] ^ tail[0] | head[lane] ^ (head[0] + lane as u32);
            let mut hits = 0u32;
            if Place::any_full(place) {
                hits = (1 << LANES) - 1;
            } else if (0..LANES).fold(0, |off, lane| off | strays(lane)) == 0 {
                // Part of a row of a matrix: its heads' values are read as slices.
                let (base, bar) = (potentials[tail[0] as usize], bars_out[tail[0] as usize]);
                let row = &potentials[head[0] as usize..][..LANES];
                let bars = &bars_in[head[0] as usize..][..LANES];
                for lane in 0..LANES {
                    let reduced_cost = cost[lane].sum() - row[lane].wrapping_sub(&base);
                    hits |= u32::from(reduced_cost <= bar.max(bars[lane])) << lane;
                }
            } else {
                for lane in 0..LANES {
                    let (tail, head) = (tail[lane] as usize, head[lane] as usize);
                    let rise = potentials[head].wrapping_sub(&potentials[tail]);
                    let bar = bars_out[tail].max(bars_in[head]);
                    hits |= u32::from(cost[lane].sum() - rise <= bar) << lane;
                }
            }
            while hits != 0 {
                self.consider(arcs.start + chunk * LANES + hits.trailing_zeros() as usize, lists);
                hits &= hits - 1;
            }
        }
        (arcs.start + tails.len() * LANES..arcs.end).for_each(|arc| self.consider(arc, lists));
    }

    #[inline(always)]
    fn consider(&self, arc: usize, lists: &mut Lists<T::Sum>) {
        let Self { network, potentials, places, .. } = *self;
        if places[arc] != Place::Held {
            let (tail, head) = (network.tail[arc] as usize, network.head[arc] as usize);
            let rise = potentials[head].wrapping_sub(&potentials[tail]);
            let entry = (places[arc].orient(network.cost[arc].sum() - rise), scramble(arc as u32));
            lists.offer(tail, entry);
            lists.offer(potentials.len() + head, entry);
        }
    }
}

/// A reduced cost, and a scrambled arc.
type Entry<S> = (S, u32);

/// The best entries so far: a list for each node's arcs out, then one for each node's arcs in.
struct Lists<S> {
    each: usize,
    /// A list that is full is a max-heap.
    entries: Vec<Entry<S>>,
    /// Where each list starts in `entries`, once it has one, and its length.
    spans: Vec<(usize, usize)>,
    /// No dearer entry can get on each list.
    bars: Vec<S>,
}

impl<S: Word> Lists<S> {
    fn new(nodes: usize, each: usize, bar: S) -> Self {
        Self {
            each,
            entries: Vec::new(),
            spans: vec![(0, 0); 2 * nodes],
            bars: vec![bar; 2 * nodes],
        }
    }

    #[inline(always)]
    fn offer(&mut self, list: usize, entry: Entry<S>) {
        if entry.0 <= self.bars[list] {
            self.insert(list, entry);
        }
    }

    fn insert(&mut self, list: usize, entry: Entry<S>) {
        let (start, len) = &mut self.spans[list];
        if *len == 0 {
            *start = self.entries.len();
            self.entries.resize(*start + self.each, entry);
        }
        let heap = &mut self.entries[*start..][..self.each];
        if *len < self.each {
            heap[*len] = entry;
            *len += 1;
            if *len < self.each {
                return;
            }
            heap.sort_unstable_by(|one, other| other.cmp(one));
        } else if entry < heap[0] {
            replace_top(heap, entry);
        }
        self.bars[list] = heap[0].0;
    }

    fn merged(mut self, other: Self) -> Self {
        for (list, &(start, len)) in other.spans.iter().enumerate() {
            other.entries[start..][..len].iter().for_each(|&entry| self.offer(list, entry));
        }
        self
    }

    fn into_picked(self) -> Picked<S> {
        // A list's spare places hold copies of its first entry, which is then still on it.
        let least = self.entries.iter().map(|entry| entry.0).fold(S::MAX, S::min);
        let mut arcs: Vec<u32> = self.entries.iter().map(|entry| unscramble(entry.1)).collect();
        arcs.sort_unstable();
        arcs.dedup();
        Picked { arcs, least }
    }
}

#[inline(always)]
fn replace_top<E: Ord + Copy>(heap: &mut [E], entry: E) {
    let mut at = 0;
    while 2 * at + 1 < heap.len() {
        let left = 2 * at + 1;
        let child = left + usize::from(heap.get(left + 1).is_some_and(|&right| right > heap[left]));
        if heap[child] <= entry {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = entry;
}

/// Fibonacci hashing, which is a permutation since the factor is odd.
#[inline(always)]
fn scramble(arc: u32) -> u32 {
    arc.wrapping_mul(0x9E37_79B1)
}

#[inline(always)]
fn unscramble(hash: u32) -> u32 {
    hash.wrapping_mul(0x0E8B_2F51)
}

/// `0..len` in chunks, ordered so that neighbours are far apart. Input order often keeps a node's
/// arcs together, and a pricing block chooses better when it samples the whole network.
pub(super) fn interleaved(
    len: usize,
    chunk: usize,
) -> impl Iterator<Item = std::ops::Range<usize>> {
    let stride = (len / chunk).isqrt().max(1) * chunk;
    (0..stride)
        .step_by(chunk)
        .flat_map(move |offset| (offset..len).step_by(stride))
        .map(move |first| first..len.min(first + chunk))
}
