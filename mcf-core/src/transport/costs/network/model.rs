//! A network with rows and columns attached to its nodes.

use std::sync::{Mutex, PoisonError};

use crate::blocks::dijkstra::Dijkstra;
use crate::runtime::Runtime;
use crate::transport::costs::network::graph::{Graph, UNREACHED};
use crate::transport::limits::{NONE, check_count, index};
use crate::{Error, SolveError};

const MOST_COST: i128 = 1 << 58;

/// A node, or [`NONE`], and the extra cost of getting to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Attachment {
    pub(super) node: u32,
    pub(super) extra: i64,
}

pub(in crate::transport::costs) struct Network {
    pub(super) graph: Graph,
    pub(super) rows: Vec<Attachment>,
    pub(super) columns: Vec<Attachment>,
    pub(super) highest: i64,
    /// Cleared searches, kept since a new one takes time for every node.
    idle: Mutex<Vec<Dijkstra<i64>>>,
}

impl Network {
    pub(in crate::transport::costs) fn new(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, i64)>,
        rows: impl IntoIterator<Item = Option<(usize, i64)>>,
        columns: impl IntoIterator<Item = Option<(usize, i64)>>,
    ) -> Result<Self, Error> {
        check_count("the list of nodes", nodes)?;
        let edges = edges.into_iter().enumerate().map(|(edge, (a, b, length))| {
            let end = |node| index("the list of edges", "node", node, nodes);
            Ok((end(a)?, end(b)?, not_negative("the length of edge", edge, length)?))
        });
        let edges = edges.collect::<Result<Vec<_>, Error>>()?;
        check_count("the list of edges", edges.len())?;
        let rows = attach("the list of rows", "the extra cost of row", nodes, rows)?;
        let columns = attach("the list of columns", "the extra cost of column", nodes, columns)?;
        let farthest = |all: &[Attachment]| all.iter().map(|it| it.extra).fold(0, i64::max);
        let lengths = edges.iter().map(|edge| edge.2).chain([farthest(&rows), farthest(&columns)]);
        let highest: i128 = lengths.map(i128::from).sum();
        if highest > MOST_COST {
            return Err(Error::out_of_range(
                "the network's total length",
                "2^58",
                "use a coarser unit",
            ));
        }
        let graph = Graph::new(nodes, &edges);
        Ok(Self { graph, rows, columns, highest: highest as i64, idle: Mutex::default() })
    }

    pub(in crate::transport::costs) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }

    pub(super) fn with_search<T>(&self, task: impl FnOnce(&mut Dijkstra<i64>) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = idle().pop();
        let mut search = reused.unwrap_or_else(|| self.graph.search());
        let result = task(&mut search);
        search.clear();
        idle().push(search);
        result
    }

    /// A smaller network for these rows, with roughly the same costs, unless it would be hardly smaller.
    /// It keeps the nodes that anything is attached to, and joins those whose Voronoi cells touch.
    pub(super) fn contract(
        &self,
        rows: &[Attachment],
        runtime: &mut Runtime,
    ) -> Result<Option<Self>, SolveError> {
        let attached = rows.iter().chain(&self.columns).map(|at| at.node);
        let mut kept: Vec<_> = attached.filter(|&node| node != NONE).collect();
        kept.sort_unstable();
        kept.dedup();
        if 2 * kept.len() >= self.graph.nodes() {
            return Ok(None);
        }
        let (distances, owners) = self.graph.voronoi(kept.iter().map(|&node| (node, 0)));
        runtime.spend(self.graph.size())?;
        let crossing = self.graph.edges().filter(|&(a, b, _)| owners[a] < owners[b]);
        let mut edges: Vec<_> = crossing
            .map(|(a, b, length)| (owners[a], owners[b], distances[a] + length + distances[b]))
            .collect();
        edges.sort_unstable();
        edges.dedup_by_key(|edge| (edge.0, edge.1));
        let edges = edges.into_iter().map(|(a, b, length)| (a as usize, b as usize, length));
        let place = |at: &Attachment| Some((kept.binary_search(&at.node).ok()?, at.extra));
        let (rows, columns) = (rows.iter().map(place), self.columns.iter().map(place));
        let Ok(mut smaller) = Self::new(kept.len(), edges, rows, columns) else { return Ok(None) };
        runtime.spend(self.graph.size())?;

        // Its paths make detours. Where flow runs far, prices rise almost as fast as distance, and
        // prices that rose faster would send all rows to the far end. So shrink it back to size.
        let Some(column) = self.columns.iter().position(|at| at.node != NONE) else {
            return Ok(None);
        };
        let [exact, rough] = [self, &smaller].map(|network| {
            network.graph.voronoi([(network.columns[column].node, 0)].into_iter()).0
        });
        let reached = kept.iter().zip(rough).filter(|&(_, distance)| distance != UNREACHED);
        let sum = |[a, b]: [f64; 2], (&node, distance)| {
            [a + exact[node as usize] as f64, b + distance as f64]
        };
        let [exact, rough] = reached.fold([1.0; 2], sum);
        smaller.graph.shrink(exact / rough);
        Ok(Some(smaller))
    }

    /// The costs from one column to some rows, searching no farther than they are.
    pub(super) fn costs_from(
        &self,
        column: usize,
        rows: impl Iterator<Item = u32>,
    ) -> Vec<Option<i64>> {
        let from = self.columns[column];
        self.with_search(|search| {
            let mut settled = -1;
            if from.node != NONE {
                search.relax(from.node, from.extra);
            }
            let cost = |row: u32| {
                let to = self.rows[row as usize];
                while *search.labels.get(to.node as usize)? > settled {
                    let (node, label) = search.settle()?;
                    self.graph.spread(search, node, |_, length| Some(label + length));
                    settled = label;
                }
                Some(search.labels[to.node as usize] + to.extra)
            };
            rows.map(cost).collect()
        })
    }
}

fn not_negative(what: &str, index: usize, length: i64) -> Result<i64, Error> {
    let error =
        || Error::out_of_range(format!("{what} {index}"), "zero", "give none that is negative");
    (length >= 0).then_some(length).ok_or_else(error)
}

fn attach(
    list: &str,
    what: &str,
    nodes: usize,
    places: impl IntoIterator<Item = Option<(usize, i64)>>,
) -> Result<Vec<Attachment>, Error> {
    let places = places.into_iter().enumerate().map(|(item, place)| {
        let Some((node, extra)) = place else { return Ok(Attachment { node: NONE, extra: 0 }) };
        Ok(Attachment {
            node: index(list, "node", node, nodes)?,
            extra: not_negative(what, item, extra)?,
        })
    });
    let places = places.collect::<Result<Vec<_>, Error>>()?;
    check_count(list, places.len()).map(|()| places)
}
