import pytest

from tests.native.engines import LIMITS, boot, program


@pytest.fixture(params=["interpreter", "native"])
def run(request):
    """Run some lines to the end on each engine in turn, and return the machine."""

    def run(code, declarations="", **options):
        machine = boot(program(code, declarations), request.param, **{"limits": LIMITS, **options})
        machine.run()
        return machine

    return run
