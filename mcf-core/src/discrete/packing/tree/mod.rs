//! The best moves along a tree of columns, by dynamic programming.
//!
//! Each piece is offered one move: to a neighbour in the tree, or into or out of its column's queue.
//! The subsets of an edge's moves give a list of net transfers. From the leaves up, each column
//! combines its children's lists, and passes on the least cost of its whole subtree for each net
//! transfer to its parent. Lists are cut to their most promising labels, so the result is exact only
//! while they are short. A piece that can be split moves just so much as fills a column.

mod growth;

use super::frontier::{self, Label, NOTHING, Origin};
use super::state::{Move, Packing, Piece};
use crate::discrete::random::Random;
use crate::discrete::tuning::{EDGE_MOVES, LABELS, PENALTIES};

const ABSENT: u32 = u32::MAX;

/// A move that is on offer.
#[derive(Clone, Copy)]
struct Candidate {
    step: Move,
    /// What one unit adds to the cost.
    rate: f64,
    /// Lower is more promising.
    key: f64,
}

/// The moves between a column and its parent, or its queue.
#[derive(Default)]
struct Edge {
    moves: Vec<Candidate>,
    /// The best pieces that can be split, out of the column and into it.
    pours: [Option<Candidate>; 2],
}

#[derive(Default)]
struct Vertex {
    column: u32,
    parent: u32,
    up: Edge,
    queue: Edge,
    /// The changes of load that the queue and the children so far can bring about.
    labels: Vec<Label>,
}

pub(super) struct Tree {
    /// The first `size` are in use.
    vertices: Vec<Vertex>,
    size: usize,
    /// Each vertex comes after its parent.
    order: Vec<u32>,
    vertex_of: Vec<u32>,
    candidates: Vec<Candidate>,
    origins: Vec<Origin>,
    spare: [Vec<Label>; 3],
    values: Vec<f64>,
    work: usize,
}

impl Tree {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            vertices: Vec::new(),
            size: 0,
            order: Vec::new(),
            vertex_of: vec![ABSENT; columns],
            candidates: Vec::new(),
            origins: Vec::new(),
            spare: Default::default(),
            values: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.vertices[..self.size].iter().map(|vertex| vertex.column as usize)
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }

    /// Makes the best moves that it finds. The row of the `kick` stays where it is.
    pub(super) fn optimise(
        &mut self,
        packing: &mut Packing,
        kick: Option<Move>,
        random: &mut Random,
    ) {
        self.candidates.clear();
        self.origins.clear();
        for at in 0..self.size {
            packing.stir_queue(self.vertices[at].column, random);
        }
        self.offer_moves(packing, kick.map(|kick| kick.piece.row), random);
        for at in 0..self.size {
            self.start_labels(packing, at);
        }
        let mut best = Label::EMPTY;
        for position in (0..self.size).rev() {
            let vertex = self.order[position] as usize;
            let transfers = self.pass_up(packing, vertex);
            match self.vertices[vertex].parent {
                ABSENT => best = transfers[0],
                parent => self.combine(packing, parent as usize, &transfers),
            }
            self.spare[2] = transfers;
        }
        self.carry_out(packing, best);
    }

    fn offer_moves(&mut self, packing: &Packing, pinned: Option<u32>, random: &mut Random) {
        let prices = packing.setting.prices;
        let is_queueing = |column| !packing.bins[packing.queue(column as u32) as usize].is_empty();
        let may_drop = packing.setting.is_shortage || self.columns().any(is_queueing);
        // Small rows make sizes match, and large ones near a border carry much: take turns.
        let by_unit = random.below(3) == 0;
        for at in 0..self.size {
            let (column, parent) = (self.vertices[at].column, self.vertices[at].parent);
            let (price, queue) = (prices[column as usize], packing.queue(column));
            let offer =
                |edge: &mut Edge, piece: Piece, from, to, cost, price_gap: f64, noise: f64| {
                    let rate = cost - piece.cost;
                    let key = (rate + price_gap)
                        * noise
                        * if by_unit { 1.0 } else { piece.amount as f64 };
                    let step = Move { piece: Piece { cost, ..piece }, from, to };
                    edge.moves.push(Candidate { step, rate, key });
                };
            for &piece in packing.bins[column as usize].iter().filter(|it| Some(it.row) != pinned) {
                let (noise, mut found) = (0.3 + random.fraction(), None);
                for choice in packing.choices(piece.row) {
                    let other = self.vertex_of[choice.column as usize];
                    if other != ABSENT
                        && (other == parent || self.vertices[other as usize].parent == at as u32)
                    {
                        found = Some((choice, if other == parent { at } else { other as usize }));
                        if random.below(4) > 0 {
                            break;
                        }
                    }
                }
                let dropped = packing.left_cost(piece.row);
                let is_dropped = may_drop
                    && found.is_none_or(|(choice, _)| {
                        let is_better = dropped < choice.cost + prices[choice.column as usize];
                        is_better != (random.below(4) == 0)
                    });
                if is_dropped {
                    offer(
                        &mut self.vertices[at].queue,
                        piece,
                        column,
                        queue,
                        dropped,
                        -price,
                        noise,
                    );
                } else if let Some((choice, lower)) = found {
                    let price_gap = prices[choice.column as usize] - price;
                    offer(
                        &mut self.vertices[lower].up,
                        piece,
                        column,
                        choice.column,
                        choice.cost,
                        price_gap,
                        noise,
                    );
                }
            }
            for &piece in &packing.bins[queue as usize] {
                if let Some(choice) =
                    packing.choices(piece.row).iter().find(|it| it.column == column)
                {
                    let noise = 0.3 + random.fraction();
                    offer(
                        &mut self.vertices[at].queue,
                        piece,
                        queue,
                        column,
                        choice.cost,
                        price,
                        noise,
                    );
                }
            }
            self.work += 30
                * (packing.bins[column as usize].len() + packing.bins[queue as usize].len())
                + 200;
        }
        for Vertex { column, up, queue, .. } in &mut self.vertices[..self.size] {
            up.select(packing, *column, EDGE_MOVES);
            queue.select(packing, *column, EDGE_MOVES);
        }
    }

    /// Lists what the subsets of some moves add to the load of `bin`, which each enters or leaves.
    /// The first origin of each label is a mask, to go with the position that is returned.
    fn list_subsets(&mut self, moves: &[Candidate], bin: u32, price: f64) -> (Vec<Label>, u32) {
        let first = self.candidates.len() as u32;
        self.candidates.extend(moves);
        let mut labels = std::mem::take(&mut self.spare[0]);
        labels.clear();
        labels.push(Label { origins: [0, NOTHING], ..Label::EMPTY });
        for (bit, Candidate { step, rate, .. }) in moves.iter().enumerate() {
            let amount = step.piece.amount;
            let (load, cost) =
                (if step.to == bin { amount } else { -amount }, rate * amount as f64);
            let with = |label: &Label| Label {
                load: label.load + load,
                cost: label.cost + cost,
                origins: [label.origins[0] | 1 << bit, NOTHING],
            };
            frontier::merge::<false>(&labels, &labels, with, &mut self.spare[1]);
            std::mem::swap(&mut labels, &mut self.spare[1]);
            self.work += 6 * labels.len() + 20;
            if labels.len() > 4 * LABELS {
                frontier::thin(&mut labels, price, 3 * LABELS, &mut self.values);
                self.work += 30 * LABELS;
            }
        }
        (labels, first)
    }

    fn record(&mut self, origin: Origin) -> u32 {
        match origin {
            Origin::Moves { mask: 0, .. } | Origin::Part { amount: 0, .. } => NOTHING,
            Origin::Both([one, NOTHING] | [NOTHING, one]) => one,
            _ => {
                self.origins.push(origin);
                self.origins.len() as u32 - 1
            }
        }
    }

    /// Gives each label a single origin, so that it can be joined with another.
    fn seal(&mut self, labels: &mut [Label]) {
        for label in labels {
            label.origins = [self.record(Origin::Both(label.origins)), NOTHING];
        }
    }

    fn start_labels(&mut self, packing: &Packing, vertex: usize) {
        let column = self.vertices[vertex].column;
        let moves = std::mem::take(&mut self.vertices[vertex].queue.moves);
        let (mut labels, first) =
            self.list_subsets(&moves, column, packing.setting.prices[column as usize]);
        frontier::drop_dominated(&mut labels);
        for label in &mut labels {
            label.origins[0] = self.record(Origin::Moves { first, mask: label.origins[0] });
        }
        self.vertices[vertex].queue.moves = moves;
        self.spare[0] = std::mem::replace(&mut self.vertices[vertex].labels, labels);
    }

    /// Adds a child's transfers to what can come into a column.
    fn combine(&mut self, packing: &Packing, vertex: usize, transfers: &[Label]) {
        let Vertex { column, labels: own, .. } = &mut self.vertices[vertex];
        let [sums, merged, _] = &mut self.spare;
        let (few, many) =
            if own.len() < transfers.len() { (&own[..], transfers) } else { (transfers, &own[..]) };
        sums.clear();
        for one in few {
            let with = |label: &Label| Label {
                load: label.load + one.load,
                cost: label.cost + one.cost,
                origins: [label.origins[0], one.origins[0]],
            };
            frontier::merge::<true>(sums, many, with, merged);
            std::mem::swap(sums, merged);
            self.work += 3 * (sums.len() + many.len()) + 10;
        }
        frontier::thin(
            sums,
            packing.setting.prices[*column as usize],
            2 * LABELS,
            &mut self.values,
        );
        std::mem::swap(own, sums);
        let mut labels = std::mem::take(own);
        self.seal(&mut labels);
        self.vertices[vertex].labels = labels;
    }

    /// The least cost of a vertex's subtree, for each load that it adds to its parent.
    fn pass_up(&mut self, packing: &Packing, at: usize) -> Vec<Label> {
        let vertex = std::mem::take(&mut self.vertices[at]);
        let (prices, room) = (packing.setting.prices, packing.room[vertex.column as usize]);
        let above = self.vertices.get(vertex.parent as usize).map_or(vertex.column, |it| it.column);
        let price_gap = prices[above as usize] - prices[vertex.column as usize];
        let (subsets, first) = self.list_subsets(&vertex.up.moves, above, price_gap);
        let mut transfers = std::mem::take(&mut self.spare[2]);
        transfers.clear();

        let overload_rate = PENALTIES[1] * packing.setting.penalty;
        let mut fitting = 0;
        for subset in &subsets {
            let room = room + subset.load;
            while vertex.labels.get(fitting + 1).is_some_and(|label| label.load <= room) {
                fitting += 1;
            }
            let label = vertex.labels[fitting];
            let mut cost = label.cost + overload_rate * (label.load - room).max(0) as f64;
            let mut inside = label.origins[0];
            let poured = vertex.labels.iter().filter(|_| vertex.queue.has_pours());
            let poured =
                poured.filter_map(|it| vertex.queue.pour(room - it.load).map(|pour| (it, pour)));
            let price = |(label, (pour, amount)): &(&Label, (Candidate, i64))| {
                label.cost + pour.rate * *amount as f64
            };
            if let Some(best) =
                poured.min_by(|a, b| price(a).total_cmp(&price(b))).filter(|it| price(it) < cost)
            {
                cost = price(&best);
                inside = self.with_part(best.0.origins[0], best.1);
            }
            let moves = self.record(Origin::Moves { first, mask: subset.origins[0] });
            transfers.push(Label {
                load: subset.load,
                cost: subset.cost + cost,
                origins: [inside, moves],
            });
        }
        self.work += 15 * subsets.len() + 50;
        if vertex.up.has_pours() {
            self.add_exact_fillings(&vertex, room, (&subsets, first), &mut transfers);
        }
        if vertex.queue.has_pours() {
            self.work += 3 * subsets.len() * vertex.labels.len();
        }
        frontier::drop_dominated(&mut transfers);
        frontier::thin(&mut transfers, prices[above as usize], LABELS, &mut self.values);
        self.seal(&mut transfers);
        (self.spare[0], self.vertices[at]) = (subsets, vertex);
        transfers
    }

    /// Adds the transfers in which a split piece on the edge fills the column to the brim.
    fn add_exact_fillings(
        &mut self,
        vertex: &Vertex,
        room: i64,
        (subsets, first): (&[Label], u32),
        transfers: &mut Vec<Label>,
    ) {
        for label in &vertex.labels {
            let poured = subsets.iter().filter_map(|subset| {
                let (pour, amount) = vertex.up.pour(room + subset.load - label.load)?;
                Some((subset.cost + pour.rate * amount as f64, subset, pour, amount))
            });
            if let Some((cost, subset, pour, amount)) = poured.min_by(|a, b| a.0.total_cmp(&b.0)) {
                let load =
                    subset.load + if pour.step.from == vertex.column { amount } else { -amount };
                let moves = self.record(Origin::Moves { first, mask: subset.origins[0] });
                let origins = [label.origins[0], self.with_part(moves, (pour, amount))];
                transfers.push(Label { load, cost: label.cost + cost, origins });
            }
        }
        self.work += vertex.labels.len() * (3 * subsets.len() + 40);
        transfers.sort_by(|a, b| a.load.cmp(&b.load).then(a.cost.total_cmp(&b.cost)));
    }

    fn with_part(&mut self, origin: u32, (pour, amount): (Candidate, i64)) -> u32 {
        self.candidates.push(pour);
        let part =
            self.record(Origin::Part { candidate: self.candidates.len() as u32 - 1, amount });
        self.record(Origin::Both([origin, part]))
    }

    fn carry_out(&mut self, packing: &mut Packing, label: Label) {
        let mut pending = label.origins.to_vec();
        while let Some(origin) = pending.pop() {
            match self.origins.get(origin as usize) {
                None => {}
                Some(Origin::Both(both)) => pending.extend(both),
                Some(&Origin::Moves { first, mask }) => {
                    let bits = (0..32).filter(|bit| mask >> bit & 1 == 1);
                    bits.for_each(|bit| {
                        packing.apply(self.candidates[(first + bit) as usize].step)
                    });
                }
                Some(&Origin::Part { candidate, amount }) => {
                    let step = self.candidates[candidate as usize].step;
                    packing.apply(Move { piece: Piece { amount, ..step.piece }, ..step });
                }
            }
        }
    }
}

impl Edge {
    /// Sets the best split pieces aside, and keeps the most promising of the other moves.
    fn select(&mut self, packing: &Packing, column: u32, most: usize) {
        for (is_inward, pour) in [false, true].into_iter().zip(&mut self.pours) {
            let can_pour = |it: &Candidate| {
                !packing.model.is_whole[it.step.piece.row as usize]
                    && (it.step.to == column) == is_inward
            };
            let fluid = self.moves.iter().enumerate().filter(|it| can_pour(it.1));
            let best = fluid.min_by(|a, b| a.1.rate.total_cmp(&b.1.rate)).map(|it| it.0);
            *pour = best.map(|at| self.moves.swap_remove(at));
        }
        if self.moves.len() > most {
            self.moves.select_nth_unstable_by(most, |a, b| a.key.total_cmp(&b.key));
            self.moves.truncate(most);
        }
    }

    fn has_pours(&self) -> bool {
        self.pours.iter().any(Option::is_some)
    }

    /// The piece and amount that cure an overload, or take up as much of the room as they can.
    #[inline]
    fn pour(&self, room: i64) -> Option<(Candidate, i64)> {
        let pour = self.pours[usize::from(room > 0)]?;
        (-room <= pour.step.piece.amount).then(|| (pour, room.abs().min(pour.step.piece.amount)))
    }
}
