import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import svelte from "eslint-plugin-svelte";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of `src-main`, in the order that data flows. Each may import only from those before it. */
const LAYERS = [
  "common",
  "input/language",
  "input/data",
  "input/analysis",
  "engine",
  "methods",
  "project",
  "runs",
  "workspace",
  "presentation",
  "fronts",
];

const importsRunOneWay = LAYERS.slice(0, -1).map((layer, index) => {
  const later = LAYERS.slice(index + 1).map((other) => other.replace("input/", "(input/)?"));
  const patterns = [
    { regex: `\\.\\./(${later.join("|")})/`, message: `It lies downstream of ${layer}.` },
  ];
  return {
    files: [`src-main/${layer}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
});

/** The passes that read a table, in order. The other files of `data/` serve them all. */
const TABLE_PASSES = [
  "split/",
  "head.ts",
  "frame.ts",
  "long/",
  "prepare/",
  "to-panel/",
  "read-table.ts",
];

const tablePassesRunOneWay = TABLE_PASSES.slice(0, -1).map((pass, index) => ({
  files: [`src-main/input/data/${pass.replace("/", "/**")}`],
  rules: {
    "@typescript-eslint/no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `\\./(${TABLE_PASSES.slice(index + 1).join("|")})`,
            message: "It is a later pass.",
          },
        ],
      },
    ],
  },
}));

const migrationsAreFrozen = {
  files: ["src-main/project/migrations/**"],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: [{ regex: "^\\.\\./", message: "It may change, and a migration may not." }] },
    ],
  },
};

/** What the renderer may run of `src-main`, which needs nothing of Node. From the rest it takes types. */
const PURE = [
  "common/",
  "input/language/",
  "presentation/figures/",
  "methods/errors/reasons",
  "methods/likelihood/replicates",
  "input/data/(cells|headings|reading|steps|time)",
  "input/analysis/(analysis|draft-sources|duration|elements|file-names|presets|sizes)",
  "fronts/app/desktop",
];

const rendererAsksTheHandler = {
  files: ["src-renderer/**"],
  languageOptions: { globals: globals.browser },
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `src-main/(?!${PURE.join("|")})`,
            allowTypeImports: true,
            message: "Ask the handler for it.",
          },
        ],
      },
    ],
  },
};

export default defineConfig(
  { ignores: ["dist", "native", "release", "test-results"] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  { rules: { curly: ["error", "multi-line"] } },
  typescript.configs.recommended,
  svelte.configs.recommended,
  {
    files: ["src-main/**/*.{ts,cts}", "src-renderer/**/*.{ts,svelte}", "bench/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: [".svelte"] } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      // It is slow, and `erasableSyntaxOnly` allows no enums.
      "@typescript-eslint/no-unsafe-enum-assignment": "off",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "@typescript-eslint/restrict-template-expressions": [
        "error",
        { allowNumber: true, allowBoolean: true },
      ],
    },
  },
  {
    files: ["src-renderer/**/*.svelte", "src-renderer/**/*.svelte.ts"],
    extends: [svelte.configs.base],
    languageOptions: { parserOptions: { parser: typescript.parser } },
  },
  {
    // ESLint cannot see a component's props, and takes them all for `any`. svelte-check checks them.
    files: ["src-renderer/**/*.svelte"],
    rules: Object.fromEntries(
      ["argument", "assignment", "call", "member-access", "return"].map((use) => [
        `@typescript-eslint/no-unsafe-${use}`,
        "off",
      ]),
    ),
  },
  importsRunOneWay,
  tablePassesRunOneWay,
  migrationsAreFrozen,
  rendererAsksTheHandler,
);
