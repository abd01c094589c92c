// Shows a file at a line, and loads the rest as the reader scrolls.

import { encode, link, pathOf, readablePath, readAddress } from "./address.js";
import { get, latestOnly } from "./api.js";
import { byId, bytes, count, element, lineRow, number, pathLabel, whenSeen, sectionLabel } from "./dom.js";

const linesBefore = 120; // however long, so many fit in one answer
const linesAtOnce = 400;
const text = byId("text"), lines = byId("lines"), earlier = byId("earlier"), later = byId("later");
const neighbours = byId("neighbours");

let file; // the path and query of what is shown
let here = 0;
let matching = [];

function showFault(error) {
  lines.replaceChildren(element("p", "fault", error.message));
  earlier.hidden = later.hidden = true;
}
const load = latestOnly(showFault), loadEarlier = latestOnly(showFault), loadLater = latestOnly(showFault);
const loadSimilar = latestOnly((error) => neighbours.replaceChildren(element("li", "", element("p", "fault", error.message))));

const rows = () => lines.querySelectorAll(".line");
const rowOf = (line) => lines.querySelector(`[data-number="${line}"]`);

// show displays a place, or nothing, with the matches of a search, if any.
export function show(place, search) {
  const { q, prefix, any, within, pattern } = search ?? {};
  const wanted = place && { path: place.path, part: place.part, q, prefix, any, within, pattern, case: search?.case };
  const shown = wanted && file && encode(wanted) === encode(file);
  if (shown && (place.line === here || rowOf(place.line))) {
    if (place.line !== here) moveTo(place.line);
    return;
  }
  loadEarlier();
  loadLater();
  earlier.hidden = later.hidden = true;
  byId("viewer").classList.toggle("empty", !place);
  const otherFile = wanted?.path !== file?.path;
  file = undefined;
  if (!place) return load();
  load(async (signal) => {
    const answer = await get("file", { ...wanted, from: Math.max(place.line - linesBefore, 1), limit: linesAtOnce }, signal)
      .finally(() => signal.aborted || describe(place));
    [file, matching] = [wanted, answer.matching ?? []];
    byId("file-facts").textContent = [bytes(answer.size), answer.format, answer.encoding].filter(Boolean).join(" · ");
    lines.replaceChildren(...render(answer.lines));
    earlier.hidden = (answer.lines[0]?.number ?? 1) === 1;
    later.hidden = !answer.more;
    moveTo(place.line);
    if (otherFile) showSimilar();
  });
}

function describe({ path, part }) {
  byId("file-path").replaceChildren(pathLabel(readablePath(path), part));
  byId("file-facts").textContent = byId("match-count").textContent = "";
  matching = [];
}

function render(someLines) {
  return someLines.flatMap((line, i) => {
    const label = sectionLabel(line);
    const startsSection = label && (i > 0 ? label !== sectionLabel(someLines[i - 1]) : line.number === 1);
    return [...(startsSection ? [element("p", "page", label)] : []), lineRow("div", line)];
  });
}

function moveTo(line) {
  here = line;
  lines.querySelector(".here")?.classList.remove("here");
  const row = rowOf(line);
  row?.classList.add("here");
  const target = row?.querySelector("mark") ?? row;
  text.scrollTop += target ? target.getBoundingClientRect().top - text.getBoundingClientRect().top - text.clientHeight / 3 : -text.scrollTop;
  const nth = matching.indexOf(line) + 1;
  byId("match-count").textContent = nth ? `${number(nth)} of ${number(matching.length)}` : matching.length ? count(matching.length, "line") : "";
  byId("previous").disabled = byId("next").disabled = matching.length === 0;
}

// match returns the place of the next or previous match, going round at the ends.
export function match(step) {
  const line = step > 0 ? matching.find((n) => n > here) ?? matching[0] : matching.findLast((n) => n < here) ?? matching.at(-1);
  return file && line && { path: file.path, part: file.part, line };
}

earlier.addEventListener("click", () => loadEarlier(async (signal) => {
  const anchor = rows()[0], end = Number(anchor.dataset.number), from = Math.max(end - linesBefore, 1);
  const answer = await get("file", { ...file, from, limit: end - from }, signal);
  const was = anchor.getBoundingClientRect().top;
  lines.prepend(...render(answer.lines));
  earlier.hidden = from === 1;
  text.scrollTop += anchor.getBoundingClientRect().top - was;
}));

later.addEventListener("click", () => loadLater(async (signal) => {
  const answer = await get("file", { ...file, from: Number(lines.lastElementChild.dataset.number) + 1, limit: linesAtOnce }, signal);
  lines.append(...render(answer.lines));
  later.hidden = !answer.more;
}));
whenSeen(earlier, text);
whenSeen(later, text);

byId("similar").addEventListener("click", () => {
  neighbours.hidden = !neighbours.hidden;
  byId("similar").ariaPressed = String(!neighbours.hidden);
  showSimilar();
});

function showSimilar() {
  if (neighbours.hidden || !file) return loadSimilar();
  const { path } = file;
  loadSimilar(async (signal) => {
    const { files } = await get("similar", { path, limit: 8, metric: "topic" }, signal);
    const items = files.map((other) => Object.assign(
      element("a", "", element("span", "count", `${Math.round(other.similarity * 100)}%`), pathLabel(other.path)),
      { href: link({ ...readAddress(), path: pathOf(other), part: "", line: 0 }), title: "How alike their subjects are: rare terms count most" }));
    neighbours.replaceChildren(...(items.length > 0 ? items : [element("p", "", "No other file shares a term with this one.")])
      .map((item) => element("li", "", item)));
  });
}
