"""Progress, notices and stopping."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from . import _core
from ._errors import Error, warn
from ._progress import Progress
from ._ranks import Ranks
from ._wording import with_keywords

T = TypeVar("T")


class Listener:
    """Hears the library during one run, or during the life of one System."""

    def __init__(self, ranks: Ranks, values: Mapping[str, Any]) -> None:
        for name in ("progress", "cancel"):
            if name in values and not callable(values[name]):
                raise Error(f"{name} needs a function, not {values[name]!r}")
        self.core = _core.Listener()
        self.core.cancel = values.get("cancel")
        if "progress" in values:
            show = values["progress"]
            self.core.progress = lambda *fields: show(Progress(*fields))
        self.notices: list[str] = []
        self._ranks = ranks
        self._speaks = ranks.rank == 0 and not values.get("quiet")

    def during(self, call: Callable[[], T]) -> T:
        """Collective. Raises what a callable or a signal handler raised during the call."""
        with self._ranks.together():
            try:
                outcome = call()
            except Error:
                if self.core.raised is None:
                    raise
                raise self._take_raised() from None
            if self.core.raised is not None:
                raise self._take_raised()
        return outcome

    def tell(self, texts: Iterable[str] = ()) -> None:
        """Gives one warning with those of these and of the library's notices that are new.

        Call it after all collective work, since a filter may turn a warning into an exception.
        """
        spelt = dict.fromkeys(map(with_keywords, (*self.core.take_notices(), *texts)))
        news = [text for text in spelt if text and text not in self.notices]
        self.notices += news
        if news and self._speaks:
            warn("\n".join(news))

    def _take_raised(self) -> BaseException:
        raised, self.core.raised = self.core.raised, None
        assert raised is not None
        return raised
