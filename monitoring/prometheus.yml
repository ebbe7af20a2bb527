# Scrapes every ONOS node of a campus. docs/monitoring.md explains it.
# The paths are relative to this file.

rule_files:
  - trill-alerts.yml

scrape_configs:
  # The alerts and the dashboard look for jobs named "trill" or "trill-...".
  - job_name: trill
    scrape_interval: 15s
    # With "partial", a node waits 10 s for the leader, and then answers that it reaches none.
    scrape_timeout: 14s
    metrics_path: /onos/trill/v1/metrics
    params:
      partial: ["true"]
    scheme: https
    tls_config:
      ca_file: trill-ca.pem
    basic_auth:
      username: prometheus
      password_file: trill-password
    static_configs:
      # One entry for each campus, with all its nodes and a name of its own.
      - targets:
          - onos1.example.net:8443
          - onos2.example.net:8443
          - onos3.example.net:8443
        labels:
          campus: main
