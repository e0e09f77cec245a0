# A collector, InfluxDB and Grafana on one host. docs/deployment.md goes through it.
# Only the probes' port is open to the network. Put a TLS proxy in front of the others.

x-vitsmon: &vitsmon
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-collector-environment: &collector-environment
  VITSMON_INFLUXDB_PASSWORD: ${INFLUXDB_COLLECTOR_PASSWORD:?set it in .env}
  VITSMON_OPERATOR_PASSWORD: ${CONSOLE_PASSWORD:?set it in .env}
  VITSMON_SMTP_PASSWORD: ${SMTP_PASSWORD:-}

services:
  collector:
    <<: *vitsmon
    hostname: collector
    command: collector --data /data --config /etc/vitsmon/collector.toml --listen tcp://0.0.0.0:5570 --http 0.0.0.0:8570
    environment: *collector-environment
    ports: ["5570:5570", "127.0.0.1:8570:8570"]
    volumes: ["collector:/data", "./config:/etc/vitsmon:ro"]
    depends_on: [influxdb]
    stop_grace_period: 1m
    restart: unless-stopped

  influxdb:
    image: influxdb:1.12
    environment:
      INFLUXDB_DB: vitsmon
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_HTTP_LOG_ENABLED: "false"
      INFLUXDB_DATA_QUERY_LOG_ENABLED: "false"
      INFLUXDB_ADMIN_USER: admin
      INFLUXDB_ADMIN_PASSWORD: ${INFLUXDB_ADMIN_PASSWORD:?set it in .env}
      INFLUXDB_WRITE_USER: collector
      INFLUXDB_WRITE_USER_PASSWORD: ${INFLUXDB_COLLECTOR_PASSWORD:?set it in .env}
      INFLUXDB_READ_USER: grafana
      INFLUXDB_READ_USER_PASSWORD: ${INFLUXDB_GRAFANA_PASSWORD:?set it in .env}
    volumes: ["influxdb:/var/lib/influxdb", "./retention.iql:/docker-entrypoint-initdb.d/retention.iql:ro"]
    restart: unless-stopped

  # Makes Grafana's files from the collector's own configuration, then exits.
  grafana-files:
    <<: *vitsmon
    command: grafana export /provisioning --config /etc/vitsmon/collector.toml --influx-user grafana --email ${ALERT_EMAIL:?set it in .env}
    volumes: ["provisioning:/provisioning", "./config:/etc/vitsmon:ro"]
    healthcheck:
      disable: true

  grafana:
    image: grafana/grafana:12.2.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_SMTP_ENABLED: "true"
      GF_SMTP_HOST: ${SMTP_HOST:?set it in .env}
      GF_SMTP_FROM_ADDRESS: ${SMTP_SENDER:?set it in .env}
      GF_SMTP_USER: ${SMTP_USER:-}
      GF_SMTP_PASSWORD: ${SMTP_PASSWORD:-}
      VITSMON_INFLUXDB_PASSWORD: ${INFLUXDB_GRAFANA_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["grafana:/var/lib/grafana", "provisioning:/etc/grafana/provisioning:ro,nocopy"]
    depends_on:
      influxdb:
        condition: service_started
      grafana-files:
        condition: service_completed_successfully
    restart: unless-stopped

  # Stations on generated signals, with a collector of their own that writes to the same InfluxDB.
  demo:
    <<: *vitsmon
    profiles: [demo]
    hostname: demo
    command: demo --data /data --config /etc/vitsmon/collector.toml --http 0.0.0.0:8570
    environment: *collector-environment
    ports: ["127.0.0.1:8571:8570"]
    volumes: ["demo:/data", "./config:/etc/vitsmon:ro"]
    depends_on: [influxdb]

volumes:
  collector:
  influxdb:
  provisioning:
  grafana:
  demo:
