// @ts-check
// The rule editor as a Streamlit component. widgets/rule.py is the other half.

import { onChange } from "../dom.js";
import { ruleEditor } from "../rule/editor.js";

/**
 * @typedef {object} Component
 * @property {{rule: import("../rule/editor.js").Rule, answered: number | null, fault: import("../rule/editor.js").Mistake | null}} data
 * @property {(name: string, value: unknown) => void} setStateValue
 */

/** @param {HTMLElement} parent */
export async function mount(parent) {
  /** @type {Component} */
  let component;
  /** @type {{stamp: number, values: Record<string, string>} | null} The edits that the server has not answered yet. */
  let edit = null;
  const editor = ruleEditor((values) => {
    edit = { stamp: Math.random(), values: { ...edit?.values, ...values } };
    component.setStateValue("edit", edit);
  });
  editor.element.classList.add("rule-strip");
  parent.append(editor.element);
  // A rerun that leaves the rule as it was must not replace what the user is typing.
  const follow = onChange(editor.show);

  /** @param {Component} latest */
  function update(latest) {
    component = latest;
    const { rule, answered, fault } = latest.data;
    if (!edit) return follow(rule);
    if (answered !== edit.stamp) return;
    edit = null;
    follow(rule);
    if (fault) editor.refuse(fault);
    else editor.show(rule);
  }
  return { update, destroy: () => editor.element.remove() };
}
