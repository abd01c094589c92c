// The list of matching files.

import { link, pathOf, sameDocument } from "./address.js";
import { get, latestOnly } from "./api.js";
import { byId, count, duration, element, lineRow, pathLabel, whenSeen, sectionLabel } from "./dom.js";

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
    const { request, answer } = await complete(state, signal);
    [asked, typed, elapsed] = [request, state, answer.elapsed_us];
    list.replaceChildren();
    list.classList.remove("stale");
    byId("found").scrollTop = 0;
    append(answer);
    done(request);
  });
}

// complete reads a query as one that is still being typed: it closes an open
// quote and, if nothing matches, lets the last word go on.
async function complete({ q, any, within, glob }, signal) {
  const ask = async (q) => {
    const request = { q, any, within, glob: glob.split(/\s+/) };
    return { request, answer: await get("search", { ...request, limit: filesAtOnce }, signal) };
  };
  const closing = !any && /"\s*[^"\s][^"]*$/.test(q) && q.split('"').length % 2 === 0 ? '"' : "";
  const exact = await ask(q + closing);
  if (exact.answer.files.length > 0 || any || !/(^|[\s"(])[\p{L}\p{N}_.]*[\p{L}\p{N}]$/u.test(q)) return exact;
  // A phrase takes no prefix, so the last word steps out of it.
  const prefix = closing ? q.replace(/"([^"]*?)\s*([^\s"]+)$/, (_, words, last) => (words ? `"${words}" ${last}` : last)) : q;
  const begun = await ask(prefix + "*").catch(() => exact);
  signal.throwIfAborted();
  return begun.answer.files.length > 0 ? begun : exact;
}

more.addEventListener("click", () => {
  more.hidden = true;
  run(async (signal) => append(await get("search", { ...asked, limit: filesAtOnce, offset: list.children.length }, signal)));
});
whenSeen(more, byId("found"));

function append(answer) {
  const lead = Math.max(Math.floor(list.clientWidth / 14) - 10, 12);
  list.append(...answer.files.map((file) => resultItem(file, lead)));
  list.ariaBusy = "false";
  more.hidden = !answer.more;
  const skipped = (answer.skipped ?? []).slice(0, 3).map((file) => element("span", "fault", `${file.path}${file.part ? ` [${file.part}]` : ""} was not searched: ${file.reason}`));
  summary.replaceChildren(...(list.children.length > 0 ? describe(answer) : describeNothing(answer)), ...skipped);
}

function describe(answer) {
  const files = (answer.more ? "The best " : "") + count(list.children.length, "file");
  return [files, ...(asked.q === typed.q ? [] : [" for ", element("b", "", asked.q)]), ` · ${duration(elapsed)}`];
}

function describeNothing(answer) {
  if (!answer.absent) {
    return typed.any || !/\S\s+\S/.test(typed.q) ? ["No file matches."] : ["No file matches. ", searchLink("Try any of these words.", { any: true })];
  }
  return answer.absent.flatMap(({ word, suggestion }) => [
    "No file has ", element("b", "", word), ". ",
    ...(suggestion ? ["Did you mean ", searchLink(suggestion, { q: typed.q.replace(word, () => suggestion) }), "? "] : []),
  ]);
}

function searchLink(text, change) {
  return Object.assign(element("a", "", text), { href: link({ ...typed, ...change, path: "", part: "", line: 0 }) });
}

function resultItem(file, lead) {
  const path = pathOf(file), part = file.part ?? "";
  const lineLink = (node, line) => Object.assign(node, { href: link({ ...typed, path, part, line: line?.number }) });
  const marked = (line) => new Set(line.matches?.map(({ start, end }) => end - start)).size;
  const best = file.lines.reduce((a, b) => (marked(b) > marked(a) ? b : a), file.lines[0]);
  const heading = element("a", "heading", pathLabel(file.path, part), element("span", "count", count(file.matching_lines, "line")));
  heading.title = `Score ${file.score.toFixed(2)}`;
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
