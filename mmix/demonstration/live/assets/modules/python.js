// The two ways to reach Python: the server on this computer, or Pyodide in a Web Worker.
// Both take the name of a job in jobs.py and a request, and give an answer.

/**
 * @typedef {{error?: string, [key: string]: any}} Answer It has an `error` if it has nothing else.
 * @typedef {(job: string, request?: object) => Promise<Answer>} Python
 */

/** @returns {Python} */
export function server() {
  const token = new URLSearchParams(location.search).get("token");
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  return async (job, request = {}) => {
    try {
      const response = await fetch(job, { method: "POST", headers, body: JSON.stringify(request) });
      return await response.json();
    } catch {
      const advice = "Start `mmix demo --serve` again; your edits are kept.";
      return { error: `The server does not answer. ${advice}` };
    }
  };
}

/**
 * @param {string} script The address of pyodide_worker.js, with its settings.
 * @returns {Python}
 */
export function pyodide(script) {
  if (location.protocol === "file:") {
    const error =
      "A browser runs Python only in a page that comes from a web server.\n" +
      "To try this folder, run `python -m http.server` in it, and open http://localhost:8000.";
    return async () => ({ error });
  }
  const worker = new Worker(script, { type: "module" });
  /** @type {Promise<Answer>} */
  const failure = new Promise((resolve) => {
    worker.onerror = () => resolve({ error: "Python could not be started. Reload the page." });
  });
  return (job, request = {}) => {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage([job, JSON.stringify(request)], [port2]);
    /** @type {Promise<Answer>} */
    const answer = new Promise((resolve) => {
      port1.onmessage = ({ data }) => {
        port1.close();
        resolve(JSON.parse(data));
      };
    });
    return Promise.race([failure, answer]);
  };
}
