"""The lessons. Their tests run each experiment and check what its text says."""

from dataclasses import dataclass, replace

from ...state.choices import Choice
from ...state.links import Link, changes, key, one_of
from ...state.settings import X_AXIS, Experiment, Switch
from ..geometry.settings import PRESETS, Geometry, Points
from ..tomography.settings import ORDER, Tomography


@dataclass(frozen=True)
class Lesson:
    """A question, the experiment that settles it, and why it comes out so."""

    title: str
    question: str
    options: tuple[str, ...]
    answer: int
    task: str
    explanation: str
    view: str
    settings: Experiment | Geometry | Tomography
    sliders: tuple[str, ...] = ()
    switches: tuple[Switch, ...] = ()

    @property
    def teaser(self) -> tuple[str, Experiment | Geometry | Tomography]:
        """The view and settings to show before the prediction: the problem, not the outcome."""
        if isinstance(self.settings, Tomography):
            return self.view, replace(self.settings, show="truth")
        return "matrices" if self.view == "explore" else self.view, self.settings


LESSONS = {
    "projections": Lesson(
        "Projections",
        "Each equation is a line, and Kaczmarz's method projects x onto each in turn. These two "
        "lines meet at 15°. How many steps bring the squared error down a millionfold?",
        ("About 20", "About 200", "About 2,000"),
        1,
        "Press play. Then drag a handle until the lines are at right angles.",
        "After the first, each projection multiplies the squared error by cos² of the angle "
        "between the lines. At 15° that is 0.933, so it takes about 200 steps. At 90° it is 0, and "
        "two steps are enough. Kaczmarz's method is quick when the rows point different ways.",
        "geometry",
        Geometry(method=("cyclic",), line=PRESETS["Nearly parallel"], start=Points((-4.8, 0.2))),
    ),
    "order": Lesson(
        "Order and randomness",
        "Twelve lines fan out, 15° apart. Cyclic takes them in that order; RK draws one at random "
        "each time, and may draw the same one twice. Which needs fewer steps?",
        ("RK", "Cyclic", "They tie"),
        0,
        "Step through both paths. The band round the error is the range of 25 runs of RK.",
        "In order, each line is only 15° from the last, so Cyclic again needs about 200 steps. A "
        "random line is usually at a wide angle: on average a step halves the squared error, and "
        "each of 25 runs of RK needs under 40. Chance protects against a bad order.",
        "geometry",
        Geometry(method=("cyclic", "rk"), line=PRESETS["Many lines"], repeats=25),
    ),
    "greed": Lesson(
        "Greed",
        "Motzkin's method always projects onto the farthest of 250 hyperplanes; RK picks one at "
        "random. Which is cheaper?",
        ("Motzkin", "RK", "It depends on what is counted"),
        2,
        "Compare the curves, then plot them against work.",
        "The farthest hyperplane gives the longest step, and Motzkin needs under a third of RK's "
        "steps. But to find it, every step must look at all the rows, so it does over ten times "
        "the work. Having paid for the whole residual, why use only one row of it?",
        "explore",
        Experiment(matrix="gaussian_250_500", method=("motzkin", "rk"), max_iter=50_000),
        switches=(X_AXIS,),
    ),
    "blocks": Lesson(
        "Blocks and η",
        "FGBK uses every row whose score is at least η times the largest. η = 1 takes one row; a "
        "tiny η takes nearly all. Which η needs the fewest steps on the paper's matrix?",
        ("The smallest η", "One in between", "η = 1"),
        1,
        "Drag η from one end to the other. Step forward to see the scores.",
        "One row at a time takes over 1,000 steps. With nearly all rows, FGBK is a gradient "
        "method, which zigzags and takes over 200. Near η = 0.15 a block holds under half the "
        "rows, those that matter, and under 200 steps are enough.",
        "explore",
        Experiment(method=("fgbk",), eta=1.0, pin=(Choice("fgbk", (1.0, 2.0)),)),
        sliders=("eta",),
    ),
    "p": Lesson(
        "What p does",
        r"A row's score is $|r_i|^p / \|a_i\|_p^p$. Here every row has 2-norm 1; the first rows "
        "have few entries and the last are full. Which rows does p = 1 favour?",
        ("The sparse rows", "The full rows", "Neither"),
        0,
        "Watch which rows light up as you drag p from 1 to 6.",
        "A full row of 2-norm 1 has a large 1-norm, so p = 1 marks it down and picks sparse rows. "
        "A large p looks at the largest entry, which is small in a full row, so the full rows win. "
        r"Where all rows are alike, as in the paper's bibd matrices, only $\eta^{1/p}$ matters.",
        "explore",
        Experiment(matrix="mixed_sparsity_150_400", method=("fgbk",), eta=0.1, p=1.0, step=0),
        sliders=("p",),
    ),
    "invent": Lesson(
        "Invent a rule",
        "FGBK needs about 180 million flops on the paper's matrix. A simpler rule takes a fixed "
        "number of rows: the farthest. Can that need less work?",
        ("No", "Yes, and then on any matrix", "Yes, but not on every matrix"),
        2,
        "Beat the pinned FGBK: drag the size, or write your own rule. Then race it.",
        "Taking the 45 farthest rows saves about a sixth here, but with that size FGBK wins on the "
        "Gaussian matrix. A rule that is tuned on one matrix proves little, which is why papers "
        "print tables. The step can matter more than the rule: momentum saves over two thirds.",
        "explore",
        Experiment(
            method=("custom",), rule="top(d, size)", x="work", pin=(Choice("fgbk", (0.15, 2.0)),)
        ),
        sliders=("size",),
    ),
    "tall": Lesson(
        "Without reading it all",
        "Here are 40,000 consistent equations in 50 unknowns. How many of them must RK read to "
        "bring the squared error down a millionfold?",
        ("About 2% of them", "Each one once", "Each one many times"),
        0,
        "Compare the rows read with LSQR's, then the iterations.",
        "RK's rate depends on the columns, not on the number of rows: here each step removes about "
        "1/50 of the squared error, so some 700 rows are enough. LSQR needs only 2 or 3 steps, but "
        "each reads all 40,000. The taller the system, the more RK wins. It does need the rows' "
        "norms, which cost one pass unless they are known.",
        "explore",
        Experiment(matrix="gaussian_40000_50", method=("rk", "lsqr"), x="passes"),
        switches=(X_AXIS,),
    ),
    "corruption": Lesson(
        "Wrong data",
        "A fifth of these 300 measurements are wildly wrong, and nobody knows which. FGBK takes "
        "the rows with large residuals; the quantile rule takes the 70% with small ones. Which "
        "finds the true x?",
        ("FGBK", "The quantile rule", "Only least squares"),
        1,
        "Step forward, and see who takes the rows marked ×. Then raise q to 0.9.",
        "A wrong row soon has a large residual, so greed seeks it out, and FGBK ends farther from "
        "the true x than it began. Least squares fits the wrong rows too. The quantile rule leaves "
        "them alone and converges in about ten steps, if q is below the share of good rows.",
        "explore",
        Experiment(
            matrix="gaussian_300_20",
            method=("fgbk", "quantile_block", "lsqr"),
            corrupt=0.2,
            against="x_true",
            max_iter=40,
        ),
        sliders=("q",),
    ),
    "sparsity": Lesson(
        "Sparse solutions",
        "There are 100 equations for 400 unknowns, so many x fit. The true one has only 8 "
        "nonzeros. Can a row method find it?",
        ("Yes, if it shrinks x as it goes", "Yes, plain RK does", "No: too few equations"),
        0,
        "Press play, and watch the entries. Then lower λ to 0.",
        "RK and LSQR find the shortest solution, which spreads over all 400 entries and keeps "
        "over two thirds of the squared error. Sparse RK moves every entry λ towards zero, "
        "so one appears only when the rows keep asking for it. At λ = 0 it is plain RK again.",
        "explore",
        Experiment(
            matrix="gaussian_100_400",
            method=("sparse_rk", "rk", "lsqr"),
            inspect="sparse_rk",
            nonzeros=8,
            against="x_true",
            max_iter=15_000,
            x="passes",
        ),
        sliders=("shrink",),
    ),
    "rays": Lesson(
        "The order of the rays",
        "A scanner takes 90 views, 2° apart, and Cyclic reads each ray once. Does the order of the "
        "views change the picture after that one pass?",
        ("No: they are the same rays", "Yes, by about a tenth", "Yes, several times over"),
        2,
        "This is the picture after one pass. Change the order to Golden.",
        "Neighbouring views are nearly parallel, so in their natural order each undoes the last. "
        "The golden order always takes a view far from the recent ones, and its RSE after one pass "
        "is about 9 times smaller, and 20 times smaller than LSQR's. LSQR is blind to the order, "
        "and wins in the end: given 200 passes it is far ahead.",
        "tomography",
        Tomography(method=("cyclic", "lsqr"), inspect="cyclic", angles=90, noise=0, step=7328),
        switches=(ORDER,),
    ),
    "noise": Lesson(
        "Noise, and when to stop",
        "A scanner measures a head with 3% noise. LSQR lowers the residual at every step. What "
        "happens to the picture?",
        ("It keeps improving", "It improves, then gets worse", "It levels off"),
        1,
        "Press play, and watch the picture.",
        "Early steps fit the broad shapes; later ones fit the noise. The picture is best within 20 "
        "steps, and by step 200 its error is over ten times as large: *semi-convergence*. The "
        "discrepancy principle stops once the residual is as small as the noise. It never sees the "
        "true picture, yet lands within twice the least error.",
        "tomography",
        Tomography(method=("lsqr",), step=0),
    ),
    "lsqr": Lesson(
        "When to use LSQR",
        "With 300 noisy equations in 50 unknowns, no x satisfies them all. Which of FGBK, REK and "
        "LSQR reach the least-squares solution?",
        ("All three", "REK and LSQR", "Only LSQR"),
        1,
        "Try to rescue FGBK with η, then plot against work.",
        "FGBK keeps enforcing equations that the least-squares solution does not satisfy, so it "
        "hovers. REK first removes the part of b that no x can explain, and gets there. LSQR does "
        "so in about ten steps, with the least work. So try LSQR first. Row methods win on what "
        "it cannot do: stop before reading a very tall system, leave out wrong rows, favour a "
        "sparse x, or give a good picture after one pass.",
        "explore",
        Experiment(
            matrix="gaussian_300_50", method=("fgbk", "rek", "lsqr"), noise=0.05, max_iter=2000
        ),
        sliders=("eta",),
        switches=(X_AXIS,),
    ),
}


@dataclass(frozen=True)
class Course(Link):
    """Which lesson is open."""

    lesson: str = key("projections", one_of("lesson", LESSONS), always=True)
    changed: tuple[str, ...] = changes()

    def with_values(self, values: dict[str, str]) -> "Course":
        """Return the link with more changes to the experiment."""
        kept = (change for change in self.changed if change.partition("=")[0] not in values)
        return replace(self, changed=(*kept, *(f"{name}={v}" for name, v in values.items())))

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return self.lesson
