// Sorts and filters the tables of summaries/html.py, and lets the keyboard select their rows.

// Drops the case and accents, as `folded` in summaries/labels.py does.
function folded(text) {
  const bare = text.trim().normalize("NFKD").replace(/\p{Mn}/gu, "").toUpperCase().toLowerCase();
  return bare.replace(/[^ -~]/g, (letter) => settings.plainLetters[letter] ?? letter);
}

// Only the table scrolls, so that the chart that was clicked stays where it is.
function revealRow(row) {
  const list = row.closest(".scroll"), head = row.closest("table").tHead.offsetHeight;
  const top = row.offsetTop - list.scrollTop;
  const isOutOfView = top < head || top + row.offsetHeight > list.clientHeight;
  if (isOutOfView && !row.hidden) {
    list.scrollTop = row.offsetTop - Math.max(head, (list.clientHeight - row.offsetHeight) / 2);
  }
}

// Tab stops at one row of a table, and the arrows go on from there.
function takeTabStop(row) {
  for (const other of row.parentElement.querySelectorAll('[tabindex="0"]')) other.tabIndex = -1;
  row.tabIndex = 0;
}

function visibleRows(card) {
  return [...card.querySelectorAll("tbody tr:not([hidden])")];
}

function startAtTop(card) {
  const [first] = visibleRows(card);
  if (first?.hasAttribute("tabindex")) takeTabStop(first);
  card.querySelector(".scroll").scrollTop = 0;
}

function reorder(card, keyOf, compare) {
  const body = card.querySelector("tbody"), keyed = Array.from(body.rows, (row) => ({ row, key: keyOf(row) }));
  body.replaceChildren(...keyed.sort((a, b) => compare(a.key, b.key)).map(({ row }) => row));
  for (const heading of card.querySelectorAll("th")) heading.ariaSort = null;
}

// A click on a heading sorts its table, and a second click reverses the order. Blanks come last.
function sortBy(heading) {
  const card = heading.closest(".card"), sign = heading.ariaSort === "ascending" ? -1 : 1;
  const textOf = (row) => row.cells[heading.cellIndex].textContent;
  if (heading.classList.contains("number")) {
    const numberOf = (row) => sign * parseFloat(textOf(row).replaceAll(",", ""));
    reorder(card, numberOf, (a, b) => Number.isNaN(a) - Number.isNaN(b) || a - b);
  } else {
    const { compare } = new Intl.Collator("en", { numeric: true });
    reorder(card, textOf, (a, b) => sign * compare(a, b));
  }
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  startAtTop(card);
}

// A row stays if it is in the chosen subset, and one of its words or labels holds the text.
// A number must stand whole, or node 9 would bring 19, 90 and 2009 with it.
function filter(card, control) {
  const wanted = folded(card.querySelector(".filters input").value), rows = card.querySelector("tbody").rows;
  const chosen = card.querySelector(".filters select")?.value;
  const places = chosen && new Map(JSON.parse(chosen).map((node, place) => [`${node}`, place]));
  const textOf = (cell) => folded(cell.textContent.replace(/and [\d,]+ more/, ""));
  const number = /^\d+$/.test(wanted) && new RegExp(`(?<!\\d)${wanted}(?!\\d)`);
  const holds = (cell) => !cell.matches(".number")
    && (number ? !cell.querySelector(".word") && number.test(textOf(cell)) : textOf(cell).includes(wanted));
  for (const row of rows) {
    row.hidden = (places && !places.has(row.dataset.node)) || ![...row.cells].some(holds);
    for (const list of row.querySelectorAll("details")) list.open = wanted && holds(list);
  }
  if (control.matches("select")) {
    reorder(card, (row) => places.get(row.dataset.node) ?? 0, (a, b) => a - b);
  }
  const [left, all] = [visibleRows(card).length, rows.length].map((count) => count.toLocaleString("en"));
  card.querySelector(".filters [role=status]").textContent = left !== all ? `${left} of ${all} rows` : "";
  startAtTop(card);
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("th")?.querySelector("button")) sortBy(target.closest("th"));
});
document.addEventListener("input", ({ target }) => {
  if (target.closest(".filters")) filter(target.closest(".card"), target);
});
document.addEventListener("keydown", (event) => {
  const row = event.target;
  if (!row.matches("tr[tabindex]")) return;
  const rows = visibleRows(row.closest(".card")), at = rows.indexOf(row);
  const next = { ArrowDown: rows[at + 1] ?? row, ArrowUp: rows[at - 1] ?? row, Home: rows[0], End: rows.at(-1) }[event.key];
  if (next) takeTabStop(next), next.focus();
  else if (event.key === "Enter" || event.key === " ") row.click();
  else return;
  event.preventDefault();
});
