"""Fixtures of the lab tests. docs/lab.md describes them."""
import itertools
import os
from contextlib import ExitStack
from pathlib import Path

import pytest

from trill_lab import kinds, machine, session, topology, wire
from trill_lab.campus import Campus, forget
from trill_lab.controller import Controller, second_controller
from trill_lab.network import NetworkState
from trill_lab.system import LabError, state_dir
from trill_lab.two_campuses import TwoCampuses

# Timers short enough for tests. A configuration that gives one of these keys overrides it.
QUICK = {"holdingTime": 3, "rootChangeInhibition": 3}

# No two campuses share a device ID, so none inherits what ONOS or the application keeps of another.
_blocks = itertools.count(os.getpid() << 12)


def pytest_addoption(parser):
    parser.addoption("--switch", default="ovs", help="the kind of switch, or kinds that take turns, as in bmv2,ovs")
    parser.addoption("--datapath", choices=("userspace", "kernel"), help="that of every Open vSwitch")
    parser.addoption("--southbound", type=Path, help="a folder of bundles to load in place of the lab's provider")
    parser.addoption("--nodes", type=int, help="the number of ONOS nodes")
    parser.addoption("--scale", action="store_true", help="also run the tests with the mark scale")


def pytest_configure(config):
    config.addinivalue_line("markers", "scale: takes many minutes, so it runs only with --scale")
    config.addinivalue_line("markers", "needs_ovs(reason): is skipped if --switch names bmv2")


def _usual_kind(config):
    return kinds.on_datapath(config.getoption("switch", "ovs"), config.getoption("datapath", None))


def _has_bmv2(config):
    return "bmv2" in config.getoption("switch", "ovs").split(",")


def _require(kind, config):
    try:
        kinds.require(kind, config.getoption("southbound", None))
    except LabError as error:
        pytest.skip(str(error))
    kinds.prepare(kind)


@pytest.fixture(scope="session")
def with_bmv2(request):
    """Skips a test on a machine without BMv2, before its other fixtures have started anything."""
    _require("bmv2", request.config)


def pytest_collection_modifyitems(config, items):
    if not config.getoption("scale", False):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("scale")])
        items[:] = [item for item in items if not item.get_closest_marker("scale")]
    for item in items:
        if "controller" in item.fixturenames:
            item.add_marker(pytest.mark.lab)
        if item.get_closest_marker("lab") and os.geteuid() != 0:
            item.add_marker(pytest.mark.skip(reason="the lab needs root"))
        if (mark := item.get_closest_marker("needs_ovs")) and _has_bmv2(config):
            item.add_marker(pytest.mark.skip(reason=f"it needs Open vSwitch: {mark.args[0]}"))


@pytest.fixture(scope="session")
def on_bmv2(request):
    """Whether a campus has BMv2 switches, unless the test says otherwise."""
    return _has_bmv2(request.config)


@pytest.fixture(scope="session")
def controller(request):
    """ONOS with the application. One that `tools/lab controller up` started is used, and left running."""
    borrowed = bool(Controller().running)
    with pytest.MonkeyPatch.context() as patch:
        if not borrowed:
            patch.setenv("TRILL_LAB_STATE", str(state_dir() / "tests"))
            Controller().down(purge=True)
        if not session.is_up():
            NetworkState().clear()
        onos = Controller()
        try:
            if _usual_kind(request.config) == "kernel":
                # A guest boots while ONOS starts. All campuses share it.
                machine.prepare()
                machine.machine().launch()
            onos.up(request.config.getoption("nodes", None), request.config.getoption("southbound", None))
            yield onos
        finally:
            if not session.is_up():
                machine.machine().stop()
            if not borrowed:
                onos.down()


@pytest.fixture
def emulated(request, controller):
    """Whether the switches of a campus run in the guest, unless the test says otherwise."""
    return _usual_kind(request.config) == "kernel" and isinstance(machine.machine(), machine.Guest)


def _assert_nothing_refused(campus):
    refused = campus.network.kernel.refused()
    assert not refused, "the kernel refused these:\n" + "\n".join(refused[:5])


def _campuses(request, controller):
    with ExitStack() as stack:
        def start(source, switch=None, wait=True, down=(), first_device=None, refusals=False):
            """Builds a topology (a path, YAML text or dict), and waits until its hosts reach each other.

            Only one campus runs at a time: this stops the last. It fails at its end if the kernel has refused
            a flow, unless `refusals` are expected.
            """
            kind = switch or _usual_kind(request.config)
            for name in [kind] if isinstance(kind, str) else kind.values():
                _require(name, request.config)
            stack.close()
            # Brings back any node that an earlier test killed.
            controller.up(southbound=request.config.getoption("southbound", None))
            forget(controller)
            campus = Campus(topology.load(source), controller, kind, first_device or next(_blocks) << 12 | 1, QUICK)
            stack.callback(campus.stop)
            campus.start(down)
            wire.join_kinds(campus)
            if campus.network.on_kernel and not refusals:
                stack.callback(_assert_nothing_refused, campus)
            if wait:
                campus.wait_ready()
            return campus

        yield start


@pytest.fixture
def start_campus(request, controller):
    """A function that starts a campus, which ends with the test."""
    yield from _campuses(request, controller)


@pytest.fixture(scope="class")
def start_shared_campus(request, controller):
    """The same for a class-scoped fixture, so that the tests of one class share a campus."""
    yield from _campuses(request, controller)


@pytest.fixture(scope="module")
def second_cluster(request, controller):
    """An empty ONOS beside the usual one, for the second of two campuses."""
    if "kernel" in _usual_kind(request.config).split(","):
        pytest.skip("the lab cannot run two campuses on the kernel datapath")
    _require(_usual_kind(request.config), request.config)
    onos = second_controller()
    onos.down(purge=True)
    try:
        onos.up(southbound=request.config.getoption("southbound", None))
        yield onos
    finally:
        onos.down()


@pytest.fixture(scope="class")
def start_two_campuses(request, controller, second_cluster):
    """A function that starts a topology with `campuses` for the tests of one class. It does not wait for them."""
    with ExitStack() as stack:
        def start(source, defaults=None):
            for cluster in (controller, second_cluster):
                cluster.up(southbound=request.config.getoption("southbound", None))
                forget(cluster)
            pair = TwoCampuses(topology.load(source), controller, second_cluster, next(_blocks) << 12 | 1,
                               QUICK | (defaults or {}), _usual_kind(request.config))
            stack.callback(pair.stop)
            pair.start()
            return pair

        yield start
