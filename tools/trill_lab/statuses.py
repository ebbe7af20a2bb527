"""Compares what the nodes' statuses say with what becomes of the frames."""
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from .campus import Campus
from .karaf import Node
from .traffic import Traffic

#: Of each stream, in one sample.
FRAMES = 10
LATE_SECONDS = 2
#: A node that takes longer to answer has not called the campus healthy.
ANSWER_SECONDS = 3


class Statuses:
    """No stream may go on losing frames while a node says that the campus has converged and has no problem."""

    def __init__(self, campus: Campus, traffic: Traffic) -> None:
        self._nodes = campus.controller.nodes
        self._traffic = traffic
        self._harm: list[str] = []
        self.samples = 0
        self.undelivered = 0

    def healthy(self) -> set[str]:
        """The nodes that call the campus healthy."""
        def says_so(node: Node) -> bool:
            status = replace(node.rest, timeout=ANSWER_SECONDS).poll("status") or {}
            return bool(status.get("converged") and not status["problems"])

        with ThreadPoolExecutor(len(self._nodes)) as pool:
            return {node.name for node, said in zip(self._nodes, pool.map(says_so, self._nodes)) if said}

    def check(self, when: str) -> None:
        """Takes a sample, if any node calls the campus healthy.

        A campus can leave convergence and regain it between two answers, so a loss counts only if the next sample
        has one too.
        """
        insisting = self.healthy()
        missed: Counter[str] = Counter()
        for _ in range(2):
            if not insisting:
                return
            sample = self._traffic.missed(FRAMES, LATE_SECONDS)
            if not sample:
                self.samples += 1
                return
            missed.update(sample)
            insisting &= self.healthy()
        if insisting:
            self.samples += 1
            self.undelivered += missed.total()
            self._harm += [f"LOST {when}, with a healthy status on {', '.join(sorted(insisting))}: {frames} from {path}"
                           for path, frames in missed.items()]

    def take(self) -> list[str]:
        """A line for each loss since the last call."""
        harm, self._harm = self._harm, []
        return harm
