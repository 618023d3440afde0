//! A covariate through time.

use serde::Deserialize;

/// A piecewise cubic, held level before its first knot and after its last.
#[derive(Deserialize)]
#[serde(try_from = "Given")]
pub struct Covariate {
    pieces: Vec<Piece>,
    /// The first knot and the last.
    span: [f64; 2],
    pieces_per_time: f64,
}

struct Piece {
    knot: f64,
    /// In powers of the time since the knot.
    coefficients: [f64; 4],
}

#[derive(Deserialize)]
struct Given {
    knots: Vec<f64>,
    pieces: Vec<[f64; 4]>,
}

impl TryFrom<Given> for Covariate {
    type Error = &'static str;

    fn try_from(Given { knots, pieces }: Given) -> Result<Self, Self::Error> {
        if knots.is_empty() || !knots.is_sorted() || knots.len() != pieces.len() {
            return Err("a covariate needs knots in order, with a piece for each");
        }
        let span = [knots[0], knots[knots.len() - 1]];
        let pieces_per_time = (knots.len() - 1) as f64 / (span[1] - span[0]);
        let pieces = knots.into_iter().zip(pieces);
        let pieces = pieces.map(|(knot, coefficients)| Piece { knot, coefficients }).collect();
        Ok(Self { pieces, span, pieces_per_time })
    }
}

impl Covariate {
    /// Most covariates' knots are about evenly spaced, which spares the search. A time on a knot may be
    /// guessed to lie on either side of it.
    fn knots_until(&self, time: f64) -> usize {
        let nearest = ((time - self.span[0]) * self.pieces_per_time + 0.5) as i32;
        match self.pieces.get((nearest as usize).wrapping_sub(1)..) {
            Some([before, middle, after, ..]) if before.knot <= time && time < after.knot => {
                nearest as usize + usize::from(middle.knot <= time)
            }
            _ => self.pieces.partition_point(|piece| piece.knot <= time),
        }
    }

    pub fn at(&self, time: f64) -> f64 {
        let Piece { knot, coefficients: [a, b, c, d] } =
            self.pieces[self.knots_until(time).saturating_sub(1)];
        let since = time.clamp(self.span[0], self.span[1]) - knot;
        ((d * since + c) * since + b) * since + a
    }

    /// At a knot, that of the piece which begins there.
    pub fn slope(&self, time: f64) -> f64 {
        let piece = self.knots_until(time);
        if piece == 0 || piece == self.pieces.len() {
            return if time.is_nan() { time } else { 0.0 };
        }
        let Piece { knot, coefficients: [_, b, c, d] } = self.pieces[piece - 1];
        let since = time - knot;
        b + since * (2.0 * c + 3.0 * d * since)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guess_finds_the_piece_that_a_search_would() {
        let even: Vec<_> = (0..40).map(|month| 1932.0 + f64::from(month) / 12.0).collect();
        let uneven = (0..40).map(|k| f64::from(k * k)).collect();
        for knots in [even, uneven, vec![3.0], vec![3.0, 3.0, 3.0, 4.0]] {
            let given = Given { knots: knots.clone(), pieces: vec![[0.0; 4]; knots.len()] };
            let covariate = Covariate::try_from(given).unwrap();
            let near = knots.iter().flat_map(|&t| [t.next_down(), t, t.next_up(), t + 0.04]);
            for time in near.chain([-1e300, 1e300, f64::INFINITY, f64::NAN]) {
                let expected = knots.iter().filter(|&&knot| knot <= time).count();
                assert_eq!(covariate.knots_until(time), expected, "{time}");
            }
        }
    }
}
