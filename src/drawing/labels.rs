//! Where a text stands beside the end of a line.

use crate::layout::{Point, Size};

/// From the box, along the line and then across it. Arrowheads need this room.
const BESIDE_UPRIGHT: (i64, i64) = (4, 9);
const BESIDE_LEVEL: (i64, i64) = (16, 2);

pub(super) struct Placed {
    pub corner: Point,
    pub line_angle: i64,
    pub angle: i64,
    pub distance: i64,
}

/// The line runs from `end` to `next`. A role is on its right or above it.
pub(super) fn place([end, next]: [Point; 2], size: Size, is_role: bool) -> Placed {
    let (dx, dy) = ((next.x - end.x).signum(), (next.y - end.y).signum());
    let side = if is_role { 1 } else { -1 };
    let (x, y) = match dx {
        0 => {
            (side * (BESIDE_UPRIGHT.1 + size.width / 2), dy * (BESIDE_UPRIGHT.0 + size.height / 2))
        }
        _ => (dx * (BESIDE_LEVEL.0 + size.width / 2), -side * (BESIDE_LEVEL.1 + size.height / 2)),
    };
    Placed {
        corner: Point { x: end.x + x - size.width / 2, y: end.y + y - size.height / 2 },
        line_angle: degrees(dx, dy),
        angle: degrees(x, y),
        distance: (x * x + y * y).isqrt(),
    }
}

fn degrees(x: i64, y: i64) -> i64 {
    ((y as f64).atan2(x as f64).to_degrees().round() as i64).rem_euclid(360)
}
