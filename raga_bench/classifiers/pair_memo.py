"""Comparisons of two items, remembered from fold to fold."""

from collections.abc import Callable, Sequence

import numpy as np

_ENTRY_OVERHEAD_BYTES = 200


class PairMemo:
    """Values that depend on two items' content and on settings, and on nothing else.

    It can only be asked about named pairs, so a classifier learns nothing from it that it could
    not compute from the items in its hands. It holds the values of the latest settings, and stops
    growing at `most_bytes`.
    """

    def __init__(self, most_bytes: int = 2**30) -> None:
        self.most_bytes = most_bytes
        self.clear()

    def clear(self) -> None:
        self._tables: dict[object, dict[str, dict[str, np.ndarray]]] = {}
        self._n_bytes = 0

    def row(
        self,
        settings: object,
        key: str,
        others: Sequence[str],
        compute: Callable[[int], np.ndarray],
    ) -> list[np.ndarray]:
        """Return `compute(i)` for each `others[i]`. The keys are digests of content."""
        if settings not in self._tables:
            self.clear()
        known = self._tables.setdefault(settings, {}).setdefault(key, {})
        values = []
        for index, other in enumerate(others):
            if (value := known.get(other)) is None:
                value = compute(index)
                if self._n_bytes < self.most_bytes:
                    known[other] = value
                    self._n_bytes += value.nbytes + _ENTRY_OVERHEAD_BYTES
            values.append(value)
        return values
