// The page's state is its address: q, regex, any, within, type, folder, glob, engines, path, part and line.
// A path stays percent-encoded throughout, as a file's name need not be UTF-8.

export function pathOf(file) {
  const raw = file.path_bytes ? Uint8Array.from(atob(file.path_bytes), (c) => c.charCodeAt(0)) : new TextEncoder().encode(file.path);
  return Array.from(raw, (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w./-]/.test(character) ? character : "%" + byte.toString(16).padStart(2, "0");
  }).join("");
}

export const readablePath = (path) => new URLSearchParams("path=" + path).get("path");

// encode leaves out what is empty or false, and repeats a name for a list.
export function encode({ path, ...others }) {
  const pairs = Object.entries(others).flatMap(([name, values]) => [values].flat().filter(Boolean).map((value) => [name, value]));
  return [new URLSearchParams(pairs).toString(), path && "path=" + path].filter(Boolean).join("&");
}

export const link = (state) => location.pathname + ("?" + encode(state)).replace(/\?$/, "");

export function readAddress(search = location.search) {
  const given = new URLSearchParams(search);
  return {
    q: given.get("q") ?? "",
    regex: given.has("regex"),
    any: given.has("any"),
    within: given.get("within") === "line" ? "line" : "",
    type: given.get("type") ?? "",
    folder: given.get("folder") ?? "",
    glob: given.get("glob") ?? "",
    engines: given.has("engines"),
    path: search.match(/[?&]path=([^&]*)/)?.[1] ?? "",
    part: given.get("part") ?? "",
    line: Math.max(parseInt(given.get("line")) || 0, 0),
  };
}

// sameDocument compares two places: a message or a member of an archive is a part of its file.
export const sameDocument = (a, b) => a.path === b.path && a.part === b.part;

// isPlainClick is false for a click that asks for a new tab or window.
export const isPlainClick = (event) => !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
