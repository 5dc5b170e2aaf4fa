//! The streets behind the map, those that are blocked, and the routes along them.

use std::cmp::Reverse;

use super::frame::{Frame, Spot};
use super::lines::{FINEST, Line, encode};
use super::{Backdrop, Branch, Routes, Shared, areas};
use crate::domain::streets::Walks;
use crate::maps::routes::RouteTree;

/// The streets around the city, in at most `most` points. Where they are too many, the least and
/// shortest go.
pub(in crate::report) fn backdrop(walks: &Walks, frame: &Frame, most: usize) -> Backdrop {
    let line = |points: &[[f64; 2]]| {
        Some(frame.spots(points)).filter(|it| frame.is_near(it)).map(|it| encode(&it, FINEST))
    };
    let streets = walks.map.lines();
    let mut lines: Vec<_> =
        streets.filter_map(|(class, it)| Some((class, line(&it.collect::<Vec<_>>())?))).collect();
    let length = |line: &Line| line[2..].iter().map(|step| step.abs()).sum::<i64>();
    lines.sort_by_cached_key(|(class, line)| (*class, Reverse(length(line))));

    let count = lines.len();
    let mut streets: [Vec<Line>; 3] = Default::default();
    for (class, line) in within(most, lines.into_iter(), |it| it.1.len() / 2) {
        streets[class as usize].push(line);
    }
    let barriers = walks.blocks.iter().flat_map(|zone| zone.shapes.lines()).filter_map(line);
    let blocked = walks.blocked_lines().filter_map(|ends| line(&ends));
    Backdrop {
        is_thinned: streets.iter().map(Vec::len).sum::<usize>() < count,
        is_openstreetmap: walks.map.is_openstreetmap(),
        streets,
        busy: Vec::new(),
        blocks: areas::zones(&walks.blocks, frame, most / 10),
        barriers: within(most / 10, barriers, |line| line.len() / 2).collect(),
        blocked: within(most / 5, blocked, |line| line.len() / 2).collect(),
    }
}

/// The first of `items` that have at most `most` points together.
fn within<T>(
    most: usize,
    items: impl Iterator<Item = T>,
    points: impl Fn(&T) -> usize,
) -> impl Iterator<Item = T> {
    items.scan(most, move |left, item| {
        *left = left.checked_sub(points(&item))?;
        Some(item)
    })
}

/// The trees as branches, from one fork to the next. Where they have over `most` points, those with
/// the fewest people go. A branch has no more people than the next, so the rest hang together.
pub(super) fn routes(walks: &Walks, trees: &[RouteTree], frame: &Frame, most: usize) -> Routes {
    let forked: Vec<_> = trees.iter().map(|tree| branches(walks, tree, frame)).collect();
    let mut sizes: Vec<_> =
        forked.iter().flat_map(|it| &it.0).map(|it| (it.1, it.2.len())).collect();
    sizes.sort_unstable_by_key(|&(people, _)| Reverse(people));
    // A branch's own two numbers count as a point.
    let kept = within(most, sizes.iter(), |size| size.1 / 2 + 1).count();
    let too_few = sizes.get(kept).map_or(0, |size| size.0);

    let mut routes = Routes {
        is_thinned: too_few > 0,
        shared: shared(walks, trees, frame, most / 4),
        ..Routes::default()
    };
    for ((branches, of_step), tree) in forked.into_iter().zip(trees) {
        // For each branch, the first from there on that is kept.
        let (mut kept, mut numbers) = (Vec::new(), Vec::<Option<u32>>::new());
        for Branch(next, people, line) in branches {
            let next = next.and_then(|next| numbers[next as usize]);
            numbers.push(if people > too_few { Some(kept.len() as u32) } else { next });
            kept.extend((people > too_few).then_some(Branch(next, people, line)));
        }
        let first = |step: u32| numbers[of_step[step as usize] as usize];
        let starts = tree.starts.iter().zip(&tree.trips);
        let starts = starts.map(|(&(home, step), trip)| ((home, trip.group), step.and_then(first)));
        let mut starts: Vec<_> = starts.collect();
        starts.sort_unstable();
        routes.starts.push(starts);
        routes.branches.push(kept);
    }
    routes
}

/// The busiest of the stretches that are in several trees, where no tree's own line is wide enough.
fn shared(walks: &Walks, trees: &[RouteTree], frame: &Frame, most: usize) -> Vec<Shared> {
    let steps = trees.iter().flat_map(|tree| &tree.steps);
    let mut uses: Vec<_> = steps.map(|step| (step.stretch, step.people)).collect();
    uses.sort_unstable();
    let several = uses.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() > 1);
    let mut totals: Vec<(u64, _)> =
        several.map(|uses| (uses.iter().map(|it| it.1).sum(), uses[0].0)).collect();
    totals.sort_by_key(|&(people, _)| Reverse(people));
    let lines = totals.into_iter().map(|(people, stretch)| {
        let spots: Vec<_> = walks.points_of(stretch).map(|point| frame.spot(point)).collect();
        Shared(people, encode(&spots, FINEST))
    });
    within(most, lines, |it| it.1.len() / 2 + 1).collect()
}

/// A tree's branches, each after the one that it leads to, and the branch of each step.
fn branches(walks: &Walks, tree: &RouteTree, frame: &Frame) -> (Vec<Branch>, Vec<u32>) {
    let mut feeders = vec![0_u32; tree.steps.len()];
    tree.steps.iter().filter_map(|step| step.next).for_each(|next| feeders[next as usize] += 1);
    // The spots of each branch are gathered away from the shelter.
    let mut branches: Vec<(Option<u32>, u64, Vec<Spot>)> = Vec::new();
    let mut of_step: Vec<u32> = Vec::with_capacity(tree.steps.len());
    for step in &tree.steps {
        let next = step.next.map(|next| of_step[next as usize]);
        let goes_on = step.next.is_some_and(|next| feeders[next as usize] == 1);
        let branch = next.filter(|_| goes_on).unwrap_or_else(|| {
            branches.push((next, step.people, Vec::new()));
            branches.len() as u32 - 1
        });
        of_step.push(branch);
        let spots = &mut branches[branch as usize].2;
        let start = spots.len();
        spots.extend(walks.points_of(step.stretch).map(|point| frame.spot(point)));
        if !step.is_reversed {
            spots[start..].reverse();
        }
    }
    let branch = |(next, people, mut spots): (_, _, Vec<Spot>)| {
        spots.reverse();
        Branch(next, people, encode(&spots, FINEST))
    };
    (branches.into_iter().map(branch).collect(), of_step)
}
