"""The schemas as they ship with the package."""

import json
from importlib.resources import files

from jsonschema import Draft202012Validator
from referencing import Registry, Resource

SCHEMAS = {path.name: json.loads(path.read_bytes()) for path in (files("fairproof") / "schemas").iterdir()}
_REGISTRY = Registry().with_resources((name, Resource.from_contents(x)) for name, x in SCHEMAS.items())


def errors(name, document):
    validator = Draft202012Validator(SCHEMAS[f"{name}.schema.json"], registry=_REGISTRY)
    return [f"{error.json_path}: {error.message}" for error in validator.iter_errors(document)]
