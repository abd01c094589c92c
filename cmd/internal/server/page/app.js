// Turns keys and clicks into changes of the address, and the address into the page.

import { encode, isPlainClick, link, readAddress, sameDocument } from "./address.js";
import { get } from "./api.js";
import { byId, bytes, count } from "./dom.js";
import { compare } from "./engines.js";
import * as filters from "./filters.js";
import * as results from "./results.js";
import * as viewer from "./viewer.js";

const query = byId("q");
const onePane = () => getComputedStyle(byId("back")).display !== "none";
const searchOf = (state) => encode(results.requestFor(state));

let state = readAddress();
let shown; // the state that the page shows
let searched; // the search behind the results
let addressTimer;

// go changes the state. A step is one that the browser's Back button undoes.
function go(change, step = false) {
  if (step) writeAddress();
  state = { ...state, ...change };
  if (step) history.pushState({ step }, "", link(state));
  // Browsers limit how often the address may change.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 150);
  render();
}

const writeAddress = () => history.replaceState(history.state, "", link(state));

function render() {
  const before = shown;
  shown = state;
  document.title = state.q.trim() ? `${state.q} – sigsearch` : "sigsearch";
  document.body.dataset.view = state.path ? "file" : state.q.trim() ? "results" : "welcome";
  if (query.value !== state.q) query.value = state.q;
  filters.show(state, before);
  for (const id of ["any", "within", "regex", "engines"]) byId(id).ariaPressed = String(Boolean(state[id]));

  if (before && searchOf(before) === searchOf(state)) {
    if (before.engines !== state.engines) compare(state.engines && !state.regex && searched);
    return showFile();
  }
  results.search(state, (search) => {
    searched = search;
    compare(state.engines && !state.regex && searched);
    showFile();
  });
}

// Where there is room, the best result is shown before any is chosen.
function showFile() {
  const place = state.path ? state : onePane() ? undefined : results.first();
  if (place) results.choose(place);
  viewer.show(place, searched);
}

const newSearch = (change) => go({ ...change, path: "", part: "", line: 0 });
query.addEventListener("input", () => newSearch({ q: query.value }));
filters.onChange(newSearch);

function read(place) {
  if (!place) return;
  go(place, !sameDocument(place, state));
  byId("text").focus({ preventScroll: true });
}

function move(step) {
  const place = results.beside(step);
  if (place && onePane() && !state.path) results.choose(place);
  else if (place) go(place);
}

function goToMatch(step) {
  const place = viewer.match(step);
  if (place) go(place);
}

function backToResults() {
  if (history.state?.step) history.back();
  else go({ path: "", part: "", line: 0 });
}

function focusQuery() {
  if (onePane() && state.path) go({ path: "", part: "", line: 0 });
  query.focus();
  query.select();
}

function switchTheme() {
  const root = document.documentElement, system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  localStorage.setItem("theme", (root.dataset.theme = theme === system ? "" : theme));
}

const buttons = {
  any: () => newSearch({ any: !state.any, regex: false }),
  within: () => newSearch({ within: state.within ? "" : "line", regex: false }),
  regex: () => newSearch({ regex: !state.regex, any: false, within: "", engines: false }),
  engines: () => go({ engines: !state.engines, regex: false }),
  next: () => goToMatch(1),
  previous: () => goToMatch(-1),
  back: backToResults,
  theme: switchTheme,
};
for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);

// Links within the page change the state without loading it again.
document.querySelector("main").addEventListener("click", (event) => {
  const anchor = event.target.closest("a") ?? event.target.closest(".result")?.querySelector("a");
  if (!anchor || !isPlainClick(event)) return;
  event.preventDefault();
  const wanted = readAddress(anchor.search);
  if (wanted.path) read({ path: wanted.path, part: wanted.part, line: wanted.line });
  else go({ ...wanted, engines: state.engines }, true);
});

byId("search").addEventListener("submit", (event) => {
  event.preventDefault();
  if (results.chosen()) read(sameDocument(results.chosen(), state) ? state : results.chosen());
  else query.blur(); // which puts a phone's keyboard away
});

const arrows = { ArrowDown: () => move(1), ArrowUp: () => move(-1) };
const letters = {
  j: arrows.ArrowDown, k: arrows.ArrowUp, n: buttons.next, p: buttons.previous, N: buttons.previous,
  s: () => byId("similar").click(), e: buttons.engines, "/": focusQuery, Escape: focusQuery,
};
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || byId("locked").open) return;
  if (event.target === byId("type") || event.target === byId("folder")) return; // their lists need the keys
  // In the file, the arrows scroll.
  const action = (event.target !== byId("text") && arrows[event.key]) || (!event.target.matches("input") && letters[event.key]) ||
    (event.target === document.body && event.key === "Enter" && (() => read(results.chosen())));
  if (!action) return;
  event.preventDefault();
  action();
});

addEventListener("popstate", () => {
  clearTimeout(addressTimer);
  state = readAddress();
  render();
});

async function describeIndex() {
  const status = await get("status", {});
  const name = status.directory.split(/[\\/]/).findLast(Boolean) ?? (status.directory || "all folders");
  byId("directory").textContent = name;
  query.placeholder = `Search ${name}`;
  const skipped = status.skipped.length > 0 ? ` · ${count(status.skipped.length, "file")} skipped` : "";
  byId("holdings").textContent = `${count(status.files, "file")} · ${bytes(status.text_bytes)} of text${skipped}`;
}

document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "";
render();
Promise.all([describeIndex(), filters.loadTypes()])
  .catch((error) => Object.assign(byId("holdings"), { className: "fault", textContent: error.message }));
