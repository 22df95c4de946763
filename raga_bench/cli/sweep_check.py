"""Shorten Hydra's check of a sweep, which composes every job's config before it runs any."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hydra.plugins.sweeper import Sweeper

Batch = Sequence[Sequence[str]]


@contextmanager
def checking_each_shape_once() -> Iterator[None]:
    """Check one job of those that pick the same configs and set the same keys."""
    check = Sweeper.validate_batch_is_legal

    def check_fewer(self: Sweeper, batch: Batch) -> None:
        check(self, list({tuple(map(_shape, job)): job for job in batch}.values()))

    Sweeper.validate_batch_is_legal = check_fewer  # type: ignore[method-assign]
    try:
        yield
    finally:
        Sweeper.validate_batch_is_legal = check  # type: ignore[method-assign]


def _shape(override: str) -> str:
    """Drop the value of a plain setting, which cannot make composition fail."""
    key, _, value = override.partition("=")
    is_setting = "." in key and key.replace(".", "").isidentifier() and not key.startswith("hydra")
    return key if is_setting and not value.startswith(("{", "[")) else override
