//! Lays out an acyclic graph in rows, after Sugiyama: choose the rows, order each, then place each.
//!
//! General layout libraries let a row grow as wide as it likes. Here the rows must fit a column of text, so a
//! crowded row spills into the next, and all the long edges from one node share a lane.

/// In pixels: the width of the column, and the part of it that the nodes of one row may fill.
const PAGE_WIDTH: f32 = 730.0;
const ROW_WIDTH: f32 = 560.0;
const NODE_GAP: f32 = 14.0;
const LANE_GAP: f32 = 8.0;
const ROW_GAP: f32 = 34.0;
const MARGIN: f32 = 2.0;

/// How often the rows are swept, down and up in turn.
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub width: f32,
    pub height: f32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub x: f32,
    pub y: f32,
}

pub(super) struct Drawing {
    pub size: Size,
    pub centres: Vec<Point>,
    pub edges: Vec<Edge>,
}

/// From the foot of a node to the head of one that uses it.
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub route: Vec<Point>,
}

/// A place in a row: a node, or a lane that passes through. The nodes come first, under their own numbers.
#[derive(Default)]
struct Slot {
    width: f32,
    x: f32,
    above: Vec<usize>,
    below: Vec<usize>,
}

/// `uses[n]` holds only numbers below `n`, and those nodes are drawn above it.
pub(super) fn arrange(sizes: &[Size], uses: &[Vec<usize>]) -> Drawing {
    let row_of = choose_rows(sizes, uses);
    let mut rows = vec![Vec::new(); row_of.iter().max().map_or(0, |last| last + 1)];
    let mut slots: Vec<_> = sizes.iter().map(|size| Slot { width: size.width, ..Slot::default() }).collect();
    row_of.iter().enumerate().for_each(|(node, row)| rows[*row].push(node));

    // For each node, its own slot and then those of its lane in the rows below.
    let mut lanes: Vec<_> = (0..sizes.len()).map(|node| vec![node]).collect();
    let edges = || uses.iter().enumerate().flat_map(|(to, uses)| uses.iter().map(move |from| (*from, to)));
    for (from, to) in edges() {
        let (lane, length) = (&mut lanes[from], row_of[to] - row_of[from]);
        while lane.len() < length {
            let slot = slots.len();
            slots.push(Slot::default());
            join(&mut slots, lane[lane.len() - 1], slot);
            rows[row_of[from] + lane.len()].push(slot);
            lane.push(slot);
        }
        join(&mut slots, lane[length - 1], to);
    }
    order_rows(&mut rows, &mut slots);
    let width = place_rows(&rows, &mut slots);

    let mut bands = Vec::new();
    let mut top = MARGIN;
    for row in &rows {
        let height = row.iter().filter_map(|slot| sizes.get(*slot)).map(|size| size.height).fold(0.0, f32::max);
        bands.push((top, top + height));
        top += height + ROW_GAP;
    }
    let centre =
        |node: usize| Point { x: slots[node].x, y: f32::midpoint(bands[row_of[node]].0, bands[row_of[node]].1) };
    let route = |from: usize, to: usize| {
        let mut route = Vec::new();
        for (slot, (top, bottom)) in
            lanes[from][..row_of[to] - row_of[from]].iter().chain([&to]).zip(&bands[row_of[from]..])
        {
            route.extend([*top, *bottom].map(|y| Point { x: slots[*slot].x, y }));
        }
        let last = route.len() - 1;
        route[0].y = centre(from).y + sizes[from].height / 2.0;
        route[last].y = centre(to).y - sizes[to].height / 2.0;
        route
    };
    Drawing {
        size: Size { width, height: top - ROW_GAP + MARGIN },
        centres: (0..sizes.len()).map(centre).collect(),
        edges: edges().map(|(from, to)| Edge { from, to, route: route(from, to) }).collect(),
    }
}

fn join(slots: &mut [Slot], upper: usize, lower: usize) {
    slots[upper].below.push(lower);
    slots[lower].above.push(upper);
}

/// Each node takes the first row with room below what it uses, then sinks towards its users if that shortens edges.
fn choose_rows(sizes: &[Size], uses: &[Vec<usize>]) -> Vec<usize> {
    let mut filled = vec![0.0; sizes.len()];
    let width = |node: usize| sizes[node].width + NODE_GAP;
    let has_room = |filled: f32, node| filled < NODE_GAP || filled + width(node) <= ROW_WIDTH;
    let mut row_of: Vec<usize> = Vec::new();
    let mut users = vec![Vec::new(); sizes.len()];
    for (node, uses) in uses.iter().enumerate() {
        let mut row = uses.iter().map(|used| row_of[*used] + 1).max().unwrap_or(0);
        while !has_room(filled[row], node) {
            row += 1;
        }
        filled[row] += width(node);
        row_of.push(row);
        uses.iter().for_each(|used| users[*used].push(node));
    }
    for node in (0..sizes.len()).rev().filter(|node| uses[*node].len() <= users[*node].len()) {
        let first_use = users[node].iter().map(|user| row_of[*user]).min().unwrap_or(0);
        if let Some(row) = (row_of[node] + 1..first_use).rev().find(|row| has_room(filled[*row], node)) {
            filled[row_of[node]] -= width(node);
            filled[row] += width(node);
            row_of[node] = row;
        }
    }
    let mut occupied = row_of.clone();
    occupied.sort_unstable();
    occupied.dedup();
    row_of.iter().map(|row| occupied.partition_point(|earlier| earlier < row)).collect()
}

/// Sorts each row by the mean place of its neighbours, and keeps the order with the fewest crossings.
fn order_rows(rows: &mut Vec<Vec<usize>>, slots: &mut [Slot]) {
    let spread = |row: &[usize], slots: &mut [Slot]| {
        row.iter().enumerate().for_each(|(place, slot)| slots[*slot].x = (place as f32 + 0.5) / row.len() as f32);
    };
    rows.iter().for_each(|row| spread(row, slots));
    let mut best = (crossings(rows, slots), rows.clone());
    for sweep in 0..SWEEPS {
        for index in sweep_order(sweep, rows.len()) {
            let pull =
                |slot: &Slot| mean_x(if sweep % 2 == 0 { &slot.above } else { &slot.below }, slots).unwrap_or(slot.x);
            rows[index].sort_by(|one, other| pull(&slots[*one]).total_cmp(&pull(&slots[*other])));
            spread(&rows[index], slots);
        }
        let crossings = crossings(rows, slots);
        if crossings < best.0 {
            best = (crossings, rows.clone());
        }
    }
    *rows = best.1;
}

fn crossings(rows: &[Vec<usize>], slots: &[Slot]) -> usize {
    let mut crossings = 0;
    for row in rows {
        // The lower ends of the edges that start further left, in rising order.
        let mut passed: Vec<f32> = Vec::new();
        for slot in row {
            let ends = || slots[*slot].below.iter().map(|lower| slots[*lower].x);
            crossings += ends().map(|end| passed.len() - passed.partition_point(|x| *x <= end)).sum::<usize>();
            ends().for_each(|end| passed.insert(passed.partition_point(|x| *x <= end), end));
        }
    }
    crossings
}

/// Moves each slot towards its neighbours as far as its row allows, and gives the width of the drawing.
fn place_rows(rows: &[Vec<usize>], slots: &mut [Slot]) -> f32 {
    let packed: Vec<_> = rows.iter().map(|row| pack(row, slots)).collect();
    let width = packed.iter().map(|(_, width)| *width).fold(PAGE_WIDTH, f32::max);
    for (row, (centres, packed_width)) in rows.iter().zip(&packed) {
        row.iter().zip(centres).for_each(|(slot, x)| slots[*slot].x = x + (width - packed_width) / 2.0);
    }
    for index in (0..2 * SWEEPS).flat_map(|sweep| sweep_order(sweep, rows.len())) {
        let (row, (centres, packed_width)) = (&rows[index], &packed[index]);
        let wishes = row.iter().zip(centres).map(|(slot, packed_x)| {
            let slot = &slots[*slot];
            mean_x(&[&slot.above[..], &slot.below].concat(), slots).unwrap_or(slot.x) - packed_x
        });
        for ((slot, packed_x), shift) in row.iter().zip(centres).zip(nearest_rising(wishes)) {
            slots[*slot].x = packed_x + shift.clamp(0.0, width - packed_width);
        }
    }
    let left = slots.iter().map(|slot| slot.x - slot.width / 2.0).fold(width, f32::min) - MARGIN;
    slots.iter_mut().for_each(|slot| slot.x -= left);
    slots.iter().map(|slot| slot.x + slot.width / 2.0).fold(0.0, f32::max) + MARGIN
}

/// The centres of a row's slots when they stand as far left as they can, and the row's width then.
fn pack(row: &[usize], slots: &[Slot]) -> (Vec<f32>, f32) {
    let mut centres = Vec::new();
    let (mut right, mut after_node) = (0.0, false);
    for width in row.iter().map(|slot| slots[*slot].width) {
        right += width + if after_node && width > 0.0 { NODE_GAP } else { LANE_GAP };
        centres.push(right - width / 2.0);
        after_node = width > 0.0;
    }
    (centres, right)
}

/// The non-decreasing sequence nearest to the given one, by pooling adjacent violators.
fn nearest_rising(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut pools: Vec<(f32, usize)> = Vec::new();
    for value in values {
        let (mut sum, mut count) = (value, 1);
        while let Some((more, extra)) = pools.pop_if(|(other, size)| *other / *size as f32 > sum / count as f32) {
            (sum, count) = (sum + more, count + extra);
        }
        pools.push((sum, count));
    }
    pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f32, count)).collect()
}

fn mean_x(neighbours: &[usize], slots: &[Slot]) -> Option<f32> {
    let sum: f32 = neighbours.iter().map(|slot| slots[*slot].x).sum();
    (!neighbours.is_empty()).then(|| sum / neighbours.len() as f32)
}

fn sweep_order(sweep: usize, rows: usize) -> impl Iterator<Item = usize> {
    (0..rows).map(move |row| if sweep.is_multiple_of(2) { row } else { rows - 1 - row })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_graph_fits_the_page_without_overlap() {
        let size = Size { width: 120.0, height: 24.0 };
        let mut uses = vec![vec![0]; 30];
        (uses[0], uses[29]) = (Vec::new(), (20..29).collect());
        let drawing = arrange(&[size; 30], &uses);
        assert!(drawing.size.width <= PAGE_WIDTH + 2.0 * MARGIN);
        for (node, one) in drawing.centres.iter().enumerate() {
            assert!(one.x >= 60.0 && one.x + 60.0 <= drawing.size.width);
            assert!(uses[node].iter().all(|used| drawing.centres[*used].y < one.y));
            let is_apart = |other: &Point| (one.x - other.x).abs() >= 120.0 || (one.y - other.y).abs() >= 24.0;
            assert!(drawing.centres[..node].iter().all(is_apart));
        }
    }

    #[test]
    fn a_needless_crossing_is_undone() {
        let drawing = arrange(&[Size { width: 40.0, height: 24.0 }; 4], &[vec![], vec![], vec![1], vec![0]]);
        let x = |node: usize| drawing.centres[node].x;
        assert_eq!(x(0) < x(1), x(3) < x(2));
    }
}
