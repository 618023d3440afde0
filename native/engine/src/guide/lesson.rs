//! What the tiles' notes of one stage come to: straight lines for its moves and for its observation.

use super::moments::{Matrix, Moments, Regression};
use super::scale::Scale;
use super::{Guide, Notes};
use crate::machine::Scene;

pub struct Lesson {
    /// For each stretch. Nothing is known of one whose particles were all lost or infinite.
    pub moves: Vec<Option<Move>>,
    /// Rows as an outlook's, for the observation's log density.
    pub sight: Matrix,
}

pub struct Move {
    /// Of the features after it, on those before it and the draws' deviations.
    pub regression: Regression,
    /// The mean products of the features before it and a 1.
    pub squares: Matrix,
}

impl Lesson {
    pub fn from(
        scene: Scene,
        guide: &Guide,
        scales: &[Scale],
        observation: usize,
        notes: &[Notes],
    ) -> Self {
        let states = guide.scales.len();
        let mut grains: Vec<_> = scales.iter().map(|scale| scale.grain()).collect();
        let sight = Moments::pooled(notes.iter().flat_map(|tile| &tile.sight))
            .and_then(|moments| moments.regress(&grains))
            .map_or(Matrix::zeros(0, states + 1), |line| sight_of(scene, guide, observation, line));
        // A rare event's deviation is as coarse as a count.
        grains.resize(states + scene.program.leaning_draws(), Scale::Count.grain());
        let move_of = |stretch| {
            let moments = Moments::pooled(notes.iter().flat_map(|tile| tile.moves.get(stretch)))?;
            Some(Move { regression: moments.regress(&grains)?, squares: moments.squares(states) })
        };
        Self { moves: (0..guide.stages[observation].stretches.len()).map(move_of).collect(), sight }
    }
}

/// For each column, how many standard deviations the line lies from what was observed. A missing one says nothing.
fn sight_of(scene: Scene, guide: &Guide, observation: usize, line: Regression) -> Matrix {
    let states = guide.scales.len();
    let mut rows = line.slopes.insert_column(states, 0.0);
    for (column, (scale, data)) in guide.observed.iter().zip(&scene.unit.observations).enumerate() {
        let mut row = rows.row_mut(column);
        let variance = line.noise[(column, column)] + 2.0 * scale.grain();
        match data[observation].filter(|_| variance > 0.0) {
            Some(value) => {
                row[states] = line.intercepts[column] - scale.of_number(value);
                row /= variance.sqrt();
            }
            None => row.fill(0.0),
        }
    }
    rows
}
