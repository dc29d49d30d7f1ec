"""Mount the rule editor in a page of the app. static/app/rule.js is the other half."""

from typing import Any

import streamlit as st

from kaczmarz_core.methods import FormulaError

from ..forms.controls import RuleEditor
from ..forms.rule import mistake
from .actions import Watch, watches
from .component import mount

FAULT = "fault of the rule"


def show_rule_editor(editor: RuleEditor) -> None:
    """Show the editor, and tell it what came of its latest edit.

    An edit has new `values` for keys of the link, and a `stamp` by which the browser recognises the
    answer to it.
    """

    def take(edit: dict[str, Any] | None) -> None:
        st.session_state[FAULT] = None
        try:
            if edit:
                editor.changed(edit["values"])
        except FormulaError as error:
            st.session_state[FAULT] = mistake(error)

    watch = watches()[editor.name] = Watch(editor.name, None, take, {}, part="edit")
    watch.value = watch.present_value()
    answered = watch.value and watch.value["stamp"]
    data = {"rule": editor.value, "answered": answered, "fault": st.session_state.get(FAULT)}
    mount("rule", editor.name, data, on_edit_change=lambda: None)
