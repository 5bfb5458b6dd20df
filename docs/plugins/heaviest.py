import json
import sys

import numpy as np
from scipy.optimize import linear_sum_assignment  # type: ignore


def schedule(lengths: list[list[int]], power: float) -> list[int]:
    """The heaviest matching, if a queue weighs its length to a power."""
    weights = np.array(lengths) ** power
    _, outputs = linear_sum_assignment(weights, maximize=True)
    return [int(j) for j in outputs]


options = json.loads(input())["options"]
power = float(options.get("power", "1"))
for line in sys.stdin:
    print(json.dumps(schedule(json.loads(line)["lengths"], power)), flush=True)
