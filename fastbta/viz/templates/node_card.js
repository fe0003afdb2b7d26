// Shows a card from node_cards.py everywhere on the page, and runs the search box.
const searchBox = document.getElementById("search");
const matchList = document.getElementById("matches");

function slot(name) {
  return document.querySelector(`[data-slot="${name}"]`);
}

function showCard(card) {
  for (const [name, html] of Object.entries(card.slots)) slot(name).innerHTML = html;
  showNeighbourhood(card.neighbourhood);
  markSelected(card.places);
  for (const row of document.querySelectorAll("tr[aria-selected]")) row.ariaSelected = null;
  for (const row of document.querySelectorAll(`tr[data-node="${card.node}"]`)) {
    row.ariaSelected = "true";
    revealRow(row);
  }
}

// `matches` holds pairs of a node and its label.
function showMatches(matches, ifNone) {
  const buttons = matches.map(([node, label]) => {
    const button = document.createElement("button");
    button.dataset.node = node;
    button.textContent = label;
    return button;
  });
  matchList.replaceChildren(...(buttons.length || !ifNone ? buttons : [ifNone]));
}

searchBox.addEventListener("input", () => search(searchBox.value, false));
searchBox.addEventListener("keydown", (event) => {
  if (event.key === "Enter") search(searchBox.value, true);
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-node]");
  if (link) requestNode(Number(link.dataset.node));
  if (event.target !== searchBox) showMatches([]);
});
