// Only the table scrolls, so that the chart that was clicked stays where it is.
function revealRow(row) {
  const list = row.closest(".scroll"), top = row.offsetTop - list.scrollTop;
  const isHidden = top < row.closest("table").tHead.offsetHeight
    || top + row.offsetHeight > list.clientHeight;
  if (isHidden) list.scrollTop = row.offsetTop - list.clientHeight / 2;
}

// A cell without a number sorts as the lowest.
function numberIn(text) {
  const number = parseFloat(text.replaceAll(",", ""));
  return Number.isNaN(number) ? -Number.MAX_VALUE : number;
}

// A click on a heading sorts its table, and a second click reverses the order.
document.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (!heading?.querySelector("button")) return;
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";

  const isNumber = heading.classList.contains("number");
  const compare = isNumber ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  const body = heading.closest("table").tBodies[0];
  const keyed = Array.from(body.rows, (row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, key: isNumber ? numberIn(text) : text };
  });
  keyed.sort((a, b) => sign * compare(a.key, b.key));
  body.replaceChildren(...keyed.map(({ row }) => row));
});
