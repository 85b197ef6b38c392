import inspect
import pkgutil

import pytest


@pytest.mark.parametrize("release", ["06f4452", "b45a59f"])
def test_every_released_name_argument_and_default_remains(project, release):
    listed = project / "src/test/compatibility" / release / "python.txt"
    for line in listed.read_text().splitlines():
        name, *arguments = line.split()
        found = pkgutil.resolve_name(name)
        if arguments:
            taken = inspect.signature(found).parameters
            spellings = {*taken, *(f"{key}={value.default!r}" for key, value in taken.items())}
            assert set(arguments) <= spellings, name
