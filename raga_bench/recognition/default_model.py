"""`fusion` on `cmd_histograms`: fitted on first use, and kept in the cache."""

import logging
import os
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from raga_bench import __version__
from raga_bench.cache import FORMAT_VERSION
from raga_bench.errors import UserError
from raga_bench.fingerprint import code_digest, digest
from raga_bench.paths import bundled_dir, cache_dir, data_dir

if TYPE_CHECKING:
    from raga_bench.recognition.model import Model

log = logging.getLogger(__name__)

#: Returns the resolved config for overrides.
Compose = Callable[[Sequence[str]], Mapping[str, Any]]

_EXPERIMENT, _DATASET = "fusion", "cmd_histograms"
_CONFIGS = ("config", "experiment/fusion", "classifier/fusion", "feature/melody_views")
_RETRY_S = 3600


def default_model(compose: Compose) -> "Model | None":
    """Return the model, or None, with a note in the log, if its corpus cannot be had."""
    folder = cache_dir() / f"v{FORMAT_VERSION}" / "models"
    mirror = os.environ.get("RAGA_BENCH_MIRROR", "").strip()
    failure_mark = folder / f"unreachable-{digest(mirror, data_dir())}"
    in_vain = mirror.lower() == "offline" or _is_recent(failure_mark)
    in_vain = in_vain and not (data_dir() / _DATASET).is_dir()
    # Finding the model's name takes scikit-learn, which the catalogue model does without.
    if any(folder.glob("*.model")) and (model := _cached(_path_in(folder))):
        return model
    if not in_vain:
        try:
            return _fitted(compose, _path_in(folder))
        except UserError as error:
            log.warning("%s", error)
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                failure_mark.touch()
    log.warning(
        "note: without %s, only the catalogue model answers, and it is much less accurate. "
        "To get it: raga-bench data fetch %s",
        *(_DATASET, _DATASET),
    )
    return None


def _is_recent(mark: Path) -> bool:
    try:
        return 0 <= time.time() - mark.stat().st_mtime < _RETRY_S
    except OSError:
        return False


def _path_in(folder: Path) -> Path:
    from raga_bench.classifiers.fusion import Fusion
    from raga_bench.features.melody_views import MelodyViews

    configs = [(bundled_dir("conf") / f"{name}.yaml").read_bytes() for name in _CONFIGS]
    key = digest(__version__, configs, code_digest(Fusion), code_digest(MelodyViews))
    return folder / f"{_EXPERIMENT}-{key}.model"


def _cached(path: Path) -> "Model | None":
    from raga_bench.recognition.model_file import load_model

    try:
        return load_model(path)
    except UserError:
        return None


def _fitted(compose: Compose, path: Path) -> "Model":
    from raga_bench.recognition.model_file import save_model
    from raga_bench.recognition.training import fit_model

    log.info("first use: fitting %s on %s", _EXPERIMENT, _DATASET)
    config = compose([f"experiment={_EXPERIMENT}", f"dataset={_DATASET}"])
    model = fit_model(config, _EXPERIMENT, calibrate=False)
    try:
        save_model(model, path)
    except UserError as error:
        log.warning("%s, so it will be fitted again next time", error)
    return model
