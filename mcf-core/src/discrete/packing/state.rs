//! Which rows are in which column, while the search moves them about.

use crate::discrete::instance::Instance;
use crate::discrete::model::Model;
use crate::discrete::plan::Costed;
use crate::discrete::random::Random;
use crate::discrete::tuning::{CHOICES, MOBILE_ROWS, TOURNAMENT};
use crate::transport::Shipment;

/// What a packing is searched under.
#[derive(Clone, Copy)]
pub(in crate::discrete) struct Setting<'a> {
    pub(in crate::discrete) open: &'a [bool],
    /// An estimate of what a unit of each column's capacity is worth. It only ranks moves.
    pub(in crate::discrete) prices: &'a [f64],
    /// The cost of leaving a unit over.
    pub(in crate::discrete) penalty: f64,
    /// The value at which the prices leave a unit over.
    pub(in crate::discrete) margin: f64,
    pub(in crate::discrete) is_shortage: bool,
}

/// Some or all of a row.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) row: u32,
    pub(super) amount: i64,
    /// Of one unit, where it is.
    pub(super) cost: f64,
}

/// A column that a row might move to.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) column: u32,
    pub(super) cost: f64,
}

/// A move of a piece between two bins, with its new cost.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) piece: Piece,
    pub(super) from: u32,
    pub(super) to: u32,
}

pub(in crate::discrete) struct Packing<'a> {
    instance: &'a Instance<'a>,
    pub(super) model: &'a Model,
    pub(super) setting: Setting<'a>,
    pub(super) open: Vec<usize>,
    starts: Vec<usize>,
    /// For each row, its best open columns by cost plus price, best first.
    choices: Vec<Choice>,
    /// One for each column, and then one for each column's queue. A piece that is left over waits
    /// in the queue of any of its choices, so that a tree finds those that are near.
    pub(super) bins: Vec<Vec<Piece>>,
    /// Negative in a column that is overloaded.
    pub(super) room: Vec<i64>,
    pub(super) overload: i128,
    /// For each row that was set aside, its column.
    frozen: Vec<Option<u32>>,
    /// Since [`begin`](Self::begin): the moves that undo, the change in cost, and the overload then.
    undo: Vec<Move>,
    change: f64,
    old_overload: i128,
}

impl<'a> Packing<'a> {
    /// Starts from sorted shipments, which may overload columns. A whole row goes where most of it
    /// went, or to its best choice if it cannot go there.
    pub(in crate::discrete) fn new(
        instance: &'a Instance<'a>,
        model: &'a Model,
        setting: Setting<'a>,
        start: &[Costed],
    ) -> Self {
        let columns = instance.columns();
        let has_room = |&column: &usize| setting.open[column] && instance.capacities[column] > 0;
        let mut packing = Self {
            instance,
            model,
            setting,
            open: (0..columns).filter(has_room).collect(),
            starts: vec![0],
            choices: Vec::new(),
            bins: vec![Vec::new(); 2 * columns],
            room: instance.capacities.iter().map(|&capacity| capacity as i64).collect(),
            overload: 0,
            frozen: vec![None; instance.rows()],
            undo: Vec::new(),
            change: 0.0,
            old_overload: 0,
        };
        let mut start = start.chunk_by(|a, b| a.0.row() == b.0.row()).peekable();

        for row in 0..instance.rows() {
            let sent = start.next_if(|sent| sent[0].0.row() == row).unwrap_or_default();
            packing.list_choices(row, sent);
            packing.assign(row, sent);
        }
        (0..2 * columns).for_each(|bin| packing.freeze_inner_rows(bin));
        packing.overload = packing.room.iter().map(|&room| i128::from((-room).max(0))).sum();
        packing
    }

    fn list_choices(&mut self, row: usize, sent: &[Costed]) {
        let (model, Setting { open, prices, .. }, first) =
            (self.model, self.setting, self.choices.len());
        let choice =
            |pair: usize| Choice { column: model.columns[pair], cost: model.costs[pair] as f64 };
        self.choices.extend(model.pairs(row).map(choice).filter(|it| open[it.column as usize]));
        let value = |choice: &Choice| choice.cost + prices[choice.column as usize];
        self.choices[first..].sort_by(|a, b| value(a).total_cmp(&value(b)));
        self.choices.truncate(first + CHOICES);
        // Where the row is now may be too far for its list, and yet the only place that it fits.
        let least = if model.is_whole[row] { self.instance.supplies[row] } else { 0 };
        for &(sent, cost) in sent {
            let column = sent.column() as u32;
            let is_new = self.choices[first..].iter().all(|it| it.column != column);
            if is_new && open[sent.column()] && self.instance.capacities[sent.column()] >= least {
                let cost = (cost + model.charge(self.instance, row, Some(column))) as f64;
                self.choices.push(Choice { column, cost });
            }
        }
        self.starts.push(self.choices.len());
    }

    fn assign(&mut self, row: usize, sent: &[Costed]) {
        let Some(&best) = self.choices(row as u32).first() else { return };
        let choice = |it: &Self, sent: &Shipment| {
            it.choices(row as u32).iter().copied().find(|it| it.column as usize == sent.column())
        };
        let mut left = self.instance.supplies[row] as i64;
        let mut put = |it: &mut Self, Choice { column, cost }, amount: i64| {
            it.bins[column as usize].push(Piece { row: row as u32, amount, cost });
            it.room[column as usize] -= amount;
            left -= amount;
        };
        let (supply, placed) =
            (self.instance.supplies[row], sent.iter().map(|it| it.0.amount()).sum::<u64>());
        if !self.model.is_whole[row] {
            for (sent, _) in sent {
                if let Some(choice) = choice(self, sent) {
                    put(self, choice, sent.amount() as i64);
                }
            }
        } else if placed > supply / 2 {
            let usable =
                sent.iter().filter_map(|(sent, _)| Some((sent.amount(), choice(self, sent)?)));
            let most = usable.max_by_key(|it| it.0).map_or(best, |it| it.1);
            put(self, most, supply as i64);
        }
        if left > 0 {
            let (queue, cost) = (self.queue(best.column), self.left_cost(row as u32));
            self.bins[queue as usize].push(Piece { row: row as u32, amount: left, cost });
        }
    }

    /// Sets aside the whole rows of a crowded bin that would lose most by moving. Half of those that
    /// stay lose least for each unit, and half in all, since small rows are what makes sizes match.
    fn freeze_inner_rows(&mut self, bin: usize) {
        if self.bins[bin].len() <= 2 * MOBILE_ROWS {
            return;
        }
        let Setting { prices, margin, .. } = self.setting;
        let price = prices.get(bin).copied();
        let loss = |piece: &Piece| {
            let left = margin + self.model.left_costs[piece.row as usize];
            let others = self.choices(piece.row).iter().filter(|it| it.column as usize != bin);
            let other = others
                .map(|it| it.cost + prices[it.column as usize])
                .next()
                .unwrap_or(f64::INFINITY);
            price.map_or(other - left, |price| other.min(left) - piece.cost - price)
        };
        let mut pieces: Vec<_> = self.bins[bin].iter().map(|piece| (loss(piece), *piece)).collect();
        pieces.select_nth_unstable_by(MOBILE_ROWS / 2, |a, b| a.0.total_cmp(&b.0));
        let in_all = |it: &(f64, Piece)| it.0 * it.1.amount as f64;
        pieces[MOBILE_ROWS / 2..]
            .select_nth_unstable_by(MOBILE_ROWS / 2, |a, b| in_all(a).total_cmp(&in_all(b)));
        // What is set aside must fit, or no move could cure the overload.
        let mut room = self.instance.capacities.get(bin).map_or(i64::MAX, |&it| it as i64);
        self.bins[bin].clear();
        for (rank, (_, piece)) in pieces.into_iter().enumerate() {
            if rank >= MOBILE_ROWS
                && self.model.is_whole[piece.row as usize]
                && piece.amount <= room
            {
                room -= piece.amount;
                self.frozen[piece.row as usize] = price.map(|_| bin as u32);
            } else {
                self.bins[bin].push(piece);
            }
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.room.len()
    }

    pub(super) fn queue(&self, column: u32) -> u32 {
        self.columns() as u32 + column
    }

    pub(super) fn left_cost(&self, row: u32) -> f64 {
        self.setting.penalty + self.model.left_costs[row as usize]
    }

    #[inline]
    pub(super) fn choices(&self, row: u32) -> &[Choice] {
        &self.choices[self.starts[row as usize]..self.starts[row as usize + 1]]
    }

    /// Of a packing without overloads.
    pub(super) fn placed(&self) -> u64 {
        self.instance.capacities.iter().zip(&self.room).map(|(all, &room)| all - room as u64).sum()
    }

    /// The whole rows' shipments. Those along pairs that are not listed take their costs from the start.
    pub(in crate::discrete) fn whole_shipments(&self, start: &[Costed]) -> Vec<Costed> {
        let mut columns = self.frozen.clone();
        for (column, bin) in (0..).zip(&self.bins[..self.columns()]) {
            bin.iter().for_each(|piece| columns[piece.row as usize] = Some(column));
        }
        let columns = columns.into_iter().enumerate().filter(|&(row, _)| self.model.is_whole[row]);
        let shipment = |(row, column): (usize, Option<u32>)| {
            if let Some(pair) = self.model.find(row, column?) {
                return Some(self.model.shipment(self.instance, row, pair));
            }
            let (column, own) = (column? as usize, start.partition_point(|it| it.0.row() < row));
            let cost = start[own..].iter().find(|it| it.0.column() == column)?.1;
            Some((Shipment::new(row, column, self.instance.supplies[row]), cost))
        };
        columns.filter_map(shipment).collect()
    }

    /// Starts a trial.
    pub(super) fn begin(&mut self) {
        self.undo.clear();
        (self.change, self.old_overload) = (0.0, self.overload);
    }

    /// Keeps the trial if it lessens the overload, or keeps that and costs no more.
    pub(super) fn end(&mut self) {
        if (self.overload, self.change) > (self.old_overload, 0.0) {
            while let Some(step) = self.undo.pop() {
                self.shift(step);
            }
        }
    }

    pub(super) fn apply(&mut self, step: Move) {
        let cost = self.shift(step);
        self.change += (step.piece.cost - cost) * step.piece.amount as f64;
        self.undo.push(Move { piece: Piece { cost, ..step.piece }, from: step.to, to: step.from });
    }

    /// Returns the piece's former cost.
    fn shift(&mut self, Move { piece, from, to }: Move) -> f64 {
        let find = |bin: &[Piece]| bin.iter().rposition(|it| it.row == piece.row);
        let source = &mut self.bins[from as usize];
        let at = find(source).expect("a piece moves from where it is");
        let cost = source[at].cost;
        source[at].amount -= piece.amount;
        if source[at].amount == 0 {
            source.swap_remove(at);
        }
        let target = &mut self.bins[to as usize];
        match (!self.model.is_whole[piece.row as usize]).then(|| find(target)).flatten() {
            Some(at) => target[at].amount += piece.amount,
            None => target.push(piece),
        }
        for (bin, freed) in [(from, piece.amount), (to, -piece.amount)] {
            if let Some(room) = self.room.get_mut(bin as usize) {
                self.overload += i128::from((*room).min(0)) - i128::from((*room + freed).min(0));
                *room += freed;
            }
        }
        cost
    }

    /// One of a row's choices, mostly an early one.
    pub(super) fn pick(&self, row: u32, random: &mut Random) -> Choice {
        let choices = self.choices(row);
        let count = 1 + random.below(choices.len());
        choices[random.below(count)]
    }

    /// Forces a promising whole row out of a column or its queue. Returns that move.
    pub(super) fn kick(&mut self, column: usize, random: &mut Random) -> Option<Move> {
        let (prices, queue) = (self.setting.prices, self.queue(column as u32));
        let (inside, waiting) = (&self.bins[column], &self.bins[queue as usize]);
        let mut best: Option<(f64, Move)> = None;
        for _ in 0..(inside.len() / 2 + 2).min(TOURNAMENT) {
            let is_waiting = !waiting.is_empty() && random.below(4) == 0;
            let (from, bin) = if is_waiting { (queue, waiting) } else { (column as u32, inside) };
            let Some(&piece) = bin.get(random.below(bin.len())) else { continue };
            let Choice { column: to, cost } = self.pick(piece.row, random);
            let price = if is_waiting { 0.0 } else { prices[column] };
            let loss = cost + prices[to as usize] - piece.cost - price;
            let is_movable = to != from && self.model.is_whole[piece.row as usize];
            if is_movable && best.is_none_or(|best| loss < best.0) {
                best = Some((loss, Move { piece: Piece { cost, ..piece }, from, to }));
            }
        }
        let step = best?.1;
        self.apply(step);
        Some(step)
    }

    /// Sends one piece of a column's queue to wait at another of its choices.
    pub(super) fn stir_queue(&mut self, column: u32, random: &mut Random) {
        let from = self.queue(column);
        let waiting = &self.bins[from as usize];
        if let Some(&piece) = waiting.get(random.below(waiting.len())) {
            let to = self.queue(self.pick(piece.row, random).column);
            self.apply(Move { piece, from, to });
        }
    }

    /// Leaves rows over until no column is overloaded: each time, the least that would be enough.
    pub(super) fn evict(&mut self, random: &mut Random) {
        for column in 0..self.columns() {
            while self.room[column] < 0 {
                let excess = -self.room[column];
                let cut = |piece: &Piece| match self.model.is_whole[piece.row as usize] {
                    true => *piece,
                    false => Piece { amount: piece.amount.min(excess), ..*piece },
                };
                let misfit = |piece: &Piece| (piece.amount < excess, (piece.amount - excess).abs());
                let Some(piece) = self.bins[column].iter().map(cut).min_by_key(misfit) else {
                    break;
                };
                let to = self.queue(self.pick(piece.row, random).column);
                let piece = Piece { cost: self.left_cost(piece.row), ..piece };
                self.shift(Move { piece, from: column as u32, to });
            }
        }
    }
}
