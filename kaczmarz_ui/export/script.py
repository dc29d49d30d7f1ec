"""A short Python script that repeats an experiment. It holds no text that a user wrote."""

import numpy as np

from kaczmarz_core.base import is_sparse

from ..compute.bench import Bench
from ..state import board, sources
from .saved import file_name

ENDING = """\
for run in runs:
    print(run.method, run.parameters, run.message)
figure = kaczmarz_ui.plot(*runs, x={s.x!r}, y={s.y!r}, scale={s.scale!r})
figure.write_html("rse.html")
"""


def script(bench: Bench) -> str:
    """Write the script. It reads an uploaded matrix from the saved experiment."""
    s, given = bench.settings, bench.given_b is not None
    making = "".join(f", {name}={value!r}" for name, value in bench.making.items())
    common = {"tol": s.tol, "max_iter": s.max_iter, "against": bench.against}
    imports, lines = set(), []
    if s.system:
        typed = board.load(s.system)
        lines += [
            f"{name} = {np.asarray(v).tolist()}" for name, v in (("A", typed.A), ("b", typed.b))
        ]
    elif recipe := sources.recipe_of(s.matrix):
        lines.append(f"A = kc.gallery.{recipe.family.name}{recipe.values!r}")
    elif "/" in s.matrix:
        loader = "A, b = kc.suitesparse.load_system" if given else "A = kc.suitesparse.load"
        lines.append(f"{loader}({s.matrix!r})")
    else:
        imports |= {"import numpy as np", "import scipy.sparse", "import zipfile"}
        sparse = is_sparse(bench.operator.given)
        lines += [
            "# Download the saved experiment too, and keep it beside this script.",
            f"with zipfile.ZipFile({file_name(s)!r}) as saved:",
            "    A = scipy.sparse.load_npz(saved.open('A.npz'))"
            if sparse
            else "    A = np.load(saved.open('A.npy'))",
            *["    b = np.load(saved.open('b.npy'))"] * given,
        ]
    lines += [
        f"problem = kc.Problem(A{', b' * given}, seed={s.seed}{making})",
        f"common = {common!r}",
        "runs = [",
    ]
    for choice in dict.fromkeys((*map(s.choice, s.method), *s.pin)):
        values = "".join(f", {name}={value!r}" for name, value in choice.parameters.items())
        seeds = range(s.seed, s.seed + s.repeats) if choice.method.random else [None]
        for seed in seeds:
            seeded = "" if seed is None else f", seed={seed}"
            lines.append(f"    problem.solve({choice.name!r}{values}{seeded}, **common),")
    heading = ['"""An experiment from Kaczmarz Lab. It writes rse.html."""', "", *sorted(imports)]
    ours = ["import kaczmarz_core as kc", "import kaczmarz_ui"]
    return "\n".join([*heading, *ours, "", *lines, "]", "", ENDING.format(s=s)])
