"use strict";
// All rows stay in memory and one page of them is in the document, so size hardly matters.
const PAGE_SIZE = 100;
const FILTERS = ["search", "verdict", "bistable", "count", "core", "reason", "kinetics", "note"];
const byId = (id) => document.getElementById(id);
const heads = [...document.querySelectorAll("th[data-column]")];
const bars = [...document.querySelectorAll("button.bar")];
const verdicts = [...byId("verdict").options].map((option) => option.value);
const collator = new Intl.Collator("en", { numeric: true });
const view = { sort: "", descending: false, page: 1 };
const models = readModels();
let ordered = models;

function readModels() {
  const { columns, rows } = JSON.parse(byId("data").textContent);
  return rows.map((row) => {
    const model = Object.fromEntries(columns.map((column, index) => [column, row[index]]));
    const { name, verdict, message, notes, kinetics } = model;
    model.why = model.method || model.reason;
    model.codes = notes ? notes.split(";") : [];
    model.switches = [model.stable_states > 1 && "as published", model.bistable && "by witness"].filter(Boolean).join(", ");
    const robust = model.robust && `${model.robust.split(";").length} robust`;
    model.further = [model.persistent && "persistent", robust].filter(Boolean).join(", ");
    const findings = [model.switches && "bistable", model.core_verdict && `core:${model.core_verdict}`, model.further, model.robust];
    model.text = [model.model, name, verdict, model.why, message, notes, kinetics, ...findings].join(" ").toLowerCase();
    return model;
  });
}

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

function whyCell(model) {
  const cell = element("td", { title: model.message }, element("code", {}, model.why));
  if (model.codes.length) {
    const codes = model.codes.map((code) => (code === "negative_initial" ? `⚠ ${code}` : code));
    cell.append(element("small", {}, codes.join(", ")));
  }
  return cell;
}

function countCell({ positive_states: count, stable_states: stable, count_complete: complete, notes }) {
  if (count === null) return element("td", {});
  const text = complete ? `${count} positive` : count ? `≥ ${count} positive` : "not counted";
  const region = notes.split(";").includes("restricted_count") ? " in a region" : "";
  return element("td", { className: "whole" }, text + (complete ? region : ""), element("small", {}, stable ? `${stable} proven stable` : ""));
}

function furtherCell(model) {
  return element("td", { title: model.robust.replaceAll(";", ", ") }, model.further);
}

function row(model) {
  const badge = document.querySelector(`#verdicts .badge.${CSS.escape(model.verdict)}`);
  const numbers = [model.species, model.deficiency, model.seconds?.toFixed(2)];
  return element(
    "tr",
    {},
    modelCell(model),
    element("td", { className: "name" }, model.name),
    element("td", {}, badge.cloneNode(true)),
    element("td", {}, ...model.switches.split(", ").map((way) => element("div", { className: "whole" }, way))),
    countCell(model),
    element("td", {}, model.core_verdict),
    whyCell(model),
    furtherCell(model),
    ...numbers.map((number) => element("td", { className: "number" }, number ?? "")),
  );
}

function sort() {
  const { sort: column, descending } = view;
  const key = (model) => (column === "verdict" ? verdicts.indexOf(model.verdict) : model[column]);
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

const SWITCHES = {
  published: (model) => model.stable_states > 1,
  witness: (model) => model.bistable,
  either: (model) => model.switches,
};
const COUNTS = {
  0: (model) => model.count_complete && model.positive_states === 0,
  1: (model) => model.count_complete && model.positive_states === 1,
  many: (model) => model.positive_states > 1,
  open: (model) => !model.count_complete && model.positive_states !== null,
};

function matching() {
  const [search, verdict, bistable, count, core, reason, kinetics, note] = FILTERS.map((name) => byId(name).value);
  const words = search.toLowerCase().split(/\s+/);
  return ordered.filter(
    (model) =>
      (!verdict || model.verdict === verdict) &&
      (!bistable || SWITCHES[bistable](model)) &&
      (!count || COUNTS[count](model)) &&
      (!core || model.core_verdict === core) &&
      (!reason || model.reason === reason) &&
      (!kinetics || model.kinetics === kinetics) &&
      (!note || model.codes.includes(note)) &&
      words.every((word) => model.text.includes(word)),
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

function filterOnly(name, value) {
  for (const other of FILTERS) byId(other).value = other === name ? value : "";
  update();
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
    filterOnly(bar.dataset.filter, bar.ariaPressed === "true" ? "" : bar.value);
  });
}
byId("filters").addEventListener("input", () => update());
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("clear").addEventListener("click", () => filterOnly("search", ""));
byId("previous").addEventListener("click", () => update(view.page - 1));
byId("next").addEventListener("click", () => update(view.page + 1));
byId("page").addEventListener("change", (event) => update(Number(event.target.value)));
addEventListener("hashchange", restore);
byId("browser").hidden = false;
restore();
