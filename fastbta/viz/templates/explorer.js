// The explorer asks its server, which answers in the columns of one data source.
const received = new Map();
let source = null;

// Every other column holds the HTML of a slot, in which the server has escaped all text.
const HANDLERS = {
  card: (json) => {
    const card = JSON.parse(json);
    showCard(card, card.sought);
    if (card.absent) slot("absent").textContent = card.absent;
  },
  "all-places": (json) => { networkPlaces = JSON.parse(json); },
  network: (json) => showNetwork(JSON.parse(json)),
  matches: (json) => showMatches(...JSON.parse(json)),
  query: keepInAddress,
  exports: (json) => JSON.parse(json)[0].forEach(fetchExport),
};

// Also after Back, which would otherwise bring back the settings of an earlier address.
function keepInAddress() {
  const query = received.get("query");
  if (source) history.replaceState(null, "", `${location.pathname}${query ? `?${query}` : ""}${location.hash}`);
}
addEventListener("popstate", keepInAddress);

async function awaitServer() {
  document.getElementById("lost").hidden = false;
  const isBack = await fetch("ping").then((answer) => answer.ok, () => false);
  if (isBack) location.reload();
  else setTimeout(awaitServer, 2000);
}

// An export is asked for like a change, so that it waits behind any that is pending.
const exporting = new Map();
for (const link of document.querySelectorAll("[data-export]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (link.ariaBusy || !source) return;
    const note = document.createElement("p");
    note.append(`Preparing: ${link.textContent}…`, document.createElement("progress"));
    document.querySelector("#exporting .error")?.remove();
    document.getElementById("exporting").append(note);
    note.scrollIntoView({ block: "nearest" });
    link.ariaBusy = "true";
    exporting.set(link.dataset.export, { link, note });
    ask("export", link.dataset.export);
  });
}

async function fetchExport(name) {
  const { link, note } = exporting.get(name);
  try {
    const answer = await fetch(link.href);
    if (!answer.ok) throw new Error(answer.statusText);
    const [, download] = answer.headers.get("Content-Disposition").match(/"(.*)"/);
    const href = URL.createObjectURL(await answer.blob());
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    note.remove();
  } catch (error) {
    Object.assign(note, { className: "error", textContent: `${link.textContent}: failed. ${error.message}` });
  }
  link.ariaBusy = null;
}

function receive(columns) {
  if (!source) watchCharts();
  source = columns;
  const changed = columns.columns().filter((name) => received.get(name) !== columns.get_column(name)[0]);
  for (const name of changed) received.set(name, columns.get_column(name)[0]);
  for (const name of changed) if (!HANDLERS[name]) slot(name).innerHTML = received.get(name);
  // A new table has lost the mark of the selected row.
  if (changed.includes("table") && !changed.includes("card")) changed.push("card");
  if (changed.some((name) => name.startsWith("all-"))) changed.push("network");
  for (const name of changed) if (received.has(name)) HANDLERS[name]?.(received.get(name));
}

// The time makes the same request count as a change when it is made again.
function ask(...request) {
  if (source) source.tags = [...request, Date.now()];
}

function requestNode(node) {
  ask("select", node);
}

function requestNetwork(position) {
  ask("network", position);
}

// A step brings the network into view. The first one, at which the page opens, is no step.
let shownNetwork = null;
function showNetwork([position, count]) {
  markNetwork(position);
  document.getElementById("position").textContent = `${position + 1} of ${count}`;
  for (const button of document.querySelectorAll("[data-step]")) {
    const next = position + Number(button.dataset.step);
    button.disabled = next < 0 || next >= count;
  }
  const { top, bottom } = document.querySelector(".lead").getBoundingClientRect();
  const isStep = shownNetwork !== null && shownNetwork !== position;
  if (isStep && (top > innerHeight * 0.7 || bottom < innerHeight * 0.3)) slot("header").scrollIntoView();
  shownNetwork = position;
}

for (const button of document.querySelectorAll("[data-step]")) {
  button.addEventListener("click", () => ask("step", Number(button.dataset.step)));
}

function search(text, isFinal) {
  ask(isFinal ? "find" : "suggest", text);
}

document.getElementById("copy").addEventListener("click", () => {
  getSelection().selectAllChildren(slot("code"));
  navigator.clipboard?.writeText(slot("code").textContent.trim());
});
