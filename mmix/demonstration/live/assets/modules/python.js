// The two ways to reach Python: the server on this computer, or Pyodide in a Web Worker.
// Both take the name of a job in jobs.py and a request, and give an answer.

/**
 * @typedef {{error?: string, [key: string]: any}} Answer It has an `error` if it has nothing else.
 * @typedef {(job: string, request?: object) => Promise<Answer>} Python
 */

const RUN_SECONDS = 20; // for one answer, as in server.py; a long run is many answers
const SAVING_SECONDS = 120;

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
  let worker = new PyodideWorker(script);
  /** @type {Python} */
  async function doInTime(job, request = {}) {
    await worker.started;
    const seconds = job === "page" ? SAVING_SECONDS : RUN_SECONDS;
    /** @type {Promise<null>} */
    const timeout = new Promise((resolve) => setTimeout(resolve, 1000 * seconds, null));
    const answer = await Promise.race([worker.do(job, request), timeout]);
    if (answer) return answer;
    worker.terminate();
    worker = new PyodideWorker(script);
    return { error: `error: this took more than ${seconds} seconds, and was stopped` };
  }
  /** @type {Promise<Answer>} */
  let latest = Promise.resolve({});
  return (job, request) => (latest = latest.then(() => doInTime(job, request)));
}

/** Does one job at a time. Its first message says that it has started, or failed to. */
class PyodideWorker extends Worker {
  /** @type {Promise<Answer>} */
  #failure = new Promise((resolve) => {
    this.onerror = () => resolve({ error: "Python could not be started. Reload the page." });
  });
  started = this.#nextMessage();

  /** @param {string} script */
  constructor(script) {
    super(script, { type: "module" });
  }

  /** @type {Python} */
  do(job, request) {
    this.postMessage([job, JSON.stringify(request)]);
    return this.#nextMessage();
  }

  /** @returns {Promise<Answer>} */
  #nextMessage() {
    return new Promise((resolve) => {
      this.addEventListener("message", ({ data }) => resolve(JSON.parse(data)), { once: true });
      this.#failure.then(resolve);
    });
  }
}
