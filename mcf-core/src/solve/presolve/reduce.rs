//! Carries a plan out, adding up the links' convex costs.

use num_traits::Zero;

use super::plan::{NONE, Plan, Step};
use super::record::{Core, Pair, Presolved, Source, Undo};
use super::staircase::{Piece, Staircase, Staircases};
use crate::blocks::adjacency::group_by_key;
use crate::runtime::Runtime;
use crate::solve::network::{Halt, Network, Word};

/// The cost of any flow from one node to another, from `least` to `most`.
#[derive(Clone, Copy)]
struct Curve<S> {
    /// The number that the record knows it by.
    link: u32,
    ends: [u32; 2],
    least: S,
    most: S,
    /// `None` while it is just the link's own arcs.
    stairs: Option<Staircase>,
}

#[derive(Clone, Copy)]
enum Link<S> {
    Unused([u32; 2]),
    Used(Curve<S>),
    Gone,
}

struct Reduction<'a, T: Word> {
    network: &'a Network<'a, T>,
    record: Presolved<T>,
    links: Vec<Link<T::Sum>>,
    supply: Vec<T::Sum>,
    trees: Staircases<T::Sum>,
    /// Those of the minor link of the step in hand.
    pieces: Vec<Piece<T::Sum>>,
    /// Room for sorting a link's arcs.
    ranked: Vec<(T::Sum, u32)>,
}

impl<T: Word> Presolved<T> {
    /// `None` if it is not worth while, or if sums of amounts could overflow.
    pub(crate) fn new(
        network: &Network<T>,
        runtime: &mut Runtime,
    ) -> Result<Option<Self>, Halt<T>> {
        let Some(Plan { link_of, ends, steps }) = Plan::new(network, runtime)? else {
            return Ok(None);
        };
        if network.total_amount() > T::Sum::MAX.int() / 8 {
            return Ok(None);
        }
        let members = (0..).zip(&link_of).filter(|&(_, &link)| link != NONE);
        let (first_arc, arcs) =
            group_by_key(ends.len(), members.map(|(arc, &link)| (link as usize, arc)));
        drop(link_of);
        let origin = vec![None; ends.len()];
        let (placements, core) = Default::default();
        let mut reduction = Reduction {
            network,
            record: Self {
                arcs,
                first_arc,
                origin,
                steps: Vec::with_capacity(steps.len()),
                placements,
                core,
            },
            links: ends.into_iter().map(Link::Unused).collect(),
            supply: network.supply.clone(),
            trees: Staircases::new(),
            pieces: Vec::new(),
            ranked: Vec::new(),
        };
        let mut is_left = vec![true; network.node_count()];
        for step in steps {
            is_left[step.node as usize] = false;
            reduction.eliminate(step).ok_or(Halt::Infeasible(None))?;
            runtime.spend(20 * (1 + reduction.pieces.len()))?;
        }
        Ok(Some(reduction.finish(&is_left)))
    }
}

impl<T: Word> Reduction<'_, T> {
    /// `None` if the node cannot be balanced.
    fn eliminate(&mut self, Step { node, links, parallel }: Step) -> Option<()> {
        let supply = self.supply[node as usize];
        self.pieces.clear();
        match links {
            [NONE, _] => supply.is_zero().then_some(()),
            [link, NONE] => {
                let Curve { link, ends, least, most, .. } = self.take(link);
                let (leads_in, neighbour) = (ends[1] == node, ends[0] ^ ends[1] ^ node);
                let flow = if leads_in { -supply } else { supply };
                self.supply[neighbour as usize] += supply;
                self.record.steps.push(Undo::Leaf { node, neighbour, link, leads_in, flow });
                (least..=most).contains(&flow).then_some(())
            }
            [one, other] => {
                let curves = [self.take(one), self.take(other)];
                let joined = self.in_series(node, curves)?;
                if parallel == NONE {
                    self.links[one as usize] = Link::Used(joined);
                } else {
                    let curves = [joined, self.take(parallel)];
                    self.links[parallel as usize] = Link::Used(self.in_parallel(curves));
                }
                Some(())
            }
        }
    }

    fn in_series(&mut self, node: u32, curves: [Curve<T::Sum>; 2]) -> Option<Curve<T::Sum>> {
        let [mut main, minor] = self.larger_first(curves);
        let (main_leads_in, supply) = (main.ends[1] == node, self.supply[node as usize]);
        let far_ends = [main, minor].map(|curve| curve.ends[0] ^ curve.ends[1] ^ node);
        let pair = Pair {
            main: main.link,
            minor: minor.link,
            is_flipped: (minor.ends[1] == node) == main_leads_in,
        };
        let offset = if main_leads_in { supply } else { -supply };
        let mut stairs = self.stairs_of(main);
        let [minor_least, minor_most] = self.list_pieces(minor, pair.is_flipped);
        let (least, most) =
            (main.least.max(minor_least - offset), main.most.min(minor_most - offset));
        if least > most {
            return None;
        }
        stairs = self.trees.trim(stairs, least - main.least, most - main.least);
        let (mut start, mut before) = (minor_least - offset - least, T::Sum::zero());
        for &Piece { cost, run } in &self.pieces {
            stairs = self.trees.insert_rise(stairs, start, cost - before);
            (start, before) = (start + run, cost);
        }
        main.ends[usize::from(main_leads_in)] = far_ends[1];
        self.supply[far_ends[1] as usize] += supply;
        self.record.steps.push(Undo::Series { node, far_ends, pair, main_leads_in, offset });
        Some(Curve { least, most, stairs: Some(stairs), ..main })
    }

    fn in_parallel(&mut self, curves: [Curve<T::Sum>; 2]) -> Curve<T::Sum> {
        let [main, minor] = self.larger_first(curves);
        let pair = Pair { main: main.link, minor: minor.link, is_flipped: minor.ends != main.ends };
        let mut stairs = self.stairs_of(main);
        let [minor_least, minor_most] = self.list_pieces(minor, pair.is_flipped);
        let (least, first) = (main.least + minor_least, self.record.placements.len() as u32);
        for &piece in &self.pieces {
            let before;
            (stairs, before) = self.trees.insert_run(stairs, piece);
            self.record.placements.push([least + before, piece.run]);
        }
        let placements = first..self.record.placements.len() as u32;
        self.record.steps.push(Undo::Parallel { pair, least: minor_least, placements });
        Curve { least, most: main.most + minor_most, stairs: Some(stairs), ..main }
    }

    /// Merging the smaller into the larger moves each piece O(log m) times.
    fn larger_first(&self, [one, other]: [Curve<T::Sum>; 2]) -> [Curve<T::Sum>; 2] {
        let count = |curve: Curve<_>| {
            curve
                .stairs
                .map_or(self.record.arcs_of(curve.link).len(), |stairs| self.trees.count(stairs))
        };
        if count(one) >= count(other) { [one, other] } else { [other, one] }
    }

    /// Takes a link out of the graph, and on its first use puts its arcs in order.
    fn take(&mut self, link: u32) -> Curve<T::Sum> {
        let ends = match std::mem::replace(&mut self.links[link as usize], Link::Gone) {
            Link::Used(curve) => return curve,
            Link::Unused(ends) => ends,
            Link::Gone => unreachable!("a plan uses no link that is gone"),
        };
        let (network, range) = (self.network, self.record.arcs_of(link));
        self.record.origin[link as usize] = Some(ends[0]);
        let arcs = &mut self.record.arcs[range];
        let mut room = [T::Sum::zero(); 2];
        self.ranked.clear();
        self.ranked.extend(arcs.iter().map(|&arc| {
            let (Piece { cost, run }, is_forward) =
                (piece(network, arc, ends[0]), network.tail[arc as usize] == ends[0]);
            room[usize::from(is_forward)] += run;
            // At equal costs a backward arc empties before a forward one fills, so nothing circulates.
            (cost + cost + T::Sum::of(is_forward.into()), arc)
        }));
        self.ranked.sort_by_key(|&(rank, _)| rank);
        arcs.iter_mut().zip(&self.ranked).for_each(|(arc, &(_, ranked))| *arc = ranked);
        Curve { link, ends, least: -room[0], most: room[1], stairs: None }
    }

    fn stairs_of(&mut self, curve: Curve<T::Sum>) -> Staircase {
        curve.stairs.unwrap_or_else(|| {
            self.list_pieces(curve, false);
            self.trees.build(&self.pieces, T::Sum::zero())
        })
    }

    /// Fills `pieces` with a curve's, which is then spent. Returns its least and most flow.
    fn list_pieces(&mut self, curve: Curve<T::Sum>, is_flipped: bool) -> [T::Sum; 2] {
        self.pieces.clear();
        if let Some(stairs) = curve.stairs {
            self.trees.drain_into(stairs, &mut self.pieces);
        } else {
            let arcs = self.record.arcs[self.record.arcs_of(curve.link)].iter();
            let pieces = arcs.map(|&arc| piece(self.network, arc, curve.ends[0]));
            self.pieces.extend(pieces.filter(|piece| !piece.run.is_zero()));
        }
        if !is_flipped {
            return [curve.least, curve.most];
        }
        self.pieces.reverse();
        self.pieces.iter_mut().for_each(|piece| piece.cost = -piece.cost);
        [-curve.most, -curve.least]
    }

    fn finish(mut self, is_left: &[bool]) -> Presolved<T> {
        let network = self.network;
        let mut core = Core::default();
        let mut number = vec![NONE; is_left.len()];
        for node in (0..is_left.len()).filter(|&node| is_left[node]) {
            number[node] = core.nodes.len() as u32;
            core.nodes.push(node as u32);
            core.supply.push(self.supply[node]);
        }
        for (link, state) in (0..).zip(std::mem::take(&mut self.links)) {
            match state {
                Link::Unused(_) => {
                    for &arc in &self.record.arcs[self.record.arcs_of(link)] {
                        let ends = [network.tail, network.head]
                            .map(|end| number[end[arc as usize] as usize]);
                        core.add(
                            ends,
                            piece(network, arc, network.tail[arc as usize]),
                            Source::Arc(arc),
                        );
                    }
                }
                Link::Used(curve) => {
                    self.list_pieces(curve, false);
                    core.add_curve(curve.ends.map(|end| number[end as usize]), curve, &self.pieces);
                }
                Link::Gone => {}
            }
        }
        Presolved { core, ..self.record }
    }
}

impl<S: Word> Core<S> {
    fn add(&mut self, [tail, head]: [u32; 2], piece: Piece<S>, source: Source) {
        if piece.run > S::zero() {
            self.tail.push(tail);
            self.head.push(head);
            self.capacity.push(piece.run);
            self.cost.push(piece.cost);
            self.sources.push(source);
        }
    }

    /// An arc for each piece, counted from the flow nearest to zero so that the supplies stay small.
    fn add_curve(&mut self, [from, to]: [u32; 2], curve: Curve<S>, pieces: &[Piece<S>]) {
        let resting = S::zero().clamp(curve.least, curve.most);
        self.supply[from as usize] -= resting;
        self.supply[to as usize] += resting;
        self.resting.push((curve.link, resting));
        let mut start = curve.least;
        for &Piece { cost, run } in pieces {
            let below = (resting - start).clamp(S::zero(), run);
            self.add([to, from], Piece { cost: -cost, run: below }, Source::Against(curve.link));
            self.add([from, to], Piece { cost, run: run - below }, Source::Along(curve.link));
            start += run;
        }
    }
}

/// An arc as part of the cost of flow away from `from`, one of its ends.
#[inline(always)]
pub(super) fn piece<T: Word>(network: &Network<T>, arc: u32, from: u32) -> Piece<T::Sum> {
    let (cost, run) = (network.cost[arc as usize].sum(), network.capacity[arc as usize].sum());
    Piece { cost: if network.tail[arc as usize] == from { cost } else { -cost }, run }
}
