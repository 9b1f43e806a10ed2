//! Moves the ends of lines along the edge of a box, towards where the lines come from.

use std::collections::BTreeMap;

use super::cells::{CORNER, Cell};

/// `wishes` has, by net, the leftmost and the rightmost place that its lines come from.
pub(super) fn spread(cell: &mut Cell, end: usize, wishes: &BTreeMap<usize, [i64; 2]>) {
    let (true, [(_, corner, size)]) = (cell.is_single, &cell.boxes[..]) else { return };
    let wish = |net| (corner.x + size.width / 2).clamp(wishes[net][0], wishes[net][1]);
    let mut ports = Vec::from_iter(cell.ports[end].iter_mut().map(|(net, port)| (wish(net), port)));
    ports.sort_by_key(|(wish, _)| *wish);
    let (lanes, mut on_edge): (Vec<_>, Vec<_>) =
        ports.into_iter().partition(|it| it.1.entry.is_some());
    let mut places = Vec::from_iter(lanes.iter().map(|(_, port)| **port));
    places.sort_by_key(|port| port.x);
    lanes.into_iter().zip(places).for_each(|((_, port), place)| *port = place);

    let mut free = corner.x;
    for (wish, port) in &mut on_edge {
        port.x = (*wish).max(free + port.left());
        free = port.x + port.right();
    }
    let mut free = cell.size.width;
    for (_, port) in on_edge.iter_mut().rev() {
        port.x = port.x.min(free - port.right()).min(corner.x + size.width - CORNER);
        free = port.x - port.left();
    }
}
