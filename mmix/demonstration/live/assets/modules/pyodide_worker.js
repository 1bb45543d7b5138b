// The Web Worker of a site. It starts Pyodide, unpacks mmix into it, and does the page's jobs.
// Its address says where the two are: pyodide_worker.js?pyodide=FOLDER&mmix=ZIP.

const settings = new URLSearchParams(location.search);

/** @param {string} address */
async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} gave status ${response.status}`);
  return response.arrayBuffer();
}

/**
 * Many web servers do not know the type of a .mjs file, and a browser then refuses to import it.
 * @param {string} address
 */
async function importModule(address) {
  const blob = new Blob([await download(address)], { type: "text/javascript" });
  return import(URL.createObjectURL(blob));
}

// The same goes for .wasm files, which only this function is strict about.
WebAssembly.instantiateStreaming = async (response, imports) =>
  WebAssembly.instantiate(await (await response).arrayBuffer(), imports);

/** @returns {Promise<(job: string, request: string) => string>} */
async function start() {
  const indexURL = new URL(settings.get("pyodide") ?? "", location.href).href;
  const [{ loadPyodide }, { default: createPyodideModule }, mmix] = await Promise.all([
    importModule(`${indexURL}pyodide.mjs`),
    importModule(`${indexURL}pyodide.asm.mjs`),
    download(settings.get("mmix") ?? ""),
  ]);
  /** @type {import("pyodide").PyodideAPI} */
  const python = await loadPyodide({ indexURL, createPyodideModule });
  python.unpackArchive(mmix, "zip");
  return python.runPython("from mmix.demonstration.live.jobs import Jobs; Jobs().do");
}

const started = start();
started.catch(() => {}).then(() => postMessage("{}"));

onmessage = async ({ data: [job, request] }) => {
  try {
    const doJob = await started;
    postMessage(doJob(job, request));
  } catch (cause) {
    const error = `Python is not running (${cause}).\nReload the page; your edits are kept.`;
    postMessage(JSON.stringify({ error }));
  }
};
