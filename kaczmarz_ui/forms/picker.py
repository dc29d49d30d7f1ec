"""The controls that choose a matrix, and that say how a problem is made from it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import FAMILIES, MATRIX_SEED, Recipe, number_text

from ..compute.frames import FrameRequest
from ..compute.workspace import Workspace
from ..state import settings as known
from ..state import sources, typed_system, uploads
from ..state.choices import DAMP
from ..state.limits import IN_BROWSER
from ..state.session import Session
from ..state.settings import Experiment
from ..text import scientific
from .controls import (
    Control,
    Fold,
    Note,
    Number,
    Row,
    Select,
    Task,
    Text,
    choice,
    number,
    setting,
    toggle,
)

PRESETS = {"bibd_16_8": "bibd_16_8", "bibd_17_8": "bibd_17_8", "gaussian_40000_50": "Tall Gaussian"}
TOLERANCES = [float(f"1e-{power}") for power in range(2, 22, 2)]
TYPED = "typed"
LONGEST_SYSTEM = 5000  # characters


def matrix_picker(session: Session[Experiment], visitor: str) -> list[Control]:
    """Return the menu of matrices, with a description and the settings of the chosen one."""
    current = TYPED if session.settings.system else session.settings.matrix
    recipe = None if current == TYPED else sources.recipe_of(current)
    families = {name: family.title for name, family in FAMILIES.items() if name != "bibd"}
    labels = uploads.labels(visitor, current) | families | PRESETS | {TYPED: "Type a system"}
    shown = current
    if recipe and recipe.family.name in families and current not in PRESETS:
        shown = recipe.family.name  # the boxes below the menu show its numbers
    featured = () if IN_BROWSER else sources.FEATURED
    names = [*PRESETS, TYPED, *families, *featured, *labels, shown]
    about = "The matrix A. The Matrices page has more, and takes your own."
    if featured:
        about += " A matrix with a slash in its name is downloaded the first time that you use it."
    choose = partial(choose_matrix, session, visitor)
    options = {name: labels.get(name, name) for name in names}
    form: list[Control] = [Select("Matrix", about, shown, choose, options, name="matrix")]
    if session.download:
        form.append(_download(session, session.download))
    if current == TYPED:
        return [*form, system_box(session)]
    if recipe:
        return [*form, *_recipe(session, recipe)]
    if current in sources.FEATURED:
        form.append(Note(sources.FEATURED[current], "caption"))
    about = "If a right-hand side came with the matrix, use it. Otherwise b = Ax for a random x."
    return [*form, toggle(session, "b", "Use its own b", about, off="random", on="given")]


def choose_matrix(session: Session[Experiment], visitor: str, name: str) -> None:
    """Make a matrix the current one. An upload that has a b brings that b with it.

    A matrix of the collection becomes the current one only after it has been downloaded.
    """
    session.download = name if "/" in name else None
    if name == TYPED:
        session.change(system=typed_system.EXAMPLE, matrix=Experiment.matrix, b="random", step=0)
    elif not session.download:
        b = "given" if uploads.has_b(visitor, name) else "random"
        session.read({"matrix": [name], "b": [b], "system": [""]})


def _download(session: Session[Experiment], name: str) -> Task:
    """Wait for a matrix of the collection. Until it arrives, the current matrix stays on show."""

    def end() -> None:
        session.download = None

    def poll() -> None:
        try:
            _ = Workspace(Experiment(matrix=name), FrameRequest("")).prepared_matrix
            session.change(matrix=name, b="random", system=())
        except InputError as error:
            session.warn(error)
        end()

    return Task(f"Loading {name}", poll, end, name="download")


def system_box(
    session: Session[Any], check: Callable[[Sequence[str]], tuple[str, ...]] = tuple
) -> Text:
    """Return the box for a typed system. `check` may refuse a system by raising `InputError`."""

    def changed(text: str) -> None:
        try:
            session.change(system=check(typed_system.typed(text)))
        except InputError as error:
            kind = NeedsAppError if isinstance(error, NeedsAppError) else InputError
            raise kind(f"{error} The figures still show the last good system.") from None

    about = (
        "Type one equation on each line: either its numbers with b last, or in the form "
        "2x - y = 5. Fractions are allowed. The page's link includes the system."
    )
    written = typed_system.written(session.settings.system)
    label = "The rows of A, each with its b"
    return Text(label, about, written, changed, LONGEST_SYSTEM, name="system")


def _recipe(session: Session[Experiment], recipe: Recipe) -> list[Control]:
    shown = [place for place, p in enumerate(recipe.family.parameters) if p is not MATRIX_SEED]
    boxes = [_matrix_number(session, recipe, place) for place in shown]
    return [Note(recipe.family.lesson, "caption"), Row(boxes[:2]), *boxes[2:]]


def _matrix_number(session: Session[Experiment], recipe: Recipe, place: int) -> Number:
    def changed(value: float) -> None:
        values = (*recipe.values[:place], value, *recipe.values[place + 1 :])
        session.read({"matrix": [replace(recipe, values=values).name]})

    parameter = recipe.family.parameters[place]
    box = number(parameter, recipe.values[place], changed, step=parameter.default / 2)
    return replace(box, name=f"matrix {parameter.name}")


def data_settings(session: Session[Any]) -> Fold:
    """Return the controls for how b is made and what the error is measured against."""

    def changed(name: str, value: float) -> None:
        # With wrong data or a sparse x, the aim is to find the true x. So when one of them is
        # switched on, the error is measured against the true x.
        query = {name: [str(value)]}
        if value and not getattr(session.settings, name):
            query["against"] = ["x_true"]
        session.read(query)

    faults = [
        number(p, getattr(session.settings, p.name), partial(changed, p.name), step=0.05)
        for p in (known.CORRUPT, known.NONZEROS)
    ]
    about = (
        "The first choice is the shortest x that fits b best, allowing for any damping and bounds. "
        "The true x is the one that was used to make b."
    )
    against = choice(session, "against", "Error against", session.settings.targets, about)
    return Fold("Noise, wrong data, sparse x", [setting(session, known.NOISE), *faults, against])


def damping_and_bounds(session: Session[Any]) -> Fold:
    """Return the controls for damping and for the bound x ≥ 0."""
    about = (
        "After each step, negative entries of x are set to zero. The x that is used to make b has "
        "no negative entries either."
    )
    nonnegative = toggle(session, "nonnegative", "No negative values", about)
    return Fold("Damping and bounds", [setting(session, DAMP), nonnegative])


def more_settings(session: Session[Any], *first: Control) -> Fold:
    """Return the controls that are rarely needed, starting with those in `first`."""
    s = session.settings
    boxes = [*first, setting(session, known.SEED)]
    recipe = sources.recipe_of(s.matrix) if isinstance(s, Experiment) and not s.system else None
    if recipe and MATRIX_SEED in recipe.family.parameters:
        boxes.append(_matrix_number(session, recipe, len(recipe.values) - 1))
    options = {
        repr(tol): scientific(tol) if tol in TOLERANCES else number_text(tol)
        for tol in sorted({s.tol, *TOLERANCES}, reverse=True)
    }

    def set_tolerance(text: str) -> None:
        session.change(tol=float(text))

    tolerance = Select("Tolerance", known.TOL.help, repr(s.tol), set_tolerance, options, name="tol")
    return Fold("More settings", [*boxes, tolerance, setting(session, known.MAX_ITER)])
