// The report answers from the cards that it holds, and from the labels of all nodes if they fit.
const cards = new Map();
let labels = new Map(), foldedLabels = null, nNodes = 0;

async function unpacked(id) {
  const text = document.getElementById(id).textContent;
  if (!text) return [];
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).text()).trimEnd().split("\n").map((line) => JSON.parse(line));
}

function requestNode(node, label) {
  if (cards.has(node)) return showCard(cards.get(node), true);
  label = labels.get(node) ?? label;
  showAbsent(`${label === undefined ? "That node" : `Node ${label}`} has no card. ${whatIsHeld()}`);
}

function requestNetwork(position) {
  markNetwork(position);
}

function whatIsHeld() {
  const [held, all] = [cards.size, nNodes].map((count) => count.toLocaleString("en"));
  return `This report holds cards for ${held} of ${all} nodes; “fastbta explore” has all.`;
}

// An exact match comes first, and then the rarest.
function search(text, isFinal) {
  const wanted = folded(text), knowsAll = labels.size === nNodes;
  if (!wanted) return showMatches();
  foldedLabels ??= Array.from(labels, ([node, label]) => ({ node, label, plain: folded(label) }));
  const distance = ({ label, plain }) => (label !== text.trim()) + (plain !== wanted);
  const found = foldedLabels.filter(({ plain }) => plain.includes(wanted));
  found.sort((a, b) => distance(a) - distance(b));
  // Enter never lets one node pass for another: part of a number, or of a name that may be unlisted.
  const isSure = found[0]?.plain === wanted || (found.length && knowsAll && !/^\d+$/.test(wanted));
  if (isFinal && isSure) return showMatches(), requestNode(found[0].node);
  const first = found.slice(0, settings.mostMatches);
  const listed = first.map(({ node, label }) => [node, cards.has(node) ? label : `${label} (no card)`]);
  const unmet = isFinal && found.length ? `No node${knowsAll ? "" : " with a card"} is named just “${text}”. ` : "";
  showMatches(listed, found.length, text, unmet + (knowsAll ? "" : `Only cards are searched. ${whatIsHeld()}`));
}

async function start() {
  Bokeh.set_log_level("warn");
  const charts = JSON.parse(document.getElementById("charts").textContent);
  await Promise.all(charts.map((chart) => Bokeh.embed.embed_item(chart)));
  watchCharts();
  networkPlaces = JSON.parse(document.getElementById("network-places").textContent);
  if (!document.getElementById("cards")) return;
  nNodes = Number(document.getElementById("cards").dataset.nodes);
  for (const card of await unpacked("cards")) cards.set(card.node, card), labels.set(card.node, card.label);
  const [all = []] = await unpacked("labels");
  all.forEach((label, node) => labels.set(node, label));
  foldedLabels = null;
  showCard(cards.values().next().value);
}

start();
