//! Between two rows, each net that changes its x does so on a level track.

use std::collections::BTreeMap;

/// Vertical stretches that are nearer than this look like one.
const NEAR: i64 = 6;

/// By the row that they belong to, the upper first: the x of each place where a net enters or leaves.
#[derive(Default)]
pub(super) struct Span(pub [Vec<i64>; 2]);

impl Span {
    fn range(&self) -> [i64; 2] {
        let all = || self.0.iter().flatten().copied();
        [all().min().unwrap_or(0), all().max().unwrap_or(0)]
    }

    fn covers(&self, x: i64) -> bool {
        let [least, most] = self.range();
        (least - NEAR..=most + NEAR).contains(&x)
    }

    /// How bad it is for this one's track to be above the other's.
    fn cost_above(&self, other: &Span) -> i64 {
        const MERGING: usize = 100;
        let (descending, rising) = (&self.0[1], &other.0[0]);
        let crossings = descending.iter().filter(|&&x| other.covers(x)).count()
            + rising.iter().filter(|&&x| self.covers(x)).count();
        let merge = descending.iter().any(|x| rising.iter().any(|it| (x - it).abs() < NEAR));
        (crossings + MERGING * usize::from(merge)) as i64
    }
}

/// The track of each net that needs one, from 0 at the top.
pub(super) fn tracks(spans: &BTreeMap<usize, Span>) -> BTreeMap<usize, i64> {
    let bent = Vec::from_iter(spans.iter().filter(|(_, span)| span.range()[0] < span.range()[1]));
    let gain = |one: &Span, other: &Span| one.cost_above(other) - other.cost_above(one);
    let cost_on_top = |span: &Span| bent.iter().map(|(_, other)| gain(span, other)).sum::<i64>();
    let mut pending = Vec::from_iter(bent.iter().map(|&(&net, it)| (cost_on_top(it), net, it)));
    let (mut laid, mut tracks) = (Vec::<([i64; 2], i64)>::new(), BTreeMap::new());
    while let Some(best) = (0..pending.len()).min_by_key(|&at| pending[at].0) {
        let (_, net, span) = pending.remove(best);
        pending.iter_mut().for_each(|(cost, _, other)| *cost -= gain(other, span));
        let [least, most] = span.range();
        let beneath =
            laid.iter().filter(|(it, _)| it[0] <= most + 2 * NEAR && least <= it[1] + 2 * NEAR);
        let track = beneath.map(|(_, track)| track + 1).max().unwrap_or(0);
        laid.push(([least, most], track));
        tracks.insert(net, track);
    }
    tracks
}
