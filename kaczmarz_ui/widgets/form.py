"""Draw the controls of forms/ as Streamlit's widgets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from time import sleep

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from kaczmarz_core import InputError

from ..compute.cache import PendingError
from ..forms import controls as c
from ..state.limits import MB
from ..text import plain, told_apart
from .actions import bound, deferred
from .rule import show_rule_editor

CHECKLIST_COLUMNS = 3
POLL_SECONDS = 0.1
LINE_PIXELS, FRAME_PIXELS = 23, 50  # of a text box: one line, and its label and padding


@dataclass(frozen=True)
class Waiting:
    """A task whose progress bar has been drawn."""

    task: c.Task
    bar: DeltaGenerator


def show(*form: c.Control) -> list[Waiting]:
    """Draw controls one below the other. Return the tasks among them, for `wait_for`."""
    waiting = []
    for control in form:
        match control:
            case c.Row():
                with st.container(horizontal=True, vertical_alignment="center"):
                    waiting += _row(control)
            case c.Fold(label, items):
                with st.expander(label):
                    waiting += show(*items)
            case c.Columns(columns, widths):
                waiting += _show_in(st.columns(widths, vertical_alignment="center"), columns)
            case c.Tabs(tabs):
                waiting += _show_in(st.tabs(list(tabs)), tabs.values())
            case c.Task():
                waiting.append(_task(control))
            case _:
                _single(control)
    return waiting


def wait_for(waiting: Sequence[Waiting]) -> None:
    """Keep the progress bars moving, and rerun the page as soon as one task is over."""
    while waiting:
        for item in waiting:
            try:
                item.task.poll()
                st.rerun()
            except PendingError as pending:
                item.bar.progress(pending.fraction or 0.0, plain(pending.stage))
        sleep(POLL_SECONDS)


def _show_in(
    places: Iterable[DeltaGenerator], forms: Iterable[Sequence[c.Control]]
) -> list[Waiting]:
    waiting = []
    for place, form in zip(places, forms, strict=True):
        with place:
            waiting += show(*form)
    return waiting


def _row(row: c.Row) -> list[Waiting]:
    waiting = []
    for item in row.items:
        if isinstance(item, c.Note) and item.style == "latex":
            st.latex(item.text, width="content")
        else:
            waiting += show(item)
    return waiting


def _single(control: c.Control) -> None:
    """Draw a control that holds no others."""
    match control:
        case c.Number():
            _number(control)
        case c.Select():
            _select(control)
        case c.MultiSelect():
            _multiselect(control)
        case c.Toggle(label, about, value, changed):
            st.toggle(label, help=about, **bound(control.name, value, changed))
        case c.Checklist():
            _checklist(control)
        case c.Text():
            _text(control)
        case c.Search(label, about, value, changed, placeholder):
            arguments = bound(control.name, value, changed)
            st.text_input(label, help=about, placeholder=placeholder, **arguments)
        case c.File():
            _file(control)
        case c.RuleEditor():
            show_rule_editor(control)
        case c.Button():
            _button(control)
        case c.Download(label, file_name, make, about):
            key = f"download {control.name}"
            st.download_button(
                label, make, file_name, key=key, help=about or None, on_click="ignore"
            )
        case c.Note():
            _note(control)
        case c.Code(text):
            st.code(text, wrap_lines=True)
        case c.Table(columns, rows):
            lines = [map(plain, columns), ["---"] * len(columns), *(map(plain, r) for r in rows)]
            st.markdown("\n".join(f"| {' | '.join(cells)} |" for cells in lines))
        case _:
            raise TypeError(f"The app cannot draw a {type(control).__name__}.")


def _number(box: c.Number) -> None:
    kind = int if box.integer else float
    st.number_input(
        box.label,
        min_value=kind(box.low),
        max_value=kind(box.high),
        step=kind(box.step),
        format="%d" if box.integer else "%g",
        help=box.help,
        **bound(f"{box.name} up to {box.high}", kind(box.value), box.changed),
    )


def _select(menu: c.Select) -> None:
    options, about = _distinct(menu.options), menu.help or None
    arguments = bound(menu.name, menu.value, menu.choose, options)
    if isinstance(menu, c.Radio):
        st.radio(
            plain(menu.label), format_func=lambda o: plain(options[o]), help=about, **arguments
        )
    else:
        arguments["placeholder"] = menu.placeholder or None
        st.selectbox(menu.label, format_func=options.__getitem__, help=about, **arguments)


def _multiselect(menu: c.MultiSelect) -> None:
    options = _distinct(menu.with_chosen)
    st.multiselect(
        menu.label,
        format_func=lambda option: options.get(option, option),
        accept_new_options=menu.accepts_new,
        filter_mode="contains",
        max_selections=menu.most,
        help=menu.help or None,
        **bound(menu.name, list(menu.value), menu.choose, options),
    )


def _distinct(options: dict[str, str]) -> dict[str, str]:
    """Number any labels that repeat, because Streamlit tells options apart only by their labels."""
    return options if len(set(options.values())) == len(options) else told_apart(options)


def _checklist(menu: c.Checklist) -> None:
    def tick(option: str, on: bool) -> None:
        menu.changed((option, on))

    label = f"{menu.label}: **{menu.summary}**"
    popover = st.popover(label, width="stretch", key=f"checklist {menu.name}", on_change="rerun")
    if not popover.open:
        return
    columns = popover.container(key="families").columns(CHECKLIST_COLUMNS)
    heights = [1 + len(options) for options in menu.groups.values()]
    places = balanced(heights, CHECKLIST_COLUMNS)
    for place, (heading, options) in zip(places, menu.groups.items(), strict=True):
        with columns[place].container(gap=None):
            st.markdown(f"**{heading}**")
            for option, text in options.items():
                on = option in menu.value
                st.checkbox(text, **bound(f"{menu.name} {option}", on, partial(tick, option)))


def balanced(heights: Sequence[int], columns: int) -> list[int]:
    """Return a column for each group, so that the columns are about equally tall.

    The tallest group is placed first, and each group goes into the shortest column so far. The
    columns are then numbered in the order of their first groups.
    """
    totals, chosen = [0] * columns, [0] * len(heights)
    for group in sorted(range(len(heights)), key=lambda group: -heights[group]):
        chosen[group] = totals.index(min(totals))
        totals[chosen[group]] += heights[group]
    order = list(dict.fromkeys(chosen))
    return [order.index(column) for column in chosen]


def _text(box: c.Text) -> None:
    """Show the text as it was typed, for as long as the control has the value that it led to."""
    draft = f"draft {box.name}"
    text, led_to, fault = st.session_state.get(draft, (box.value, None, ""))
    if led_to not in (None, box.value):
        text, fault = box.value, ""
    st.session_state[draft] = text, box.value, fault

    def changed(new: str) -> None:
        try:
            box.changed(new)
            st.session_state[draft] = new, None, ""
        except InputError as error:
            st.session_state[draft] = new, box.value, str(error)

    st.text_area(
        box.label,
        height=box.lines * LINE_PIXELS + FRAME_PIXELS if box.lines else "content",
        max_chars=box.longest,
        help=box.help,
        placeholder=box.placeholder or None,
        **bound(box.name, text, changed),
    )
    if fault:
        st.error(plain(fault))


def _file(box: c.File) -> None:
    key, fault = f"file {box.name}", f"fault of the file {box.name}"

    def take() -> None:
        st.session_state[fault] = ""
        file = st.session_state.get(key)
        if not file:  # this also happens for a moment while one file replaces another
            if box.removed:
                box.removed()
            return
        try:
            with st.spinner("Reading the file"):
                box.changed((file.name, file.getvalue()))
        except InputError as error:
            st.session_state[fault] = str(error)

    most = box.most_bytes // MB
    file = st.file_uploader(
        box.label, help=box.help, max_upload_size=most, key=key, on_change=deferred(take)
    )
    if file and st.session_state.get(fault):
        st.error(plain(st.session_state[fault]))


def _button(button: c.Button) -> None:
    st.button(
        button.label,
        key=f"button {button.name}",
        help=button.help or None,
        type="primary" if button.primary else "secondary",
        disabled=button.disabled,
        on_click=deferred(button.pressed),
    )


def _task(task: c.Task) -> Waiting:
    bar = st.progress(0.0, plain(task.label))
    if task.cancel:
        st.button("Cancel", key=f"cancel {task.name}", on_click=deferred(task.cancel))
    return Waiting(task, bar)


def _note(note: c.Note) -> None:
    draw = getattr(st, note.style)
    if note.style in {"markdown", "latex"}:
        draw(note.text)
    else:
        draw("  \n".join(map(plain, note.text.splitlines())))
