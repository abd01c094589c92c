// The list of matching files.

import { link, pathOf, sameDocument } from "./address.js";
import { get, latestOnly } from "./api.js";
import { byId, count, duration, element, lineRow, number, pathLabel, sectionLabel, visible, whenSeen } from "./dom.js";
import { offerFolders } from "./filters.js";

const filesAtOnce = 20;
const list = byId("results"), summary = byId("summary"), more = byId("more-results");

let asked; // the search that is shown
let typed; // the state that it came from
let elapsed;

const run = latestOnly((error) => {
  summary.replaceChildren(element("span", "fault", error.message));
  list.ariaBusy = "false";
});

// search shows the results for a state, and tells done what was searched for.
export function search(state, done) {
  const wanted = state.q.trim() !== "";
  more.hidden = true;
  list.classList.toggle("stale", wanted);
  list.ariaBusy = String(wanted);
  if (!wanted) {
    list.replaceChildren();
    summary.replaceChildren();
    run();
    return done(null);
  }
  run(async (signal) => {
    const request = requestFor(state), answer = await get(routeFor(request), { ...request, limit: filesAtOnce }, signal);
    [asked, typed, elapsed] = [request, state, answer.elapsed_us];
    list.replaceChildren();
    list.classList.remove("stale");
    byId("found").scrollTop = 0;
    append(answer);
    done(request);
  });
}

// requestFor returns the parameters of a search. The query is still being typed, so its last word is a prefix.
export function requestFor({ q, regex, any, within, type, folder, glob }) {
  const query = regex ? { pattern: q, case: "smart", decoded: true } : { q, prefix: true, any, within };
  return { ...query, type, folder, glob: glob.split(/\s+/) };
}

const routeFor = (request) => (request.pattern ? "grep" : "search");

more.addEventListener("click", () => {
  more.hidden = true;
  run(async (signal) => append(await get(routeFor(asked), { ...asked, limit: filesAtOnce, offset: list.children.length }, signal)));
});
whenSeen(more, byId("found"));

function append(answer) {
  const lead = Math.max(Math.floor(list.clientWidth / 14) - 10, 12);
  list.append(...answer.files.map((file) => resultItem(file, lead)));
  offerFolders(answer.files);
  list.ariaBusy = "false";
  more.hidden = !answer.more;
  const skipped = (answer.skipped ?? []).slice(0, 3).map(({ path, part, reason }) =>
    element("span", "fault", `${path}${part ? ` [${part}]` : ""} was not searched: ${reason}`));
  summary.replaceChildren(...(list.children.length > 0 ? describe(answer) : describeNothing(answer)), ...skipped);
}

function describe({ total, more }) {
  const shown = list.children.length;
  const files = total
    ? `The best ${number(shown)} of ${total.min < total.max ? "up to " : ""}${count(total.max, "file")}`
    : (more ? "The first " : "") + count(shown, "file");
  return [`${files} · ${duration(elapsed)}`];
}

// describeNothing says why no file matches, with a link for each way on.
function describeNothing({ absent = [] }) {
  const filtered = typed.type || typed.folder || typed.glob, where = filtered ? " within the filters" : "";
  const causes = absent.flatMap(({ word, suggestion }) => [
    `No file${where} has `, element("b", "", word), ". ",
    ...(suggestion ? ["Did you mean ", searchLink(suggestion, { q: typed.q.replace(word, () => suggestion) }), "? "] : []),
  ]);
  const severalWords = !typed.any && !typed.regex && typed.q.trim().split(/\s+/).length > Math.max(absent.length, 1);
  return [
    ...(causes.length > 0 ? causes : [`No file${where} matches. `]),
    ...(severalWords ? [searchLink("Try any of these words.", { any: true }), " "] : []),
    ...(filtered ? [searchLink("Search all files.", { type: "", folder: "", glob: "" })] : []),
  ];
}

function searchLink(text, change) {
  return Object.assign(element("a", "", text), { href: link({ ...typed, ...change, path: "", part: "", line: 0 }) });
}

function resultItem(file, lead) {
  const path = pathOf(file), part = file.part ?? "";
  const lineLink = (node, line) => Object.assign(node, { href: link({ ...typed, path, part, line: line?.number }) });
  const marked = (line) => new Set(line.matches?.map(({ start, end }) => end - start)).size;
  const best = file.lines.reduce((a, b) => (marked(b) > marked(a) ? b : a), file.lines[0]);
  // A message's title is its subject, which the name of its part has already.
  const title = file.title && !part.includes(file.title) ? [element("span", "title", visible(file.title))] : [];
  const heading = element("a", "heading",
    element("span", "label", ...title, pathLabel(file.path, part)),
    element("span", "count", count(file.matching_lines, "line")));
  if ("score" in file) heading.title = `Score ${file.score.toFixed(2)}`;
  const lines = file.lines.map((line) => Object.assign(lineLink(lineRow("a", line, lead), line), { tabIndex: -1 }));
  file.lines.forEach((line, i) => {
    const label = sectionLabel(line);
    if (label) lines[i].firstChild.prepend(element("span", "section", `${label}: `));
  });
  const item = element("li", "result", lineLink(heading, best), ...lines);
  Object.assign(item.dataset, { path, part, line: best?.number ?? 0 });
  return item;
}

const chosenItem = () => list.querySelector("[aria-current]");
const placeOf = (item) => item && { path: item.dataset.path, part: item.dataset.part, line: Number(item.dataset.line) };

export const chosen = () => placeOf(chosenItem());
export const first = () => placeOf(list.firstElementChild);

// beside returns the result after or before the chosen one.
export function beside(step) {
  const item = chosenItem();
  return item ? placeOf(step > 0 ? item.nextElementSibling : item.previousElementSibling) : first();
}

export function choose(place) {
  const item = [...list.children].find((item) => sameDocument(item.dataset, place));
  if (item === chosenItem()) return;
  chosenItem()?.removeAttribute("aria-current");
  item?.setAttribute("aria-current", "true");
  if (item !== list.firstElementChild || byId("found").scrollTop > 0) item?.scrollIntoView({ block: "nearest" });
}
