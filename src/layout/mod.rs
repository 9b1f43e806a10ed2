//! Places the boxes of a diagram and routes its lines. It knows only sizes, and no metamodel.
//!
//! rust-sugiyama puts the boxes in rows, orders them and gives them their x (`rows`). Around that,
//! lines get a direction (`wires`), boxes with a single line are stacked (`cells`), and the lines
//! run at right angles through the space between the rows (`ports`, `channels`).

mod cells;
mod channels;
mod group;
mod ports;
mod rows;
#[cfg(test)]
mod tests;
mod wires;

use self::group::Group;

/// In pixels, with y growing downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: i64,
    pub y: i64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Size {
    pub width: i64,
    pub height: i64,
}

/// The widths of the texts beside one end of a line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Labels {
    pub left: i64,
    pub right: i64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    /// Two boxes. The first stands above the second, unless other lines forbid it.
    pub ends: [usize; 2],
    pub labels: [Labels; 2],
    /// Such lines get their way first.
    pub is_hierarchy: bool,
    pub fork: Option<Fork>,
}

/// Lines with the same fork meet before they reach its box, and so share one end and its texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fork {
    /// 0 or 1.
    pub end: usize,
    pub style: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    /// The top left corner of each box, and its size, which grows to hold the ends of its lines.
    pub boxes: Vec<(Point, Size)>,
    /// Each leads from the edge of its first box to that of its second.
    pub routes: Vec<Vec<Point>>,
    pub size: Size,
}

const MARGIN: i64 = 24;
const BETWEEN_GROUPS: i64 = 40;
/// Groups are not wrapped sooner than this.
const NARROWEST_PAGE: i64 = 1000;

pub(crate) fn arrange(sizes: &[Size], lines: &[Line]) -> Layout {
    let wires = wires::direct(sizes.len(), lines);
    let mut layout = Layout {
        boxes: sizes.iter().map(|&size| (Point::default(), size)).collect(),
        routes: vec![Vec::new(); lines.len()],
        size: Size::default(),
    };
    let mut groups = Group::all(sizes, lines, &wires);
    // The tallest first, so that little space is lost beside them. Single boxes keep their order.
    groups.sort_by_key(|group| if group.is_single() { 0 } else { -group.size.height });
    let area: i64 = groups.iter().map(|it| it.size.width * (it.size.height + BETWEEN_GROUPS)).sum();
    let widths = groups.iter().map(|group| group.size.width);
    let page = widths.fold((2 * area).isqrt().max(NARROWEST_PAGE), i64::max);
    let (mut corner, mut bottom) = (Point { x: MARGIN, y: MARGIN }, 0);
    for group in groups {
        if corner.x + group.size.width > MARGIN + page {
            corner = Point { x: MARGIN, y: bottom + BETWEEN_GROUPS };
        }
        group.draw(corner, &mut layout);
        bottom = bottom.max(corner.y + group.size.height);
        layout.size.width = layout.size.width.max(corner.x + group.size.width + MARGIN);
        corner.x += group.size.width + BETWEEN_GROUPS;
    }
    layout.size.height = bottom + MARGIN;
    layout
}

impl Point {
    fn moved(self, by: Point) -> Self {
        Self { x: self.x + by.x, y: self.y + by.y }
    }
}
