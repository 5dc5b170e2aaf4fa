//! The few best columns of every point, with most columns ruled out for a box of points at once.

use super::metric::{Cell, Metric};
use super::{Points, order};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::costs::Candidates;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;

/// Rows in a box.
const BOX: usize = 64;

impl<M: Metric<D>, const D: usize> Points<'_, M, D> {
    pub(super) fn nearest(
        &self,
        rows: &[u32],
        (prices, limit): (&[i64], i64),
        most: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        if rows.len() < 16 * prices.len() || 8 * most > prices.len() {
            return Ok(None);
        }
        let (mut rows, all) = (rows.to_vec(), Groups(vec![0, rows.len() as u32]));
        order::arrange(&mut rows, |row| self.row(row as usize), &self.bounds, &all, runtime)?;
        let open: Vec<_> =
            (0..prices.len() as u32).filter(|&it| prices[it as usize] != UNUSABLE).collect();
        let blocks: Vec<_> = rows.chunks(16 * BOX).collect();
        let lists = runtime.map(blocks.len(), 64 * open.len(), |block| {
            let near = self.rivals(blocks[block], &open, (prices, limit), most);
            let of_box = |rows| self.rivals(rows, &near, (prices, limit), most);
            blocks[block].chunks(BOX).map(of_box).collect::<Vec<_>>()
        })?;
        let lists: Vec<_> = lists.into_iter().flatten().collect();
        let mut box_of = vec![0; self.rows.len()];
        for (position, &row) in rows.iter().enumerate() {
            box_of[row as usize] = (position / BOX) as u32;
        }
        Ok(Some(Box::new(move |row, offers| {
            let point = self.row(row);
            let offer =
                |&column: &u32| (column, self.metric.cost(point, self.columns[column as usize]));
            offers.extend(lists[box_of[row] as usize].iter().map(offer));
        })))
    }

    /// Those of `columns` that are not beaten, all over the rows' box, by `most` usable others.
    fn rivals(
        &self,
        rows: &[u32],
        columns: &[u32],
        (prices, limit): (&[i64], i64),
        most: usize,
    ) -> Vec<u32> {
        let (metric, cell) =
            (self.metric, Cell::around(rows.iter().map(|&row| self.row(row as usize))));
        let value =
            |column: u32, cost: i64| (cost <= limit).then(|| cost + prices[column as usize]);
        let at_worst = |&column: &u32| {
            let point = self.columns[column as usize];
            value(column, metric.bracket(cell.farthest_from(point), point)[1] + metric.error())
        };
        let mut worst: Vec<_> = columns.iter().filter_map(at_worst).collect();
        let bar =
            if worst.len() < most { UNUSABLE } else { *worst.select_nth_unstable(most - 1).1 };
        let may_win = |&column: &u32| {
            let point = self.columns[column as usize];
            let least = metric.bracket(cell.nearest_to(point), point)[0] - metric.error();
            value(column, least).is_some_and(|value| value <= bar)
        };
        columns.iter().copied().filter(may_win).collect()
    }
}
