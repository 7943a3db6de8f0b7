# The job of sum-json.js, with Python's standard library.
import json
import sys

with open(sys.argv[1], encoding="utf-8") as file:
    print(sum(event["bytes"] for event in map(json.loads, file) if event["status"] == 500))
