//! Posts around the buildings, which give the catchments their outer edge.

use hashbrown::HashSet;

use super::grid::{Spot, UNITS_A_METRE};

/// Posts stand about this many cells from the nearest building. The edge runs halfway to them.
const DISTANCE: usize = 4;
/// No post stands in a gap of under twice this many cells, so such a gap parts no catchment.
const CLOSING: usize = 10;
/// A large city is about this many cells across.
const CELLS_ACROSS: f64 = 200.0;
const SMALLEST_CELL_METRES: f64 = 15.0;

pub(super) struct Fence {
    /// They enclose every building, so that no building is on the hull of all points.
    pub posts: Vec<Spot>,
    /// The width and height of a cell.
    pub cell: [i64; 2],
}

impl Fence {
    /// `spots` is not empty, and a unit of x is `aspect` times as long as one of y.
    pub fn new(spots: &[Spot], aspect: f64) -> Self {
        // A few stray buildings must not coarsen the edge of the city.
        let extent = |axis: usize| {
            let mut values: Vec<_> = spots.iter().map(|spot| spot[axis]).collect();
            let [low, high] = [spots.len() / 50, spots.len() - 1 - spots.len() / 50]
                .map(|rank| *values.select_nth_unstable(rank).1);
            (high - low) as f64
        };
        let (width, height) = (extent(0) * aspect, extent(1));
        let (count, length) = (spots.len() as f64, width.max(height));
        let spacing = (width * height / count).sqrt().max(length / count);
        let side = (0.45 * spacing).max(length / CELLS_ACROSS);
        let side = side.max(SMALLEST_CELL_METRES * UNITS_A_METRE as f64);
        let cell = [side / aspect, side].map(|it| it as i64);

        let cell_of = |spot: &Spot| [0, 1].map(|axis| spot[axis].div_euclid(cell[axis]));
        // A morphological closing: outwards from the buildings, and most of the way back.
        let mut reached = HashSet::new();
        let occupied = spots.iter().map(cell_of).filter(|&at| reached.insert(at)).collect();
        let far = spread(occupied, CLOSING, |at| reached.insert(at));
        far.iter().for_each(|at| _ = reached.remove(at));
        let near = spread(far, CLOSING - DISTANCE, |at| reached.remove(&at));
        let middle = |at: &Spot| [0, 1].map(|axis| at[axis] * cell[axis] + cell[axis] / 2);
        let mut posts: Vec<_> = near.iter().map(middle).collect();
        posts.sort_unstable();
        Self { posts, cell }
    }
}

/// The front after so many steps onto cells that `enters` accepts. Every other step goes diagonally
/// too, which makes octagons.
fn spread(mut front: Vec<Spot>, steps: usize, mut enters: impl FnMut(Spot) -> bool) -> Vec<Spot> {
    const AROUND: [Spot; 8] =
        [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];
    for step in 0..steps {
        let moves = &AROUND[..4 + step % 2 * 4];
        let around = |&[x, y]: &Spot| moves.iter().map(move |[dx, dy]| [x + dx, y + dy]);
        front = front.iter().flat_map(around).filter(|&at| enters(at)).collect();
    }
    front
}
