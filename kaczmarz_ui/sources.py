"""The matrix that a link's `matrix` value names. A link never names a path or a URL."""

from kaczmarz_core.arrays import Matrix
from kaczmarz_core.matrices.names import Recipe

from .limits import LIMITS


def checked_name(text: str) -> str:
    """Return the name in its standard form, or raise `InputError`."""
    recipe = Recipe.parse(text)
    LIMITS.check(recipe.name, recipe.size)
    return recipe.name


def load(name: str) -> Matrix:
    """Make the matrix of a checked name."""
    return Recipe.parse(name).make()
