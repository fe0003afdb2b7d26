// Shows a card from node_cards.py everywhere on the page.
function slot(name) {
  return document.querySelector(`[data-slot="${name}"]`);
}

function showCard(card, isSought) {
  slot("absent").textContent = "";
  for (const [name, html] of Object.entries(card.slots)) slot(name).innerHTML = html;
  showNeighbourhood(card.neighbourhood);
  if (isSought) bringIntoView(card.places);
  markSelected(card.places);
  for (const row of document.querySelectorAll("tr[aria-selected]")) row.ariaSelected = null;
  for (const row of document.querySelectorAll(`tr[data-node="${card.node}"]`)) {
    row.ariaSelected = "true";
    revealRow(row);
  }
}

// Says why a node that was asked for has no card. The next card clears it.
function showAbsent(message) {
  slot("absent").textContent = message;
  slot("absent").scrollIntoView({ block: "nearest" });
}

document.addEventListener("click", ({ target }) => {
  const link = target.closest("[data-node]");
  if (link) requestNode(Number(link.dataset.node), link.querySelector("title")?.textContent);
});
