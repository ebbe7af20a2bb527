"""The shipped alert rules and scrape configuration, under promtool. Each simulated campus has three nodes."""
import json
import re
import shutil
from typing import NamedTuple

import pytest
import yaml

from trill_lab import prometheus
from trill_lab.system import ROOT, run

pytestmark = pytest.mark.slow

RULES = ROOT / "monitoring/trill-alerts.yml"
ALERTS = {rule["alert"]: rule for group in yaml.safe_load(RULES.read_text())["groups"] for rule in group["rules"]}
NODES = (1, 2, 3)
SCRAPES_A_MINUTE = 4

# A campus is a function of the minute and the node. It gives the samples of that scrape.
UNSCRAPED = {}
DOWN = {"up": 0}
LEADERLESS = {"up": 1, "trill_leader_reachable": 0}
TRUNK_DOWN = 'trill_problem_active{code="trunk-down",subject="of:1/3"}'


def sound(minute, node=None):
    return {"up": 1, "trill_leader_reachable": 1, "trill_converged": 1,
            'trill_rbridges{state="up"}': 2, 'trill_rbridges{state="lost"}': 0,
            'trill_tenant_health{state="healthy"}': 9, 'trill_tenants{state="installed"}': 9,
            'trill_problem_info{code="trunk-down",remedy="Repair the trunk"}': 1,
            'trill_frames_total{outcome="probe"}': 1000 + 100 * minute,
            'trill_dropped_frames_total{traffic="slow_path"}': 7, 'trill_dropped_frames_total{traffic="control"}': 7,
            'trill_limit{limit="tenants"}': 100, 'trill_limit_used{limit="tenants"}': 9}


def giving(samples, start=1, end=15, nodes=NODES):
    """For a while, these nodes give only these samples."""
    return lambda minute, node: samples if start <= minute < end and node in nodes else sound(minute)


def having(series, value, start=1, end=15):
    """For a while, one series of a sound campus has this value."""
    return lambda minute, node: sound(minute) | ({series: value} if start <= minute < end else {})


def counting(series, value_at):
    return lambda minute, node: sound(minute) | {series: value_at(minute)}


def in_turn(*campuses, minutes):
    return lambda minute, node: campuses[int(minute / minutes) % len(campuses)](minute, node)


def with_leader_changes(campus):
    """Every other minute, two scrapes of each node fail."""
    return lambda minute, node: DOWN if minute % 2 >= 1.5 else campus(minute, node)


def input_series(campuses, minutes):
    for name, campus in campuses.items():
        for node in NODES:
            scrapes = [campus(step / SCRAPES_A_MINUTE, node) for step in range(minutes * SCRAPES_A_MINUTE + 1)]
            target = f'job="trill-{name or "x"}",campus="{name}",instance="node{node}"'
            for series in set().union(*scrapes):
                metric, _, labels = series.rstrip("}").partition("{")
                yield {"series": f"{metric}{{{target},{labels}}}",
                       "values": " ".join(str(scrape.get(series, "stale")) for scrape in scrapes)}


def firing(minute, alerts, ever=False):
    """Expects just these alerts at a minute, or at any time up to it."""
    selector = 'ALERTS{alertstate="firing"}'
    labels = [",".join(f"{key}={json.dumps(value)}" for key, value in alert.items()) for alert in alerts]
    return {"expr": f"group without (alertstate) ({f'count_over_time({selector}[1d])' if ever else selector})",
            "eval_time": f"{minute}m", "exp_samples": [{"labels": f"{{{each}}}", "value": 1} for each in labels]}


def promtool(*arguments):
    return run(prometheus.prepare() / "promtool", *arguments)


@pytest.fixture
def simulate(tmp_path):
    def simulate(campuses, minutes, *expected, texts=()):
        test = {"interval": "15s", "input_series": list(input_series(campuses, minutes)),
                "promql_expr_test": expected, "alert_rule_test": texts}
        file = tmp_path / "test.yml"
        file.write_text(json.dumps({"rule_files": [str(RULES)], "evaluation_interval": "15s", "tests": [test]}))
        assert "SUCCESS" in promtool("test", "rules", file)

    return simulate


def alert(name, severity, campus="a", **labels):
    return {"alertname": name, "severity": severity, **({"campus": campus} if campus else {}), **labels}


class Case(NamedTuple):
    """One campus makes the alert fire at minute 14. Another beside it comes near that, and must stay quiet."""

    alert: dict
    fires: object
    quiet: object
    cleared_at: int = 17


PROBES = 'trill_frames_total{outcome="probe"}'
CONTROL = 'trill_dropped_frames_total{traffic="control"}'
SLOW_PATH = 'trill_dropped_frames_total{traffic="slow_path"}'
CASES = [
    Case(alert("TrillCampusVanished", "critical"), giving(UNSCRAPED), giving(UNSCRAPED, nodes=[1])),
    Case(alert("TrillMetricsMissing", "critical", instance="node2"),
         giving({"up": 1}, nodes=[2]), giving(LEADERLESS, end=2)),
    Case(alert("TrillNoNodeAnswers", "critical"), giving(DOWN), giving(DOWN, end=2)),
    Case(alert("TrillNoLeader", "critical"), giving(LEADERLESS), giving(LEADERLESS, end=2)),
    Case(alert("TrillNodeDown", "warning", instance="node2"), giving(DOWN, nodes=[2]), giving(DOWN, end=2, nodes=[2])),
    Case(alert("TrillNodeCutOff", "warning", instance="node3"),
         giving(LEADERLESS, nodes=[3]), giving(LEADERLESS, end=2, nodes=[3])),
    # Restarting each node in turn may change the leader three times.
    Case(alert("TrillLeaderUnstable", "warning"),
         counting(PROBES, lambda minute: minute % 2 if minute < 8 else minute - 8),
         counting(PROBES, lambda minute: minute % 2 if minute < 6 else minute - 6), cleared_at=33),
    Case(alert("TrillProblem", "warning", code="trunk-down", subject="of:1/3"),
         having(TRUNK_DOWN, 1), having(TRUNK_DOWN, 1, end=1.5)),
    Case(alert("TrillNotConverged", "critical"),
         having("trill_converged", 0), in_turn(sound, *[having("trill_converged", 0)] * 3, minutes=1)),
    Case(alert("TrillNoSwitches", "critical"),
         having('trill_rbridges{state="up"}', 0), having('trill_rbridges{state="up"}', 0, end=4)),
    Case(alert("TrillTenantsDown", "critical"),
         having('trill_tenant_health{state="down"}', 1), having('trill_tenant_health{state="down"}', 1, end=1.75)),
    Case(alert("TrillTenantsDegraded", "warning"),
         having('trill_tenant_health{state="degraded"}', 1), having('trill_tenant_health{state="degraded"}', 1, end=4)),
    Case(alert("TrillTenantsFailed", "warning"),
         having('trill_tenants{state="failed"}', 1), having('trill_tenants{state="installing"}', 1)),
    # A new leader's counter starts at 0. That is no drop. Its first drop counts, although the total is lower.
    Case(alert("TrillFramesDropped", "warning", traffic="slow_path"),
         counting(SLOW_PATH, lambda minute: 7 if minute < 12 else 1),
         counting(SLOW_PATH, lambda minute: 7 if minute < 12 else 0), cleared_at=18),
    Case(alert("TrillDropsPersist", "warning", traffic="control"),
         counting(CONTROL, lambda minute: min(minute, 11) // 2), counting(CONTROL, lambda minute: min(minute, 3))),
    Case(alert("TrillLimitNear", "warning", limit="tenants"),
         having('trill_limit_used{limit="tenants"}', 81), having('trill_limit_used{limit="tenants"}', 79)),
]
OF_THE_CAMPUS = {rule["alert"] for rule in yaml.safe_load(RULES.read_text())["groups"][1]["rules"]}


def each_of(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.alert["alertname"])


def test_the_configuration_and_the_rules_are_valid(tmp_path):
    shutil.copytree(RULES.parent, tmp_path, dirs_exist_ok=True)
    for name in ("trill-ca.pem", "trill-password"):
        (tmp_path / name).touch()
    assert f"{len(ALERTS)} rules found" in promtool("check", "rules", "--lint=all", "--lint-fatal", RULES)
    assert "1 rule files found" in promtool("check", "config", "--lint-fatal", tmp_path / "prometheus.yml")


def test_every_alert_has_a_case_and_a_row_in_the_manual():
    tested_apart = {"TrillNotScraped", "TrillCampusUnnamed"}
    assert {case.alert["alertname"] for case in CASES} | tested_apart == set(ALERTS)
    assert set(re.findall(r"^\| `(Trill\w+)`", (ROOT / "docs/monitoring.md").read_text(), re.MULTILINE)) == set(ALERTS)


@each_of(CASES)
def test_a_fault_fires_one_alert_for_its_campus_alone_and_then_clears(simulate, case):
    simulate({"a": case.fires, "b": case.quiet}, case.cleared_at,
             firing(14, [case.alert]), firing(case.cleared_at, []), firing(case.cleared_at, [case.alert], ever=True))


@each_of([case for case in CASES if case.alert["alertname"] in OF_THE_CAMPUS])
def test_failed_scrapes_do_not_hide_a_fault(simulate, case):
    simulate({"a": with_leader_changes(case.fires)}, 14, firing(14, [case.alert]))


def test_no_target_at_all_fires(simulate):
    missing = [alert("TrillNotScraped", "critical", campus=None)]
    simulate({"a": giving(UNSCRAPED, start=0, end=3)}, 4, firing(2, missing), firing(4, []))


def test_a_campus_without_a_name_fires_and_still_has_its_other_alerts(simulate):
    simulate({"": giving(DOWN), "b": sound}, 4,
             firing(4, [alert("TrillCampusUnnamed", "warning", campus=None, job="trill-x"),
                        alert("TrillNoNodeAnswers", "critical", campus=None)]))


def test_nodes_that_time_out_and_find_no_leader_in_turn_fire(simulate):
    campus = in_turn(giving(DOWN), giving(LEADERLESS), minutes=0.25)
    simulate({"a": campus}, 4, firing(4, [alert("TrillNoLeader", "critical")], ever=True))


def test_a_problem_that_comes_and_goes_fires(simulate):
    campus = in_turn(having(TRUNK_DOWN, 1), *[sound] * 7, minutes=0.25)
    problem = alert("TrillProblem", "warning", code="trunk-down", subject="of:1/3")
    simulate({"a": campus}, 7, firing(7, [problem], ever=True))


def test_a_problem_gives_its_place_and_remedy_and_a_new_code_is_critical(simulate):
    pointer = '"trillctl show status" gives the cause, and docs/problems.md explains the code.'
    expected = [
        {"exp_labels": {"campus": "a", "code": "trunk-down", "subject": "of:1/3", "severity": "warning"},
         "exp_annotations": {"summary": "Campus a has the problem trunk-down at of:1/3.",
                             "description": f"Repair the trunk. {pointer}"}},
        {"exp_labels": {"campus": "b", "code": "trunk-down-later", "severity": "critical"},
         "exp_annotations": {"summary": "Campus b has the problem trunk-down-later.", "description": pointer}}]
    simulate({"a": having(TRUNK_DOWN, 1), "b": having('trill_problem_active{code="trunk-down-later"}', 1)}, 2,
             texts=[{"eval_time": "2m", "alertname": "TrillProblem", "exp_alerts": expected}])


def test_three_nodes_do_not_triple_a_count(simulate):
    expected = {"exp_labels": {"campus": "a", "severity": "critical"},
                "exp_annotations": {"summary": "Tenants of campus a that pass no frames: 2.",
                                    "description": '"trillctl show tenants" names them, with the causes.'}}
    simulate({"a": having('trill_tenant_health{state="down"}', 2)}, 4,
             texts=[{"eval_time": "4m", "alertname": "TrillTenantsDown", "exp_alerts": [expected]}])


def test_the_codes_that_only_warn_exist():
    mild = set(re.search(r"\^\((.*)\)\$", ALERTS["TrillProblem"]["labels"]["severity"])[1].split("|"))
    codes = set(re.findall(r"^\| `([\w-]+)` \|", (ROOT / "docs/problems.md").read_text(), re.MULTILINE))
    assert "trunk-down" in mild and mild - codes == set()
