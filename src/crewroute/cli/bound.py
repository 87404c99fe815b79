"""`crewroute bound`."""

from functools import partial
from typing import Any

from crewroute import methods
from crewroute.cli import inputs
from crewroute.cli.flags import Flags
from crewroute.cli.outputs import Outputs
from crewroute.methods import running
from crewroute.views import exports


def run(source: str, flags: Flags, method: str, **values: Any) -> None:
    if "out" in values:
        exports.refuse_for_a_bound(values["out"])
        exports.require_ending(values["out"], "a bound")
    outputs = Outputs(values, source, flags)
    methods.load(method, methods.BOUNDS)
    parameters = inputs.parameters(method, values)
    instance = inputs.instance(source, flags)
    work = partial(
        running.bound, instance, method, parameters, None, certificate=outputs.certificate
    )
    outputs.produce(instance, method, work)
