"""`crewroute verify`."""

import sys
from pathlib import Path

from crewroute.checker.checking import check
from crewroute.cli import inputs, proving, summary
from crewroute.cli.flags import Flags
from crewroute.cli.verdict import qualified
from crewroute.model.instance import Instance
from crewroute.model.results import Lower, Score
from crewroute.reading.plans.listing import assemble
from crewroute.support.errors import SolverError
from crewroute.support.wording import counted
from crewroute.verifier import certificate
from crewroute.verifier.certificate import Certificate
from crewroute.verifier.proof import RejectedError, verify

REJECTED = 1


def run(source: str, flags: Flags, path: Path) -> None:
    claim = certificate.read(path)
    recorded = inputs.recorded_flags(claim.problem, path, source)
    instance = inputs.instance_of(source, recorded, flags, claim.problem.get("digest"))
    summary.print_instance(instance)
    try:
        with summary.progress_bar("verify") as monitor, monitor.catching_ctrl_c():
            objectives = verify(instance, claim, lambda share: monitor.report(share, ""))
            if monitor.wait_for(lambda: list(objectives)) is None:
                raise KeyboardInterrupt
        score = _score_of_its_plan(instance, claim)
    except RejectedError as fault:
        summary.say(qualified(f"rejected: {fault}", source, instance))
        sys.exit(REJECTED)
    except MemoryError:
        raise SolverError(f"{path}: the memory ran out; nothing is verified") from None

    lower, doubt = _borne_out(claim.lower, score)
    verdict = f"verified: every plan has at least {summary.bound_in_words(lower)}"
    summary.say(qualified(verdict, source, instance))
    if doubt:
        summary.say(f"no more is confirmed, as the certificate holds no plan with {doubt}")
    if score:
        summary.say(f"its plan is valid: {summary.totals(score)}")
        summary.say(" ".join(proving.in_words(score, lower)))


def _score_of_its_plan(instance: Instance, claim: Certificate) -> Score | None:
    if claim.routes is None:
        return None
    verdict = check(instance, assemble(instance, claim.routes, []))
    if not verdict.ok:
        raise RejectedError(f"its plan breaks a rule: {verdict.violations[0].message}")
    return verdict.score


def _borne_out(lower: Lower, plan: Score | None) -> tuple[Lower, str]:
    """The parts of a bound that say something, and what a plan needs for the next part to count.

    For a fleet that has no plan, any bound on the people is true. Likewise for the distance.
    """
    if lower.deliverymen is not None and not (plan and plan.vehicles == lower.vehicles):
        fleet = Lower(lower.vehicles)
        return fleet, summary.bound_in_words(fleet)
    if lower.distance is not None and not (plan and plan.deliverymen == lower.deliverymen):
        people = counted(lower.deliverymen or 0, "deliveryman", "deliverymen")
        return Lower(lower.vehicles, lower.deliverymen), f"that fleet and {people}"
    return lower, ""
