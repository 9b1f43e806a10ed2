//! Asks rust-sugiyama for the rows, and for the place of each cell in its row.

use rust_sugiyama::{configure::Config, from_vertices_and_edges};

use super::cells::Cell;

const BESIDE_BOXES: i64 = 16;
const BESIDE_PASSAGES: i64 = 6;

/// For each group of connected cells, each cell with its row. Every edge leads to a later row.
pub(super) fn rank(cells: usize, edges: Vec<[usize; 2]>) -> Vec<Vec<(usize, usize)>> {
    let config = Config { dummy_vertices: false, transpose: false, ..Config::default() };
    let with_rows = |group: Vec<(usize, (f64, f64))>| {
        let mut heights = Vec::from_iter(group.iter().map(|(_, (_, y))| *y));
        heights.sort_by(f64::total_cmp);
        heights.dedup();
        let row = |y| heights.partition_point(|&other| other < y);
        group.iter().map(|&(cell, (_, y))| (cell, row(y))).collect()
    };
    run(std::iter::repeat_n(1, cells), edges, &config).into_iter().map(with_rows).collect()
}

/// The x of each cell's left edge, for one group whose edges all join neighbouring rows.
pub(super) fn place(cells: &[Cell], rows: &[usize], edges: Vec<[usize; 2]>) -> Vec<i64> {
    let margin = |cell: &Cell| if cell.boxes.is_empty() { BESIDE_PASSAGES } else { BESIDE_BOXES };
    let widths = cells.iter().map(|cell| cell.size.width + 2 * margin(cell));
    let config = Config { vertex_spacing: 0.0, ..Config::default() };
    let mut lefts = vec![0; cells.len()];
    for (cell, (x, _)) in run(widths, edges, &config).concat() {
        lefts[cell] = if x.is_finite() { x as i64 } else { 0 } - cells[cell].size.width / 2;
    }
    // The library does not promise that nothing overlaps.
    let mut order = Vec::from_iter(0..cells.len());
    order.sort_by_key(|&cell| (rows[cell], 2 * lefts[cell] + cells[cell].size.width));
    for pair in order.windows(2).filter(|pair| rows[pair[0]] == rows[pair[1]]) {
        let (left, right) = (&cells[pair[0]], &cells[pair[1]]);
        let least = lefts[pair[0]] + left.size.width + margin(left) + margin(right);
        lefts[pair[1]] = lefts[pair[1]].max(least);
    }
    let leftmost = lefts.iter().copied().min().unwrap_or(0);
    lefts.into_iter().map(|left| left - leftmost).collect()
}

/// In the order of the cells, where the library's own is that of a hash table.
fn run(
    widths: impl Iterator<Item = i64>,
    mut edges: Vec<[usize; 2]>,
    config: &Config,
) -> Vec<Vec<(usize, (f64, f64))>> {
    let vertices = Vec::from_iter((0..).zip(widths.map(|width| (width as f64, 1.0))));
    // It follows the edges of a cell from the last to the first.
    edges.sort_unstable_by(|one, other| other.cmp(one));
    edges.dedup();
    let edges = Vec::from_iter(edges.iter().map(|&[from, to]| (from as u32, to as u32)));
    let groups = from_vertices_and_edges(&vertices, &edges, config).into_iter();
    let mut groups = Vec::from_iter(groups.map(|(group, ..)| group));
    groups.iter_mut().for_each(|group| group.sort_by_key(|(cell, _)| *cell));
    groups.sort_by_key(|group| group.first().map(|(cell, _)| *cell));
    groups
}
