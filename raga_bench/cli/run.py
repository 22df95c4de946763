"""`raga-bench run`: a Hydra application."""

import logging
import os
import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from omegaconf import DictConfig

from raga_bench.cli.overrides import choices, plain_errors, prepared, quoted, resolved
from raga_bench.errors import check_flag
from raga_bench.fingerprint import digest
from raga_bench.paths import bundled_dir
from raga_bench.reporting.results import Result, results_under
from raga_bench.reporting.tables import comparison, printable
from raga_bench.reporting.tracking import Store, TrackingError

log = logging.getLogger(__name__)
_OUTPUTS = Path("outputs")


class Summary(Callback):
    """What `main` needs from Hydra at the end: a sweep's config, or the one job's result."""

    sweep: ClassVar[DictConfig | None] = None
    single: ClassVar[tuple[Result, bool] | None] = None

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        Summary.sweep = config


def main(argv: Sequence[str]) -> int:
    arguments = _with_sweep_name(prepared(argv))
    Summary.sweep = Summary.single = None
    typed, sys.argv = sys.argv, ["raga-bench run", *_options_first(arguments)]
    os.environ["HYDRA_FULL_ERROR"] = "1"
    try:
        with plain_errors(arguments):
            hydra.main(str(bundled_dir("conf")), "config", version_base="1.3")(task)()
            return _conclude()
    finally:
        sys.argv = typed


def task(config: DictConfig) -> None:
    """Run one job, in this process or in a launcher's, and log it."""
    from raga_bench.reporting.jobs import Job, run_job

    runtime = HydraConfig.get()
    start_folder = Path(runtime.runtime.cwd)
    if str(start_folder) not in sys.path:
        sys.path.append(str(start_folder))  # for a `_target_` in the user's own module
    settings = resolved(config)
    check_flag("resume", settings["resume"])
    folder = Path(runtime.runtime.output_dir)
    job = Job(settings, choices(runtime), list(runtime.overrides.task), folder)
    in_sweep = runtime.mode == RunMode.MULTIRUN
    in_parallel = in_sweep and not runtime.launcher._target_.endswith(".BasicLauncher")
    store = _store(settings["tracking"], start_folder)
    if in_sweep:
        log.info("job %s: %s", runtime.job.num, printable(job.name))
    if settings["resume"] and (folder / "job.json").exists():
        _log(store, Result.read(folder))
    result = run_job(job, workers=settings["workers"] or (1 if in_parallel else None))
    if not result.finished:
        log.error("error: %s", printable(result.job["error"]))
    # A lone command that was refused before it had loaded its data is a slip, not a run.
    was_begun = in_sweep or "dataset_fingerprint" in result.job
    Summary.single = result, was_begun and _log(store, result)


def _store(tracking: Any, start_folder: Path) -> Store | None:
    check_flag("tracking.enabled", tracking["enabled"])
    if not tracking["enabled"]:
        return None
    return Store.at(tracking["uri"], start_folder, str(tracking["experiment"]))


def _log(store: Store | None, result: Result) -> bool:
    try:
        if store is not None:
            store.log(result)
    except TrackingError as error:
        log.error("error: %s", error)
        return False
    return True


def _conclude() -> int:
    """Print the table of what was run, and return the exit status."""
    if (config := Summary.sweep) is not None:
        folder = Path(config.hydra.sweep.dir)
        results = [r for r in results_under(folder) if r.job["sweep"] == str(config.sweep)]
        store = _store(config.tracking, Path.cwd())
        logged = store is None or all(map(store.holds, results))
    elif Summary.single is not None:
        result, logged = Summary.single
        if not result.finished:
            return 1
        folder, results = result.folder, [result]
    else:
        return 0
    print(comparison(results), flush=True)
    n_failed = sum(not result.finished for result in results)
    log.info("results are in %s", folder)
    if n_failed:
        log.error("error: %d of %d jobs failed", n_failed, len(results))
    if not logged:
        log.error("error: not all is in MLflow; log it later with: raga-bench log %s", folder)
    return int(bool(n_failed) or not logged)


def _options_first(arguments: list[str]) -> list[str]:
    """Let `-m` stand anywhere: argparse takes only one unbroken run of overrides."""
    flags = [argument for argument in arguments if argument in ("-m", "--multirun")]
    return flags + [argument for argument in arguments if argument not in flags]


def _with_sweep_name(arguments: list[str]) -> list[str]:
    """Name the sweep by time and command; to resume, take the name that the command had before."""
    values = dict(argument.lstrip("+").partition("=")[::2] for argument in arguments)
    if "sweep" in values:
        return arguments
    command = digest(sorted(a for a in arguments if not a.startswith(("resume=", "-"))))[:6]
    name = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{os.getpid() % 10000:04d}_{command}"
    if values.get("resume", "").lower() == "true":
        if "output" in values:
            earlier = [r.job["sweep"] for r in results_under(Path(values["output"].strip("'")))]
        else:
            earlier = [path.name for path in _OUTPUTS.glob(f"*_{command}")]
        name = max(earlier, default=name)
    # Beside another override, so that the overrides stay one unbroken run.
    place = next((i for i, a in enumerate(arguments) if "=" in a and not a.startswith("-")), 0)
    return [*arguments[:place], f"sweep={quoted(name)}", *arguments[place:]]
