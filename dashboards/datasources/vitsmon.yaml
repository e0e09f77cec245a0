# Written by `vitsmon grafana export`, which will overwrite any change.
apiVersion: 1
datasources:
- uid: vitsmon-influxdb
  name: vitsmon
  type: influxdb
  access: proxy
  url: http://127.0.0.1:8086
  jsonData:
    dbName: vitsmon
    httpMode: POST
    timeInterval: 10s
    version: InfluxQL
