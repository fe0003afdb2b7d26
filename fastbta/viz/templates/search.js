// The search box. Each page defines search(text, isFinal), which leads to showMatches.
const searchBox = document.getElementById("search");
const matchList = document.getElementById("matches");

// `matches` holds pairs of a node and its label, for the first of `count` that hold the `text`.
function showMatches(matches = [], count = 0, text = "", footnote = "") {
  const options = matches.map(([node, label], index) => {
    const option = document.createElement("button");
    Object.assign(option, { id: `match-${index}`, role: "option", tabIndex: -1, textContent: label });
    option.dataset.node = node;
    return option;
  });
  const nMore = count - matches.length;
  const more = nMore ? `${nMore.toLocaleString("en")} more match${nMore > 1 ? "es" : ""}. Type on to narrow them.` : "";
  const message = `${count || !text.trim() ? more : `No node is named like “${text}”.`} ${footnote}`.trim();
  const note = Object.assign(document.createElement("p"), { className: "soft", textContent: message });
  matchList.replaceChildren(...options, ...(message ? [note] : []));
  searchBox.ariaExpanded = options.length > 0;
  searchBox.removeAttribute("aria-activedescendant");
}

function activeMatch() {
  return matchList.querySelector('[aria-selected="true"]');
}

function stepThroughMatches(step) {
  const options = [...matchList.querySelectorAll("button")], now = options.indexOf(activeMatch());
  if (!options.length) return search(searchBox.value, false);
  const next = options.at(now < 0 ? Math.min(step, 0) : (now + step) % options.length);
  for (const option of options) option.ariaSelected = option === next;
  searchBox.setAttribute("aria-activedescendant", next.id);
  next.scrollIntoView({ block: "nearest" });
}

searchBox.addEventListener("input", () => search(searchBox.value, false));
searchBox.addEventListener("keydown", (event) => {
  const act = {
    ArrowDown: () => stepThroughMatches(1),
    ArrowUp: () => stepThroughMatches(-1),
    Enter: () => (activeMatch() ? activeMatch().click() : search(searchBox.value, true)),
    Escape: () => showMatches(),
  }[event.key];
  if (act) event.preventDefault(), act();
});
document.addEventListener("click", ({ target }) => target === searchBox || showMatches());
