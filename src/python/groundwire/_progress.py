"""How far a run is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """What a `progress` callable hears, after each step and twice a second in long phases."""

    done: int
    """Edges added, or leaders."""
    total: int
    lambda_: float
    """Under the objective "trace", the trace."""
    sweep: int
    """From 1, once a search improves a whole design."""
    method: str
    phase: str
    """If not empty, what the run is busy with."""
    spent: float | None
    """The part of the budget, if there is one."""
    stage: str = ""
    """The part of a search that the numbers belong to. Each part may count its moves from 0."""
