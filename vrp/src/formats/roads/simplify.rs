//! Leaves out the points of a road that a map would not show (Douglas and Peucker, 1973).

use super::places::Point;

/// Millionths of a degree of latitude, which is about a metre.
const TOLERANCE: f64 = 10.0;
/// The method takes quadratic time at worst, so it works on this many points at a time.
const WINDOW: usize = 500;

pub(super) fn simplified(line: &[Point]) -> Vec<Point> {
    let Some(last) = line.len().checked_sub(1) else { return Vec::new() };
    let narrowing = libm::cos(line[0].degrees()[1].to_radians());
    let flat = |at: usize| [f64::from(line[at].0[0]) * narrowing, f64::from(line[at].0[1])];
    let mut is_kept: Vec<_> = (0..=last).map(|at| at % WINDOW == 0 || at == last).collect();
    let mut spans: Vec<_> =
        (0..last).step_by(WINDOW).map(|at| (at, last.min(at + WINDOW))).collect();
    while let Some((start, end)) = spans.pop() {
        let offsets =
            (start + 1..end).map(|at| (at, squared_offset(flat(at), flat(start), flat(end))));
        let farthest = offsets.max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((at, _)) = farthest.filter(|own| own.1 > TOLERANCE * TOLERANCE) {
            is_kept[at] = true;
            spans.extend([(start, at), (at, end)]);
        }
    }
    line.iter().zip(is_kept).filter_map(|(&point, is_kept)| is_kept.then_some(point)).collect()
}

/// The square of the distance of a point from the segment between two others.
fn squared_offset([x, y]: [f64; 2], start: [f64; 2], end: [f64; 2]) -> f64 {
    let ([x, y], [dx, dy]) = ([x - start[0], y - start[1]], [end[0] - start[0], end[1] - start[1]]);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
    let [east, north] = [x - along * dx, y - along * dy];
    east * east + north * north
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corners_and_dead_ends_stay_and_wobbles_go() {
        let line =
            [[0, 0], [500, 4], [1000, 0], [1000, 900], [1000, 2000], [1000, 1500]].map(Point);
        assert_eq!(simplified(&line), [line[0], line[2], line[4], line[5]]);
    }
}
