use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use super::*;

fn diagrams() -> impl Strategy<Value = (Vec<Size>, Vec<Line>)> {
    let size = (40..300i64, 30..200i64).prop_map(|(width, height)| Size { width, height });
    let labels = || (0..40i64, 0..200i64).prop_map(|(left, right)| Labels { left, right });
    // Squaring makes a few boxes popular, as they are in a schema.
    let end = || (0.0..1f64).prop_map(|share| share * share);
    let line = ([end(), end()], [labels(), labels()], any::<bool>(), 0..3usize);
    (vec(size, 1..40), vec(line, 0..50)).prop_map(|(sizes, lines)| {
        let line =
            |(ends, mut labels, is_hierarchy, fork): ([f64; 2], [Labels; 2], bool, usize)| {
                let ends = ends.map(|share| (share * sizes.len() as f64) as usize);
                let fork = (fork < 2).then_some(Fork { end: fork, style: 0 });
                fork.inspect(|fork| labels[fork.end] = Labels::default());
                Line { ends, labels, is_hierarchy: is_hierarchy && ends[0] < ends[1], fork }
            };
        let lines = lines.into_iter().map(line).collect();
        (sizes, lines)
    })
}

/// The corners at the top left and at the bottom right.
fn corners(&(at, size): &(Point, Size)) -> [Point; 2] {
    [at, at.moved(Point { x: size.width, y: size.height })]
}

fn overlap([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    a.x.min(b.x) < d.x && c.x < a.x.max(b.x) && a.y.min(b.y) < d.y && c.y < a.y.max(b.y)
}

fn is_on_edge(point: Point, [near, far]: [Point; 2]) -> bool {
    let is_within = (near.x..=far.x).contains(&point.x) && (near.y..=far.y).contains(&point.y);
    is_within && ([near.x, far.x].contains(&point.x) || [near.y, far.y].contains(&point.y))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(24),
        failure_persistence: None,
        cases: std::env::var("PROPTEST_CASES").map_or(64, |it| it.parse().unwrap()),
        ..ProptestConfig::default()
    })]

    #[test]
    fn boxes_never_overlap_and_lines_avoid_them((sizes, lines) in diagrams()) {
        let layout = arrange(&sizes, &lines);
        let boxes = Vec::from_iter(layout.boxes.iter().map(corners));
        for (index, (least, (at, size))) in sizes.iter().zip(&layout.boxes).enumerate() {
            prop_assert!(size.width >= least.width && size.height >= least.height);
            prop_assert!(at.x > 0 && at.y > 0);
            prop_assert!(boxes[index][1].x < layout.size.width && boxes[index][1].y < layout.size.height);
            prop_assert!(!boxes[..index].iter().any(|&other| overlap(boxes[index], other)));
        }
        for (line, route) in lines.iter().zip(&layout.routes) {
            let [first, second] = line.ends.map(|end| boxes[end]);
            prop_assert!(is_on_edge(route[0], first) && is_on_edge(route[route.len() - 1], second));
            prop_assert!(!line.is_hierarchy || first[1].y < second[0].y);
            for &[from, to] in route.array_windows() {
                prop_assert!((from.x == to.x) != (from.y == to.y), "{from:?} to {to:?} is slanted");
                prop_assert!(!boxes.iter().any(|&it| overlap([from, to], it)));
            }
        }
        prop_assert_eq!(&layout, &arrange(&sizes, &lines));
    }
}

#[test]
fn many_subtypes_are_stacked_and_share_one_end() {
    let sizes = [Size { width: 200, height: 40 }; 29];
    let fork = Some(Fork { end: 0, style: 0 });
    let line = |it| Line { ends: [0, it], labels: Default::default(), is_hierarchy: true, fork };
    let layout = arrange(&sizes, &Vec::from_iter((1..29).map(line)));
    assert!(layout.size.width < 1400 && layout.size.height < 600, "{:?}", layout.size);
    assert!(layout.routes.iter().all(|route| route[0] == layout.routes[0][0]));
}

#[test]
fn an_empty_diagram_has_nothing() {
    assert!(arrange(&[], &[]).boxes.is_empty());
}
