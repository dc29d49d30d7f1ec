"""A cached property that is safe to share between threads."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class computed_once(Generic[T]):  # noqa: N801 - a decorator, named like `property`
    """Compute an attribute on first use; other threads wait for it instead of repeating it.

    `functools.cached_property` does not do this. In Python 3.11 it has one lock for all instances,
    so one large matrix would hold up all the others. From 3.12 it has no lock at all.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute = compute
        self.name = compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        cache = vars(instance)
        with cache.setdefault(f"_{self.name}_lock", threading.Lock()):
            if self.name not in cache:
                cache[self.name] = self.compute(instance)
        return cache[self.name]
