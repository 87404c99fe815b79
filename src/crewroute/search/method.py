"""The entry to `lns`: set up, run a search on each thread, and hand back the best plan."""

import time
from collections.abc import Sequence
from dataclasses import replace

from crewroute.compiled.problem import sample_instance
from crewroute.methods.interface import Found, Method, Task, Tour
from crewroute.methods.monitor import Monitor, how_it_stopped
from crewroute.methods.parameters import LnsParameters
from crewroute.model.instance import Instance
from crewroute.model.on_time import USUAL_ON_TIME
from crewroute.model.rules import FEATURES
from crewroute.model.walking import Walking
from crewroute.search import phases, tuning
from crewroute.search.context import Context
from crewroute.search.threads import Threads
from crewroute.search.tours import packed

# For estimates only.
USUAL_ITERATIONS_A_SECOND = 200_000


def run(task: Task[LnsParameters]) -> Found:
    began, stops = time.thread_time(), task.instance.stops
    context = Context.of(task)
    if not (context and context.stops):
        details = {"iterations": 0, "trace": [[0.0, stops, 0, 0, 0.0]]}
        old = [Tour(0, ())] * len(task.baseline.tours) if task.baseline else []
        return Found(old, how_it_stopped(task.monitor, spent_a_budget=False), details)
    tours = task.baseline.tours if task.baseline else task.start or []
    if context.forms_halts and not (task.baseline or any(tour.walks for tour in tours)):
        tours = _from_door_to_door(task, context)
    threads = Threads(task, began)
    last = phases.search(threads, context, packed(tours, context))
    details = {
        "iterations": threads.iterations,
        "trace": last.incumbent.trace(stops - int(context.servable.sum())),
    }
    return Found(last.tours(), how_it_stopped(task.monitor, spent_a_budget=True), details)


def _from_door_to_door(task: Task[LnsParameters], context: Context) -> Sequence[Tour]:
    """The start of a search that forms halts, which so cannot end with a worse plan.

    It has all the iterations again, or a share of the seconds: more, the fewer customers may walk.
    """
    assert context.walks is not None
    least, most = tuning.DOOR_SHARES
    share = min(max(1 - context.walks.may_join[context.servable].mean(), least), most)
    parameters = task.parameters.model_copy(update={"seconds": share * task.parameters.seconds})
    return run(
        replace(task, instance=task.instance.from_door_to_door(), parameters=parameters)
    ).tours


def _on_foot(instance: Instance) -> Instance:
    walking = Walking(distance=instance.distance, speed=1)
    return replace(instance, walking=walking)


def _compile_for(instance: Instance) -> None:
    on_time = None if instance.is_classic else USUAL_ON_TIME
    run(Task(instance, LnsParameters(iterations=10, on_time=on_time), Monitor()))


def _estimate_seconds(parameters: LnsParameters) -> float:
    if parameters.iterations is None:
        return parameters.seconds
    return parameters.iterations / USUAL_ITERATIONS_A_SECOND


METHOD = Method(
    parameters=LnsParameters,
    run=run,
    revision=5,
    estimate_seconds=_estimate_seconds,
    prepare=lambda: _compile_for(sample_instance()),
    prepare_for_a_day=lambda: _compile_for(replace(sample_instance(), objective="cost")),
    prepare_on_foot=lambda: _compile_for(_on_foot(sample_instance())),
    supports=tuple(FEATURES),
    takes_start=True,
)
