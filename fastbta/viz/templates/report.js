// The report answers from the cards that it holds.
const cards = new Map();

async function unpackCards(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  for (const line of (await new Response(stream).text()).trimEnd().split("\n")) {
    const card = JSON.parse(line);
    cards.set(card.node, card);
  }
}

function requestNode(node) {
  if (cards.has(node)) showCard(cards.get(node));
  else showMatches([], `This report has no details of that node. ${whatIsHeld()}`);
}

function requestNetwork(position) {
  markNetwork(position);
}

function whatIsHeld() {
  return `It holds ${cards.size.toLocaleString("en")} nodes, and the explorer has all.`;
}

// An exact match comes first, and then the rarest.
function search(text, isFinal) {
  const wanted = text.trim().toLowerCase();
  if (!wanted) return showMatches([]);
  const distance = ({ label }) => (label !== text.trim()) + (label.toLowerCase() !== wanted);
  const found = [...cards.values()]
    .filter(({ label }) => label.toLowerCase().includes(wanted))
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, settings.mostMatches);
  if (isFinal && found.length) return showMatches([]), showCard(found[0]);
  const isWhole = cards.size === Number(document.getElementById("cards").dataset.nodes);
  const ifNone = `No node in this report is named like “${text}”. ${isWhole ? "" : whatIsHeld()}`;
  showMatches(found.map(({ node, label }) => [node, label]), ifNone);
}

async function start() {
  Bokeh.set_log_level("warn");
  const charts = JSON.parse(document.getElementById("charts").textContent);
  await Promise.all(charts.map((chart) => Bokeh.embed.embed_item(chart)));
  watchCharts();
  networkPlaces = JSON.parse(document.getElementById("network-places").textContent);
  const packed = document.getElementById("cards");
  if (packed) {
    await unpackCards(packed.textContent);
    showCard(cards.values().next().value);
  }
}

start();
