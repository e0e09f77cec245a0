"""What people look at: console and API, plots, Grafana as code, audit reports."""
