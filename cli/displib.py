"""The command that runs the dispatcher's solver on a DISPLIB problem."""

from pathlib import Path
from typing import Annotated

from trainpath.cli.answering import answer
from trainpath.cli.options import Json, Seed, argument, option
from trainpath.cli.progress import COMPILING, watched
from trainpath.cli.searching import SO_FAR, Iterations, TimeLimit
from trainpath.engine import InputError, Options
from trainpath.engine.dispatch.core import schedule
from trainpath.engine.formats import displib as files
from trainpath.engine.model.operations import Trains
from trainpath.engine.rules.operations import events_cost, first_fault


def displib(
    problem: Annotated[Path, argument("PROBLEM", "A DISPLIB problem file.")],
    output: Annotated[Path | None, option("-o --output", "SOLUTION", "Write it here.")] = None,
    verify: Annotated[
        Path | None, option("--verify", "SOLUTION", "Check this solution instead of searching.")
    ] = None,
    seed: Seed = 0,
    time_limit: TimeLimit = 60.0,
    iterations: Iterations = None,
    as_json: Json = False,
) -> None:
    """Solve a problem of the public dispatching benchmark. Exits with 1 if no solution is found."""
    if output is not None and verify is not None:
        raise InputError("--verify writes nothing, so it does not go with -o.")
    if output is not None and not output.resolve().parent.is_dir():
        raise InputError(f"Cannot write {output}: its folder does not exist.")
    trains = files.load_problem(problem)
    if verify is not None:
        _verify(trains, verify, as_json)
        return
    with watched(COMPILING) as (announce, stop):
        options = Options(seed=seed, time_limit_s=time_limit, iterations=iterations, stop=stop)
        result = schedule(trains, options, lambda cost: announce(SO_FAR.format(cost)))
    data = {
        "status": result.status,
        "objective": result.cost,
        "bound": result.bound,
        "seconds": round(result.seconds, 3),
        "iterations": result.iterations,
    }
    if result.cost is None:
        answer(as_json, data, [f"No solution was found in {result.seconds:.1f} s."], yes=False)
        return
    lines = [f"Objective {result.cost} ({result.status}) after {result.seconds:.1f} s."]
    if output is not None:
        files.save_solution(result.events, result.cost, output)
        lines.append(f"Wrote {output}.")
    answer(as_json, data, lines)


def _verify(trains: Trains, solution: Path, as_json: bool) -> None:
    events = files.load_solution(solution)
    if fault := first_fault(trains, events):
        data = {"status": "illegal", "objective": None, "reason": fault}
        answer(as_json, data, [f"The solution is illegal. {fault}"], yes=False)
        return
    cost = events_cost(trains, events)
    answer(as_json, {"status": "feasible", "objective": cost}, [f"Legal, with objective {cost}."])
