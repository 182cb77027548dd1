//! Two-sided tests of whether paired differences centre on zero. They give what SciPy's
//! `ttest_rel` and `wilcoxon` give by default.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

pub(super) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The sample standard deviation.
pub(super) fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    Some(
        (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
            / (values.len() - 1) as f64)
            .sqrt(),
    )
}

/// The p-value of the paired t-test. It is 1 if all differences are zero.
pub(super) fn t_test(differences: &[f64]) -> Option<f64> {
    let (count, mean) = (differences.len() as f64, mean(differences)?);
    let t = mean / (deviation(differences)? / count.sqrt());
    let distribution = StudentsT::new(0.0, 1.0, count - 1.0).ok()?;
    Some(if t.is_nan() { 1.0 } else { 2.0 * distribution.sf(t.abs()) })
}

/// The p-value of Wilcoxon's signed-rank test. Zeros are left out, and ties share their ranks.
pub(super) fn wilcoxon(differences: &[f64]) -> Option<f64> {
    let mut sorted: Vec<_> = differences.iter().copied().filter(|&one| one != 0.0).collect();
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // The ranks are doubled, so that the shared ranks of ties are whole numbers too.
    let (mut ranks, mut has_ties) = (Vec::new(), sorted.len() < differences.len());
    for tied in sorted.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(vec![2 * ranks.len() + tied.len() + 1; tied.len()]);
        has_ties |= tied.len() > 1;
    }
    let total: usize = ranks.iter().sum();
    let positive: usize =
        ranks.iter().zip(&sorted).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    let smaller = positive.min(total - positive);

    let tail = if ranks.is_empty() || differences.len() <= if has_ties { 13 } else { 50 } {
        // The chance of each sum, when each rank counts or not by the toss of a coin.
        let mut chances = vec![0.0; smaller + 1];
        chances[0] = 1.0;
        for &rank in &ranks {
            for sum in (0..=smaller).rev() {
                chances[sum] =
                    (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
            }
        }
        chances.iter().sum()
    } else {
        let spread = ranks.iter().map(|&rank| (rank as f64).powi(2) / 4.0).sum::<f64>().sqrt();
        Normal::new(total as f64 / 2.0, spread).ok()?.cdf(smaller as f64)
    };
    (differences.len() > 1).then_some(f64::min(2.0 * tail, 1.0))
}

/// Holm's (1979) correction for making all these tests, and `others` that are taken to be weaker.
pub(super) fn holm(values: &[Option<f64>], others: usize) -> Vec<Option<f64>> {
    let mut made: Vec<_> =
        values.iter().enumerate().filter_map(|(index, p)| Some(((*p)?, index))).collect();
    made.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut corrected, mut highest) = (vec![None; values.len()], 0.0_f64);
    for (rank, &(p, index)) in made.iter().enumerate() {
        highest = highest.max(p * (others + made.len() - rank) as f64).min(1.0);
        corrected[index] = Some(highest);
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are from SciPy 1.17.1. With and without ties and zeros, the samples
    /// lie on both sides of where it stops counting and approximates.
    #[test]
    fn the_p_values_are_scipys() {
        let wavy = |count: i32, modulus: i32, shift: f64| {
            (1..=count).map(|i| f64::from(i * 37 % modulus) - shift).collect()
        };
        let samples: [(Vec<f64>, f64, f64); 8] = [
            (vec![1.5, -0.25, 2.75, 3.0, 0.5, -1.0, 4.25, 2.0], 3.8078285025e-02, 5.4687500000e-02),
            (
                vec![1.0, 1.0, -1.0, 2.0, 2.0, 3.0, 0.0, 0.0, 4.0, -2.0, 5.0],
                5.7756081140e-02,
                8.2031250000e-02,
            ),
            (wavy(13, 7, 2.0), 4.3290493011e-02, 5.9570312500e-02),
            (wavy(14, 7, 2.0), 9.4642343941e-02, 9.6614208448e-02),
            (wavy(40, 11, 3.0), 2.4172797347e-04, 7.1454431689e-04),
            (wavy(50, 101, 40.25), 1.4876686451e-02, 2.6166968171e-02),
            (wavy(51, 101, 40.25), 1.0638932745e-02, 1.9110588960e-02),
            (wavy(200, 23, 12.0), 3.6932710737e-02, 3.9572392861e-02),
        ];
        for (differences, by_t, by_ranks) in samples {
            for (ours, theirs) in [(t_test(&differences), by_t), (wilcoxon(&differences), by_ranks)]
            {
                assert!(
                    (ours.unwrap() / theirs - 1.0).abs() < 1e-8,
                    "{differences:?}: {ours:?}, not {theirs}"
                );
            }
        }
    }

    #[test]
    fn samples_without_spread_or_size_have_an_answer() {
        assert_eq!([t_test(&[0.0; 20]), wilcoxon(&[0.0; 20])], [Some(1.0); 2]);
        assert_eq!([t_test(&[2.0; 3]), wilcoxon(&[2.0; 3])], [Some(0.0), Some(0.25)]);
        assert_eq!([t_test(&[2.0]), wilcoxon(&[])], [None; 2]);
    }

    #[test]
    fn holm_multiplies_by_the_tests_that_are_left_and_keeps_the_order() {
        let corrected = holm(&[Some(0.04), None, Some(0.01), Some(0.03), Some(0.9)], 0);
        assert_eq!(corrected, [Some(0.09), None, Some(0.04), Some(0.09), Some(0.9)]);
        assert_eq!(holm(&[Some(0.01), Some(0.5)], 2), [Some(0.04), Some(1.0)]);
    }
}
