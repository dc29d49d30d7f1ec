"""A short Python script that repeats an experiment. It holds no text that a user wrote."""

from kaczmarz_core.base import is_sparse

from ..compute.bench import Bench
from ..state import sources
from .saved import FILE_NAME

ENDING = """\
figure = go.Figure(layout={"xaxis_title": "Iteration", "yaxis": {"title": "RSE", "type": "log"}})
for run in runs:
    print(run.method, run.parameters, run.message)
    figure.add_scatter(y=run.rse, name=run.method)
figure.write_html("rse.html")
"""


def script(bench: Bench) -> str:
    """Write the script. It reads an uploaded matrix from the saved experiment."""
    s, given = bench.settings, bench.given_b is not None
    making = "".join(f", {name}={value!r}" for name, value in bench.making.items())
    common = {"tol": s.tol, "max_iter": s.max_iter, "against": bench.against}
    imports, lines = {"import plotly.graph_objects as go"}, []
    if recipe := sources.recipe_of(s.matrix):
        lines.append(f"A = kc.gallery.{recipe.family.name}{recipe.values!r}")
    elif "/" in s.matrix:
        loader = "A, b = kc.suitesparse.load_system" if given else "A = kc.suitesparse.load"
        lines.append(f"{loader}({s.matrix!r})")
    else:
        imports |= {"import numpy as np", "import scipy.sparse", "import zipfile"}
        sparse = is_sparse(bench.operator.given)
        lines += [
            "# Download the saved experiment too, and keep it beside this script.",
            f"with zipfile.ZipFile({FILE_NAME!r}) as saved:",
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
    for choice in (*map(s.choice, s.method), *s.pin):
        values = "".join(f", {name}={value!r}" for name, value in choice.parameters.items())
        seeds = range(s.seed, s.seed + s.repeats) if choice.method.random else [None]
        for seed in seeds:
            seeded = "" if seed is None else f", seed={seed}"
            lines.append(f"    problem.solve({choice.name!r}{values}{seeded}, **common),")
    heading = ['"""An experiment from Kaczmarz Lab. It writes rse.html."""', "", *sorted(imports)]
    return "\n".join([*heading, "", "import kaczmarz_core as kc", "", *lines, "]", "", ENDING])
