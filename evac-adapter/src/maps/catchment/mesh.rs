//! Catchments around points, by marching triangles on their Delaunay triangulation.
//!
//! A border passes through the middle of each edge whose ends go to different shelters, and three
//! borders meet at a triangle's centroid. This is close to joining Voronoi cells, but every corner
//! lies on or in its own triangle. So no ring can touch or cross another of the same catchment, and
//! the polygons are valid however the points lie.

use hashbrown::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;
use spade::handles::{DirectedEdgeHandle, VertexHandle};
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::fence::Fence;
use super::grid::{Piece, Ring, Spot, twice_area};
use super::{Home, Spare};
use crate::{Building, Shelter};

/// Sites are rounded to this many units, about a centimetre, which leaves room between them.
const STEP: i64 = 100;
/// The length of a step northwards in the triangulation, where all positions are whole numbers.
const NORTH: f64 = 1024.0;

/// A building, or a post of the fence.
#[derive(Clone, Copy)]
struct Site {
    /// In steps.
    at: Spot,
    /// The length of a step eastwards.
    east: u32,
    shelter: Option<Shelter>,
    /// The building, if there is just one here.
    building: Option<Building>,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.at[0] as f64 * f64::from(self.east), self.at[1] as f64 * NORTH)
    }
}

type Vertex<'a> = VertexHandle<'a, Site>;
type Edge<'a> = DirectedEdgeHandle<'a, Site, (), (), ()>;

pub(super) struct Mesh(DelaunayTriangulation<Site>);

impl Mesh {
    /// Of homes on one spot, the one with the most people counts. A shelter that this leaves without
    /// a site gets one beside its spare home.
    pub fn new(homes: &[Home], spares: &[Option<Spare>], aspect: f64) -> Self {
        if homes.is_empty() {
            return Self(DelaunayTriangulation::new());
        }
        let east = (aspect * NORTH).round() as u32;
        let steps = |spot: Spot| spot.map(|it| (it + STEP / 2).div_euclid(STEP));
        let site = |at, shelter, building| Site { at, east, shelter, building };
        let mut order: Vec<_> = homes.iter().map(|home| steps(home.spot)).zip(0_u32..).collect();
        order.sort_unstable();
        let largest = |alike: &[(Spot, u32)]| {
            let homes = alike.iter().map(|&(_, index)| &homes[index as usize]);
            let home = homes.min_by_key(|home| !home.people)?;
            Some(site(alike[0].0, home.shelter, (alike.len() == 1).then_some(home.building)))
        };
        let mut sites: Vec<_> = order.chunk_by(|a, b| a.0 == b.0).filter_map(largest).collect();

        let fence = Fence::new(&homes.iter().map(|home| home.spot).collect::<Vec<_>>(), aspect);
        let mut has_site = vec![false; spares.len()];
        sites.iter().filter_map(|site| site.shelter).for_each(|it| has_site[it.index()] = true);
        let mut added = HashSet::new();
        for (index, spare) in spares.iter().enumerate().filter(|it| !has_site[it.0]) {
            let Some(spare) = spare else { continue };
            // The golden angle spreads those of one home around it.
            let (north, east) = libm::sincos(2.399_963 * index as f64);
            let beside = |axis: usize, share: f64| {
                homes[spare.home].spot[axis] + (0.5 * share * fence.cell[axis] as f64) as i64
            };
            let mut at = steps([beside(0, east), beside(1, north)]);
            while order.binary_search_by_key(&at, |it| it.0).is_ok() || !added.insert(at) {
                at[0] += 1;
            }
            sites.push(site(at, Some(Shelter::new(index)), None));
        }
        sites.extend(fence.posts.iter().map(|&post| site(steps(post), None, None)));
        Self(DelaunayTriangulation::bulk_load(sites).expect("whole numbers are within its range"))
    }

    /// The edges that lead from a catchment to what is not of it.
    fn crossings(&self) -> impl Iterator<Item = Edge<'_>> {
        let crosses =
            |edge: &Edge| shelter(edge.from()).is_some_and(|it| Some(it) != shelter(edge.to()));
        self.0.directed_edges().filter(crosses)
    }

    /// The pieces of each shelter's catchment, the largest first.
    pub fn pieces(&self, shelters: usize) -> Vec<Vec<Piece>> {
        let mut sets = UnionFind::<u32>::new(self.0.num_vertices());
        for [a, b] in self.0.undirected_edges().map(|edge| edge.vertices()) {
            if shelter(a) == shelter(b) {
                sets.union(a.index() as u32, b.index() as u32);
            }
        }
        let mut is_traced = vec![false; self.0.num_directed_edges()];
        let mut pieces = vec![Vec::<Piece>::new(); shelters];
        let mut numbers = HashMap::new();
        for edge in self.crossings() {
            if let (Some(owner), false) = (shelter(edge.from()), is_traced[edge.index()]) {
                let pieces = &mut pieces[owner.index()];
                let set = sets.find_mut(edge.from().index() as u32);
                let number = *numbers.entry(set).or_insert(pieces.len());
                pieces.resize_with(pieces.len().max(number + 1), Vec::new);
                pieces[number].push(trace(edge, &mut is_traced));
            }
        }
        // Connected sites have one outer ring, and it alone has a positive area.
        for pieces in &mut pieces {
            pieces.iter_mut().for_each(|rings| rings.sort_by_cached_key(|it| -twice_area(it)));
            pieces.sort_by_cached_key(|rings| -twice_area(&rings[0]));
        }
        pieces
    }

    /// The pairs of shelters whose catchments share a border, each once and the lower first.
    pub fn neighbours(&self) -> Vec<[Shelter; 2]> {
        let pair = |edge: Edge| Some([shelter(edge.from())?, shelter(edge.to())?]);
        let mut pairs: Vec<_> = self.crossings().filter_map(pair).filter(|[a, b]| a < b).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    /// Each building that goes to one shelter, while all of its neighbours go to one other.
    pub fn enclaves(&self) -> impl Iterator<Item = (Building, [Shelter; 2])> {
        self.0.vertices().filter_map(|vertex| {
            let (building, own) = (vertex.data().building?, shelter(vertex)?);
            let host = shelter(vertex.out_edge()?.to()).filter(|&host| host != own)?;
            let is_alone = vertex.out_edges().all(|edge| shelter(edge.to()) == Some(host));
            is_alone.then_some((building, [own, host]))
        })
    }
}

fn shelter(vertex: Vertex) -> Option<Shelter> {
    vertex.data().shelter
}

/// Follows the border that crosses `first`, with the catchment of its start on the left. The fence
/// keeps that start off the hull, so there is a triangle on the left of every crossing.
fn trace(first: Edge, is_traced: &mut [bool]) -> Ring {
    let (mut ring, mut edge) = (Vec::new(), first);
    while !std::mem::replace(&mut is_traced[edge.index()], true) {
        let [inner, outer, third] = [edge.from(), edge.to(), edge.next().to()].map(|it| *it.data());
        ring.push([0, 1].map(|axis| (inner.at[axis] + outer.at[axis]) * STEP / 2));
        if third.shelter != inner.shelter && third.shelter != outer.shelter {
            ring.push(
                [0, 1].map(|axis| (inner.at[axis] + outer.at[axis] + third.at[axis]) * STEP / 3),
            );
        }
        edge = if third.shelter == inner.shelter { edge.next().rev() } else { edge.prev().rev() };
    }
    ring
}
