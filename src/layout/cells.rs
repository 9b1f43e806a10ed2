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
/// Tools find the direction of a line, for its texts, from this much of it.
pub(super) const LABELLED_STRETCH: i64 = 42;
/// What the end of a line and its texts take of the side of a box.
const SIDE_END: i64 = 36;
/// How much width it must save to lead lines to the side of a box.
const WORTH_TURNING: i64 = 40;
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
    /// Whether it is one box, whose ports can move.
    pub is_single: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Port {
    pub x: i64,
    /// Those that stand above or below the box.
    pub labels: Labels,
    /// Where it meets the side of the box, if it is a lane.
    pub entry: Option<Point>,
}

impl Port {
    pub fn is_labelled(&self) -> bool {
        self.labels.left + self.labels.right > 0
    }

    fn room(&self) -> i64 {
        self.left() + self.right()
    }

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
        ports[wire.boxes[end]][end]
            .insert(wire.net, Port { labels: wire.labels[end], ..Port::default() });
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
    match labels.left.max(labels.right) {
        0 => STUB,
        widest => (STUB + widest).max(LABELLED_STRETCH),
    }
}

/// Lines end at its top and its bottom, unless their texts would make it too wide. Then those from
/// above end at its left, and those to below start at its right, beneath the lines that return to it.
fn single(
    index: usize,
    least: Size,
    mut ports: [BTreeMap<usize, Port>; 2],
    loops: &[(usize, &Line)],
) -> Cell {
    let [right, left] = [UPPER, LOWER].map(|end| sideways(least.width, &ports[end]));
    let is_on_edge = |end: usize, net: &usize| ![&right, &left][end].nets.contains(net);
    let (mut width, mut room) = (least.width, 0);
    for (end, side) in ports.iter().enumerate() {
        let on_edge = || side.iter().filter(|(net, _)| is_on_edge(end, net)).map(|(_, port)| port);
        let all = on_edge().map(Port::room).sum::<i64>();
        // The text of the last one may reach past the box.
        width = width.max(all - on_edge().map(|port| port.labels.right).min().unwrap_or(0));
        room = room.max(all);
    }
    let loop_ends = 2 * loops.len() as i64;
    let most_ends = left.lanes().max(loop_ends + right.lanes());
    let size = Size { width, height: least.height.max(most_ends * SIDE_END) };
    let (box_left, box_right) = (left.width(), left.width() + width);
    // Of so many ends on one side, the y of one.
    let level =
        |place: i64, of: i64| (size.height - of * SIDE_END) / 2 + place * SIDE_END + SIDE_END / 2;
    for (place, net) in (0..).zip(&left.nets) {
        let (x, y) = (box_left - left.stub - place * BETWEEN_LANES, level(place, left.lanes()));
        ports[LOWER]
            .insert(*net, Port { x, entry: Some(Point { x: box_left, y }), ..Port::default() });
    }
    for (place, net) in (0..).zip(&right.nets) {
        let x = box_right + right.width() - place * BETWEEN_LANES;
        let y = level(loop_ends + place, loop_ends + right.lanes());
        ports[UPPER]
            .insert(*net, Port { x, entry: Some(Point { x: box_right, y }), ..Port::default() });
    }
    let mut cell = Cell { ports, ..Cell::default() };
    cell.size = Size { width: (box_right + right.width()).max(box_left + room), ..size };
    for (place, (line, Line { labels, .. })) in (0..).zip(loops) {
        let x = box_right + stub_for(labels[0]).max(stub_for(labels[1]));
        let [top, bottom] = [0, 1].map(|end| level(2 * place + end, loop_ends + right.lanes()));
        let corners = [(box_right, top), (x, top), (x, bottom), (box_right, bottom)];
        cell.stubs.insert(*line, corners.map(|(x, y)| Point { x, y }).into());
        cell.size.width = cell.size.width.max(x);
    }
    Cell { boxes: vec![(index, Point { x: box_left, y: 0 }, size)], is_single: true, ..cell }
}

/// The nets that reach a side of a box, each by a lane of its own.
#[derive(Default)]
struct Sideways {
    nets: Vec<usize>,
    /// From the box to the nearest lane.
    stub: i64,
}

impl Sideways {
    fn lanes(&self) -> i64 {
        self.nets.len() as i64
    }

    fn width(&self) -> i64 {
        self.stub + (self.lanes() - 1).max(0) * BETWEEN_LANES
    }
}

/// The ports with texts, if they take much less room at a side than on their edge.
fn sideways(box_width: i64, ports: &BTreeMap<usize, Port>) -> Sideways {
    let labelled = || ports.iter().filter(|(_, port)| port.is_labelled());
    let stub = labelled().map(|(_, port)| stub_for(port.labels)).max().unwrap_or(0);
    let side = Sideways { nets: labelled().map(|(net, _)| *net).collect(), stub };
    let on_edge = ports.values().map(Port::room).sum::<i64>();
    if box_width + side.width() + WORTH_TURNING < on_edge { side } else { Sideways::default() }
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
        cell.ports[end].insert(net, Port { x: lane * BETWEEN_LANES, ..Port::default() });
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
