// Runs one query with each engine in turn, and tables what that cost.

import { get, latestOnly } from "./api.js";
import { byId, count, duration, element, number } from "./dom.js";

const pause = 200; // milliseconds, so as not to run them all on every key
const largestScan = 200e6; // bytes
const quick = 300e3; // microseconds; a slower engine is run only once

const rows = byId("engine-rows"), note = byId("engine-note");
const run = latestOnly((error) => (note.textContent = error.message));

// compare fills the panel for a search, or hides it.
export function compare(search) {
  byId("comparison").hidden = !search;
  rows.ariaBusy = String(Boolean(search));
  run(search && (async (signal) => {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const status = await get("status", {}, signal);
    const names = [...status.engines.map((engine) => engine.name), ...(status.text_bytes <= largestScan ? ["scan"] : [])];
    rows.replaceChildren(...names.map((name) => element("tr", "", element("th", "", name))));
    note.textContent = `Each engine names candidates among ${count(status.blocks, "block")}; verifying them gives the same answer.`;
    const bars = new Map();
    for (const [i, engine] of names.entries()) {
      const { filter, time } = await measure({ ...search, engine }, signal);
      const counts = [filter.candidates, filter.verified, filter.false_drops];
      const bar = element("span", "", duration(time));
      rows.children[i].append(...counts.map((n) => element("td", "", engine === "scan" ? "–" : number(n))), element("td", "time", bar));
      const slowest = Math.max(...bars.set(bar, time).values());
      bars.forEach((time, bar) => bar.style.setProperty("--share", `${Math.max((100 * time) / slowest, 1)}%`));
    }
    rows.ariaBusy = "false";
  }));
}

async function measure(search, signal) {
  let { filter, elapsed_us: time } = await get("search", search, signal);
  for (let again = 0; again < 2 && time < quick; again++) {
    time = Math.min(time, (await get("search", search, signal)).elapsed_us);
  }
  return { filter, time };
}
