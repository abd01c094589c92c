// Builds elements. Strings only ever become text nodes.

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export const number = (n) => n.toLocaleString("en-GB");
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
export const duration = (us) => (us < 1e6 ? `${(us / 1e3).toFixed(us < 1e4 ? 2 : 1)} ms` : `${(us / 1e6).toFixed(2)} s`);

export function bytes(n) {
  const power = Math.min(Math.floor(Math.log10(Math.max(n, 1)) / 3), 4);
  return power === 0 ? `${n} B` : `${(n / 1000 ** power).toFixed(1)} ${" kMGT"[power]}B`;
}

// visible shows control characters, and disarms those that reorder text.
export function visible(text) {
  return text
    .replace(/[\0-\x08\n-\x1f]/g, (c) => String.fromCharCode(0x2400 + c.charCodeAt(0)))
    .replace(/[\u202a-\u202e\u2066-\u2069]/g, "\ufffd");
}

export function pathLabel(path, part) {
  const cut = path.lastIndexOf("/") + 1;
  return element("span", "path",
    element("span", "folder", visible(path.slice(0, cut))), element("span", "name", visible(path.slice(cut))),
    ...(part ? [" ", element("span", "part", visible(part))] : []));
}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

// lineRow marks a line's matches, which are ranges of bytes. With a lead, it
// drops all but so many characters before the first.
export function lineRow(tag, line, lead) {
  const utf8 = encoder.encode(line.text);
  const piece = (start, end) => visible(decoder.decode(utf8.subarray(start, end)));
  const text = element("span", "");
  let done = 0;
  for (const { start, end } of line.matches ?? []) {
    const before = piece(done, start);
    text.append(done === 0 && lead ? shorten(before, lead) : before, element("mark", "", piece(start, end)));
    done = end;
  }
  text.append(piece(done));
  const row = element(tag, "line", text);
  row.dataset.number = line.number;
  return row;
}

// sectionLabel names the page, sheet, slide or cell that a line is in, if any.
export function sectionLabel({ page, section }) {
  if (!section) return page ? `Page ${page}` : "";
  const kind = section.kind[0].toUpperCase() + section.kind.slice(1);
  return section.name ? `${kind} "${visible(section.name)}"` : `${kind} ${section.number}`;
}

function shorten(text, lead) {
  const characters = [...text.trimStart().replace(/\s+/g, " ")];
  if (characters.length <= lead) return characters.join("");
  return "…" + characters.slice(-lead).join("").replace(/^\S{0,12} /, "");
}

// whenSeen presses a button for the reader who scrolls near it.
export function whenSeen(button, root) {
  const press = (entries) => entries.at(-1).isIntersecting && !button.hidden && button.click();
  const observer = new IntersectionObserver(press, { root, rootMargin: "400px" });
  observer.observe(button);
  // A button that is hidden and shown again within one frame never seems to have left.
  new MutationObserver(() => {
    observer.unobserve(button);
    observer.observe(button);
  }).observe(button, { attributeFilter: ["hidden"] });
}
