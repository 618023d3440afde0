//! The log probability of an observation that is known only to lie in a range, such as a suppressed count.

use super::IMPOSSIBLE;
use super::tails::{log_complement, tails};
use crate::column::Column;
use crate::program::Distribution;
use libm::log;

/// A sum that has not settled by then has a tail so long that its complement loses nothing.
const MOST_TERMS: f64 = 1e6;

/// Both ends belong to the range, and may be infinite. `density_at` fills a column with the log density of a count.
pub fn log_range(
    distribution: Distribution,
    [low, high]: [f64; 2],
    parameters: [&Column; 3],
    mut density_at: impl FnMut(f64, &mut Column),
    out: &mut Column,
    len: usize,
) {
    let of_lane = |lane: usize| parameters.map(|column| column.get(lane));
    if Counts::of(distribution, of_lane(0)).is_none() {
        let (low, high) = match distribution {
            // All that lies below a half is a count of 0.
            Distribution::RoundedNormal if low < 0.5 => (f64::NEG_INFINITY, high + 0.5),
            Distribution::RoundedNormal => (low - 0.5, high + 0.5),
            _ => (low, high),
        };
        for (lane, mass) in out.lanes_mut()[..len].iter_mut().enumerate() {
            let at = |x: f64| tails(distribution, x, of_lane(lane));
            *mass = at(low).up_to(at(high));
        }
        return;
    }
    let (low, high) = (low.max(0.0).ceil(), high.floor());
    let [mut at_low, mut at_zero] = [Column::default(), Column::default()];
    density_at(low, &mut at_low);
    if high.is_infinite() {
        density_at(0.0, &mut at_zero);
    }
    for (lane, mass) in out.lanes_mut()[..len].iter_mut().enumerate() {
        let Some(counts) = Counts::of(distribution, of_lane(lane)) else { continue };
        let rest = || log_complement(counts.sum(0.0, low - 1.0, at_zero.get(lane)).0);
        *mass = if high.is_infinite() && low <= counts.mean {
            rest()
        } else {
            match counts.sum(low, high, at_low.get(lane)) {
                (_, false) if high.is_infinite() => rest(),
                (sum, _) => sum,
            }
        };
    }
}

/// A distribution in which P(k + 1) / P(k) is (rise₀ + rise₁ k) (room₀ + room₁ k) / ((k + 1) (fall₀ + fall₁ k)).
struct Counts {
    rise: [f64; 2],
    room: [f64; 2],
    fall: [f64; 2],
    mean: f64,
    most: f64,
    /// The chance of its largest count, if no other but 0 has any.
    all_or_none: Option<f64>,
    has_one_peak: bool,
}

impl Counts {
    fn of(distribution: Distribution, [a, b, c]: [f64; 3]) -> Option<Self> {
        let poisson = Self {
            rise: [a, 0.0],
            room: [1.0, 0.0],
            fall: [1.0, 0.0],
            mean: a,
            most: f64::INFINITY,
            all_or_none: None,
            has_one_peak: true,
        };
        let binomial = |n: f64, p: f64| Self {
            rise: [p, 0.0],
            room: [n, -1.0],
            fall: [1.0 - p, 0.0],
            mean: n * p,
            most: n,
            all_or_none: (p == 1.0).then_some(1.0),
            has_one_peak: true,
        };
        Some(match distribution {
            Distribution::NegativeBinomial if b == 0.0 => binomial(0.0, 1.0),
            Distribution::NegativeBinomial if b.is_finite() => {
                Self { rise: [b, 1.0], room: [a / (a + b), 0.0], ..poisson }
            }
            Distribution::Poisson | Distribution::NegativeBinomial => poisson,
            Distribution::Bernoulli => binomial(1.0, a),
            Distribution::BetaBinomial if c.is_finite() => Self {
                rise: [b * c, 1.0],
                fall: [a - 1.0 + (1.0 - b) * c, -1.0],
                all_or_none: (c == 0.0 || b == 1.0).then_some(b),
                has_one_peak: false,
                ..binomial(a, b)
            },
            Distribution::Binomial | Distribution::BetaBinomial => binomial(a, b),
            _ => return None,
        })
    }

    /// The log of the mass from `low`, whose own is `first`, to `high`; and whether that sum has settled.
    fn sum(&self, low: f64, high: f64, first: f64) -> (f64, bool) {
        if let Some(chance) = self.all_or_none {
            let within = |k: f64| f64::from(low <= k && k <= high);
            return (log(chance * within(self.most) + (1.0 - chance) * within(0.0)), true);
        }
        if first == IMPOSSIBLE || high < low {
            return (IMPOSSIBLE, true);
        }
        let last = high.min(self.most);
        let end = if last.is_finite() { last } else { low + MOST_TERMS };
        let (mut k, mut term, mut total, mut scale) = (low, 1.0, 1.0, first);
        while k < end {
            let at = |[fixed, slope]: [f64; 2]| fixed + slope * k;
            term *= at(self.rise) * at(self.room) / ((k + 1.0) * at(self.fall));
            total += term;
            k += 1.0;
            if total > 1e100 {
                (term, scale, total) = (term / total, scale + log(total), 1.0);
            }
            // A NaN ends it too.
            if !(term > 1e-20 * total || !self.has_one_peak && term >= 0.0) {
                break;
            }
        }
        let sum = scale + log(total);
        (if sum > 0.0 { 0.0 } else { sum }, k < end || last.is_finite())
    }
}
