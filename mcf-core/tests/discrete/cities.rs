//! Problems too large for brute force.

use mcf_core::Options;
use mcf_core::discrete::{Decision, Discrete};
use mcf_core::transport::{Costs, Transport};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

struct City {
    homes: Vec<[f64; 2]>,
    sites: Vec<[f64; 2]>,
    supplies: Vec<u64>,
    capacities: Vec<u64>,
}

impl City {
    /// `needed` of the columns have a tenth more room than the rows need.
    fn new(side: usize, rows: usize, columns: usize, needed: u64) -> Self {
        let rng = &mut StdRng::seed_from_u64(rows as u64);
        let mut points = |count| {
            (0..count).map(|_| [(); 2].map(|()| rng.random_range(0..side) as f64)).collect()
        };
        let (homes, sites) = (points(rows), points(columns));
        let supplies: Vec<_> = (0..rows).map(|_| rng.random_range(1..20)).collect();
        let capacities = vec![supplies.iter().sum::<u64>() * 11 / 10 / needed; columns];
        Self { homes, sites, supplies, capacities }
    }

    fn distance(&self, row: usize, column: usize) -> i64 {
        (0..2).map(|axis| (self.homes[row][axis] - self.sites[column][axis]).abs() as i64).sum()
    }

    fn points(&self) -> Costs<'_> {
        Costs::manhattan(&self.homes, &self.sites, 1.0, 0).unwrap()
    }

    fn check(&self, best: &Decision) {
        let (mut room, mut unsent, mut cost) = (self.capacities.clone(), self.supplies.clone(), 0);
        for sent in best.shipments() {
            room[sent.column()] = room[sent.column()].checked_sub(sent.amount()).unwrap();
            unsent[sent.row()] = unsent[sent.row()].checked_sub(sent.amount()).unwrap();
            assert!(
                best.is_open(sent.column())
                    && (best.may_split(sent.row()) || unsent[sent.row()] == 0)
            );
            cost +=
                i128::from(sent.amount()) * i128::from(self.distance(sent.row(), sent.column()));
        }
        assert_eq!(cost, best.cost());
    }
}

#[test]
fn a_town_is_packed_closely_and_alike_on_any_threads() {
    let city = City::new(200, 300, 20, 20);
    let costs = city.points();
    let problem = Discrete::new(Transport::new(&city.supplies, &city.capacities, &costs));
    let [one, two] = [1, 2].map(|it| {
        problem.whole_rows().effort(0.03).solve_with(&Options::new().threads(it)).unwrap()
    });
    city.check(&one);
    assert!(one == two && one.left_over().is_empty() && one.gap() < 0.01, "{}", one.gap());
    assert!(one.bound() >= one.relaxed().cost());
}

#[test]
fn a_choice_made_on_a_sample_is_bounded_on_all_rows() {
    let city = City::new(1000, 6100, 6, 2);
    let costs = city.points();
    let problem = Discrete::new(Transport::new(&city.supplies, &city.capacities, &costs));
    let best = problem.open_at_most(2).effort(0.05).solve().unwrap();
    city.check(&best);
    let pairs = (0..6).flat_map(|a| (0..a).map(move |b| [a, b]));
    let cost = |pair: [usize; 2]| {
        let room: Vec<_> =
            (0..6).map(|it| city.capacities[it] * u64::from(pair.contains(&it))).collect();
        Transport::new(&city.supplies, &room, &costs).solve().unwrap().cost()
    };
    let optimum = pairs.map(cost).min().unwrap();
    assert!(
        best.left_over().is_empty() && best.bound() <= optimum && best.gap() < 0.02,
        "{}",
        best.gap()
    );
}

#[test]
fn rows_of_one_size_are_plain_transport() {
    let mut city = City::new(200, 300, 20, 20);
    (city.supplies, city.capacities) = (vec![7; 300], (0..20).map(|it| 95 + it).collect());
    let costs = city.points();
    let problem = Discrete::new(Transport::new(&city.supplies, &city.capacities, &costs));
    let best = problem.whole_rows().effort(0.0).solve().unwrap();
    city.check(&best);
    let sevens: Vec<_> = city.capacities.iter().map(|it| it / 7).collect();
    let plain = Transport::new(&[1; 300], &sevens, &costs).solve().unwrap();
    assert_eq!(
        (best.placed(), best.cost(), best.is_proven()),
        (7 * plain.placed(), 7 * plain.cost(), true)
    );
}

#[test]
fn as_many_columns_as_the_fewest_place_as_much() {
    let city = City::new(200, 400, 40, 12);
    let costs = city.points();
    let transport = Transport::new(&city.supplies, &city.capacities, &costs).max_cost(50);
    let problem = Discrete::new(transport).effort(0.003);
    let fewest = problem.open_fewest().solve().unwrap();
    city.check(&fewest);
    assert_eq!(fewest.placed(), transport.solve().unwrap().placed());
    assert!(fewest.opened() * 5 <= fewest.open_bound().unwrap() * 6, "{}", fewest.opened());
    assert_eq!(problem.open_at_most(fewest.opened()).solve().unwrap().placed(), fewest.placed());
}
