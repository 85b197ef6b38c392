import inspect
import pkgutil


def test_every_released_name_argument_and_default_remains(project):
    lists = list(project.glob("src/test/compatibility/*/python.txt"))
    assert lists
    for line in (line for listed in lists for line in listed.read_text().splitlines()):
        name, *arguments = line.split()
        found = pkgutil.resolve_name(name)
        if arguments:
            taken = inspect.signature(found).parameters
            spellings = {*taken, *(f"{key}={value.default!r}" for key, value in taken.items())}
            assert set(arguments) <= spellings, name
