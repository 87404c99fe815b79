"""Run one job, a plan or a bound: solve.py ORDER"""

import sys

from crewroute.model.leaving import leaving_promptly
from crewroute.study.steps import Order, carry_out

with leaving_promptly():
    carry_out(Order.model_validate_json(sys.argv[1]))
