"""The editor for the user's rule, as data. Pages and lessons all show this one editor."""

from typing import Any

from kaczmarz_core.methods import CUSTOM, LONGEST_FORMULA, FormulaError

from ..markup import as_html
from ..state.choices import formula
from ..state.inputs import MOVE_HELP, MOVES, RULE_HELP, STARTS
from ..state.session import Session
from ..state.sliders import Sliders
from .controls import RuleEditor


def rule_editor(session: Session[Any]) -> RuleEditor:
    """Return the editor as a control of a page. It sends new values for keys of the link."""

    def changed(values: dict[str, str]) -> None:
        if "rule" in values:
            formula(values["rule"])  # raises FormulaError, which leaves the last good rule in place
        session.read({key: [text] for key, text in values.items()})

    return RuleEditor("Your rule", "", rule_box(session.settings), changed, name="rule")


def rule_box(settings: Sliders, written: str | None = None) -> dict[str, Any]:
    """Describe the settings' rule to static/rule/editor.js.

    If the user has `written` a rule that has a mistake, the description includes the mistake.
    """
    fault = None
    try:
        formula(settings.rule if written is None else written)
    except FormulaError as error:
        fault = mistake(error)
    return {
        "text": settings.rule,
        "move": settings.move,
        "typeset": as_html(f"${settings.choice(CUSTOM).method.rule.formula}$", inline=True),
        "fault": fault,
        "longest": LONGEST_FORMULA,
        "moves": MOVES,
        "starts": STARTS,
        "help": as_html(f"{RULE_HELP}\n{MOVE_HELP}"),
    }


def mistake(error: FormulaError) -> dict[str, str]:
    """Return what is wrong with a rule, and the rule's text with a mark under that place."""
    return {"reason": error.reason, "marked": error.marked}
