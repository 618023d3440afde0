use panelfit_engine::{Column, InstructionSet, Kernels, TILE};
use serde::de::DeserializeOwned;

pub const INF: f64 = f64::INFINITY;

pub fn on_every_instruction_set(mut test: impl FnMut(&str, &mut dyn Kernels)) {
    for set in InstructionSet::available() {
        test(set.name(), set.kernels().as_mut());
    }
}

/// A function or distribution, by the name that programs use.
pub fn named<T: DeserializeOwned>(name: &str) -> T {
    serde_json::from_value(name.into()).unwrap()
}

/// Argument columns that every particle shares.
pub fn shared<const N: usize>(args: &[f64]) -> [Column; N] {
    std::array::from_fn(|place| {
        let mut column = Column::default();
        column.share(args.get(place).copied().unwrap_or(f64::NAN));
        column
    })
}

/// Argument columns in which particle j has case `j % cases.len()`.
pub fn interleaved<const N: usize>(cases: &[&[f64]]) -> [Column; N] {
    std::array::from_fn(|place| {
        let mut column = Column::default();
        for (lane, case) in column.lanes_mut().iter_mut().zip(cases.iter().cycle()) {
            *lane = case.get(place).copied().unwrap_or(f64::NAN);
        }
        column
    })
}

/// A name, its arguments and the expected value.
pub type Row<'a> = (&'a str, Vec<f64>, f64);

pub fn parse_rows(table: &str) -> Vec<Row<'_>> {
    let lines =
        table.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .flat_map(|line| line.split(';'))
        .map(|row| {
            let mut words = row.split_whitespace();
            let name = words.next().unwrap();
            let mut numbers: Vec<f64> = words.map(|word| word.parse().unwrap()).collect();
            let expected = numbers.pop().unwrap();
            (name, numbers, expected)
        })
        .collect()
}

/// Holds each row to its tolerance three times: alone, in a tile with the other rows of its name, and with
/// only its first argument shared, as an observation is. Kernels choose their path by what is in the whole vector.
pub fn check_rows(
    rows: &[Row],
    compute: impl Fn(&mut dyn Kernels, &str, [&Column; 4], &mut Column, usize),
    tolerance: impl Fn(&Row) -> f64,
) {
    assert!(!rows.is_empty());
    let mut wrong = Vec::new();
    on_every_instruction_set(|set, kernels| {
        for group in rows.chunk_by(|a, b| a.0 == b.0) {
            let cases: Vec<_> = group.iter().map(|(_, args, _)| args.as_slice()).collect();
            let [mut together, mut alone, mut observed] = <[Column; 3]>::default();
            compute(kernels, group[0].0, interleaved(&cases).each_ref(), &mut together, TILE);
            for (particle, row @ (name, args, expected)) in group.iter().enumerate() {
                compute(kernels, name, shared(args).each_ref(), &mut alone, 1);
                let ([first, ..], [_, b, c, d]) = (shared::<4>(args), interleaved(&[args]));
                compute(kernels, name, [&first, &b, &c, &d], &mut observed, TILE);
                for found in [alone.get(0), together.get(particle), observed.get(TILE - 1)] {
                    let is_right = found == *expected
                        || found.is_nan() && expected.is_nan()
                        || expected.is_finite() && (found - expected).abs() <= tolerance(row);
                    if !is_right {
                        wrong.push(format!("{set}: {name}{args:?} is {found:e}, not {expected:e}"));
                    }
                }
            }
        }
    });
    wrong.dedup();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
