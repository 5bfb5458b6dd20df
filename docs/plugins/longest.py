import json
import sys

setup = json.loads(input())  # ports, seed and options
for line in sys.stdin:
    lengths: list[list[int]] = json.loads(line)["lengths"]
    free = list(range(setup["ports"]))
    outputs = [-1] * setup["ports"]
    # Each input in turn takes its longest queue for a free output.
    for i, row in enumerate(lengths):
        j = max(free, key=row.__getitem__)
        if row[j] > 0:
            outputs[i] = j
            free.remove(j)
    print(json.dumps(outputs), flush=True)
