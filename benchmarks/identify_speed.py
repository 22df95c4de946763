"""The whole `raga-bench identify` command against Melodia's tracking alone, in CPU seconds.

    python benchmarks/identify_speed.py SONG.mp3

It needs the `melodia` extra. Warm means that the default model, compiled loops and Python's byte
code are cached; the song itself is decoded and tracked anew in every run.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from raga_bench.audio.decode import load_audio
from raga_bench.audio.trackers.configs import load_tracker

_RUNS = 3


def command_cpu_s(song: Path, cache: Path) -> float:
    for tracks in cache.glob("*/pitch"):
        shutil.rmtree(tracks)
    environment = os.environ | {"RAGA_BENCH_CACHE": str(cache)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment.setdefault("PYTHONPYCACHEPREFIX", str(cache / "bytecode"))
    command = [sys.executable, "-m", "raga_bench", "identify", str(song)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("song", type=Path)
    song = parser.parse_args().song
    melodia = load_tracker("melodia")
    with tempfile.TemporaryDirectory() as cache:
        first_s, *warm_s = (command_cpu_s(song, Path(cache)) for _ in range(1 + _RUNS))
    samples = load_audio(song, sample_rate_hz=melodia.sample_rate_hz)
    start_s = time.process_time()
    melodia.track_blocks([samples])
    melodia_s = time.process_time() - start_s
    median_s = sorted(warm_s)[_RUNS // 2]
    print(f"audio                     {len(samples) / melodia.sample_rate_hz:6.1f} s")
    print(f"Melodia, already decoded  {melodia_s:6.2f} s")
    print(f"identify, first use       {first_s:6.2f} s")
    print(f"identify, warm            {median_s:6.2f} s, {median_s / melodia_s:.2f} of Melodia's")


if __name__ == "__main__":
    main()
