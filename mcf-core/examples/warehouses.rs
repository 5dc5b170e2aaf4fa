//! Warehouses to shops: which should serve which, when there is more stock than is ordered?
//!
//! Run it with `cargo run -p mcf-core --example warehouses`.

use mcf_core::{Options, SolveError, transport};

const WAREHOUSES: [&str; 2] = ["the harbour", "the airport"];
const SHOPS: [&str; 3] = ["High Street", "the station", "the mall"];
const STOCK: [i64; 2] = [50, 60];
const ORDERS: [i64; 3] = [30, 45, 25];
/// The cost of a pallet from each warehouse to each shop.
const FREIGHT: [[i64; 3]; 2] = [[2, 4, 9], [6, 5, 3]];

fn main() -> Result<(), SolveError> {
    println!("{}", deliveries()?.join("\n"));
    Ok(())
}

fn deliveries() -> Result<Vec<String>, SolveError> {
    let best = transport::ship_matrix(&STOCK, &ORDERS, &FREIGHT, &Options::new())?;
    let mut lines = vec![format!("{} pallets for {}:", best.placed(), best.cost())];
    for (warehouse, shop, pallets) in best.shipments() {
        lines.push(format!("{pallets} from {} to {}", WAREHOUSES[warehouse], SHOPS[shop]));
    }
    Ok(lines)
}

#[test]
fn the_station_is_shared() {
    let expected = [
        "100 pallets for 340:",
        "30 from the harbour to High Street",
        "20 from the harbour to the station",
        "25 from the airport to the station",
        "25 from the airport to the mall",
    ];
    assert_eq!(deliveries().unwrap(), expected);
}
