//! Moves the ends of lines along the edge of a box, towards where the lines come from.

use std::collections::BTreeMap;

use super::cells::{CORNER, Cell, Port};

/// `wishes` has, by net, the leftmost and the rightmost place that its lines come from.
pub(super) fn spread(cell: &mut Cell, end: usize, wishes: &BTreeMap<usize, [i64; 2]>) {
    let (Some(room), [(_, _, size)]) = (cell.room, &cell.boxes[..]) else { return };
    let mut ports: Vec<&mut Port> = Vec::new();
    for (net, port) in &mut cell.ports[end] {
        let [least, most] = wishes[net];
        port.x = (size.width / 2).clamp(least, most);
        ports.push(port);
    }
    ports.sort_by_key(|port| port.x);
    let mut free = 0;
    for port in &mut ports {
        port.x = port.x.max(free + port.left());
        free = port.x + port.right();
    }
    let mut free = room;
    for port in ports.iter_mut().rev() {
        port.x = port.x.min(free - port.right()).min(size.width - CORNER);
        free = port.x - port.left();
    }
}
