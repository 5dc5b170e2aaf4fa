//! Which nodes can be eliminated, found from the shape of the network alone.
//!
//! All arcs between two nodes form one *link*. A node with one link is a leaf, and goes with it. A
//! node with two joins them in series into a link between its neighbours, which merges with one that
//! is already there. A series-parallel network vanishes altogether (Duffin, 1965).

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::candidates::interleaved;
use crate::solve::network::{Network, Word};

pub(super) const NONE: u32 = u32::MAX;

/// Writing the core out takes as long as an easy solve, so a plan must remove one node and one link in
/// this many to be worth carrying out.
const WORTHWHILE: usize = 5;

/// A node's removal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) node: u32,
    /// Its links, of which the second or both may be [`NONE`]. Two are joined into the first.
    pub(super) links: [u32; 2],
    /// The link that theirs is merged into, if any.
    pub(super) parallel: u32,
}

pub(super) struct Plan {
    /// The link of each arc; [`NONE`] for a self-loop.
    pub(super) link_of: Vec<u32>,
    /// The nodes that each link joins at first.
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) steps: Vec<Step>,
}

impl Plan {
    /// `None` if too little would go.
    pub(super) fn new<T: Word>(
        network: &Network<T>,
        runtime: &mut Runtime,
    ) -> Result<Option<Self>, StopReason> {
        if !is_promising(network, runtime)? {
            return Ok(None);
        }
        let mut graph = Links::new(network.node_count());
        let link_of = runtime.collect(network.arc_count(), |arc| {
            graph.find_or_add(network.tail[arc], network.head[arc])
        })?;
        let ends = graph.ends.clone();
        let steps = graph.eliminate(runtime)?;
        let links_gone =
            |step: &Step| usize::from(step.links[0] != NONE) + usize::from(step.parallel != NONE);
        let is_worthwhile = steps.len() * WORTHWHILE >= network.node_count()
            && steps.iter().map(links_gone).sum::<usize>() * WORTHWHILE >= ends.len();
        Ok(is_worthwhile.then_some(Self { link_of, ends, steps }))
    }
}

/// Whether some node can go at once, and enough nodes and arcs can once one neighbour has gone. A
/// node with four neighbours is *crowded*, and the arcs at the others are *loose*. A spread of the arcs
/// soon shows if few are, as where many leaves hang from a core with most of the arcs.
fn is_promising<T: Word>(network: &Network<T>, runtime: &mut Runtime) -> Result<bool, StopReason> {
    const CROWDED: [u32; 3] = [NONE - 1; 3];
    let nodes = network.node_count();
    let mut neighbours = vec![([NONE; 3], 0u32); nodes];
    let (mut uncrowded, mut seen, mut loose_arcs) = (nodes, 0, 0);
    for arcs in interleaved(network.arc_count(), if network.is_dense() { 16 } else { 4096 }) {
        runtime.spend(arcs.len())?;
        seen += arcs.len();
        for (&tail, &head) in network.tail[arcs.clone()].iter().zip(&network.head[arcs]) {
            for (node, other) in [(tail, head), (head, tail)] {
                let (known, degree) = &mut neighbours[node as usize];
                if known[0] == CROWDED[0] {
                    continue;
                }
                (*degree, loose_arcs) = (*degree + 1, loose_arcs + 1);
                if node == other || known.contains(&other) {
                    continue;
                }
                match known.iter_mut().find(|slot| **slot == NONE) {
                    Some(free) => *free = other,
                    None => {
                        (*known, uncrowded) = (CROWDED, uncrowded - 1);
                        loose_arcs -= *degree as usize;
                    }
                }
            }
        }
        // A node in a chain has two links, and takes one away.
        if uncrowded * WORTHWHILE < nodes || loose_arcs * WORTHWHILE < 2 * seen {
            return Ok(false);
        }
    }
    Ok(neighbours.iter().any(|(known, _)| known[2] == NONE))
}

/// A simple undirected graph that loses nodes.
struct Links {
    ends: Vec<[u32; 2]>,
    between: HashMap<u64, u32, BuildHasherDefault<PairHasher>>,
    nodes: Vec<Incidence>,
}

/// Enough to tell a node's links once it has at most two.
#[derive(Clone, Copy, Default)]
struct Incidence {
    degree: u32,
    sum: u64,
    sum_of_squares: u64,
}

impl Incidence {
    fn add(&mut self, link: u32, sign: i64) {
        let link = i64::from(link);
        self.degree = self.degree.wrapping_add(sign as u32);
        self.sum = self.sum.wrapping_add_signed(sign * link);
        self.sum_of_squares = self.sum_of_squares.wrapping_add_signed(sign * link * link);
    }

    fn links(self) -> [u32; 2] {
        match self.degree {
            0 => [NONE; 2],
            1 => [self.sum as u32, NONE],
            _ => {
                // (a - b)² = 2 (a² + b²) - (a + b)², and links are below 2^30.
                let gap = (2 * self.sum_of_squares - self.sum * self.sum).isqrt();
                [(self.sum - gap) / 2, (self.sum + gap) / 2].map(|link| link as u32)
            }
        }
    }
}

impl Links {
    fn new(nodes: usize) -> Self {
        let between = HashMap::with_capacity_and_hasher(nodes, Default::default());
        Self { ends: Vec::new(), between, nodes: vec![Incidence::default(); nodes] }
    }

    fn find_or_add(&mut self, one: u32, other: u32) -> u32 {
        if one == other {
            return NONE;
        }
        let new = self.ends.len() as u32;
        // Parallel arcs mostly come together.
        if self.ends.last().is_some_and(|&last| last == [one, other] || last == [other, one]) {
            return new - 1;
        }
        let link = self.connect(new, [one, other]);
        if link == new {
            self.ends.push([one, other]);
        }
        link
    }

    /// Puts `link` between two nodes, unless one is there. Returns the one that is there then.
    fn connect(&mut self, link: u32, [one, other]: [u32; 2]) -> u32 {
        let pair = u64::from(one.min(other)) << 32 | u64::from(one.max(other));
        *self.between.entry(pair).or_insert_with(|| {
            [one, other].into_iter().for_each(|end| self.nodes[end as usize].add(link, 1));
            link
        })
    }

    /// Takes a link away from `node`'s neighbour, and returns that.
    fn detach(&mut self, link: u32, node: u32) -> u32 {
        let [one, other] = self.ends[link as usize];
        let neighbour = one ^ other ^ node;
        self.nodes[neighbour as usize].add(link, -1);
        neighbour
    }

    /// Leaves go first, so that a tree needs no link in series.
    fn eliminate(&mut self, runtime: &mut Runtime) -> Result<Vec<Step>, StopReason> {
        let all = (0..self.nodes.len() as u32).rev();
        let mut ready: [Vec<u32>; 2] = [0..2, 2..3].map(|degrees| {
            all.clone()
                .filter(|&node| degrees.contains(&self.nodes[node as usize].degree))
                .collect()
        });
        let mut is_gone = vec![false; self.nodes.len()];
        let mut steps = Vec::new();
        while let Some(node) = ready[0].pop().or_else(|| ready[1].pop()) {
            if std::mem::replace(&mut is_gone[node as usize], true) {
                continue;
            }
            let links = self.nodes[node as usize].links();
            let ends = links.map(|link| if link == NONE { NONE } else { self.detach(link, node) });
            let mut parallel = NONE;
            if links[1] != NONE {
                self.ends[links[0] as usize] = ends;
                parallel = Some(self.connect(links[0], ends))
                    .filter(|&link| link != links[0])
                    .unwrap_or(NONE);
            }
            steps.push(Step { node, links, parallel });
            runtime.spend(4)?;
            for end in ends.into_iter().filter(|&end| end != NONE) {
                if let degree @ ..=2 = self.nodes[end as usize].degree {
                    ready[usize::from(degree == 2)].push(end);
                }
            }
        }
        Ok(steps)
    }
}

/// One folded multiplication: the keys are the problem's own node numbers, and the standard hash
/// would double the time of planning.
#[derive(Default)]
struct PairHasher(u64);

impl Hasher for PairHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, value: u64) {
        let product = u128::from(self.0 ^ value) * 0x9E37_79B9_7F4A_7C15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
