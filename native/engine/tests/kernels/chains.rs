use crate::support::*;
use panelfit_engine::{Chain, Column, Key, TILE};

/// A shared divisor is multiplied by, with a correction. Rounding is hardest where the mantissas end in
/// runs of ones or zeros.
#[test]
fn a_shared_divisor_gives_the_bits_of_a_division() {
    let number = |key: Key| {
        let (place, run) = (key.with(0).uniform(), (52.0 * key.with(1).uniform()) as u32);
        let bits = (80.0 * place - 40.0).exp().to_bits();
        let shapes = [bits, bits | ((2 << run) - 1), bits & !((2 << run) - 1)];
        f64::from_bits(shapes[(3.0 * key.with(2).uniform()) as usize])
    };
    let links = &[named("add_quotient")];
    on_every_instruction_set(|set, kernels| {
        let (mut registers, mut out) = (<[Box<Column>; 4]>::default(), Column::default());
        for round in 0..20_000 {
            let key = Key::new(round);
            let odd = [0.0, -3.0, 1e-320, 1e300, INF].get(round as usize % 100).copied();
            let (divisor, factor) = (odd.unwrap_or(number(key)), [1.0, 0.3][round as usize % 2]);
            let mut values: [f64; TILE] = std::array::from_fn(|j| number(key.with(j + 3)));
            values[..3].copy_from_slice(&[0.0, -0.0, -1e-200]);
            values[3] = [INF, -1e308, 1.0, -divisor, 7.0, 49.0, 1e200][round as usize % 7];
            registers[0].lanes_mut()[..TILE].copy_from_slice(&values);
            for (register, value) in registers[1..].iter_mut().zip([divisor, factor, -0.0]) {
                register.share(value);
            }
            for args in [&[3, 2, 0, 1], &[3, 0, 2, 1]] {
                kernels.chain(&Chain { links, args, registers: &registers }, &mut out, TILE);
                for (j, x) in values.iter().enumerate() {
                    let (found, expected) = (out.get(j), factor * x / divisor);
                    let is_same = found.to_bits() == expected.to_bits()
                        || found.is_nan() && expected.is_nan();
                    assert!(is_same, "{set}: {factor} * {x:e} / {divisor:e} is {found:e}");
                }
            }
        }
    });
}
