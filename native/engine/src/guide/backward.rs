//! From the last observation to the first. ψ is kept as rows R, with -2 log ψ(z) = |R (z, 1)|². So it is always
//! the density of some observations that were never made, and no rounding can turn it upside down.

use super::lesson::{Lesson, Move};
use super::moments::Matrix;
use super::{Guide, Stretch};
use crate::control::Control;
use crate::fault::Halt;

/// The mean square of a draw's lean, summed over a stage's steps, from which it is worth its work.
const LEAST_LEAN: f64 = 0.05;

/// Gives the guide its outlooks and leans.
pub fn look_back(guide: &mut Guide, lessons: &[Lesson], control: &Control) -> Result<(), Halt> {
    let nothing = Matrix::zeros(0, guide.scales.len() + 1);
    let mut rows = nothing.clone();
    for (stage, Lesson { moves, sight }) in guide.stages.iter_mut().zip(lessons).rev() {
        control.check()?;
        stage.outlook = rows.transpose().data.into();
        rows = stack(rows, sight);
        let steps: u64 = stage.stretches.iter().map(|stretch| stretch.leg.length()).sum();
        for (stretch, taken) in stage.stretches.iter_mut().zip(moves).rev() {
            (stretch.leaning, stretch.leans) = Default::default();
            let back = |taken| step_back(&rows, taken, stretch, LEAST_LEAN / steps as f64);
            rows = taken.as_ref().and_then(back).unwrap_or_else(|| nothing.clone());
        }
    }
    Ok(())
}

/// With no more rows than there are states. What is left over is a constant.
fn stack(first: Matrix, second: &Matrix) -> Matrix {
    let (above, states) = (first.nrows(), first.ncols() - 1);
    let mut all = first.resize_vertically(above + second.nrows(), 0.0);
    all.rows_mut(above, second.nrows()).copy_from(second);
    if all.nrows() <= states { all } else { all.qr().unpack_r().resize_vertically(states, 0.0) }
}

/// The rows for the start of the stretch. Each draw leans by its expected deviation, given what lies ahead.
fn step_back(rows: &Matrix, taken: &Move, stretch: &mut Stretch, least: f64) -> Option<Matrix> {
    let (Move { regression, squares }, states) = (taken, rows.ncols() - 1);
    let seen = rows.columns(0, states);
    let slopes = seen * &regression.slopes;
    let of_draws = slopes.columns(states, slopes.ncols() - states);
    let mut expected = slopes.columns(0, states).insert_column(states, 0.0);
    expected.set_column(states, &(seen * &regression.intercepts + rows.column(states)));
    let spread = Matrix::identity(rows.nrows(), rows.nrows())
        + seen * &regression.noise * seen.transpose()
        + stretch.leg.length() as f64 * of_draws * of_draws.transpose();
    let root = spread.cholesky()?.unpack();
    let before = root.solve_lower_triangular(&expected)?;
    let leans = -root.solve_lower_triangular(&of_draws)?.tr_mul(&before);
    for (draw, (row, products)) in leans.row_iter().zip((&leans * squares).row_iter()).enumerate() {
        if row.dot(&products) > least {
            stretch.leaning.push(draw);
            stretch.leans.extend(&row);
        }
    }
    Some(before).filter(|rows| rows.sum().is_finite())
}
