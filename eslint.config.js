import js from "@eslint/js";

export default [
  // Only the ES modules are checked; the older scripts beside them share one global scope.
  { ignores: ["**/*.js", "!mmix/demonstration/**/assets/*/**/*.js", ".venv/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-sequences": ["error", { allowInParentheses: false }],
      "no-undef": "off", // tsc finds these, and knows the browser's names
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must stay text.
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        { property: "innerHTML" },
        { property: "outerHTML" },
        { property: "insertAdjacentHTML" },
      ],
    },
  },
];
