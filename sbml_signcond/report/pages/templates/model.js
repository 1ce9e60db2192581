"use strict";
// Only a page that lies where a report puts it has a collection to go back to.
const back = document.getElementById("back");
try {
  back.hidden = !decodeURIComponent(location.pathname).endsWith(back.dataset.page);
} catch {
  back.hidden = true;
}

// The index has stored its filters, its order and its page, if the browser let it.
try {
  back.firstElementChild.hash = sessionStorage.getItem(back.firstElementChild.pathname) ?? "";
} catch {}

// A cell that holds a number is sorted by it, before those with text. Empty cells come last.
function compareCells(a, b, direction) {
  if (!a || !b) return !a - !b;
  const [x, y] = [a, b].map((text) => parseFloat(text.replace(/^[^\w.-]+/, "")));
  if (isNaN(x) !== isNaN(y)) return isNaN(x) - isNaN(y);
  return direction * (x - y || a.localeCompare(b, "en", { numeric: true }));
}

for (const head of document.querySelectorAll("table.sortable thead th")) {
  const button = Object.assign(document.createElement("button"), { type: "button" });
  button.append(...head.childNodes);
  head.append(button);
  button.addEventListener("click", () => {
    const direction = head.ariaSort === "ascending" ? -1 : 1;
    for (const other of head.parentElement.cells) other.ariaSort = null;
    head.ariaSort = direction === 1 ? "ascending" : "descending";
    const body = head.closest("table").tBodies[0];
    const text = (row) => row.cells[head.cellIndex].textContent;
    body.append(...[...body.rows].sort((a, b) => compareCells(text(a), text(b), direction)));
  });
}
