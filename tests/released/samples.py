"""The kept files, which the tests of the schemas and the fuzzer use too."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
CERTIFICATES, INSTANCES, ALLOCATIONS = (
    sorted((FOLDER / kind).iterdir()) for kind in ("certificates", "instances", "allocations")
)


def loaded(path):
    return json.loads(path.read_bytes())


def json_among(paths):
    return [path for path in paths if path.suffix == ".json"]


def name_of(path):
    return f"{path.parent.name}/{path.name}"
