import threading
from pathlib import Path

import barnes_viewer
from barnes_viewer.model.lazy import cached_property


def test_a_thread_that_pauses_in_a_property_holds_up_no_other():
    is_paused = threading.Event()
    may_go_on = threading.Event()
    was_released = []

    class Network:
        @cached_property
        def gaps(self):
            if threading.current_thread() is background:
                is_paused.set()
                was_released.append(may_go_on.wait(timeout=20))
            return object()

    network = Network()
    background = threading.Thread(target=lambda: network.gaps)
    background.start()
    assert is_paused.wait(timeout=20)
    first = network.gaps
    may_go_on.set()
    background.join()
    assert was_released == [True]
    assert network.gaps is first


def test_no_module_uses_the_property_that_locks():
    modules = Path(barnes_viewer.__file__).parent.rglob("*.py")
    assert [module.name for module in modules if "functools.cached_property" in module.read_text("utf-8")] == []
