//! A knapsack in which some items are all or nothing, and the others can be cut.
//!
//! Items that can be cut need only Balas and Zemel's search for the critical one. With others, a
//! depth-first search branches on the critical item. Of whole items of one weight, some optimum takes
//! the most profitable, so each branch fixes the others that this dominance decides.

use crate::discrete::tuning::KNAPSACK_BRANCHES;

#[derive(Clone, Copy, Debug)]
pub(in crate::discrete) struct Item {
    /// The profit of each unit; positive.
    pub(in crate::discrete) rate: f64,
    pub(in crate::discrete) weight: u64,
    pub(in crate::discrete) row: u32,
    /// Which of its row's pairs it stands for.
    pub(in crate::discrete) rank: u32,
}

impl Item {
    fn profit(&self) -> f64 {
        self.rate * self.weight as i64 as f64
    }
}

#[derive(Clone, Copy, Default)]
pub(in crate::discrete) struct Filling {
    /// No filling has more.
    pub(in crate::discrete) profit: f64,
    /// The profit if all items could be cut.
    pub(in crate::discrete) fluid_profit: f64,
    /// The rate of the item that is then cut, or zero: the price of capacity.
    pub(in crate::discrete) price: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Fixed {
    No,
    In,
    Out,
}

/// The greedy filling under some fixings: all free items before `next`, and those fixed in.
#[derive(Clone, Copy)]
struct Greedy {
    next: usize,
    room: i128,
    profit: f64,
}

#[derive(Default)]
pub(in crate::discrete) struct Knapsack {
    fixed: Vec<Fixed>,
    /// For each item, an earlier and a later whole one of its weight, or a position past the end.
    alike: Vec<[usize; 2]>,
    best: Vec<Fixed>,
    best_greedy: Option<Greedy>,
    best_profit: f64,
    /// The highest bound of a branch that was given up.
    unexplored: f64,
    branches: usize,
    pub(in crate::discrete) work: u64,
}

impl Knapsack {
    /// The filling in which every item can be cut. It only reorders them.
    pub(in crate::discrete) fn estimate(&mut self, items: &mut [Item], capacity: u64) -> Filling {
        let (taken, room) = self.find_critical(items, capacity);
        let price = items.get(taken).map_or(0.0, |critical| critical.rate);
        let profit = items[..taken].iter().map(Item::profit).sum::<f64>() + price * room as f64;
        Filling { profit, fluid_profit: profit, price }
    }

    /// The same, but it leaves in `items` those that are taken, each with the weight taken of it.
    pub(in crate::discrete) fn fill_fluid(
        &mut self,
        items: &mut Vec<Item>,
        capacity: u64,
    ) -> Filling {
        let (filling, mut room) = (self.estimate(items, capacity), capacity);
        let is_taken = |item: &mut Item| {
            item.weight = item.weight.min(room);
            room -= item.weight;
            item.weight > 0
        };
        let taken = items.iter_mut().map(is_taken).take_while(|&is_taken| is_taken).count();
        items.truncate(taken);
        filling
    }

    /// The same, where the items of some rows cannot be cut.
    pub(in crate::discrete) fn fill(
        &mut self,
        items: &mut Vec<Item>,
        capacity: u64,
        is_whole: &[bool],
    ) -> Filling {
        let is_cuttable = |item: &Item| !is_whole[item.row as usize];
        items.retain(|item| item.weight <= capacity || is_cuttable(item));
        if weight(items) <= u128::from(capacity) || items.iter().all(is_cuttable) {
            return self.fill_fluid(items, capacity);
        }
        items.sort_unstable_by(|a, b| b.rate.total_cmp(&a.rate).then(a.row.cmp(&b.row)));
        self.fixed.clear();
        self.fixed.resize(items.len(), Fixed::No);
        self.link_alike(items, is_whole);
        (self.best_profit, self.unexplored, self.branches) = (-1.0, 0.0, 0);
        let root = self.advance(items, Greedy { next: 0, room: capacity.into(), profit: 0.0 });
        let price = items[root.next].rate;
        let fluid_profit = root.profit + price * root.room as f64;
        self.branch(items, is_whole, root);
        self.work += 30 * items.len() as u64 + 25 * self.branches as u64 + 100;

        let (Greedy { next, room, .. }, mut position) = (self.best_greedy.unwrap_or(root), 0);
        items.retain_mut(|item| {
            let (at, fixed) = (position, self.best[position]);
            position += 1;
            if at == next && is_cuttable(item) {
                item.weight = room as u64;
                return true;
            }
            fixed == Fixed::In || (fixed == Fixed::No && at < next)
        });
        Filling { profit: self.best_profit.max(self.unexplored), fluid_profit, price }
    }

    /// Moves the items that fit to the front, and the critical one just behind them. Returns their
    /// number and the room that they leave.
    fn find_critical(&mut self, items: &mut [Item], mut room: u64) -> (usize, u64) {
        let (mut start, mut end) = (0, items.len());
        let mut rest = weight(items);
        self.work += items.len() as u64;
        if rest <= u128::from(room) {
            return (end, 0);
        }
        while end - start > 1 {
            // Guess the critical place from the mean weight, but never split off too little.
            let count = end - start;
            let guess = (count as f64 * room as f64 / rest as f64) as usize;
            let middle = guess.clamp(count / 8, count - count / 8).clamp(1, count - 1);
            items[start..end].select_nth_unstable_by(middle, |a, b| b.rate.total_cmp(&a.rate));
            self.work += 6 * count as u64 + 20;
            let front = weight(&items[start..start + middle]);
            if front <= u128::from(room) {
                (start, room, rest) = (start + middle, room - front as u64, rest - front);
            } else {
                (end, rest) = (start + middle, front);
            }
        }
        (start, room)
    }

    /// Two weights that share a slot may hide each other's links, which only loses some pruning.
    fn link_alike(&mut self, items: &[Item], is_whole: &[bool]) {
        let mut latest = [usize::MAX; 61];
        self.alike.clear();
        self.alike.resize(items.len(), [usize::MAX; 2]);
        for (at, item) in items.iter().enumerate().filter(|it| is_whole[it.1.row as usize]) {
            let before = std::mem::replace(&mut latest[(item.weight % 61) as usize], at);
            if items.get(before).is_some_and(|it| it.weight == item.weight) {
                (self.alike[at][0], self.alike[before][1]) = (before, at);
            }
        }
    }

    /// Changes up to `most` items from one state to another, along the links of one `side`, for as long
    /// as they are in the first. Returns how many.
    fn fix(&mut self, mut at: usize, side: usize, [old, new]: [Fixed; 2], most: usize) -> usize {
        let mut count = 0;
        while count < most && self.fixed.get(at) == Some(&old) {
            (self.fixed[at], at, count) = (new, self.alike[at][side], count + 1);
        }
        self.work += count as u64;
        count
    }

    fn advance(&self, items: &[Item], mut greedy: Greedy) -> Greedy {
        while let Some(item) = items.get(greedy.next) {
            if self.fixed[greedy.next] == Fixed::No {
                if i128::from(item.weight) > greedy.room {
                    break;
                }
                greedy.room -= i128::from(item.weight);
                greedy.profit += item.profit();
            }
            greedy.next += 1;
        }
        greedy
    }

    /// Takes free items out again until the rest fit, if they can.
    fn retreat(&self, items: &[Item], mut greedy: Greedy) -> Option<Greedy> {
        while greedy.room < 0 {
            greedy.next = greedy.next.checked_sub(1)?;
            if self.fixed[greedy.next] == Fixed::No {
                greedy.room += i128::from(items[greedy.next].weight);
                greedy.profit -= items[greedy.next].profit();
            }
        }
        Some(greedy)
    }

    fn branch(&mut self, items: &[Item], is_whole: &[bool], greedy: Greedy) {
        let critical = items.get(greedy.next);
        let bound = greedy.profit + critical.map_or(0.0, |it| it.rate * greedy.room as i64 as f64);
        let critical = critical.filter(|item| is_whole[item.row as usize]);
        let reached = if critical.is_some() { greedy.profit } else { bound };
        if reached > self.best_profit {
            (self.best_profit, self.best_greedy) = (reached, Some(greedy));
            self.best.clone_from(&self.fixed);
        }
        let Some(item) = critical.filter(|_| bound > self.best_profit) else { return };
        if self.branches == KNAPSACK_BRANCHES {
            self.unexplored = self.unexplored.max(bound);
            return;
        }
        self.branches += 1;
        let later = self.fix(greedy.next, 1, [Fixed::No, Fixed::Out], usize::MAX);
        self.branch(items, is_whole, self.advance(items, greedy));
        self.fix(greedy.next, 1, [Fixed::Out, Fixed::No], later);
        // The earlier ones are in the greedy filling already.
        let earlier = self.fix(greedy.next, 0, [Fixed::No, Fixed::In], usize::MAX);
        let (room, profit) = (greedy.room - i128::from(item.weight), greedy.profit + item.profit());
        if let Some(with) = self.retreat(items, Greedy { room, profit, ..greedy }) {
            self.branch(items, is_whole, with);
        }
        self.fix(greedy.next, 0, [Fixed::In, Fixed::No], earlier);
    }
}

fn weight(items: &[Item]) -> u128 {
    items.iter().map(|item| u128::from(item.weight)).sum()
}
