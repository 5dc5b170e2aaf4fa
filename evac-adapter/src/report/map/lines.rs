//! Lines as the page holds them: simplified, and as steps from one point to the next.

use super::frame::Spot;

/// `x, y, dx, dy, …`
pub(in crate::report) type Line = Vec<i64>;
/// An outer ring and its holes.
pub(in crate::report) type Area = Vec<Line>;

/// A point that bends a line by less than this many map units is always left out.
pub(in crate::report) const FINEST: f64 = 2.0;
/// Longer lines are simplified a run at a time, which keeps the worst case linear.
const RUN: usize = 256;

/// The first of one or more spots, and then the step to each next one that shapes the line, by the
/// method of Douglas and Peucker.
pub(in crate::report) fn encode(spots: &[Spot], tolerance: f64) -> Line {
    let mut line = spots[0].to_vec();
    let mut kept = 0;
    // The spots to keep that lie ahead, the nearest last.
    let mut ahead: Vec<_> = (1..spots.len()).rev().step_by(RUN).collect();
    while let Some(&next) = ahead.last() {
        let gaps = (kept + 1..next).map(|at| (distance(spots[at], spots[kept], spots[next]), at));
        match gaps.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gap, at)) if gap > tolerance => ahead.push(at),
            _ => {
                line.extend([0, 1].map(|axis| spots[next][axis] - spots[kept][axis]));
                kept = next;
                ahead.pop();
            }
        }
    }
    line
}

fn distance(spot: Spot, from: Spot, to: Spot) -> f64 {
    let [[x, y], [dx, dy]] = [spot, to].map(|end| [0, 1].map(|it| (end[it] - from[it]) as f64));
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1.0)).clamp(0.0, 1.0);
    let (x, y) = (x - share * dx, y - share * dy);
    (x * x + y * y).sqrt()
}

/// Groups of polygons, simplified just enough to have at most `most` points in all. A ring that
/// shrinks to a line is left out.
pub(super) fn fit(groups: &[Vec<Vec<Vec<Spot>>>], most: usize) -> Vec<Vec<Area>> {
    let mut tolerance = FINEST;
    loop {
        let ring = |spots: &Vec<Spot>| Some(encode(spots, tolerance)).filter(|line| line.len() > 6);
        let area = |rings: &Vec<Vec<Spot>>| {
            Some([ring(&rings[0])?].into_iter().chain(rings[1..].iter().filter_map(ring)).collect())
        };
        let fitted: Vec<Vec<Area>> =
            groups.iter().map(|group| group.iter().filter_map(area).collect()).collect();
        let points: usize = fitted.iter().flatten().flatten().map(|line| line.len() / 2).sum();
        // Past this no ring has more than the ends of its runs.
        if points <= most || tolerance > 1e15 {
            return fitted;
        }
        tolerance *= (points as f64 / most as f64).max(2.0);
    }
}

#[cfg(test)]
mod tests {
    use super::encode;

    #[test]
    fn a_line_keeps_its_corners_and_its_dead_ends() {
        assert_eq!(encode(&[[5, 5], [55, 6], [105, 5], [105, 45]], 2.0), [5, 5, 100, 0, 0, 40]);
        assert_eq!(encode(&[[0, 0], [90, 0], [30, 0]], 2.0), [0, 0, 90, 0, -60, 0]);
    }
}
