"""Classes by name: the built-in ones, and those that other packages add through entry points."""

import inspect
import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import Generic, TypeVar

from neurochair.core.errors import UserError, suggest

T = TypeVar("T")

_warn_once = cache(logging.getLogger(__name__).warning)


@dataclass(frozen=True)
class Registry(Generic[T]):
    """Classes are written `module:Class`. Each is imported only when used, so a broken one harms no other."""

    noun: str
    group: str
    base: str
    built_in: Mapping[str, str]
    #: What a class's `kind` may be, if it must have one.
    kinds: tuple[str, ...] = ()

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.built_in, *sorted(self._plugins())]))

    def __str__(self) -> str:
        return ", ".join(self.names())

    def package_of(self, name: str) -> str:
        """The distribution that provides a plug-in; empty for any other name."""
        return "" if name in self.built_in else " and ".join(self._plugins().get(name, ()))

    def load(self, name: str) -> type[T]:
        providers = self._plugins().get(name, {})
        packages = " and ".join(providers)
        if name in self.built_in:
            if providers:
                _warn_once(f"The {self.noun} '{name}' of {packages} is ignored: a built-in has that name.")
            providers = {"": self.built_in[name]}
        if not providers:
            raise UserError(f"There is no {self.noun} '{name}'. {suggest(name, self.names())}")
        if len(providers) > 1:
            raise UserError(f"The packages {packages} each add a {self.noun} '{name}'. Keep one installed.")
        ((package, target),) = providers.items()
        try:
            found: type[T] = resolve_name(target)
            if not (inspect.isclass(found) and issubclass(found, resolve_name(self.base))):
                raise TypeError(f"it is not a subclass of {self.base}")
            if inspect.isabstract(found):
                raise TypeError(f"it lacks {', '.join(sorted(vars(found)['__abstractmethods__']))}")
            if self.kinds and getattr(found, "kind", None) not in self.kinds:
                raise TypeError(f"its kind should be one of {', '.join(self.kinds)}")
        except (Exception, SystemExit) as error:
            if not package:
                raise
            raise UserError(
                f"The {self.noun} '{name}' of the package {package} cannot be loaded from {target} "
                f"({type(error).__name__}: {error}). Repair or reinstall that package."
            ) from error
        return found

    def require(self, name: str, package: str, source: object) -> None:
        """Refuse a file that was made with a package's plug-in, unless that very plug-in is in use."""
        if package and self.package_of(name) != package:
            raise UserError(
                f"{source} needs the {self.noun} '{name}' of the package {package} (entry point group "
                f"{self.group}). Install that package, and no other with a {self.noun} of that name."
            )

    def _plugins(self) -> dict[str, dict[str, str]]:
        """By name and then by distribution, whose name is normalised as pip does."""
        from importlib.metadata import entry_points  # slow to import

        found: dict[str, dict[str, str]] = {}
        for entry in entry_points(group=self.group):
            package = re.sub(r"[-_.]+", "-", str(entry.dist and entry.dist.name)).lower()
            found.setdefault(entry.name, {})[package] = entry.value
        return found
