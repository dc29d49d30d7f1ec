"""The tab in which a visitor searches the SuiteSparse collection."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from kaczmarz_core import InputError
from kaczmarz_core.base.tables import brief
from kaczmarz_core.matrices import cached_files, catalogue

from ...forms.controls import Button, Columns, Control, Note, Search, Select, Task, error_note
from ...forms.picker import choose_matrix
from ...state.limits import budget
from ...state.session import Session
from ...state.settings import Experiment
from ...text import plain

ANY = {"": "Any"}
SIZES = {str(10**power): f"≤ {brief(10**power)}" for power in range(3, 8)} | ANY
CREDIT = "The SuiteSparse Matrix Collection: Davis and Hu, ACM TOMS 38(1), 2011."


@dataclass
class Filters:
    """What one visitor is searching for. An empty filter lets every matrix through."""

    text: str = ""
    group: str = ""
    kind: str = ""
    nonzeros: str = ""
    chosen: str = ""  # the full name of the matrix whose facts are on show
    failure: str = ""  # why the catalogue could not be downloaded


def search(session: Session[Experiment], visitor: str) -> list[Control]:
    """Return the filters, the matrices that pass them, and a button that loads one."""
    filters, known = session.remembered(Filters), catalogue.cached()
    if known is None:
        return _download_catalogue(filters)
    form = _filters(filters, known)
    most = float(filters.nonzeros or "inf")
    passing = known.search(filters.text, filters.group or None, filters.kind or None, most)
    found = {entry.full_name: entry for entry in passing}
    if not found:
        return [*form, Note("No matrix matches. Shorten the name or clear a filter.", "info")]

    entry = found.get(filters.chosen) or next(iter(found.values()))
    options = {name: f"{name} ({e.rows:,} × {e.columns:,})" for name, e in found.items()}
    label, about = f"{len(found):,} matching", "Choose one to see its facts before you download it."
    choose = partial(setattr, filters, "chosen")
    form.append(Select(label, about, entry.full_name, choose, options, name="search result"))
    where = "in the cache" if cached_files(entry.full_name) else "not yet downloaded"
    facts = f"{entry.nonzeros:,} nonzeros, {entry.field}; {entry.kind}; {where}."
    form.append(Note(plain(f"{entry.rows:,} × {entry.columns:,}, {facts}"), "markdown"))
    try:
        budget().matrices.check(entry.full_name, entry.size)
    except InputError as error:
        return [*form, error_note(error, "warning")]
    load = partial(choose_matrix, session, visitor, entry.full_name)
    return [*form, Button("Load", load, primary=True, name="load"), Note(CREDIT, "caption")]


def _filters(filters: Filters, known: catalogue.Catalogue) -> list[Control]:
    def menu(field: str, label: str, about: str, options: dict[str, str]) -> list[Control]:
        value, changed = getattr(filters, field), partial(setattr, filters, field)
        return [Select(label, about, value, changed, options, name=f"search {field}")]

    groups = _options(entry.group for entry in known.entries)
    kinds = _options(entry.kind for entry in known.entries)
    menus = [
        menu("group", "Group", "Who gave the matrix to the collection.", groups),
        menu("kind", "Kind", "The field that the matrix comes from.", kinds),
        menu("nonzeros", "Nonzeros", "Sliders respond at once up to about a million.", SIZES),
    ]
    about, changed = "Part of a matrix's name or group.", partial(setattr, filters, "text")
    box = Search("Name", about, filters.text, changed, "such as crew", name="search text")
    return [box, Columns(menus, (1, 1, 1))]


def _options(values: Iterable[str]) -> dict[str, str]:
    return ANY | {value: value for value in sorted(set(values), key=str.lower) if value}


def _download_catalogue(filters: Filters) -> list[Control]:
    """Try the network once. After a failure, try again only when the visitor asks."""
    if filters.failure:
        again = Button("Try again", partial(setattr, filters, "failure", ""), name="try again")
        return [Note(filters.failure, "warning"), again]

    def download() -> None:
        try:
            catalogue.refresh()
        except InputError as error:
            filters.failure = str(error)

    return [Task("Downloading the catalogue", download, name="catalogue")]
