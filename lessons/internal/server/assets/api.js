// Requests to the server that served this page.

/** @typedef {{html: string, failed: boolean, names?: string[], file?: string}} Answer */

/**
 * Sends a request. Whatever goes wrong comes back as an answer that can be shown.
 * @param {string} route
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer>}
 */
export async function ask(route, request, signal) {
  try {
    const response = await fetch(`/api/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
      signal: signal ?? null,
    });
    return response.ok ? await response.json() : failure(await response.text());
  } catch {
    return failure(signal?.aborted ? "Stopped." : "The server does not answer. Is `pcf lessons serve` still running?");
  }
}

/** @param {string} text */
function failure(text) {
  const message = Object.assign(document.createElement("pre"), { className: "output-error", textContent: text.trim() });
  return { html: message.outerHTML, failed: true };
}

/**
 * Reads what the reader typed earlier. Storage may be forbidden.
 * @param {"localStorage" | "sessionStorage"} storage
 * @param {string} key
 */
export function recall(storage, key) {
  try {
    return window[storage].getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {"localStorage" | "sessionStorage"} storage
 * @param {string} key
 * @param {string | null} text null forgets it
 */
export function remember(storage, key, text) {
  try {
    if (text === null) window[storage].removeItem(key);
    else window[storage].setItem(key, text);
  } catch {
    // The text then lasts until the page is reloaded.
  }
}
