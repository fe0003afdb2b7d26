// The neighbourhood of the selected node, drawn as panels/neighbourhood.py draws it in a figure.
const RING_RADII = [8, 5, 3.5];
const NAMES_PER_ZOOM = 10;
const MOST_ZOOM = 30;
const canvas = document.getElementById("neighbourhood");
let shown = null, zoom = 1, centre = [0, 0];

// The bits run through the lower triangle of the matrix of links, row by row.
function linksOf({ linkBits, rings }) {
  const bytes = atob(linkBits), links = [];
  for (let outer = 0, bit = 0; outer < rings.length; outer++) {
    for (let inner = 0; inner < outer; inner++, bit++) {
      if ((bytes.charCodeAt(bit >> 3) >> (bit & 7)) & 1) links.push([inner, outer]);
    }
  }
  return links;
}

function pathLengths(count, links) {
  const neighbours = Array.from({ length: count }, () => []);
  for (const [a, b] of links) neighbours[a].push(b), neighbours[b].push(a);
  return neighbours.map((_, source) => {
    const steps = new Map([[source, 0]]);
    for (const [node, step] of steps) {
      for (const next of neighbours[node]) if (!steps.has(next)) steps.set(next, step + 1);
    }
    return neighbours.map((_, node) => steps.get(node));
  });
}

// Stress majorisation, from a circle for each ring. The places fill the square from -1 to 1.
function layOut(rings, links) {
  const steps = pathLengths(rings.length, links);
  let places = rings.map((ring, index) => (
    [Math.cos, Math.sin].map((wave) => ring * wave(settings.goldenAngle * index))
  ));
  for (let round = 0; round < settings.layoutRounds && links.length; round++) {
    places = places.map(([x, y], node) => {
      let wishX = 0, wishY = 0, pulls = 0;
      places.forEach(([otherX, otherY], other) => {
        if (other === node) return;
        const step = steps[node][other], dx = x - otherX, dy = y - otherY;
        const stretch = step / (Math.sqrt(dx * dx + dy * dy) || 1), pull = 1 / step ** 2;
        wishX += pull * (otherX + stretch * dx);
        wishY += pull * (otherY + stretch * dy);
        pulls += pull;
      });
      return [(x + (3 * wishX) / pulls) / 4, (y + (3 * wishY) / pulls) / 4];
    });
  }
  const spans = [0, 1].map((axis) => {
    const values = places.map((place) => place[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, reach: Math.max(1, (high - low) / 2) };
  });
  return places.map((place) => spans.map(({ middle, reach }, axis) => (place[axis] - middle) / reach));
}

function showNeighbourhood(around) {
  const links = around ? linksOf(around) : [];
  shown = around && { ...around, links, places: layOut(around.rings, links) };
  [zoom, centre] = [1, [0, 0]];
  drawNeighbourhood();
}

function pixelsPerUnit() {
  return [zoom * (canvas.clientWidth / 2 - 40), -zoom * (canvas.clientHeight / 2 - 14)];
}

function drawNeighbourhood() {
  if (!shown) return canvas.replaceChildren();
  const { nodes, rings, labels, colours, links, places, namingOrder } = shown;
  const frame = { left: 0, top: 0, right: canvas.clientWidth, bottom: canvas.clientHeight };
  const middle = [frame.right / 2, frame.bottom / 2], scale = pixelsPerUnit();
  const at = places.map((place) => (
    middle.map((pixel, axis) => pixel + scale[axis] * (place[axis] - centre[axis]))
  ));
  const kindOf = ([a, b]) => (rings[a] === 0 ? "own" : rings[b] === 1 ? "between" : "outer");
  const lines = ["outer", "between", "own"].map((kind) => {
    const chosen = links.filter((link) => kindOf(link) === kind);
    const width = Math.max(0.4, Math.min(1.3, (6 * zoom) / Math.sqrt(chosen.length + 1)));
    const d = chosen.map(([a, b]) => `M${at[a]}L${at[b]}`).join("");
    return shape("path", { d, class: kind, "stroke-width": width });
  });
  const dots = at.map(([cx, cy], index) => {
    const r = RING_RADII[rings[index]];
    const dot = shape("circle", { cx, cy, r, fill: colours[index], "data-node": nodes[index] });
    dot.append(shape("title", {}, labels[index]));
    return dot;
  });
  dots[0].classList.add("centre");
  const named = namingOrder
    .filter((index) => isInside(at[index], frame))
    .map((index) => ({ at: at[index], text: labels[index], radius: RING_RADII[rings[index]] }));
  const names = placeNames(named, Math.ceil(NAMES_PER_ZOOM * zoom ** 2), frame);
  canvas.replaceChildren(...lines, ...dots.reverse(), ...names);
}

// The point `towards` keeps its place in the picture.
function zoomBy(factor, towards) {
  const before = zoom;
  zoom = Math.max(1, Math.min(MOST_ZOOM, zoom * factor));
  centre = centre.map((now, axis) => towards[axis] + ((now - towards[axis]) * before) / zoom);
  if (zoom === 1) centre = [0, 0];
  drawNeighbourhood();
}

for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => {
    if (shown) zoomBy(Number(button.dataset.zoom), zoom === 1 ? shown.places[0] : centre);
  });
}
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return; // a plain wheel scrolls the page, and a pinch comes with Ctrl
  event.preventDefault();
  const offset = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  const pointer = pixelsPerUnit().map((scale, axis) => centre[axis] + offset[axis] / scale);
  zoomBy(Math.exp(-event.deltaY / 200), pointer);
});
canvas.addEventListener("pointermove", (event) => {
  const moved = [event.movementX, event.movementY];
  if (!event.buttons || zoom === 1 || !moved.some(Boolean)) return;
  centre = pixelsPerUnit().map((scale, axis) => centre[axis] - moved[axis] / scale);
  drawNeighbourhood();
});
new ResizeObserver(drawNeighbourhood).observe(canvas);
