import inspect
import pkgutil


def test_every_name_and_argument_of_the_first_release_remains(project):
    for line in (project / "src/test/compatibility/python.txt").read_text().splitlines():
        name, *arguments = line.split()
        found = pkgutil.resolve_name(name)
        if arguments:
            assert set(arguments) <= set(inspect.signature(found).parameters), name
