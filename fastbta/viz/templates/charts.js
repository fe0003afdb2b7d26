// What is drawn over the Bokeh charts: names, and the ring around the selected node.
// Each page defines requestNode(node), which leads to showCard.
const NAME_FONT = "12px system-ui, sans-serif";
const NAME_HEIGHT = 16;
const CLICK_REACH = 10;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = NAME_FONT;
// By the name of a chart: the x and y of each place of the selected node or network.
const selectedPlaces = {};

// Text goes in as text, so a label can never become markup.
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function isInside([x, y], frame) {
  return frame.left <= x && x <= frame.right && frame.top <= y && y <= frame.bottom;
}

function boxAround([x, y], across, up) {
  return { left: x - across, right: x + across, top: y - up, bottom: y + up };
}

function overlapsAny(a, boxes) {
  return boxes.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
}

function distanceFrom([x, y], box) {
  return Math.hypot(Math.max(box.left - x, 0, x - box.right), Math.max(box.top - y, 0, y - box.bottom));
}

// The shapes of the first `most` names, placed as `Names` in layers.py describes. Each dot has
// `at`, `text` and perhaps a `radius`, in pixels.
function placeNames(dots, most, frame) {
  const unit = settings.pixelsPerPoint, clearance = settings.dotClearance * unit;
  const dotBoxes = dots.map(({ at, radius = clearance }) => boxAround(at, radius, radius));
  const names = [], leaders = [];
  return dots.slice(0, most).flatMap(({ at, text, radius = clearance }, index) => {
    const half = [ruler.measureText(text).width / 2 + 2.5, NAME_HEIGHT / 2];
    const isAmbiguous = (box, rivals) => {
      const limit = Math.min(distanceFrom(at, box), settings.leaderFrom * unit) + settings.nameMargin * unit;
      return rivals.some((dot, other) => other !== index && distanceFrom(dot.at, box) < limit);
    };
    for (const [obstacles, isStrict] of [[dotBoxes, true], [dotBoxes, false], [dotBoxes.slice(0, most), false]]) {
      const taken = [...names, ...leaders, ...obstacles];
      const passed = [...names, ...obstacles.filter((box) => distanceFrom(at, box) > 0)];
      for (const [across, up] of settings.nameOffsets) {
        const reach = Math.hypot(across, up), stretch = unit + (radius - clearance) / reach;
        const step = [across * stretch, -up * stretch];
        const [x, y] = step.map((part, axis) => at[axis] + part + Math.sign(part) * half[axis]);
        const box = boxAround([x, y], ...half);
        // The part of the leading line that lies outside the dot.
        const inner = (radius + 1) / (reach * stretch);
        const leader = boxAround(
          step.map((part, axis) => at[axis] + (part * (1 + inner)) / 2),
          ...step.map((part) => (Math.abs(part) * (1 - inner)) / 2),
        );
        if (!isInside([box.left, box.top], frame) || !isInside([box.right, box.bottom], frame)) continue;
        const isLed = reach > settings.leaderFrom;
        if (overlapsAny(box, taken) || (isLed && overlapsAny(leader, passed))) continue;
        if (isAmbiguous(box, isStrict || !isLed ? dots : dots.slice(0, most))) continue;
        names.push(box);
        leaders.push(leader);
        const name = shape("text", { x, y, class: "name", style: `font:${NAME_FONT}` }, text);
        if (!isLed) return [name];
        const tip = shape("circle", { cx: at[0], cy: at[1], r: 1.6, class: "leader" });
        return [shape("path", { d: `M${at}l${step}`, class: "leader" }), tip, name];
      }
    }
    return [];
  });
}

function chartViews() {
  return [...Bokeh.index].filter((view) => view.frame);
}

// The items of a chart's layers that have this column, with their places in pixels.
function itemsWith(view, column) {
  const { x_scale, y_scale } = view.frame;
  return view.model.renderers.flatMap(({ data_source: source }) => {
    if (!source.columns().includes(column)) return [];
    const [xs, ys] = [source.get_column("x"), source.get_column("y")];
    return Array.from(source.get_column(column), (value, index) => (
      { value, source, at: [x_scale.compute(xs[index]), y_scale.compute(ys[index])] }
    ));
  });
}

// A ring around a place, or a line across the chart if it has only one coordinate.
function mark([x, y], { bbox, x_scale, y_scale }) {
  const cx = x === null ? bbox.left : x_scale.compute(x), cy = y === null ? bbox.top : y_scale.compute(y);
  if ((x ?? y) === null || !isInside([cx, cy], bbox)) return [];
  if (x !== null && y !== null) return [shape("circle", { cx, cy, r: 9, class: "ring" })];
  const across = x === null ? `H${bbox.right}` : `V${bbox.bottom}`;
  return [shape("path", { d: `M${cx},${cy}${across}`, class: "rule" })];
}

function pairsIn(numbers) {
  return numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
}

function drawOver(view) {
  const { bbox } = view.frame;
  const inView = itemsWith(view, "name").filter(({ at }) => isInside(at, bbox));
  const most = inView[0]?.source.get_column("most")[0];
  const shapes = placeNames(inView.map(({ at, value }) => ({ at, text: value })), most, bbox);
  shapes.unshift(...pairsIn(selectedPlaces[view.model.name] ?? []).flatMap((at) => mark(at, view.frame)));
  view.el.closest(".chart").querySelector("svg").replaceChildren(...shapes);
}

function watchCharts() {
  for (const view of chartViews()) {
    view.repainted.connect(() => drawOver(view));
    drawOver(view);
  }
}

// Moves any chart that is zoomed to elsewhere, so that the place comes to its middle.
function bringIntoView(places) {
  for (const { model, frame } of chartViews().filter(({ model }) => places[model.name])) {
    const { bbox, x_scale, y_scale, x_range, y_range } = frame, [x, y] = places[model.name];
    const at = [x_scale.compute(x), y_scale.compute(y)];
    if (isInside(at, bbox)) continue;
    const across = [x_range, x_scale.r_invert(at[0] - bbox.width / 2, at[0] + bbox.width / 2)];
    const up = [y_range, y_scale.r_invert(at[1] + bbox.height / 2, at[1] - bbox.height / 2)];
    for (const [range, [start, end]] of [across, up]) {
      range.have_updated_interactively = true;
      range.setv({ start, end });
    }
  }
}

function markSelected(places) {
  Object.assign(selectedPlaces, places);
  chartViews().forEach(drawOver);
}

// Of the dots that are equally near a click, the one that is drawn last lies on top.
function selectNearest(click) {
  const view = chartViews().find(({ model }) => model === click.origin);
  let nearest = null, least = CLICK_REACH;
  for (const { value, at } of itemsWith(view, "node")) {
    const distance = Math.hypot(at[0] - click.sx, at[1] - click.sy);
    if (distance <= least) [nearest, least] = [value, distance];
  }
  if (nearest !== null) requestNode(nearest);
  else if (isInside([click.sx, click.sy], view.frame.bbox)) selectNearestNetwork(click, view);
}
