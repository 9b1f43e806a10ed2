//! Boxes that lines connect, laid out together.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Layout, Line, Point, Size,
    cells::{self, Cell, LABELLED_STRETCH, Port},
    channels::{self, Span},
    ports, rows,
    wires::{LOWER, UPPER, Wire},
};

const BETWEEN_TRACKS: i64 = 10;
/// The least distance of a track from a row, which an arrowhead needs.
const BARE_CLEARANCE: i64 = 22;

pub(super) struct Group {
    pub size: Size,
    cells: Vec<Cell>,
    /// By cell.
    rows: Vec<usize>,
    corners: Vec<Point>,
    /// Each with the cells that it runs through, one in each row.
    wires: Vec<(Wire, Vec<usize>)>,
    /// By the row above and by net: the y of its level stretch.
    levels: BTreeMap<(usize, usize), i64>,
}

/// The part of a wire between two neighbouring rows: its net, and its upper and its lower cell.
type Step = (usize, [usize; 2]);

impl Group {
    pub fn all(sizes: &[Size], lines: &[Line], wires: &[Wire]) -> Vec<Self> {
        let (mut cells, homes) = cells::make(sizes, lines, wires);
        let ends = |wire: &Wire| wire.boxes.map(|it| homes[it]);
        let groups = rows::rank(cells.len(), wires.iter().map(ends).collect());
        let group = |members: Vec<(usize, usize)>| {
            let place = |cell| members.binary_search_by_key(&cell, |it| it.0).ok();
            let own = wires.iter().filter_map(|wire| {
                let [upper, lower] = ends(wire);
                Some((*wire, [place(upper)?, place(lower)?]))
            });
            let cells = members.iter().map(|&(cell, _)| std::mem::take(&mut cells[cell])).collect();
            Self::new(cells, members.iter().map(|it| it.1).collect(), own)
        };
        groups.into_iter().map(group).collect()
    }

    fn new(
        mut cells: Vec<Cell>,
        mut rows: Vec<usize>,
        wires: impl Iterator<Item = (Wire, [usize; 2])>,
    ) -> Self {
        let mut passages = BTreeMap::new();
        let wires = Vec::from_iter(wires.map(|(wire, [upper, lower])| {
            let between = (rows[upper] + 1..rows[lower]).map(|row| {
                *passages.entry((wire.net, row)).or_insert_with(|| {
                    cells.push(cells::passage(wire.net));
                    rows.push(row);
                    cells.len() - 1
                })
            });
            (wire, Vec::from_iter([upper].into_iter().chain(between).chain([lower])))
        }));
        let steps =
            wires.iter().flat_map(|(wire, path)| path.array_windows().map(|&it| (wire.net, it)));
        let steps: Vec<Step> = steps.collect();
        let lefts = rows::place(&cells, &rows, steps.iter().map(|step| step.1).collect());
        let corners = lefts.into_iter().map(|x| Point { x, y: 0 }).collect();
        let mut group =
            Self { size: Size::default(), cells, rows, corners, wires, levels: BTreeMap::new() };
        group.spread_ports(&steps, UPPER);
        group.spread_ports(&steps, LOWER);
        group.stack_rows(&steps);
        group
    }

    pub fn is_single(&self) -> bool {
        self.cells.len() == 1
    }

    fn port(&self, cell: usize, end: usize, net: usize) -> i64 {
        self.corners[cell].x + self.cells[cell].ports[end][&net].x
    }

    /// The upper ends go first, and aim at the middle of the boxes below. The lower ends follow them.
    fn spread_ports(&mut self, steps: &[Step], end: usize) {
        let mut wishes = vec![BTreeMap::<usize, [i64; 2]>::new(); self.cells.len()];
        let mut branches = BTreeMap::<_, BTreeSet<usize>>::new();
        for &(net, cells) in steps {
            branches.entry((net, self.rows[cells[end]])).or_default().insert(cells[end]);
        }
        for &(net, cells) in steps {
            let (own, far) = (cells[end], cells[1 - end]);
            // One of several branches joins a level track in any case, so it can stay in the middle.
            if branches[&(net, self.rows[own])].len() > 1 {
                wishes[own].insert(net, [i64::MIN, i64::MAX]);
            }
            let aim = match &self.cells[far] {
                Cell { is_single: true, boxes, ports, .. }
                    if end == UPPER && ports[LOWER][&net].entry.is_none() =>
                {
                    self.corners[far].x + boxes[0].1.x + boxes[0].2.width / 2
                }
                _ => self.port(far, 1 - end, net),
            } - self.corners[own].x;
            let range = wishes[own].entry(net).or_insert([aim; 2]);
            *range = [range[0].min(aim), range[1].max(aim)];
        }
        self.cells.iter_mut().zip(&wishes).for_each(|(cell, it)| ports::spread(cell, end, it));
    }

    /// Gives each row its y, with room below it for the tracks that its lines need.
    fn stack_rows(&mut self, steps: &[Step]) {
        let count = self.rows.iter().max().map_or(0, |last| last + 1);
        let mut members = vec![Vec::new(); count + 1];
        self.rows.iter().enumerate().for_each(|(cell, &row)| members[row].push(cell));
        let mut spans = Vec::from_iter((0..count).map(|_| BTreeMap::<usize, Span>::new()));
        for (&(net, cells), end) in steps.iter().flat_map(|step| [(step, UPPER), (step, LOWER)]) {
            let places = &mut spans[self.rows[cells[UPPER]]].entry(net).or_default().0[end];
            let x = self.port(cells[end], end, net);
            places.extend((!places.contains(&x)).then_some(x));
        }
        let mut y = 0;
        for (row, spans) in spans.iter().enumerate() {
            for &cell in &members[row] {
                self.corners[cell].y = y;
                let size = self.cells[cell].size;
                self.size.width = self.size.width.max(self.corners[cell].x + size.width);
                self.size.height = self.size.height.max(y + size.height);
            }
            let first = self.size.height + self.clearance(&members[row], UPPER);
            y = first;
            for (net, track) in channels::tracks(spans) {
                self.levels.insert((row, net), first + track * BETWEEN_TRACKS);
                y = y.max(first + track * BETWEEN_TRACKS);
            }
            y += self.clearance(&members[row + 1], LOWER);
        }
    }

    fn clearance(&self, cells: &[usize], end: usize) -> i64 {
        let mut ports = cells.iter().flat_map(|&cell| self.cells[cell].ports[end].values());
        if ports.any(Port::is_labelled) { LABELLED_STRETCH } else { BARE_CLEARANCE }
    }

    /// Puts its boxes and lines into `layout`, with its top left corner at `origin`.
    pub fn draw(&self, origin: Point, layout: &mut Layout) {
        for (cell, corner) in self.cells.iter().zip(&self.corners) {
            let corner = corner.moved(origin);
            for &(index, at, size) in &cell.boxes {
                layout.boxes[index] = (at.moved(corner), size);
            }
            for (&line, points) in &cell.stubs {
                layout.routes[line] = points.iter().map(|it| it.moved(corner)).collect();
            }
        }
        for (wire, path) in &self.wires {
            let mut points = self.stub(wire, path[0], UPPER);
            for &[upper, lower] in path.array_windows() {
                if let Some(&y) = self.levels.get(&(self.rows[upper], wire.net)) {
                    let ports =
                        [self.port(upper, UPPER, wire.net), self.port(lower, LOWER, wire.net)];
                    points.extend(ports.map(|x| Point { x, y }));
                }
            }
            points.extend(self.stub(wire, path[path.len() - 1], LOWER).into_iter().rev());
            if wire.is_flipped {
                points.reverse();
            }
            layout.routes[wire.line] = corners_of(points.into_iter().map(|it| it.moved(origin)));
        }
    }

    /// The points of a wire in the cell at one of its ends, from the box outwards.
    fn stub(&self, wire: &Wire, index: usize, end: usize) -> Vec<Point> {
        let (cell, corner) = (&self.cells[index], self.corners[index]);
        let Port { x, entry, .. } = cell.ports[end][&wire.net];
        let points = match (cell.stubs.get(&wire.line), entry) {
            (Some(points), _) => points.clone(),
            (None, Some(entry)) => vec![entry, Point { x, ..entry }],
            (None, None) => vec![Point { x, y: if end == UPPER { cell.size.height } else { 0 } }],
        };
        points.into_iter().map(|it| it.moved(corner)).collect()
    }
}

/// Without the points at which the line does not turn.
fn corners_of(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut corners = Vec::<Point>::new();
    for point in points {
        if let [.., one, other] = corners[..]
            && ((one.x, other.x) == (point.x, point.x) || (one.y, other.y) == (point.y, point.y))
        {
            corners.pop();
        }
        corners.extend((corners.last() != Some(&point)).then_some(point));
    }
    corners
}
