"""A new process that runs the README's script, against the baseline."""

import re

from baseline import ROOT, run_python
from grids import show

ROUNDS = 7
# The child tells its own CPU time, since not every system tells it to the parent.
CLOCK = "\nimport time\nprint(time.process_time())"


def run():
    script = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    times = {False: [], True: []}
    for _ in range(ROUNDS):  # In turns, so that both meet the same load on the machine.
        for on_baseline, found in times.items():
            found.append(float(run_python("-c", script + CLOCK, on_baseline=on_baseline).split()[-1]))
    now, before = min(times[False]), min(times[True])
    return [
        ("the README's script in a new process, over the baseline's time", now / before, "at most 1"),
        ("the same, in s", now, ""),
    ]


if __name__ == "__main__":
    show(run())
