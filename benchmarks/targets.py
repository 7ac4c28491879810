"""Measures speed and memory, side by side in one run. docs/performance.md quotes what it prints.

python benchmarks/targets.py [search] [units] [pair] [remedy] [batch] [rerun] [seal] [start] [limits] [report]
"""

import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import yaml

sys.path += [str(Path(__file__).parents[1] / "tests" / folder) for folder in ("", "spec", "outputs")]

SPUR = {"name": "spur", "type": "involute", "module": 2, "teeth": [20, 40]}
PUMP = {"name": "pump", "type": "epicycloid", "mate": "envelope", "teeth": 6}
PUMP |= {"pin_circle_diameter": 80, "pin_diameter": 14, "eccentricity": 4}
HOIST = {"name": "hoist", "type": "train", "ratio": 16, "stages": 2, "power": 7.5, "speed": 1450}
HOIST |= {"material": "16MnCr5", "helix_angle": 15, "accuracy_grade": 6, "backlash": 0.1}
LOADED = {"torque": 50, "face_width": 20}
# A small process starts the command, because a child's peak memory begins at its parent's.
LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status))
"""


def say(work, result):
    print(f"| {work} | {result} |", flush=True)


def median_seconds(action, repeats=9):
    action()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def command(*arguments, code=0, repeats=1):
    """Median seconds and peak megabytes of the whole command, start-up included."""
    launch = [sys.executable, "-S", "-c", LAUNCHER, sys.executable, "-m", "gearwright", *arguments]
    # The last run's files should not be flushed at this one's cost.
    os.sync()
    runs = [tuple(map(float, subprocess.check_output(launch).split())) for _ in range(repeats)]
    assert {run[2] for run in runs} == {code}, (arguments, runs)
    return statistics.median(run[0] for run in runs), max(run[1] for run in runs)


def spec(*pairs, plots=False):
    Path("bench.yaml").write_text(json.dumps({"version": 1, "export": {"plots": plots}, "pairs": pairs}, indent=1))
    return "bench.yaml"


def search():
    import gearwright

    teeth = {"teeth_1": {"from": 12, "to": 36}, "teeth_2": {"from": 31, "to": 130}}
    shifts = {"shift_1": {"from": -0.2, "to": 0.75, "step": 0.05}, "shift_2": {"from": -0.5, "to": 0.45, "step": 0.05}}
    select = {"select": {"maximize": "contact_ratio", "minimize": "center_distance"}}

    def searched(pair, sweep, repeats=1):
        return command("run", spec(pair | select | {"sweep": sweep}), "--no-cache", "--jobs", "1", repeats=repeats)

    sample = [
        SPUR | {"teeth": [12 + k % 25, 31 + k], "shift": [k % 20 / 20 - 0.2, k % 7 / 7 - 0.5]} for k in range(100)
    ]
    each = median_seconds(lambda: [gearwright.calculate(**pair) for pair in sample], 3) / len(sample)
    seconds, _ = searched(SPUR, teeth | shifts, 5)
    rate = f"{each * 1e6 / seconds:,.0f} times the rate of `calculate` ({1000 * each:.1f} ms a call)"
    say("select among 10⁶ involute candidates", f"{seconds:.1f} s; {rate}")
    say(
        "the same among 10⁷",
        "{:.1f} s, {:.0f} MB".format(*searched(SPUR, {"module": list(range(1, 11))} | teeth | shifts)),
    )
    planetary = SPUR | {"type": "planetary", "teeth": [20, 40, "auto"]}
    sets, _ = searched(planetary, teeth | shifts, 5)
    say("10⁶ planetary sets with given shifts", f"{sets / seconds:.1f} times as long as those pairs")
    for rule in ("balanced", "auto"):
        seconds, _ = searched(SPUR | {"shift": rule}, teeth | {"shift_sum": {"from": -0.5, "to": 1.45, "step": 0.05}})
        say(f"10⁵ with `shift: {rule}`", f"{seconds:.1f} s")
    sizes = {
        "pin_diameter": {"from": 2, "to": 21.9, "step": 0.1},
        "eccentricity": {"from": 0.5, "to": 5.48, "step": 0.02},
    }
    seconds, _ = searched(PUMP, {"teeth": {"from": 4, "to": 23}} | sizes)
    say("10⁶ trochoid candidates", f"{seconds:.1f} s")


def _contact_units(unit):
    import gearwright

    pair = {"type": "involute", "module": 3, "teeth": [30, 30], "helix_angle": 20, "face_width": 30, "torque": 400}

    def seconds(**keys):
        return statistics.median(timeit.repeat(lambda: gearwright.calculate(**pair, **keys), number=1, repeat=9))

    plain = seconds()
    for work, keys in (
        ("a loaded contact", {"tip_relief": 40, "crowning": 8}),
        ("`tip_relief: auto` and `crowning: auto`", {"tip_relief": "auto", "crowning": "auto"}),
    ):
        more = seconds(**keys, misalignment=20) - plain
        say(work, f"{more:.3f} s, {more / unit:.3f} units")


def units():
    """In units of the whole command for 40 plain pairs. The two are timed in turn, as the machine's speed drifts."""

    def span(start, end, step=1):
        return {"from": start, "to": end, "step": step}

    def timed(pairs, plots=False, jobs=1):
        return command("run", spec(*pairs, plots=plots), "--no-cache", "--jobs", str(jobs))

    stage = {
        "name": "stage",
        "type": "involute",
        "center_distance": 80,
        "backlash": 0.08,
        "face_width": 20,
        "torque": 40,
    }
    sweep = {"module": [1, 1.25, 1.5, 2, 2.5], "teeth_1": span(14, 40), "teeth_2": span(40, 120)}
    stage |= {"sweep": sweep | {"helix_angle": span(0, 24, 3)}, "require": {"ratio": {"min": 2.9, "max": 3.1}}}
    stage |= {"select": {"minimize": "max_contact_stress", "keep": 1}}
    rated = SPUR | LOADED | {"material": "16MnCr5", "speed": 1450}
    rated |= {"select": {"maximize": "flank_safety_1", "minimize": "center_distance"}}
    shifts = {"shift_1": span(-0.2, 0.75, 0.05), "shift_2": span(-0.5, 0.45, 0.05)}
    shifts = {"teeth_1": span(12, 36), "teeth_2": span(31, 130)} | shifts
    disc = {"name": "disc", "type": "epicycloid", "pin_circle_diameter": 120, "clearance": 0.02} | LOADED
    disc |= {"sweep": {"pin_diameter": span(4, 8.95, 0.05), "eccentricity": span(0.8, 1.79, 0.01)}}
    disc |= {"select": {"minimize": "loaded_contact_stress"}}
    counts = {"sun": (10, 19), "planet_1": (25, 44), "ring_1": (70, 94), "planet_2": (26, 35), "ring_2": (70, 89)}
    wolfrom = {"name": "joint", "type": "wolfrom", "module": 0.8, "require": {"ratio": {"min": 98, "max": 102}}}
    wolfrom |= {"sweep": {f"teeth_{name}": span(*ends) for name, ends in counts.items()}}
    wolfrom |= {"select": {"maximize": "efficiency", "keep": 1}}
    for work, pairs, plots in (
        ("a 3:1 stage among 98,415, with `shift: auto`", [stage], False),
        ("10⁶ rated candidates", [rated | {"sweep": shifts}], False),
        ("10⁴ discs of 11 lobes", [disc | {"teeth": 11}], False),
        ("10⁴ discs of 29 lobes", [disc | {"teeth": 29}], False),
        ("10 pairs with their plots", catalogue(10), True),
        ("a 16:1 train of two stages, sized, verified and exported", [HOIST], False),
        ("10⁶ Wolfrom sets with a required ratio", [wolfrom], False),
        ("a 100:1 train of three", [HOIST | {"ratio": 100, "stages": 3}], False),
    ):
        runs = [(timed(pairs, plots)[0], timed(catalogue(40))[0]) for _ in range(5)]
        seconds, ratio = statistics.median(run[0] for run in runs), statistics.median(a / b for a, b in runs)
        say(work, f"{seconds:.1f} s, {ratio:.2f} units")
    _contact_units(statistics.median(timed(catalogue(40))[0] for _ in range(5)))
    large = [rated | {"sweep": {"module": span(2, 5.8, 0.2)} | shifts}]
    (one, memory), (two, _) = timed(large), timed(large, jobs=2)
    say("2 × 10⁷ rated candidates on two cores", f"{one / two:.2f} times one core's {one:.0f} s; {memory:.0f} MB")


def pair():
    import gearwright
    from designs import GEROTOR, MOTOR, REDUCER
    from gearwright.geometry.rolling import roll
    from support import made

    def run(keys, plots, **export):
        batch = {"version": 1, "export": {"plots": plots} | export, "pairs": [{"name": "one"} | keys]}
        return median_seconds(lambda: gearwright.run(batch, into="one", cache=False))

    def simulate(keys):
        parts, gearing = made(keys)
        return median_seconds(lambda: roll(parts, gearing, 0.001))

    small, large = run(SPUR, False), run(SPUR | {"teeth": [200, 400]}, False)
    say("a pair to checked DXF files, plots off", f"spur {small:.3f} s, pump {run(PUMP, False):.3f} s")
    duty = SPUR | LOADED | {"torque": 15, "speed": 1450}
    # In turn, so that the machine's drift falls on both alike.
    ratios = [run(duty | {"material": "case_hardened"}, False) / run(duty, False) for _ in range(7)]
    say("a rated pair, plots off", f"{statistics.median(ratios):.2f} times an unrated one")
    added = [
        run(keys, False) - run(keys | dict.fromkeys(("torque", "pressure", "use")), False)
        for keys in (REDUCER, GEROTOR, MOTOR)
    ]
    say("what its load adds to a trochoid pair", "reducer {:.3f} s, pump {:.3f} s, motor {:.3f} s".format(*added))
    drawn = [run(keys, False, drawings=True) - run(keys, False) for keys in (duty, duty | {"teeth": [200, 400]})]
    say("a drawing, as DXF and PDF", f"{drawn[0] / 2:.2f} s; with 200 and 400 teeth, {drawn[1] / 2:.2f} s")
    say("ten times the teeth", f"{large / small:.1f} times the time")
    say("a pair with all its plots", f"spur {run(SPUR | LOADED, True):.2f} s, pump {run(PUMP | LOADED, True):.2f} s")
    times = (1000 * simulate(keys) for keys in (SPUR, SPUR | {"backlash": 0.1}, PUMP))
    say("the mesh simulation", "spur {:.0f} ms, with backlash {:.0f} ms, pump {:.0f} ms".format(*times))


def remedy():
    from designs import CARELESS
    from gearwright.model.analysis import analyse
    from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
    from gearwright.stages.calculate import calculate
    from gearwright.stages.remedy import with_remedy
    from gearwright.stages.verify import Verdict, status_of, verify

    times, outcomes = [], Counter()
    for kind, draw in CARELESS.items():
        rng = random.Random(kind)
        for keys in (read_pair(draw(rng)) for _ in range(100)):
            row, analysis = calculation = calculate(keys)
            verdict = verify(row, analysis, DEFAULT_EXPORT) if calculation.exists else Verdict(row, [], None)
            if verdict.row["status"] != "pass":
                start = time.perf_counter()
                change = yaml.safe_load(with_remedy(verdict, analysis, DEFAULT_EXPORT).row["remedy"] or "{}")
                times.append(time.perf_counter() - start)
                outcomes[status_of(analyse(read_pair(keys | change)), DEFAULT_EXPORT) if change else "none"] += 1
    say("a remedy", f"median {statistics.median(times):.2f} s, at most {max(times):.2f} s; {dict(outcomes)}")


def catalogue(count):
    return [
        SPUR | {"name": f"p{k}", "teeth": [18 + k % 10, 30 + k // 10 % 10], "module": 2 + k // 100 / 10}
        for k in range(count)
    ]


def batch():
    small = command("run", spec(*catalogue(100)), "--no-cache", "--jobs", "1")
    pairs = catalogue(1000)
    serial = command("run", spec(*pairs), "--no-cache", "--jobs", "1")
    parallel, _ = command("run", spec(*pairs), "--no-cache", "--jobs", "2")
    halves = spec(*pairs[::2])
    with ThreadPoolExecutor() as both:
        apart = max(both.map(lambda _: command("run", halves, "--no-cache", "--jobs", "1")[0], range(2)))
    say(
        "two cores",
        f"{serial[0] / parallel:.2f} times one; two separate runs of half each reach {serial[0] / apart:.2f}",
    )
    say(
        "ten times the pairs",
        f"{serial[0] / small[0]:.1f} times the time; {serial[1]:.0f} MB against {small[1]:.0f} MB",
    )


def rerun():
    for plots in (True, False):
        pairs = catalogue(1000)
        cold, _ = command("run", spec(*pairs, plots=plots))
        reruns = []
        for changed in (300, 500, 700):
            pairs[changed] |= {"backlash": 0.1}
            reruns.append(command("run", spec(*pairs, plots=plots))[0])
        warm = statistics.median(reruns)
        work = "1,000 pairs with plots, one of them changed" if plots else "the same, plots off"
        say(work, f"{warm:.1f} s, or {warm / cold:.3f} of the cold run's {cold:.0f} s")


def seal():
    import gearwright
    from gearwright.runs import into

    spent, sealing = [], into.seal

    def timed(staged):
        start = time.perf_counter()
        sealing(staged)
        spent.append(time.perf_counter() - start)

    into.seal = timed
    for work in ("cold", "from the cache"):
        start = time.perf_counter()
        gearwright.run(spec(*catalogue(300)), into="sealed")
        share = spent[-1] / (time.perf_counter() - start)
        say(f"forcing 300 pairs to disk and checking them, {work}", f"{spent[-1]:.2f} s, or {share:.3f} of the run")


def start():
    validate, helped = command("validate", spec(SPUR, PUMP), repeats=9)[0], command("--help", repeats=9)[0]
    say("`validate`; `--help`", f"{validate:.2f} s; {helped:.2f} s")


def limits():
    from test_limits import PAST_A_LIMIT

    refusals = []
    for text, _ in PAST_A_LIMIT.values():
        Path("big.yaml").write_text(f"version: 1\n{text}\n")
        refusals.append(command("validate", "big.yaml", code=2))
    say("a refusal past any limit", "at most {:.1f} s and {:.0f} MB".format(*map(max, zip(*refusals, strict=True))))


def report():
    from playwright.sync_api import sync_playwright

    from test_report import QUIET

    command("run", spec(*catalogue(1000)), "--into", "many")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
        opening = median_seconds(lambda: page.goto(Path("many/report.html").resolve().as_uri()), 3)
        drawn = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
        sorting = median_seconds(lambda: page.evaluate(f"document.querySelector('th.n').click(), {drawn}"), 3)
    say("the report of 1,000 pairs", f"opens in {opening:.1f} s, sorts in {sorting:.2f} s")


if __name__ == "__main__":
    every = {part.__name__: part for part in (search, units, pair, remedy, batch, rerun, seal, start, limits, report)}
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[1:] or every:
            os.environ["GEARWRIGHT_CACHE"] = str(Path(scratch, f"cache-{name}"))
            every[name]()
