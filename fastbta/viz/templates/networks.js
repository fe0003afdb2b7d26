// Selects one network of a comparison, in the charts and the tables.
// Each page defines requestNetwork(position), which leads to markNetwork.
let networkPlaces = {};

function markNetwork(position) {
  const charts = Object.entries(networkPlaces);
  markSelected(Object.fromEntries(charts.map(([name, places]) => [name, places[position]])));
  for (const row of document.querySelectorAll("tr[aria-current]")) row.ariaCurrent = null;
  for (const row of document.querySelectorAll(`tr[data-network="${position}"]`)) {
    row.ariaCurrent = "true";
    revealRow(row);
  }
}

// A missing coordinate stands for the whole length of its axis.
function selectNearestNetwork({ sx, sy }, { model, frame }) {
  let nearest = null, least = Infinity;
  networkPlaces[model.name]?.forEach((places, position) => {
    for (const [x, y] of pairsIn(places)) {
      const across = x === null ? 0 : frame.x_scale.compute(x) - sx;
      const distance = Math.hypot(across, y === null ? 0 : frame.y_scale.compute(y) - sy);
      if ((x ?? y) !== null && distance < least) [nearest, least] = [position, distance];
    }
  });
  if (nearest !== null) requestNetwork(nearest);
}

document.addEventListener("click", ({ target }) => {
  const row = target.closest("[data-network]");
  if (row && !target.closest("summary")) requestNetwork(Number(row.dataset.network));
});
