// Calls the server, and asks for its token if it has one.

import { encode } from "./address.js";
import { byId } from "./dom.js";

// A link may bring the token after a #, which browsers keep to themselves.
function takeToken() {
  const token = location.hash.match(/^#token=(.+)/)?.[1];
  if (!token) return false;
  localStorage.setItem("token", decodeURIComponent(token));
  history.replaceState(history.state, "", location.pathname + location.search);
  return true;
}
takeToken();
addEventListener("hashchange", () => takeToken() && location.reload());

byId("unlock").addEventListener("submit", (event) => {
  event.preventDefault();
  localStorage.setItem("token", byId("token").value.trim());
  location.reload();
});

export async function get(name, parameters, signal) {
  const token = localStorage.getItem("token");
  const headers = token ? { Authorization: "Bearer " + token } : {};
  const response = await fetch(`api/${name}?${encode(parameters)}`, { headers, signal }).catch(() => {
    throw new Error("The server does not answer. Is sigsearch serve still running?");
  });
  const answer = await response.json();
  signal?.throwIfAborted();
  if (response.status === 401) {
    byId("wrong-token").hidden = !token;
    byId("locked").showModal();
  }
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// latestOnly returns a function that runs a task and abandons the one before,
// which also stops the server's work on it.
export function latestOnly(failed) {
  let running;
  return async (task) => {
    running?.abort();
    const { signal } = (running = new AbortController());
    try {
      await task?.(signal);
    } catch (error) {
      if (!signal.aborted) failed(error);
    }
  };
}
