//! What stands in a row: a box, a stack of boxes, or the place where lines pass through.

use std::collections::BTreeMap;

use super::{
    Labels, Line, Point, Size,
    wires::{LOWER, UPPER, Wire},
};

/// How many boxes that hang on one other are stacked, and not set side by side.
const STACKED_FROM: usize = 4;
const TALLEST_STACK: i64 = 380;
const BETWEEN_STACKED: i64 = 14;
const BETWEEN_LANES: i64 = 12;
/// The length of a line's last stretch without its texts, which an arrowhead needs.
const STUB: i64 = 26;
/// What each end of a line that returns to its box takes of that box's height.
const LOOP_END: i64 = 32;
/// The least distance of a line from a corner of its box.
pub(super) const CORNER: i64 = 10;

/// All positions are from the cell's top left corner.
#[derive(Default)]
pub(super) struct Cell {
    pub size: Size,
    pub boxes: Vec<(usize, Point, Size)>,
    /// By line: its points in here, from its box outwards. Only a loop has all its points.
    pub stubs: BTreeMap<usize, Vec<Point>>,
    /// By the end of the wires that they take, and by net.
    pub ports: [BTreeMap<usize, Port>; 2],
    /// How far to the right the texts at its ports may reach, if the ports can move.
    pub room: Option<i64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Port {
    pub x: i64,
    pub labels: Labels,
}

impl Port {
    pub fn left(&self) -> i64 {
        CORNER + self.labels.left
    }

    pub fn right(&self) -> i64 {
        CORNER + self.labels.right
    }
}

/// The cells, and by box the one that holds it.
pub(super) fn make(sizes: &[Size], lines: &[Line], wires: &[Wire]) -> (Vec<Cell>, Vec<usize>) {
    let mut degrees = vec![0; sizes.len()];
    lines.iter().flat_map(|line| line.ends).for_each(|end| degrees[end] += 1);
    let mut leaves = BTreeMap::<_, Vec<&Wire>>::new();
    let mut ports = vec![[BTreeMap::new(), BTreeMap::new()]; sizes.len()];
    for (wire, end) in wires.iter().flat_map(|wire| [(wire, UPPER), (wire, LOWER)]) {
        ports[wire.boxes[end]][end].insert(wire.net, Port { x: 0, labels: wire.labels[end] });
        if degrees[wire.boxes[end]] == 1 {
            leaves.entry((wire.boxes[1 - end], end)).or_default().push(wire);
        }
    }
    let mut cells = Vec::new();
    for ((_, end), mut leaves) in leaves.into_iter().filter(|it| it.1.len() >= STACKED_FROM) {
        leaves.sort_by_key(|wire| wire.net);
        let height = |wire: &&Wire| sizes[wire.boxes[end]].height + BETWEEN_STACKED;
        let stacks = (leaves.iter().map(height).sum::<i64>() / TALLEST_STACK + 1) as usize;
        cells.extend(leaves.chunks(leaves.len().div_ceil(stacks)).map(|it| stack(it, end, sizes)));
    }
    let mut loops = vec![Vec::new(); sizes.len()];
    for (index, line) in lines.iter().enumerate().filter(|(_, it)| it.ends[0] == it.ends[1]) {
        loops[line.ends[0]].push((index, line));
    }
    let mut is_stacked = vec![false; sizes.len()];
    cells.iter().flat_map(|cell| &cell.boxes).for_each(|it| is_stacked[it.0] = true);
    for (index, ports) in ports.into_iter().enumerate().filter(|(index, _)| !is_stacked[*index]) {
        cells.push(single(index, sizes[index], ports, &loops[index]));
    }
    // The library starts from the order that it is given.
    cells.sort_by_key(|cell| cell.boxes[0].0);
    let mut homes = vec![0; sizes.len()];
    for (index, cell) in cells.iter().enumerate() {
        cell.boxes.iter().for_each(|it| homes[it.0] = index);
    }
    (cells, homes)
}

/// The length of a level stretch that has these texts above and below it.
fn stub_for(labels: Labels) -> i64 {
    STUB + labels.left.max(labels.right)
}

/// Lines end at its top and its bottom. Those that return to it are on its right.
fn single(
    index: usize,
    least: Size,
    ports: [BTreeMap<usize, Port>; 2],
    loops: &[(usize, &Line)],
) -> Cell {
    let (mut width, mut room) = (least.width, 0);
    for side in &ports {
        let all = side.values().map(|port| port.left() + port.right()).sum::<i64>();
        // The text of the last one may reach past the box.
        width = width.max(all - side.values().map(|port| port.labels.right).min().unwrap_or(0));
        room = room.max(all);
    }
    let size = Size { width, height: least.height.max(2 * LOOP_END * loops.len() as i64) };
    let mut cell = Cell { size, ports, ..Cell::default() };
    for (place, (line, Line { labels, .. })) in (0..).zip(loops) {
        let (x, y) = (width + stub_for(labels[0]).max(stub_for(labels[1])), place * 2 * LOOP_END);
        let (top, bottom) = (y + LOOP_END / 2, y + LOOP_END / 2 + LOOP_END);
        let corners = [(width, top), (x, top), (x, bottom), (width, bottom)];
        cell.stubs.insert(*line, corners.map(|(x, y)| Point { x, y }).into());
        cell.size.width = cell.size.width.max(x);
    }
    cell.size.width = cell.size.width.max(room);
    Cell { boxes: vec![(index, Point::default(), size)], room: Some(cell.size.width), ..cell }
}

/// The boxes at `end` of these wires, each entered from a lane on their left.
fn stack(wires: &[&Wire], end: usize, sizes: &[Size]) -> Cell {
    let mut nets = Vec::from_iter(wires.iter().map(|wire| wire.net));
    nets.dedup();
    // The lane that reaches farthest is the outer one, so that none crosses another.
    if end == LOWER {
        nets.reverse();
    }
    let mut cell = Cell::default();
    for (lane, &net) in (0..).zip(&nets) {
        cell.ports[end].insert(net, Port { x: lane * BETWEEN_LANES, labels: Labels::default() });
    }
    let stub = wires.iter().map(|wire| stub_for(wire.labels[end])).max().unwrap_or(STUB);
    let width = wires.iter().map(|wire| sizes[wire.boxes[end]].width).max().unwrap_or(0);
    let (x, mut y) = ((nets.len() as i64 - 1) * BETWEEN_LANES + stub, 0);
    for wire in wires {
        let height = sizes[wire.boxes[end]].height;
        let (lane, middle) = (cell.ports[end][&wire.net].x, y + height / 2);
        cell.stubs.insert(wire.line, vec![Point { x, y: middle }, Point { x: lane, y: middle }]);
        cell.boxes.push((wire.boxes[end], Point { x, y }, Size { width, height }));
        y += height + BETWEEN_STACKED;
    }
    Cell { size: Size { width: x + width, height: y - BETWEEN_STACKED }, ..cell }
}

/// Where a net passes through a row.
pub(super) fn passage(net: usize) -> Cell {
    let ports = [UPPER, LOWER].map(|_| BTreeMap::from([(net, Port::default())]));
    Cell { ports, ..Cell::default() }
}
