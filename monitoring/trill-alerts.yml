# Prometheus alert rules for ONOS TRILL. docs/monitoring.md describes each alert.
#
# Every node gives the leader's figures, so each rule takes the maximum over the nodes of a campus, and never their sum.
# A failed scrape ends a node's series, and would restart the "for" of a rule on their present values. So the rules look
# back over a minute, and a change of leader neither clears an alert nor delays it.

groups:
  - name: trill-nodes
    interval: 15s
    rules:
      - alert: TrillNotScraped
        expr: absent(up{job=~"trill(-.+)?"})
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Prometheus scrapes no TRILL campus.
          description: No other TRILL alert can fire. Add a job named "trill" or "trill-..." that has every ONOS node as a target.

      - alert: TrillCampusVanished
        expr: |
          group by (campus) (last_over_time(up{job=~"trill(-.+)?"}[1d]))
          unless group by (campus) (last_over_time(up{job=~"trill(-.+)?"}[1m]))
        for: 45s
        labels:
          severity: critical
        annotations:
          summary: Prometheus has stopped scraping campus {{ $labels.campus }}.
          description: Restore its targets, with a scrape interval of at most 30 s. If you have removed or renamed the campus, silence this alert for a day.

      - alert: TrillCampusUnnamed
        expr: group by (job) (up{job=~"trill(-.+)?", campus=""})
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: Targets of the job {{ $labels.job }} have no label "campus".
          description: The alerts take all such targets for one campus, and the dashboard shows none of them. Give each campus a name in that label.

      - alert: TrillMetricsMissing
        expr: |
          max by (campus, instance) (max_over_time(up{job=~"trill(-.+)?"}[1m])) == 1
          unless on (campus, instance) (
            max_over_time(trill_leader_reachable[1m]) == 0
            or on (campus, instance) (last_over_time(trill_leader_reachable[1m]) and last_over_time(trill_converged[1m]))
          )
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} of campus {{ $labels.campus }} answers, but without the TRILL metrics.'
          description: Check the job's metrics_path and metric_relabel_configs, and that the node runs release 1.1.0 or later.

      - alert: TrillNoNodeAnswers
        expr: max by (campus) (max_over_time(up{job=~"trill(-.+)?"}[1m])) == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: No ONOS node of campus {{ $labels.campus }} answers.
          description: The state of the campus is unknown. Prometheus's page of targets gives each node's error. If ONOS is down, the switches forward by the rules that they have; do not recable meanwhile.

      - alert: TrillNoLeader
        expr: max by (campus) (max_over_time(trill_leader_reachable[1m])) == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: Campus {{ $labels.campus }} has no leader.
          description: No station is learned, no route is repaired and no change is accepted. "trillctl show status" gives the cause. Check that the cluster's storage has its majority.

      - alert: TrillNodeDown
        expr: |
          max by (campus, instance) (max_over_time(up{job=~"trill(-.+)?"}[1m])) == 0
          and on (campus) max_over_time(up{job=~"trill(-.+)?"}[1m]) == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} of campus {{ $labels.campus }} does not answer.'
          description: Another node still does. Prometheus's page of targets gives the error.

      - alert: TrillNodeCutOff
        expr: |
          max by (campus, instance) (max_over_time(trill_leader_reachable[1m])) == 0
          and on (campus) max_over_time(trill_leader_reachable[1m]) == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} of campus {{ $labels.campus }} cannot reach the leader.'
          description: Another node can. Check this node's connections to the other nodes and to the cluster's storage, and that all nodes run one release.

      # The counters start again with each leader, also if the same node leads again.
      - alert: TrillLeaderUnstable
        expr: max by (campus) (resets(trill_frames_total[30m])) > 3
        labels:
          severity: warning
        annotations:
          summary: Campus {{ $labels.campus }} has had {{ $value }} new leaders in half an hour.
          description: Learning and rerouting pause at each change. "trillctl show events --kind leader" gives the causes.

  - name: trill-campus
    interval: 15s
    rules:
      # Three sightings in ten minutes count, so a fault that comes and goes fires too.
      - alert: TrillProblem
        expr: |
          max by (campus, code, subject) (count_over_time(trill_problem_active[10m])) >= 3
          and on (campus, code, subject) last_over_time(trill_problem_active[1m])
        labels:
          # These codes are a risk, or harm only the port that causes them. Every other code is critical, also a new one.
          severity: "{{ if match `^(\
            trunk-down|trunk-blocked|no-meters|many-appointees|appointments-too-long|edge-conflict|lag-member-unused|\
            program-outdated|station-limit|mac-flapping|slow-path-drops|loop-detected|foreign-control|storm-control|\
            unbound-source|nested-tag|mirror-inactive|rules-not-adopted|flow-backups|heap-too-small|invalid-network-config|app-shadowed\
            )$` $labels.code }}warning{{ else }}critical{{ end }}"
        annotations:
          summary: Campus {{ $labels.campus }} has the problem {{ $labels.code }}{{ with $labels.subject }} at {{ . }}{{ end }}.
          description: >-
            {{ with printf "last_over_time(trill_problem_info{campus=%q, code=%q}[10m])" $labels.campus $labels.code | query -}}
            {{ . | first | label "remedy" }}. {{ end -}}
            "trillctl show status" gives the cause, and docs/problems.md explains the code.

      - alert: TrillNotConverged
        expr: max by (campus) (max_over_time(trill_converged[1m])) == 0
        for: 4m
        labels:
          severity: critical
        annotations:
          summary: Campus {{ $labels.campus }} has not converged for five minutes.
          description: A switch lacks rules of its plan, or a port has not opened. "trillctl show status" says what the campus is waiting for.

      # A campus without switches has converged, and has no problem.
      - alert: TrillNoSwitches
        expr: max by (campus) (max_over_time(trill_rbridges[1m])) == 0
        for: 4m
        labels:
          severity: critical
        annotations:
          summary: Campus {{ $labels.campus }} has no switch.
          description: Run "trillctl switch check" on a switch's machine, and check the key "switches" of the configuration.

      - alert: TrillTenantsDown
        expr: max by (campus) (max_over_time(trill_tenant_health{state="down"}[1m])) > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: 'Tenants of campus {{ $labels.campus }} that pass no frames: {{ $value }}.'
          description: '"trillctl show tenants" names them, with the causes.'

      - alert: TrillTenantsDegraded
        expr: max by (campus) (max_over_time(trill_tenant_health{state="degraded"}[1m])) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'Tenants of campus {{ $labels.campus }} that lose some frames: {{ $value }}.'
          description: '"trillctl show tenants" names them, with the causes.'

      - alert: TrillTenantsFailed
        expr: max by (campus) (max_over_time(trill_tenants{state="failed"}[1m])) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'Tenants of campus {{ $labels.campus }} whose last request has failed: {{ $value }}.'
          description: '"trillctl show tenants" names them, with the conflicts.'

      # The increase is taken for each node first, so that a new leader's counters show as a reset.
      - alert: TrillFramesDropped
        expr: max by (campus, traffic) (increase(trill_dropped_frames_total{traffic!~"control|learning|trill_data"}[5m])) > 0
        labels:
          severity: warning
        annotations:
          summary: Campus {{ $labels.campus }} has dropped stations' frames of the kind {{ $labels.traffic }}.
          description: A limit or a guard drops them. The counters of "GET ports" show the port.

      # A few of these are lost whenever a port opens or a route changes.
      - alert: TrillDropsPersist
        expr: max by (campus, traffic) (increase(trill_dropped_frames_total{traffic=~"control|learning|trill_data"}[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Campus {{ $labels.campus }} keeps dropping frames of the kind {{ $labels.traffic }}.
          description: A port sends too much to the controller, or the slow path discards TRILL Data. The counters of "GET ports" show the port.

      - alert: TrillLimitNear
        expr: |
          max by (campus, limit) (last_over_time(trill_limit_used[1m]) / last_over_time(trill_limit[1m])) > 0.8
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Campus {{ $labels.campus }} uses {{ $value | humanizePercentage }} of its limit {{ $labels.limit }}.
          description: At the limit, changes are refused or stations are no longer learned. docs/monitoring.md says what to do for each limit.
