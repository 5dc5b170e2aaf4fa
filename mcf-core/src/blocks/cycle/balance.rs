//! Shortens the longest cycles of a decomposition, by crossover.
//!
//! Taking short cycles first leaves a few very long ones. Where one of those meets another cycle at two
//! nodes, the two can trade the paths between them. That keeps the sum on every arc, and gives two
//! cycles of middling length.

use std::collections::BinaryHeap;

use super::decompose::Arc;

/// Cycles this short are left as they are.
const SHORT: usize = 6;
const ABSENT: u32 = u32::MAX;

/// Simple cycles, each a list of arcs with an amount, which is zero once it has been used up.
pub(crate) struct Cycles<'a> {
    arcs: &'a [Arc<i64>],
    cycles: Vec<(Vec<u32>, i64)>,
    /// By node, the cycles through it.
    through: Vec<Vec<u32>>,
    /// By node, its position on the cycle at hand.
    places: Vec<u32>,
    /// By cycle, the number of its nodes that are on the cycle at hand.
    meetings: Vec<u32>,
    work: u64,
}

/// Two cycles' positions of the same two nodes.
#[derive(Clone, Copy)]
struct Crossing {
    other: usize,
    here: [usize; 2],
    there: [usize; 2],
}

impl<'a> Cycles<'a> {
    pub(crate) fn new(node_count: usize, arcs: &'a [Arc<i64>]) -> Self {
        let (through, places) = (vec![Vec::new(); node_count], vec![ABSENT; node_count]);
        Self { arcs, cycles: Vec::new(), through, places, meetings: Vec::new(), work: 0 }
    }

    pub(crate) fn push(&mut self, cycle: Vec<u32>, amount: i64) {
        for &arc in &cycle {
            self.through[self.arcs[arc as usize].tail as usize].push(self.cycles.len() as u32);
        }
        self.cycles.push((cycle, amount));
        self.meetings.push(0);
    }

    /// Crosses the longest cycle with another for as long as that helps and the budget of work lasts,
    /// making at most twice as many. Returns them all.
    pub(crate) fn balanced(mut self, budget: u64) -> Vec<(Vec<u32>, i64)> {
        let mut longest: BinaryHeap<_> = self.cycles.iter().map(|it| it.0.len()).zip(0..).collect();
        let most = 2 * self.cycles.len();
        while let Some((SHORT.., cycle)) = longest.pop().map(|(length, cycle)| (length - 1, cycle))
        {
            while self.work < budget
                && self.cycles.len() < most
                && self.cycles[cycle].1 > 0
                && let Some(crossing) = self.best_crossing(cycle)
            {
                let before = self.cycles.len();
                self.cross(cycle, crossing);
                longest
                    .extend((before..self.cycles.len()).map(|new| (self.cycles[new].0.len(), new)));
            }
        }
        self.cycles.retain(|it| it.1 > 0);
        self.cycles
    }

    /// The crossing whose longer result is shortest, if that is shorter than the cycle by a tenth.
    fn best_crossing(&mut self, cycle: usize) -> Option<Crossing> {
        let (arcs, own) = (self.arcs, &self.cycles[cycle].0);
        let tail = |arc: &u32| arcs[*arc as usize].tail as usize;
        let mut met = Vec::new();
        for (place, node) in (0..).zip(own.iter().map(tail)) {
            self.places[node] = place;
            self.work += self.through[node].len() as u64;
            for &other in &self.through[node] {
                met.extend((self.meetings[other as usize] == 0).then_some(other as usize));
                self.meetings[other as usize] += 1;
            }
        }
        let mut best = (own.len() - own.len() / 10, None);
        for other in met {
            let (theirs, amount) = &self.cycles[other];
            if std::mem::take(&mut self.meetings[other]) < 2
                || *amount == 0
                || theirs.len() + own.len() >= 2 * best.0
            {
                continue;
            }
            self.work += theirs.len() as u64;
            let shared = theirs
                .iter()
                .map(|arc| self.places[tail(arc)])
                .enumerate()
                .filter(|it| it.1 != ABSENT);
            for ((start, from), (end, to)) in shared.clone().zip(shared.cycle().skip(1)) {
                let (here, there) = ([from as usize, to as usize], [start, end]);
                let (ahead, detour) = (span(own, here).count(), span(theirs, there).count());
                let longer = (ahead + theirs.len() - detour).max(detour + own.len() - ahead);
                if longer < best.0 {
                    best = (longer, Some(Crossing { other, here, there }));
                }
            }
        }
        own.iter().for_each(|arc| self.places[tail(arc)] = ABSENT);
        best.1
    }

    fn cross(&mut self, cycle: usize, Crossing { other, here, there }: Crossing) {
        let amount = self.cycles[cycle].1.min(self.cycles[other].1);
        let back = |[from, to]: [usize; 2]| [to, from];
        let (own, theirs) = (&self.cycles[cycle].0, &self.cycles[other].0);
        let walks = [(here, back(there)), (back(here), there)]
            .map(|(here, there)| span(own, here).chain(span(theirs, there)).collect::<Vec<_>>());
        self.cycles[cycle].1 -= amount;
        self.cycles[other].1 -= amount;
        walks.into_iter().for_each(|walk| self.push_simple(walk, amount));
    }

    /// Adds a closed walk, as simple cycles.
    fn push_simple(&mut self, walk: Vec<u32>, amount: i64) {
        let (arcs, mut path) = (self.arcs, Vec::new());
        for arc in walk {
            self.places[arcs[arc as usize].tail as usize] = path.len() as u32;
            path.push(arc);
            let place = self.places[arcs[arc as usize].head as usize];
            if place != ABSENT {
                let cycle = path.split_off(place as usize);
                cycle
                    .iter()
                    .for_each(|&arc| self.places[arcs[arc as usize].tail as usize] = ABSENT);
                self.push(cycle, amount);
            }
        }
        debug_assert!(path.is_empty());
    }
}

/// The arcs of a cycle from one position up to another.
fn span(cycle: &[u32], [from, to]: [usize; 2]) -> impl Iterator<Item = u32> {
    let (end, wrapped) = if from < to { (to, 0) } else { (cycle.len(), to) };
    cycle[from..end].iter().chain(&cycle[..wrapped]).copied()
}
