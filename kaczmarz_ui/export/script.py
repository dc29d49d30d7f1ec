"""A short Python script that repeats an experiment.

The only text from a user that it contains is a rule's formula, so a title cannot inject code.
"""

import numpy as np

from kaczmarz_core import InputError
from kaczmarz_core.base import is_sparse

from ..compute.workspace import Workspace
from ..state import sources, typed_system, uploads
from ..state.choices import Choice
from .saved import file_name

ENDING = """\
for run in runs:
    print(run.method, run.parameters, run.message)
figure = kaczmarz_ui.plot(*runs, x={s.x!r}, y={s.y!r}, scale={s.scale!r})
figure.write_html("rse.html")
"""


def matrix_code(name: str, *, with_b: bool) -> str:
    """Write a matrix of the gallery or the collection as Python."""
    if recipe := sources.recipe_of(name):
        return f"kc.gallery.{recipe.family.name}{recipe.values!r}"
    load = "load_system" if with_b else "load"
    return f"kc.suitesparse.{load}({name!r})"


def method_code(choice: Choice, *, labelled: bool = False) -> str:
    """Write a method as Python. A rule may be `labelled` with its formula."""
    if not choice.rule:
        return repr(choice.name)
    label = f", label={choice.rule + ', ' + choice.move!r}" if labelled else ""
    return f"kc.custom({choice.rule!r}, {choice.move!r}{label})"


def script(workspace: Workspace) -> str:
    """Write the script. It reads an uploaded matrix from the saved experiment."""
    s, given = workspace.settings, workspace.given_b is not None
    if reason := s.nothing_to_run:
        raise InputError(reason)
    options = "".join(f", {name}={value!r}" for name, value in workspace.options.arguments.items())
    common = {"tol": s.tol, "max_iter": s.max_iter, "against": workspace.against}
    if s.bounds:
        common["bounds"] = s.bounds
    system = "A, b" if given else "A"
    imports, lines = set(), []
    if s.system:
        typed = typed_system.load(s.system)
        lines += [
            f"{name} = {np.asarray(v).tolist()}" for name, v in (("A", typed.A), ("b", typed.b))
        ]
    elif not uploads.NAME.fullmatch(s.matrix):
        lines.append(f"{system} = {matrix_code(s.matrix, with_b=given)}")
    else:
        imports |= {"import numpy as np", "import scipy.sparse", "import zipfile"}
        sparse = is_sparse(workspace.operator.given)
        lines += [
            "# Download the saved experiment too, and keep it beside this script.",
            f"with zipfile.ZipFile({file_name(s)!r}) as saved:",
            "    A = scipy.sparse.load_npz(saved.open('A.npz'))"
            if sparse
            else "    A = np.load(saved.open('A.npy'))",
        ]
        if given:
            lines.append("    b = np.load(saved.open('b.npy'))")
    lines += [
        f"problem = kc.Problem({system}{options})",
        f"common = {common!r}",
        "runs = [",
    ]
    for choice in dict.fromkeys((*map(s.choice, s.method), *s.pin)):
        if reason := s.refusal(choice):
            lines.append(f"    # {reason}")
            continue
        values = "".join(f", {name}={value!r}" for name, value in choice.parameters.items())
        seeds = range(s.seed, s.seed + s.repeats) if choice.method.random else [None]
        for seed in seeds:
            seeded = "" if seed is None else f", seed={seed}"
            method = method_code(choice, labelled=choice in s.pin)
            lines.append(f"    problem.solve({method}{values}{seeded}, **common),")
    heading = ['"""An experiment from Kaczmarz Lab. It writes rse.html."""', "", *sorted(imports)]
    ours = ["import kaczmarz_core as kc", "import kaczmarz_ui"]
    return "\n".join([*heading, *ours, "", *lines, "]", "", ENDING.format(s=s)])
