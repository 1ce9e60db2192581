"use strict";
// All rows stay in memory and one page of them is in the document, so size hardly matters.
const PAGE_SIZE = 100;
const byId = (id) => document.getElementById(id);
const heads = [...document.querySelectorAll("th[data-column]")];
// The model, its name and its verdict come first. A model has a cell for each further column.
const furtherHeads = heads.slice(3);
const menus = [...document.querySelectorAll("#filters select")];
const FILTERS = ["search", ...menus.map((menu) => menu.id)];
const bars = [...document.querySelectorAll("button.bar")];
const verdicts = [...byId("verdict").options].map((option) => option.value);
const collator = new Intl.Collator("en", { numeric: true });
const view = { sort: "", descending: false, page: 1 };
const models = JSON.parse(byId("data").textContent).rows;
let ordered = models;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function modelCell(model) {
  const cell = element("th", { scope: "row" }, element("a", { href: model.page }, model.model));
  // On a narrow screen this stands in for the column of names.
  cell.append(element("small", { className: "inline-name" }, model.name));
  if (model.biomodels) {
    const href = byId("data").dataset.biomodels + model.biomodels;
    const ariaLabel = `${model.biomodels} at BioModels`;
    cell.append(element("a", { href, ariaLabel, rel: "noreferrer", className: "outside" }, "BioModels ↗"));
  }
  return cell;
}

function furtherCell([text = "", , small = "", title = ""], index) {
  const cell = element("td", { title, className: furtherHeads[index].className });
  cell.dataset.of = furtherHeads[index].dataset.column;
  // A line may end only after a comma.
  for (const part of text.split(/(?<=,) /)) cell.append(element("span", { className: "whole" }, part), " ");
  if (small) cell.append(element("small", {}, small));
  return cell;
}

function row(model) {
  const badge = document.querySelector(`#verdicts .badge.${CSS.escape(model.verdict)}`);
  return element(
    "tr",
    {},
    modelCell(model),
    element("td", { className: "name" }, model.name),
    element("td", {}, badge.cloneNode(true)),
    ...model.cells.map(furtherCell),
  );
}

function sortKey(column) {
  if (column === "verdict") return (model) => verdicts.indexOf(model.verdict);
  const index = furtherHeads.findIndex((head) => head.dataset.column === column);
  if (index < 0) return (model) => model[column];
  return (model) => {
    const [text = "", number = null] = model.cells[index];
    return number ?? text;
  };
}

function sort() {
  const { sort: column, descending } = view;
  const key = sortKey(column);
  const empty = (value) => value === null || value === "";
  const compare = (a, b) => {
    // Empty cells come last in both directions.
    if (empty(a) || empty(b)) return empty(a) - empty(b);
    return (typeof a === "number" ? a - b : collator.compare(a, b)) * (descending ? -1 : 1);
  };
  ordered = column ? [...models].sort((a, b) => compare(key(a), key(b))) : models;
  for (const head of heads) {
    head.ariaSort = head.dataset.column !== column ? null : descending ? "descending" : "ascending";
  }
}

function matching() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const chosen = menus.map((menu) => menu.value);
  return ordered.filter(
    (model) =>
      chosen.every((choice, index) => !choice || model.choices[index].includes(choice)) &&
      words.every((word) => model.words.includes(word)),
  );
}

function show(page) {
  const found = matching();
  const pages = Math.max(1, Math.ceil(found.length / PAGE_SIZE));
  view.page = Math.min(pages, Math.max(1, Math.trunc(page) || 1));
  const start = (view.page - 1) * PAGE_SIZE;
  const shown = found.slice(start, start + PAGE_SIZE);
  byId("table").tBodies[0].replaceChildren(...shown.map(row));
  byId("status").textContent = found.length
    ? `Rows ${start + 1} to ${start + shown.length} of ${found.length}`
    : "No model matches.";
  Object.assign(byId("page"), { value: view.page, max: pages });
  // Unlike `disabled`, this leaves the keyboard's focus on the button.
  byId("previous").ariaDisabled = view.page === 1;
  byId("next").ariaDisabled = view.page === pages;
  byId("paging").hidden = pages === 1;
  for (const bar of bars) bar.ariaPressed = byId(bar.dataset.filter).value === bar.value;
}

// The address holds the view, so that it survives a visit to a model's page.
function update(page = 1) {
  show(page);
  const entries = [...FILTERS.map((name) => [name, byId(name).value]), ...Object.entries(view)];
  const state = new URLSearchParams(entries.filter(([, value]) => value && value !== 1));
  history.replaceState(null, "", `#${state}`);
}

// The link back from a model's page reads this. A browser may refuse to store it.
function remember() {
  try {
    sessionStorage.setItem(location.pathname, location.hash);
  } catch {}
}

function restore() {
  const state = new URLSearchParams(location.hash.slice(1));
  for (const name of FILTERS) {
    byId(name).value = state.get(name) ?? "";
    if (byId(name).selectedIndex < 0) byId(name).value = "";
  }
  view.sort = heads.find((head) => head.dataset.column === state.get("sort"))?.dataset.column ?? "";
  view.descending = state.has("descending");
  sort();
  show(Number(state.get("page")));
}

for (const head of heads) {
  head.firstElementChild.addEventListener("click", () => {
    view.descending = view.sort === head.dataset.column && !view.descending;
    view.sort = head.dataset.column;
    sort();
    update();
  });
}
for (const bar of bars) {
  bar.addEventListener("click", () => {
    byId(bar.dataset.filter).value = bar.ariaPressed === "true" ? "" : bar.value;
    update();
  });
}
byId("filters").addEventListener("input", () => update());
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("clear").addEventListener("click", () => {
  for (const name of FILTERS) byId(name).value = "";
  update();
});
byId("previous").addEventListener("click", () => update(view.page - 1));
byId("next").addEventListener("click", () => update(view.page + 1));
byId("page").addEventListener("change", (event) => update(Number(event.target.value)));
addEventListener("hashchange", restore);
addEventListener("pagehide", remember);
byId("browser").hidden = false;
restore();
