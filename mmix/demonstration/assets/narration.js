// The sentence on the step so far, and under it the one on the last instruction.

const ENDING_MARKS = { good: "✓", bad: "✗", cut: "…" };
const MOST_CLAUSES = 12;
const LONGEST_UNBROKEN = 45; // characters

function narrationView(run) {
  const sentence = byId("sentence");
  const detail = byId("detail");

  function showStep(time) {
    const [label] = run.timeline("step").at(time);
    const start = run.stepStart(time);
    const times = run.timeline("clause").timesBetween(start, time);
    const clauses = run.timeline("clause").between(start, time);
    if (!clauses.length) clauses.push(["", run.timeline("sentence").at(time)]);
    const marks = (k) => cacheMarks(run, k ? times[k - 1] + 1 : start, times[k] ?? time);
    // Drop the oldest clauses until the rest fit.
    for (let from = Math.max(0, clauses.length - MOST_CLAUSES); from < clauses.length; from++) {
      const words = clauses
        .slice(from)
        .flatMap(([link, phrase], k) => [
          k || !from ? link : "… ",
          html(
            "span",
            run.widest([phrase]) <= LONGEST_UNBROKEN ? "unbroken" : "",
            ...run.spell(phrase),
            ...marks(from + k),
          ),
        ]);
      sentence.replaceChildren(html("b", "label", label && `${label}: `), ...words, ".");
      if (sentence.scrollHeight <= sentence.clientHeight + 2) break;
    }
  }

  function showInstruction(time) {
    const [place, code] = run.source[run.timeline("line").at(time)];
    const instruction = html("code", "", code.replace(/^\S*/, "").trim().replace(/\s+/, " "));
    const where = place.startsWith("#") ? `At ${place}` : `Line ${place}`;
    detail.replaceChildren(
      `${where}, `,
      instruction,
      ": ",
      ...run.spell(run.timeline("sentence").at(time)),
      ...cacheMarks(run, time, time),
    );
  }

  return (time) => {
    detail.className = "";
    if (time) {
      showStep(time);
      showInstruction(time);
    } else {
      sentence.textContent = "Nothing has run yet.";
      detail.textContent = "Press → for the next move, Space to play, or ? for all the keys.";
    }
    byId("caveats").textContent = time === run.end ? run.ending.caveats.join(" ") : "";
    if (time === run.end) {
      detail.className = run.ending.status;
      detail.textContent = `${ENDING_MARKS[run.ending.status]} ${run.ending.text}`;
    }
  };
}
