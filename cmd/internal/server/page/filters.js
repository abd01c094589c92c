// The controls that narrow a search to a type of file, a folder or some globs.

import { get } from "./api.js";
import { byId } from "./dom.js";

const type = byId("type"), folder = byId("folder"), glob = byId("glob"), folders = byId("folders");
const maxFolders = 200;
const seen = new Set(); // the folders of the latest results, oldest first

// onChange calls change with the part of the state that the reader has set.
export function onChange(change) {
  type.addEventListener("change", () => change({ type: type.value }));
  glob.addEventListener("input", () => change({ glob: glob.value }));
  // Half the name of a folder would match nothing, so it counts once it is known, or entered.
  const setFolder = () => change({ folder: folder.value });
  folder.addEventListener("change", setFolder);
  folder.addEventListener("input", () => (folder.value === "" || seen.has(folder.value)) && setFolder());
}

// show sets the controls that differ from the state before, and leaves alone what is being typed in the others.
export function show(state, before) {
  if (state.type) typeOption(state.type);
  for (const control of [type, folder, glob]) {
    const value = state[control.id];
    if (value !== before?.[control.id] && value !== control.value) control.value = value;
    control.classList.toggle("set", value !== "");
  }
}

// offerFolders adds the folders of some results to those suggested.
export function offerFolders(files) {
  for (const { path } of files) {
    for (const { index } of path.matchAll("/")) {
      seen.delete(path.slice(0, index));
      seen.add(path.slice(0, index));
    }
  }
  for (const name of [...seen].slice(0, -maxFolders)) seen.delete(name);
  folders.replaceChildren(...[...seen].sort().map((name) => new Option(name, name)));
}

function typeOption(name) {
  return [...type.options].find((option) => option.value === name) ?? type.appendChild(new Option(name, name));
}

export async function loadTypes() {
  const { types } = await get("types", {}), chosen = type.value;
  type.append(...types.map(({ name, globs }) => Object.assign(typeOption(name), { title: globs.join(" ") })));
  type.value = chosen;
}
