//! Catchments: for each shelter, the area whose people go there.
//!
//! A building that is split belongs to the shelter that takes the most of it. One whose people stay,
//! or have no place, belongs to none.

mod fence;
mod grid;
mod mesh;
mod overlay;

use self::grid::{Grid, Piece, Spot};
use self::mesh::Mesh;
use crate::domain::city::shapes::Point;
use crate::domain::words;
use crate::domain::words::counted;
use crate::{Assignment, Building, City, Outcome, Plan, Shelter};

/// Valid polygons that do not overlap, in the city's own coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Catchments {
    grid: Grid,
    /// For each shelter, the largest first.
    pieces: Vec<Vec<Piece>>,
    /// The shelters whose catchments fall into pieces.
    in_pieces: Vec<Shelter>,
    /// By building.
    pub enclaves: Vec<Enclave>,
    /// The pairs of shelters whose catchments meet, each once.
    #[cfg_attr(not(feature = "report"), expect(dead_code, reason = "only the report has colours"))]
    pub neighbours: Vec<[Shelter; 2]>,
}

/// A building that lies alone inside another shelter's catchment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclave {
    building: Building,
    shelter: Shelter,
    /// Where all of its neighbours go.
    host: Shelter,
}

/// A building that shapes the catchments.
struct Home {
    building: Building,
    spot: Spot,
    /// The shelter that takes the most of its people, and how many.
    shelter: Option<Shelter>,
    people: u64,
}

/// Where a shelter's largest party comes from, in case no home is mainly its own.
#[derive(Clone, Copy)]
struct Spare {
    home: usize,
    people: u64,
    /// Where the party starts and ends among those of the home, from 0 to 1.
    shares: [f64; 2],
}

impl Catchments {
    /// Takes O(n log n) for n buildings. The city has positions.
    pub fn new(outcome: &Outcome, plan: &Plan) -> Self {
        let city = outcome.city();
        let grid = Grid::new(&city.buildings.points, city.is_geographic());
        let (homes, spares) = homes(outcome, plan, grid);
        let mesh = Mesh::new(&homes, &spares, grid.aspect);
        let traced = mesh.pieces(spares.len());
        let outlines = &city.buildings.outlines;
        let joined = (!outlines.is_empty()).then(|| overlay::join(outlines, &homes, &spares, grid));
        let joined = joined.flatten();

        // Districts join up. Houses stand apart, and the gaps between them part no catchment.
        let count = |pieces: &Vec<Vec<Piece>>| pieces.iter().map(Vec::len).sum::<usize>();
        let are_districts = |it: &&Vec<_>| count(it) <= count(&traced).max(homes.len() / 2);
        let counted = joined.as_ref().filter(are_districts).unwrap_or(&traced);
        let in_pieces = city.all_shelters().filter(|it| counted[it.index()].len() > 1).collect();
        let enclave =
            |(building, [shelter, host]): (_, [_; 2])| Enclave { building, shelter, host };
        let mut enclaves: Vec<_> = mesh.enclaves().map(enclave).collect();
        enclaves.sort_unstable_by_key(|enclave| enclave.building);
        let (pieces, neighbours) = (joined.unwrap_or(traced), mesh.neighbours());
        Self { grid, pieces, in_pieces, enclaves, neighbours }
    }

    pub fn is_tidy(&self) -> bool {
        self.in_pieces.is_empty() && self.enclaves.is_empty()
    }

    /// `2 catchments fall into pieces, and 1 building lies alone inside another's`.
    pub fn untidiness(&self) -> String {
        let pieces = counted(self.in_pieces.len() as u64, "catchment falls", "catchments fall");
        match self.enclaves.len() as u64 {
            0 => format!("{pieces} into pieces"),
            alone => {
                let alone = counted(alone, "building lies", "buildings lie");
                format!("{pieces} into pieces, and {alone} alone inside another's")
            }
        }
    }

    /// A sentence for each enclave, and then for each catchment in pieces.
    pub fn oddities(&self, city: &City) -> impl ExactSizeIterator<Item = String> {
        let sentence = |index: usize| match self.enclaves.get(index) {
            Some(&Enclave { building, shelter, host }) => {
                let [own, host] = [shelter, host].map(|shelter| words::shelter(city, shelter));
                let building = words::building(city, building);
                format!(
                    "Building {building} goes to shelter {own}, and all around it go to {host}."
                )
            }
            None => {
                let shelter = words::shelter(city, self.in_pieces[index - self.enclaves.len()]);
                format!("The catchment of shelter {shelter} is in pieces.")
            }
        };
        (0..self.enclaves.len() + self.in_pieces.len()).map(sentence)
    }

    /// A shelter's polygons, each as closed rings: the outer one anticlockwise, and then the holes.
    /// Longitudes may run on past ±180.
    #[cfg(feature = "report")]
    pub fn polygons(&self, shelter: Shelter) -> Vec<Vec<Vec<Point>>> {
        closed(&self.pieces[shelter.index()], self.grid)
    }

    /// The same in degrees from -180 to 180, for a city that is on the globe.
    pub fn polygons_on_globe(&self, city: &City, shelter: Shelter) -> Vec<Vec<Vec<Point>>> {
        let own = &self.pieces[shelter.index()];
        let convert = |&spot: &Spot| city.lon_lat(self.grid.point(spot));
        let first = own.iter().flatten().flatten().find_map(convert);
        let (pieces, grid) = match first.filter(|_| !city.is_geographic()) {
            None => (own.clone(), self.grid),
            Some(first) => {
                let grid = Grid::new(&[first], true);
                let ring =
                    |it: &Vec<_>| it.iter().filter_map(convert).map(|it| grid.spot(it)).collect();
                (own.iter().map(|rings| rings.iter().map(ring).collect()).collect(), grid)
            }
        };
        closed(&overlay::cut_at_antimeridian(&pieces).unwrap_or(pieces), grid)
    }
}

fn closed(pieces: &[Piece], grid: Grid) -> Vec<Vec<Vec<Point>>> {
    let ring = |it: &Vec<Spot>| it.iter().chain(it.first()).map(|&it| grid.point(it)).collect();
    pieces.iter().map(|rings| rings.iter().map(ring).collect()).collect()
}

/// The homes, and each shelter's spare one. An empty building in the zone shapes nothing.
fn homes(outcome: &Outcome, plan: &Plan, grid: Grid) -> (Vec<Home>, Vec<Option<Spare>>) {
    let city = outcome.city();
    let points = &city.buildings.points;
    let mut homes = Vec::with_capacity(points.len());
    let mut spares = vec![None::<Spare>; city.shelters.len()];
    let mut trips = plan.assignments().chunk_by(|a, b| a.building == b.building).peekable();
    for (index, &point) in points.iter().enumerate() {
        let building = Building::new(index);
        let own = trips.next_if(|trips| trips[0].building == building).unwrap_or_default();
        if own.is_empty() && outcome.evacuees(building) == 0 && outcome.must_leave(building) {
            continue;
        }
        let (all, mut before) = (own.iter().map(|trip| trip.people).sum::<u64>() as f64, 0);
        for &Assignment { shelter, people, .. } in own {
            let spare = &mut spares[shelter.index()];
            if spare.is_none_or(|spare| people > spare.people) {
                let shares = [before, before + people].map(|it| it as f64 / all);
                *spare = Some(Spare { home: homes.len(), people, shares });
            }
            before += people;
        }
        let main = own.iter().min_by_key(|trip| !trip.people);
        let (shelter, people) = (main.map(|it| it.shelter), main.map_or(0, |it| it.people));
        homes.push(Home { building, spot: grid.spot(point), shelter, people });
    }
    (homes, spares)
}
