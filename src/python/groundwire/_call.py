"""What the calls have in common: from keywords to a request, and from its outcome to a result."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from . import _core
from ._errors import Error, converting
from ._files import Files
from ._listening import Listener
from ._lists import Lists
from ._network import open_ranks, take_source
from ._options import check_keywords, is_flag
from ._results import Comparison, Document, Result

Outcome = TypeVar("Outcome", Result, Comparison)


class Call:
    """Collective. Checks all that can be checked, and only then loads the network.

    `options` are those of the type `kind`, and `named` the function's other parameters.
    """

    def __init__(
        self, name: str, kind: type, graph: Any, options: Mapping[str, Any], **named: Any
    ) -> None:
        self.ranks = open_ranks(graph, options)
        with self.ranks.together(), converting("the options"):
            values = check_keywords(name, options, kind)
            values.update({key: value for key, value in named.items() if value is not None})
            self.source = take_source(self.ranks, graph, values)
            self.listener = Listener(self.ranks, values)
            Lists(self.source).convert(values)
            self._wants_vector = False
            if is_flag(values.get("eigenvector")):
                self._wants_vector = bool(values.pop("eigenvector"))
            self.files = Files(self.ranks, self.source.path, values)
            self._notices = [*self.source.notices, *self.files.notices]
            self.request = self._request_for(values)
            if name != "info":
                self.request.validate(getattr(_core.Call, name))
            if self.files.has_g2o:
                self.request.check_g2o_output(getattr(_core.Call, name))
        if len(set(self.ranks.gather(self._wants_vector))) > 1:
            raise Error("eigenvector differs between the ranks; give the same on all")
        self.files.check()
        self.network = self.source.load()

    def _request_for(self, values: dict[str, Any]) -> _core.Request:
        if "methods" in values:
            given = values["methods"]
            values["methods"] = _core.split_labels(given) if isinstance(given, str) else list(given)
        values["keep_drawing"] = "report" in self.files or values.get("keep_drawing", True)
        values["keep_eigenvector"] = self._wants_vector or "eigenvector" in self.files
        values["keep_export"] = "export" in self.files
        values["loop_closures"] = self.source.was_given("loop_closures", True)
        return _core.Request(values)

    def run(self, function: Callable[[_core.Request, _core.Listener], _core.Result]) -> Result:
        """Collective, like the rest."""
        core, result = self._finish(function, Result)
        if self._wants_vector:
            result.eigenvector = self.whole_vector(core.eigenvector())
        self.tell(result, result.caveats)
        return result

    def compare(self) -> Comparison:
        _, comparison = self._finish(self.network.compare, Comparison)
        self.tell(comparison, comparison.caveats)
        return comparison

    def _finish(self, function: Callable[..., Any], kind: type[Outcome]) -> tuple[Any, Outcome]:
        outcomes = []
        try:
            self.listener.during(
                lambda: outcomes.append(function(self.request, self.listener.core))
            )
        except KeyboardInterrupt as interrupt:
            if outcomes:
                self.files.write(self.network, outcomes[0])
            so_far = kind(outcomes[0], self.source.nodes) if outcomes else None
            vars(interrupt)["result"] = so_far
            raise
        self.files.write(self.network, outcomes[0])
        return outcomes[0], kind(outcomes[0], self.source.nodes)

    def whole_vector(self, share: list[tuple[str, float]]) -> dict[Any, float]:
        node = self.source.nodes.node
        return {node(label): entry for part in self.ranks.gather(share) for label, entry in part}

    def tell(self, document: Document | None, more: Iterable[str] = ()) -> None:
        """Warns of all that there is to know, once the collective work is done."""
        unused = set(self.ranks.petsc_options) & set(self.ranks.core.unused_petsc_options())
        doubts = [f"nothing used the PETSc option {word}; is it spelled right?" for word in unused]
        self.listener.tell([*self._notices, *more, *(sorted(doubts) if document else ())])
        if document:
            document.notices = self.listener.notices
