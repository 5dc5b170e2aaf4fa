//! The Evacuation Plan contest format.
//!
//! A file holds whole numbers, separated by any white space: `N M`; then `X Y B` for each of N
//! buildings; `P Q C` for each of M shelters; and N rows of M numbers, the plan. Trips take
//! [`Travel::grid`](crate::Travel::grid) times, and ids count from 1.
//!
//! ```
//! use evac_adapter::{Scenario, Travel, contest};
//!
//! let file = "1 2   0 0 5   9 0 5   1 0 3   5 0";
//! let (city, plan) = contest::read(file.as_bytes())?;
//! let outcome = Scenario::new(&city).travel(Travel::grid()).check(&plan)?;
//! let mut answer = Vec::new();
//! contest::write_answer(&outcome, &mut answer)?;
//! assert_eq!(answer, b"SUBOPTIMAL\n2 3\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod scanner;

use std::io::{self, BufWriter, Read, Write};

use scanner::Scanner;

use crate::domain::city::labels::Labels;
use crate::domain::city::limits::{MAX_COORDINATE, MAX_COUNT, MAX_SITES};
use crate::{Assignment, Audit, Building, City, Outcome, Plan, Shelter, Sites, Verdict};

/// Why a contest file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input failed.
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),

    /// A number is missing, malformed or out of range, or there is one too many.
    #[error("line {line}: expected {expected}, found {found}")]
    #[non_exhaustive]
    Malformed {
        /// Counted from 1.
        line: u64,
        /// What belongs there.
        expected: String,
        /// What stands there.
        found: String,
    },

    /// The totals are past a limit.
    #[error(transparent)]
    Limit(#[from] crate::Error),
}

/// Reads a contest file in UTF-8 or marked UTF-16. `input` needs no buffer.
///
/// The time is linear in the file. Memory grows with the sites and the plan's nonzero entries as
/// they are read, never with what the header claims.
///
/// # Errors
/// If the file is malformed, N or M is over 10⁹, a coordinate is beyond ±10⁹, a count is over
/// 10¹², or the counts of a kind add up to over 10¹⁵.
pub fn read(input: impl Read) -> Result<(City, Plan), Error> {
    let mut scanner = Scanner::new(input)?;
    let sizes = 0..=MAX_SITES as i64;
    let n = scanner.integer(sizes.clone(), || "the number of buildings".into())? as usize;
    let m = scanner.integer(sizes, || "the number of shelters".into())? as usize;
    let buildings = read_sites(&mut scanner, n, "building", "number of people")?;
    let shelters = read_sites(&mut scanner, m, "shelter", "capacity")?;

    let mut assignments = Vec::new();
    for building in 0..n {
        for shelter in 0..m {
            let people = scanner.integer(0..=MAX_COUNT as i64, || {
                format!("the people sent from building {} to shelter {}", building + 1, shelter + 1)
            })?;
            if people > 0 {
                let (building, shelter) = (Building::new(building), Shelter::new(shelter));
                assignments.push(Assignment::new(building, shelter, people as u64));
            }
        }
    }
    scanner.end(|| format!("the end of the file after a plan of {n} × {m} numbers"))?;
    Ok((City::with_distinct_ids(buildings, shelters)?, Plan::new(assignments)?))
}

fn read_sites(
    scanner: &mut Scanner<impl Read>,
    count: usize,
    kind: &str,
    amount: &str,
) -> Result<Sites, Error> {
    let reach = MAX_COORDINATE as i64;
    let mut sites = Sites::new();
    for number in 1..=count {
        let mut next = |range, what| {
            scanner.integer(range, || format!("the {what} of {kind} {number} of {count}"))
        };
        let (x, y) = (next(-reach..=reach, "x coordinate")?, next(-reach..=reach, "y coordinate")?);
        sites.points.push([x as f64, y as f64]);
        sites.counts.push(next(0..=MAX_COUNT as i64, amount)? as u64);
    }
    sites.ids = Labels::numbered(count)?;
    Ok(sites)
}

/// Writes `OPTIMAL`; or `SUBOPTIMAL` and the best plan as N lines of M numbers; or `INVALID` if
/// the given plan has a violation or anyone has no place. An outcome with no given plan gets the
/// N lines alone. Takes O(NM), and `out` needs no buffer.
///
/// # Errors
/// If `out` fails.
pub fn write_answer(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let verdict = outcome.audit().map(Audit::verdict);
    let verdict = verdict.map(|v| if outcome.people_unplaced() > 0 { Verdict::Invalid } else { v });
    if let Some(verdict) = verdict {
        writeln!(out, "{}", verdict.name().to_ascii_uppercase())?;
    }
    if verdict.is_none_or(|verdict| verdict == Verdict::Suboptimal) {
        write_matrix(outcome, &mut out)?;
    }
    out.flush()
}

fn write_matrix(outcome: &Outcome<'_>, out: &mut impl Write) -> io::Result<()> {
    let (city, mut digits) = (outcome.city(), itoa::Buffer::new());
    let zeros = b"0 ".repeat(city.shelters.len());
    let mut assignments = outcome.best.plan().assignments().iter().peekable();
    let mut line = Vec::new();
    for building in 0..city.buildings.len() {
        let mut written = 0;
        while let Some(next) = assignments.next_if(|next| next.building.index() == building) {
            line.extend_from_slice(&zeros[2 * written..2 * next.shelter.index()]);
            line.extend_from_slice(digits.format(next.people).as_bytes());
            line.push(b' ');
            written = next.shelter.index() + 1;
        }
        line.extend_from_slice(&zeros[2 * written..]);
        line.pop();
        line.push(b'\n');
        out.write_all(&line)?;
        line.clear();
    }
    Ok(())
}
