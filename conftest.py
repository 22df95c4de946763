import os

# No test, nor a process that it starts, may reach a publisher's server. Tests of downloads
# point this at a server of their own on loopback.
os.environ["RAGA_BENCH_MIRROR"] = "offline"
