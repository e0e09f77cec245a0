# Written by `vitsmon grafana export`, which will overwrite any change.
apiVersion: 1
providers:
- name: vitsmon
  type: file
  folder: vitsmon
  options:
    path: /etc/grafana/provisioning/dashboards/vitsmon
