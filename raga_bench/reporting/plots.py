"""Figures, drawn without a screen. Users' text in them is never read as mathematics."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from raga_bench.cache import atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ANNOTATED = 20
_LONGEST_LABEL = 28


def new_figure(width_in: float, height_in: float, *, layout: Any = "constrained") -> "Figure":
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams["text.parse_math"] = False
    return Figure(figsize=(width_in, height_in), layout=layout)


def save_figure(figure: "Figure", path: Path) -> None:
    with atomic_path(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(partial, dpi=100)


def plot_confusion(predictions: pd.DataFrame, path: Path, title: str) -> None:
    """Shade each true raga's row by share; write the counts in, or if many add a scale."""
    ragas = pd.Index(sorted({*predictions["true"], *predictions["predicted"]}))
    counts = np.zeros((len(ragas), len(ragas)), dtype=int)
    np.add.at(counts, tuple(ragas.get_indexer(predictions[c]) for c in ("true", "predicted")), 1)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    labels = [n if len(n) <= _LONGEST_LABEL else f"{n[: _LONGEST_LABEL - 1]}…" for n in ragas]
    grid_in = float(np.clip(0.3 * len(ragas), 4, 16))
    font_size = min(9.0, 60 * grid_in / len(ragas))
    # Fixed margins, because a layout engine would draw everything twice.
    margin_in = 0.6 + 0.0095 * font_size * max(map(len, labels))
    width_in, height_in = margin_in + grid_in + 1.3, margin_in + grid_in + 0.75
    figure = new_figure(width_in, height_in, layout="none")
    left, bottom = margin_in / width_in, margin_in / height_in
    axes = figure.add_axes((left, bottom, grid_in / width_in, grid_in / height_in))
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, interpolation="none")
    axes.set_xticks(range(len(ragas)), labels, rotation=90, fontsize=font_size)
    axes.set_yticks(range(len(ragas)), labels, fontsize=font_size)
    axes.set(xlabel="predicted", ylabel="true")
    figure.text(0.5, 1 - 0.15 / height_in, title, ha="center", va="top", fontsize=10, wrap=True)
    if len(ragas) <= _MOST_ANNOTATED:
        for row, column in zip(*counts.nonzero(), strict=True):
            colour = "white" if shares[row, column] > 0.55 else "black"
            count = str(counts[row, column])
            axes.text(column, row, count, ha="center", va="center", color=colour, fontsize=8)
    else:
        bar = figure.add_axes((1 - 1.1 / width_in, bottom, 0.15 / width_in, grid_in / height_in))
        figure.colorbar(image, cax=bar, ticks=[0, 0.5, 1], label="share of the true raga's items")
    save_figure(figure, path)
