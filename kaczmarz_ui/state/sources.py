"""The matrix that a link's `matrix` value names. A link never names a path or a URL."""

from kaczmarz_core.matrices import FULL_NAME, Recipe, fetch

from . import uploads
from .limits import budget
from .uploads import Source

# Matrices of the collection that are always in the picker, each with its caption.
FEATURED = {
    "Meszaros/crew1": "From the paper: crew scheduling, with rows of uneven length.",
    "Meszaros/stat96v5": "From the paper: a very wide linear programme with two zero rows.",
    "HB/ash608": "A tall surveying problem with two entries in each row. It is well conditioned.",
    "Pajek/WorldCities": "Tall, with two zero rows and uneven row norms. Compare RK with others.",
    "HB/well1033": "An ill-conditioned least-squares problem with its own b. LSQR is far faster.",
    "HB/west0067": "A small square system on which projection methods are very slow.",
}
# Matrices that differ from one another, are quick to solve, and need no network.
VARIED = ("bibd_16_8", "gaussian_250_500", "badly_scaled_200_50_1000", "conditioned_300_100_10")


def checked_name(text: str) -> str:
    """Return the name in its standard form, or raise `InputError`."""
    if FULL_NAME.fullmatch(text) or uploads.NAME.fullmatch(text):
        return text
    recipe = Recipe.parse(text)
    budget().matrices.check(recipe.name, recipe.size)
    return recipe.name


def recipe_of(name: str) -> Recipe | None:
    """Return the recipe of a checked name, if it is from the gallery."""
    return None if "/" in name or uploads.NAME.fullmatch(name) else Recipe.parse(name)


def owner(name: str, visitor: str) -> str | None:
    """Return the visitor who owns the matrix, or None if all visitors share it."""
    return uploads.holder(visitor, name) if uploads.NAME.fullmatch(name) else None


def load(name: str, visitor: str) -> Source:
    """Make, download or find the matrix of a checked name."""
    if recipe := recipe_of(name):
        return Source(name, recipe.make())
    if owner(name, visitor) is not None:
        return uploads.find(visitor, name)
    loaded = fetch(name, budget().matrices)
    return Source(name, loaded.A, loaded.b)
