//! Lexicographic optimisation over the optimal face: among the optima, the one that moves the fewest
//! units from a given assignment.
//!
//! By complementary slackness, the optima are the plans that use only *tight* pairs, those of reduced
//! cost zero, and hold each column with a price at the bound that its sign names. Most parts have one
//! tight column and cannot move. The others are aggregated into classes by their sets of tight columns,
//! and a small min-cost flow problem, at cost 0 for staying and 1 for moving, settles each class.

use petgraph::algo::dijkstra;

use super::given::Given;
use super::groups::Groups;
use super::level::Level;
use super::limits::{BIG_M, NONE};
use super::pricing::{Keep, Query, Sets};
use super::simplex::Basis;
use crate::blocks::residual::{Edge, Residual};
use crate::runtime::Runtime;
use crate::{ArcId, Error, NodeId, Problem, Solution, SolveError, Stopped};

/// A part, a column and a positive amount.
pub(super) type Piece = (u32, u32, u64);

/// The position of a set of columns, and a part that is tight in just those.
type Member = (usize, u32);

/// The parts that have a choice, and where they go.
#[derive(Default)]
pub(super) struct Choices {
    is_free: Vec<bool>,
    pieces: Vec<Piece>,
    /// See [`Allocation`](super::Allocation).
    pub(super) added_charges: Vec<i64>,
}

impl Choices {
    /// The pieces of `basis`, with these choices made.
    pub(super) fn apply(
        &self,
        basis: &Basis,
        amounts: &[u64],
    ) -> impl Iterator<Item = Piece> + Clone {
        self.fixed(basis, amounts).chain(self.pieces.iter().copied())
    }

    fn fixed(&self, basis: &Basis, amounts: &[u64]) -> impl Iterator<Item = Piece> + Clone {
        basis.pieces(amounts).filter(|piece| self.is_free.get(piece.0 as usize) != Some(&true))
    }
}

/// An optimum, and the assignment to stay close to.
pub(super) struct Optimum<'a> {
    pub(super) level: &'a Level<'a>,
    pub(super) basis: &'a Basis,
    /// The caller's row for each part.
    pub(super) rows: &'a [u32],
    pub(super) given: &'a Given<'a>,
}

/// Parts that may go to the same columns without limit, and so can share a node.
struct Class<'a> {
    parts: &'a [u32],
    columns: &'a [u32],
    /// The arcs with a reward come first, and then one for each of `columns`.
    first_arc: usize,
    stay_arcs: usize,
}

impl Optimum<'_> {
    pub(super) fn fewest_moves(&self, runtime: &mut Runtime) -> Result<Choices, SolveError> {
        let (sets, free) = self.free_parts(runtime)?;
        let mut choices = Choices { is_free: vec![false; self.level.len()], ..Choices::default() };
        if free.is_empty() {
            return Ok(choices);
        }
        free.iter().for_each(|&(_, part)| choices.is_free[part as usize] = true);
        let (by_set, parts) = Groups::collect(sets.len(), free.iter().copied());

        // Columns are the first nodes. Spare room drains to the root, which takes all that remains.
        let mut room = self.level.capacities.to_vec();
        for (_, column, amount) in choices.fixed(self.basis, &self.level.amounts) {
            room.get_mut(column as usize).into_iter().for_each(|room| *room -= amount);
        }
        let mut remaining: u64 = parts.iter().map(|&part| self.level.amounts[part as usize]).sum();
        let (mut problem, root, total) = (Problem::new(), NodeId::new(room.len()), remaining);
        for (column, (&room, &price)) in room.iter().zip(self.basis.prices()).enumerate() {
            let need =
                room.saturating_sub(self.level.capacities[column] - self.level.min_load(column));
            let demand = if price > 0 { room } else { need };
            let room = if price < 0 { need } else { room };
            let column = problem.add_node(-(demand as i64));
            problem.add_arc(column, root, (room - demand).min(total) as i64, 0);
            remaining -= demand;
        }
        problem.add_node(-(remaining as i64));

        let mut by_column = vec![0; room.len() + 1];
        let classes = by_set.iter().zip(&sets).filter(|(range, _)| !range.is_empty());
        let classes: Vec<_> = classes
            .map(|(range, set)| self.add_class(&parts[range], set, &mut problem, &mut by_column))
            .collect();
        let solution = problem
            .solve_with(&runtime.remaining().algorithm(crate::Algorithm::Auto))
            .map_err(|error| match error {
            SolveError::Stopped(stopped) => SolveError::Stopped(Stopped { best: None, ..stopped }),
            error => error,
        })?;
        for class in &classes {
            self.share_out(class, &problem, solution.flows(), &mut by_column, &mut choices.pieces);
        }
        if self.level.charge > 0 {
            choices.added_charges = self.added_charges(&problem, &solution, root)?;
        }
        Ok(choices)
    }

    /// One more unit of capacity is filled along a tight path from the root, with the fewest moves.
    fn added_charges(
        &self,
        problem: &Problem,
        solution: &Solution,
        root: NodeId,
    ) -> Result<Vec<i64>, Error> {
        let potential = |node| solution.potential(node);
        let reduced = |edge: &Edge| edge.cost + potential(edge.from) - potential(edge.to);
        let distances = dijkstra(&Residual::new(problem, solution.flows())?, root, None, reduced);
        let added = |(column, &price): (usize, &i64)| {
            let node = NodeId::new(column);
            let moves = distances.get(&node).map_or(0, |it| it + potential(node) - potential(root));
            let moves = match price.signum() {
                1 => moves,
                0 => moves.min(0),
                _ => 0,
            };
            self.level.charge * moves as i64
        };
        Ok(self.basis.prices().iter().enumerate().map(added).collect())
    }

    /// Sets of tight columns, and the parts that have a choice.
    /// A discount is in no set, since only its own part can use it at that cost.
    fn free_parts(
        &self,
        runtime: &mut Runtime,
    ) -> Result<(Vec<Vec<u32>>, Vec<Member>), SolveError> {
        let (level, basic_arcs, prices) = (self.level, &self.basis.basic_arcs, self.basis.prices());
        let query =
            Query { prices, basic_arcs, rules: &level.rules, threshold: 1, keep: Keep::Ties };
        let (mut sets, mut ties) = (Sets::default(), Vec::new());
        for findings in level.source.scan(&query, runtime)? {
            let ids: Vec<_> = findings.sets.iter().map(|set| sets.intern(set)).collect();
            ties.extend(findings.ties.iter().map(|&(part, set)| (part, ids[set as usize])));
        }
        ties.sort_unstable();

        let (mut ties, mut dummies) =
            (ties.into_iter().peekable(), level.dummies.iter().peekable());
        let (mut free, mut columns) = (Vec::new(), Vec::new());
        for (part, basic) in (0..level.len() as u32).zip(basic_arcs) {
            let potential = basic.potential(prices);
            debug_assert!(potential <= BIG_M, "leaving a unit over has no negative reduced cost");
            let is_tight = |column: u32, cost: i64| cost + prices[column as usize] == potential;
            let discount = level
                .discount(part as usize)
                .filter(|discount| is_tight(discount.column, discount.cost));
            let dummy = dummies.next_if(|dummy| dummy.row == part);
            let dummy =
                dummy.filter(|dummy| is_tight(dummy.column, dummy.cost)).map(|dummy| dummy.column);
            let root = is_tight(level.root(), BIG_M).then_some(level.root());
            let others = [discount.map(|discount| discount.column), dummy, root];
            let mut set = ties.next_if(|tie| tie.0 == part).map_or(NONE, |tie| tie.1);
            if set == NONE && others.iter().flatten().all(|&column| column == basic.column) {
                continue;
            }
            if set == NONE || dummy.or(root).is_some() {
                columns.clear();
                match sets.columns.get(set as usize) {
                    Some(tied) => columns.extend_from_slice(tied),
                    None => columns
                        .extend((!others.contains(&Some(basic.column))).then_some(basic.column)),
                }
                columns.extend(dummy.into_iter().chain(root));
                set = sets.intern(&columns);
            }
            // In a shared node, a part that was given more than it has could claim the others' units.
            let mut claimed = 0;
            self.stays(part, &sets.columns[set as usize], |_, most| claimed += u128::from(most));
            if claimed > u128::from(level.amounts[part as usize]) {
                sets.columns.push(sets.columns[set as usize].clone());
                set = sets.columns.len() as u32 - 1;
            }
            free.push((set as usize, part));
        }
        runtime.spend(level.len())?;
        Ok((sets.columns, free))
    }

    /// Reports each tight column where some of a part can stay, and how much can.
    fn stays(&self, part: u32, tight: &[u32], mut report: impl FnMut(u32, u64)) {
        let (level, prices) = (self.level, self.basis.prices());
        let (row, amount) = (self.rows[part as usize], level.amounts[part as usize]);
        if level.discounts.is_empty() {
            let sent = self.given.of(row).iter().map(|sent| (sent.column, sent.amount.min(amount)));
            sent.chain([(level.root(), self.given.left_over(row, amount))])
                .filter(|(column, most)| *most > 0 && tight.binary_search(column).is_ok())
                .for_each(|(column, most)| report(column, most));
        } else if let Some(discount) = level.discount(part as usize)
            && discount.cost + prices[discount.column as usize]
                == self.basis.basic_arcs[part as usize].potential(prices)
        {
            report(discount.column, amount);
        }
    }

    /// `by_column` is scratch space that is all zero before and after.
    fn add_class<'a>(
        &self,
        parts: &'a [u32],
        columns: &'a [u32],
        problem: &mut Problem,
        by_column: &mut [u64],
    ) -> Class<'a> {
        let (mut supply, mut discounts) = (0, Vec::new());
        for &part in parts {
            supply += self.level.amounts[part as usize];
            self.stays(part, columns, |column, most| {
                discounts.extend((by_column[column as usize] == 0).then_some(column as usize));
                by_column[column as usize] += most;
            });
        }
        let (node, first_arc) = (problem.add_node(supply as i64), problem.arc_count());
        for &discount in &discounts {
            problem.add_arc(
                node,
                NodeId::new(discount),
                std::mem::take(&mut by_column[discount]) as i64,
                0,
            );
        }
        for &column in columns {
            problem.add_arc(node, NodeId::new(column as usize), supply as i64, 1);
        }
        Class { parts, columns, first_arc, stay_arcs: discounts.len() }
    }

    /// Deals a class's flows out to its parts: first what stays, and then what moves.
    fn share_out(
        &self,
        class: &Class,
        problem: &Problem,
        flows: &[i64],
        staying: &mut [u64],
        pieces: &mut Vec<Piece>,
    ) {
        let first_move = class.first_arc + class.stay_arcs;
        for arc in (class.first_arc..first_move).filter_map(|arc| problem.arc(ArcId::new(arc))) {
            staying[arc.head.index()] = flows[arc.id.index()] as u64;
        }
        let mut moves =
            class.columns.iter().zip(&flows[first_move..]).map(|(&c, &f)| (c, f as u64));
        let (mut target, mut moving) = (NONE, 0);
        for &part in class.parts {
            let mut left = self.level.amounts[part as usize];
            let mut send = |column: u32, available: &mut u64, most: u64| {
                let amount = most.min(left).min(*available);
                (left, *available) = (left - amount, *available - amount);
                pieces.extend((amount > 0).then_some((part, column, amount)));
                left
            };
            self.stays(part, class.columns, |column, most| {
                send(column, &mut staying[column as usize], most);
            });
            while send(target, &mut moving, u64::MAX) > 0 {
                (target, moving) = moves.next().expect("a class's flows add up to its supply");
            }
        }
    }
}
