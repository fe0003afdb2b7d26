// The server escapes all text in what it sends for a slot.
const filled = new Map();
let source = null;

function slot(name) {
  return document.querySelector(`[data-slot="${name}"]`);
}

function fillSlots(slots) {
  source = slots;
  for (const name of slots.columns()) {
    const html = slots.get_column(name)[0];
    if (filled.get(name) !== html) slot(name).innerHTML = html;
    filled.set(name, html);
  }
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-node]");
  // The time makes a second click on the same node count as a change.
  if (link) source.tags = [Number(link.dataset.node), Date.now()];
  if (event.target.id === "copy") {
    getSelection().selectAllChildren(slot("code"));
    navigator.clipboard?.writeText(slot("code").textContent.trim());
  }
});
