import { createRequire } from "node:module";
import css from "@eslint/css";
import js from "@eslint/js";
import globals from "globals";

// The oldest browsers that docs/teaching.md names. Nothing newer may be used.
const OLDEST = { safari: 15.4, safari_ios: 15.4, chrome: 106, chrome_android: 106, firefox: 121, firefox_android: 121 };
const message = "The oldest browsers supported lack this.";
// Newer names that are used only where they exist.
const ALLOWED = ["exitFullscreen", "fullscreenElement", "requestFullscreen"];

const { api, javascript } = createRequire(import.meta.url)("@mdn/browser-compat-data");
const isOld = ({ __compat }) =>
  Object.entries(OLDEST).every(([browser, oldest]) =>
    [__compat?.support[browser] ?? []].flat().some((way) => !way.prefix && !way.flags && parseFloat(`${way.version_added}`.replace("≤", "")) <= oldest),
  );
const owners = Object.entries({ ...api, ...javascript.builtins });
const members = owners.flatMap(([object, owner]) =>
  Object.entries(owner).map(([name, feature]) => ({ object, property: name.replace("_static", ""), old: isOld(feature), inOld: isOld(owner) })),
);
// With no types to go by, a member is too new if nothing old has its name. One plain word might be ours.
const oldNames = new Set([...ALLOWED, ...members.filter(({ old }) => old).map(({ property }) => property)]);
const newer = members.filter(({ old, inOld, property }) => inOld && !old && !ALLOWED.includes(property));
const telling = ({ object, property }) => !oldNames.has(property) && (object in javascript.builtins || /[A-Z]/.test(property));
const properties = [
  ...newer.map(({ object, property }) => ({ object, property, message })),
  ...[...new Set(newer.filter(telling).map(({ property }) => property))].map((property) => ({ property, message })),
];
const newGlobals = [...owners, ...Object.entries(api.Window)].filter(([name, feature]) => name in globals.browser && !isOld(feature));
const forbid = (...selectors) => ["error", ...selectors.map((selector) => ({ selector, message }))];
const distinct = (items) => [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];

export default [
  { ignores: [".venv/", "build/"] },
  {
    files: ["**/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: { ...globals.browser, Plotly: "readonly" } },
    rules: { ...js.configs.recommended.rules, eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" },
  },
  {
    files: ["kaczmarz_ui/**/*.js"],
    rules: {
      "no-restricted-globals": ["error", ...distinct(newGlobals.map(([name]) => ({ name, message })))],
      "no-restricted-properties": ["error", ...distinct(properties)],
      "no-restricted-syntax": forbid(
        "StaticBlock",
        String.raw`Literal[regex.pattern=/\(\?<[=!]/]`,
        "MemberExpression[object.callee.property.name=/^(keys|values|entries)$/][object.callee.object.name!=Object]",
      ),
    },
  },
  {
    files: ["kaczmarz_ui/**/*.css"],
    language: "css/css",
    plugins: { css },
    rules: {
      // What every browser had by 2021, and what the oldest have besides.
      "css/use-baseline": [
        "error",
        {
          available: 2021,
          allowProperties: ["accent-color", "appearance", "color-scheme", "outline", "overflow-wrap", "translate"],
          allowSelectors: ["focus-visible", "has"],
        },
      ],
      // That rule does not look at nesting, units or the values of variables.
      "no-restricted-syntax": forbid(
        "Rule Rule",
        "Dimension[unit=/^([dsl]v|cq|r?lh)/]",
        "Raw[value=/color-mix|light-dark|oklab|oklch/]",
      ),
    },
  },
];
