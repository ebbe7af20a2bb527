"""The campaign's checks of the storage and of the status, without a lab."""
import json
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from trill_lab import storage_faults
from trill_lab.controller import Controller
from trill_lab.karaf import Storage
from trill_lab.statuses import Statuses
from trill_lab.system import LabError

HEALTHY = {"converged": True, "problems": []}
LOSS = {"a to b": 3}


@dataclass
class Answers:
    statuses: list
    timeout: float = 0

    def poll(self, path):
        return self.statuses.pop(0)


def sampled(missed, *answers):
    nodes = [SimpleNamespace(name="onos-1", rest=Answers(list(answers)))]
    statuses = Statuses(SimpleNamespace(controller=SimpleNamespace(nodes=nodes)),
                        SimpleNamespace(missed=lambda *limits: missed.pop(0)))
    statuses.check("now")
    return statuses.samples, statuses.undelivered, statuses.take()


def test_a_loss_that_goes_on_under_a_healthy_status_is_reported():
    assert sampled([LOSS, LOSS], HEALTHY, HEALTHY, HEALTHY) == (
        1, 6, ["LOST now, with a healthy status on onos-1: 6 from a to b"])
    assert sampled([{}], HEALTHY) == sampled([LOSS, {}], HEALTHY, HEALTHY) == (1, 0, [])


@pytest.mark.parametrize("other", [None, HEALTHY | {"converged": False}, HEALTHY | {"problems": ["trunk-down"]}])
def test_a_loss_that_the_status_admits_is_no_sample(other):
    for answers in ([other], [HEALTHY, other], [HEALTHY, HEALTHY, other]):
        assert sampled([LOSS, LOSS], *answers) == (0, 0, [])


def reporting(folder, *reports):
    nodes = [Storage(folder, number) for number in range(1, len(reports) + 1)]
    for node, report in zip(nodes, reports):
        node.folder.mkdir()
        if report:
            (node.folder / "raft.txt").write_text(f"raft-partition-1 {report}\n")
    return nodes


def test_storage_nodes_agree_on_a_leader(tmp_path):
    nodes = reporting(tmp_path, "FOLLOWER 2 9", "LEADER 2 9", "FOLLOWER 2 9")
    assert storage_faults.wait_agreed(nodes) == {"raft-1": "storage-2"}


@pytest.mark.parametrize("second, third", [
    ("FOLLOWER 2 9", "CANDIDATE 2 9"), ("LEADER 2 9", "FOLLOWER 2 8"), ("LEADER 2 9", "LEADER 1 9"),
    ("LEADER 2 9", None)])
def test_storage_nodes_do_not_agree_without_a_leader_or_while_one_lags(tmp_path, monkeypatch, second, third):
    monkeypatch.setattr(storage_faults, "TIMEOUT_SECONDS", 0)
    with pytest.raises(LabError, match="the storage nodes to agree"):
        storage_faults.wait_agreed(reporting(tmp_path, "FOLLOWER 2 9", second, third))


@pytest.mark.parametrize("stored, nodes, storage_nodes, error", [
    (0, 3, 0, "must be 1 to 7, not 0"), (0, 1, 3, "needs a cluster"), (3, 3, 3, "that of 1 storage node")])
def test_a_number_of_storage_nodes_that_cannot_run_is_refused(tmp_path, monkeypatch, stored, nodes, storage_nodes,
                                                              error):
    monkeypatch.setattr("trill_lab.karaf.require_build", lambda: None)
    controller = Controller(tmp_path)
    controller.state.mkdir()
    (controller.state / "settings.json").write_text(json.dumps({"nodes": stored, "southbound": None}))
    with pytest.raises(LabError, match=error):
        controller.up(nodes, storage_nodes=storage_nodes)
