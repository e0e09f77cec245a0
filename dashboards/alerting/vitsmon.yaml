# Written by `vitsmon grafana export`, which will overwrite any change.
apiVersion: 1
contactPoints:
- orgId: 1
  name: vitsmon-email
  receivers:
  - uid: vitsmon-email
    type: email
    settings:
      addresses: noc@example.org
      singleEmail: true
groups:
- orgId: 1
  name: limits-default
  folder: vitsmon
  interval: 30s
  rules:
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("insertion_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -0.667
            - 0.667
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: insertion_gain caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Insertion gain is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -0.667 to 0.667 dB'
    labels:
      app: vitsmon
      measurement: insertion_gain
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-f893c093c2a3bbf00185881f
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("insertion_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -1.0
            - 1.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: insertion_gain alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Insertion gain is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -1 to 1 dB'
    labels:
      app: vitsmon
      measurement: insertion_gain
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-f2dd9a75659cfd2f01590fe2
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("sync_amplitude_error") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -6.67
            - 6.67
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: sync_amplitude_error caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Sync amplitude error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -6.67 to 6.67 %'
    labels:
      app: vitsmon
      measurement: sync_amplitude_error
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-2926f2c7aff94009dd75b1f6
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("sync_amplitude_error") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -10.0
            - 10.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: sync_amplitude_error alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Sync amplitude error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -10 to 10 %'
    labels:
      app: vitsmon
      measurement: sync_amplitude_error
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-da1ceac06e6e332c521d3c5a
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("diff_gain_pp") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 8.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: diff_gain_pp caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Differential gain is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 8 %'
    labels:
      app: vitsmon
      measurement: diff_gain_pp
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-891a76781689683f9b57709d
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("diff_gain_pp") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 12.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: diff_gain_pp alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Differential gain is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 12 %'
    labels:
      app: vitsmon
      measurement: diff_gain_pp
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-1d324c6a1ed9b5a493b762a0
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("diff_phase_pp") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 4.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: diff_phase_pp caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Differential phase is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 4 °'
    labels:
      app: vitsmon
      measurement: diff_phase_pp
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-d3d016f6ea5c5c2ef5c3bb8a
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("diff_phase_pp") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 6.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: diff_phase_pp alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Differential phase is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 6 °'
    labels:
      app: vitsmon
      measurement: diff_phase_pp
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-bd853a787e3c09d254415351
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("chroma_luma_delay") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -66.7
            - 66.7
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: chroma_luma_delay caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma-luma delay is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -66.7 to 66.7 ns'
    labels:
      app: vitsmon
      measurement: chroma_luma_delay
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-301c512b76c4b4f01a7ab045
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("chroma_luma_delay") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -100.0
            - 100.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: chroma_luma_delay alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma-luma delay is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -100 to 100 ns'
    labels:
      app: vitsmon
      measurement: chroma_luma_delay
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-db8abb7b69f9b82a26fa1f54
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("chroma_luma_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -6.67
            - 6.67
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: chroma_luma_gain caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma-luma gain is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -6.67 to 6.67 %'
    labels:
      app: vitsmon
      measurement: chroma_luma_gain
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-936ccb7cfe8dee53c47b756b
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("chroma_luma_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -10.0
            - 10.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: chroma_luma_gain alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma-luma gain is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -10 to 10 %'
    labels:
      app: vitsmon
      measurement: chroma_luma_gain
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-fecbd138b57d50c436775d6c
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("luma_nonlinearity") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 3.33
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: luma_nonlinearity caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Luminance non-linearity is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 3.33 %'
    labels:
      app: vitsmon
      measurement: luma_nonlinearity
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-a5819b8c757d3d9444727fc3
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("luma_nonlinearity") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 5.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: luma_nonlinearity alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Luminance non-linearity is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 5 %'
    labels:
      app: vitsmon
      measurement: luma_nonlinearity
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-2b13619dfca2b797de988afa
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("line_time_distortion") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: line_time_distortion caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Line-time distortion is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 2 %'
    labels:
      app: vitsmon
      measurement: line_time_distortion
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-da3750177393a681e2a4b2fc
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("line_time_distortion") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 3.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: line_time_distortion alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Line-time distortion is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 3 %'
    labels:
      app: vitsmon
      measurement: line_time_distortion
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-ae85e9e4a1c9001181e12e08
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("chroma_luma_intermod") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -2.0
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: chroma_luma_intermod caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma-luma intermodulation is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -2 to 2 %'
    labels:
      app: vitsmon
      measurement: chroma_luma_intermod
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-aa84eef7cd18b35f8b4c7a59
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("chroma_luma_intermod") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -3.0
            - 3.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: chroma_luma_intermod alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma-luma intermodulation is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -3 to 3 %'
    labels:
      app: vitsmon
      measurement: chroma_luma_intermod
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-b8a7a2efa7962ca51fb10591
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("k_2t") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: k_2t caution (default)
    annotations:
      summary: '{{ .Labels.station }}: K-2T is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 2 %'
    labels:
      app: vitsmon
      measurement: k_2t
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-56e272653724cc1dfe8df2bd
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("k_2t") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 3.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: k_2t alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: K-2T is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 3 %'
    labels:
      app: vitsmon
      measurement: k_2t
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-77a8e1954dbdda7967e6e634
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("hum") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: hum caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Hum is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 2 %'
    labels:
      app: vitsmon
      measurement: hum
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-fd3628915942155eb6028914
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("hum") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 3.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: hum alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Hum is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 3 %'
    labels:
      app: vitsmon
      measurement: hum
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-2aa5a8375f97dd49c0b73f58
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("pulse_bar_ratio") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - 92.0
            - 108.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: pulse_bar_ratio caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Pulse/bar ratio is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be 92 to 108 %'
    labels:
      app: vitsmon
      measurement: pulse_bar_ratio
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-07c0098011088ee23096807c
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("pulse_bar_ratio") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - 88.0
            - 112.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: pulse_bar_ratio alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Pulse/bar ratio is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be 88 to 112 %'
    labels:
      app: vitsmon
      measurement: pulse_bar_ratio
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-66222776880aaf0000d18573
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("snr_weighted") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: lt
            params:
            - 50.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: snr_weighted caution (default)
    annotations:
      summary: '{{ .Labels.station }}: S/N, weighted is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at least 50 dB'
    labels:
      app: vitsmon
      measurement: snr_weighted
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-d307a1cf49171aced899e020
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("snr_weighted") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: lt
            params:
            - 45.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: snr_weighted alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: S/N, weighted is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at least 45 dB'
    labels:
      app: vitsmon
      measurement: snr_weighted
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-78fe722a2e47bb996e64aaba
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("ber") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 1.0e-05
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: ber caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Bit error ratio is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 1e-05'
    labels:
      app: vitsmon
      measurement: ber
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-0eeb8601696a03158c663d29
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("ber") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.001
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: ber alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Bit error ratio is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0.001'
    labels:
      app: vitsmon
      measurement: ber
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-e6055fa7da8490e1841b8aa9
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_wrong_samples") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_wrong_samples caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Wrong samples is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 %'
    labels:
      app: vitsmon
      measurement: digital_wrong_samples
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-8c9ec0fec6cc6d5a135e5ba7
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_missing_codes") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_missing_codes caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Missing codes is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 codes'
    labels:
      app: vitsmon
      measurement: digital_missing_codes
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-a981ba33f7fe3fbb77038ee5
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_clipped_codes") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_clipped_codes caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Clipped codes is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 codes'
    labels:
      app: vitsmon
      measurement: digital_clipped_codes
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-bb8ff9f87563d5e2957a7c6f
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_residual") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 1.5
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_residual caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Residual error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 1.5 codes'
    labels:
      app: vitsmon
      measurement: digital_residual
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-a43753ff11e075d44857c6e5
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_residual") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 4.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_residual alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Residual error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 4 codes'
    labels:
      app: vitsmon
      measurement: digital_residual
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-ad732c1b47af92a885ce274b
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_luma_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -1.0
            - 1.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_luma_gain caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Luma gain error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -1 to 1 %'
    labels:
      app: vitsmon
      measurement: digital_luma_gain
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-2074c22202c3e353505fa56e
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_luma_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -2.0
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_luma_gain alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Luma gain error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -2 to 2 %'
    labels:
      app: vitsmon
      measurement: digital_luma_gain
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-e8a861b89fe15a30817fbb3a
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -1.0
            - 1.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_gain caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma gain error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -1 to 1 %'
    labels:
      app: vitsmon
      measurement: digital_chroma_gain
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-23d9c00557044973ca5ad892
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_gain") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -2.0
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_gain alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma gain error is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -2 to 2 %'
    labels:
      app: vitsmon
      measurement: digital_chroma_gain
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-811db64f22a75d96837e7e51
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_luma_offset") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -1.5
            - 1.5
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_luma_offset caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Luma offset is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -1.5 to 1.5 codes'
    labels:
      app: vitsmon
      measurement: digital_luma_offset
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-fd64680c612412f239e12e36
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_luma_offset") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -3.0
            - 3.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_luma_offset alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Luma offset is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -3 to 3 codes'
    labels:
      app: vitsmon
      measurement: digital_luma_offset
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-848d0c9c0f148f4f24388d08
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_offset") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -1.5
            - 1.5
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_offset caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma offset is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -1.5 to 1.5 codes'
    labels:
      app: vitsmon
      measurement: digital_chroma_offset
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-455bd8ac4c0a248aa6a779bf
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_offset") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -3.0
            - 3.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_offset alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Chroma offset is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -3 to 3 codes'
    labels:
      app: vitsmon
      measurement: digital_chroma_offset
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-777ca37bab22d3566ef115f8
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_shift") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -0.5
            - 0.5
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_shift caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Horizontal shift is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -0.5 to 0.5 samples'
    labels:
      app: vitsmon
      measurement: digital_shift
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-63f9ad227bef8649b1367c76
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_shift") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -2.0
            - 2.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_shift alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Horizontal shift is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -2 to 2 samples'
    labels:
      app: vitsmon
      measurement: digital_shift
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-1cc476dc7b73e59cd331bfa4
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_delay") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -20.0
            - 20.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_delay caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Luma-chroma timing is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -20 to 20 ns'
    labels:
      app: vitsmon
      measurement: digital_chroma_delay
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-bbde716451692746aebb9952
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_delay") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: outside_range
            params:
            - -50.0
            - 50.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_delay alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Luma-chroma timing is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be -50 to 50 ns'
    labels:
      app: vitsmon
      measurement: digital_chroma_delay
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-8f0d656c328161f3ed402338
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_cropped_samples") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_cropped_samples caution (default)
    annotations:
      summary: '{{ .Labels.station }}: Cropped line ends is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 samples'
    labels:
      app: vitsmon
      measurement: digital_cropped_samples
      severity: caution
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-95d7eada4764ee2ddddddbe0
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_cropped_samples") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 18.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_cropped_samples alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Cropped line ends is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 18 samples'
    labels:
      app: vitsmon
      measurement: digital_cropped_samples
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-121524059eb71c55597c7c25
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_stuck_bits") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_stuck_bits alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Stuck bits is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 bits'
    labels:
      app: vitsmon
      measurement: digital_stuck_bits
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-83de17e23fcdd43f6bf90335
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_chroma_swap") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_chroma_swap alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Cb and Cr swapped is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 flag'
    labels:
      app: vitsmon
      measurement: digital_chroma_swap
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-bd74039a0dc0976805297515
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("digital_reserved_codes") FROM "vits" WHERE "template" = 'default' AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 900
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: digital_reserved_codes alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: Reserved codes is {{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}; it should be at most 0 %'
    labels:
      app: vitsmon
      measurement: digital_reserved_codes
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-cf194932eaedfdb6442a7261
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("drifts") FROM "vits_state" WHERE "template" = 'default' AND "maintenance" = 0 AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 60
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: drift (default)
    annotations:
      summary: '{{ .Labels.station }}: a reading is drifting; the station page says which'
    labels:
      app: vitsmon
      measurement: drift
      severity: drift
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-459e415f78e0855c04831f46
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT min("overdue") FROM "vits_state" WHERE "template" = 'default' AND "maintenance" = 0 AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 60
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: silence alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: its probe is silent'
    labels:
      app: vitsmon
      measurement: silence
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-2656cc5ce9c124b2900fff8c
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT last("faults") FROM "vits_state" WHERE "template" = 'default' AND "maintenance" = 0 AND $timeFilter GROUP BY "station"
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 60
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: gt
            params:
            - 0.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 30s
    noDataState: OK
    title: signal alarm (default)
    annotations:
      summary: '{{ .Labels.station }}: its signal or a test line is lost, or its probe has a fault'
    labels:
      app: vitsmon
      measurement: signal
      severity: alarm
      template: default
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-c1a6cafa35ad356441525aa0
- orgId: 1
  name: collectors
  folder: vitsmon
  interval: 30s
  rules:
  - condition: C
    data:
    - datasourceUid: vitsmon-influxdb
      model:
        refId: A
        datasource:
          type: influxdb
          uid: vitsmon-influxdb
        rawQuery: true
        query: SELECT count("up") FROM "vits_collector" WHERE $timeFilter GROUP BY time(1m), "collector" fill(0)
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 86400
        to: 0
    - datasourceUid: __expr__
      model:
        refId: B
        datasource:
          type: __expr__
          uid: __expr__
        type: reduce
        expression: A
        reducer: last
        settings:
          mode: dropNN
      refId: B
      relativeTimeRange:
        from: 0
        to: 0
    - datasourceUid: __expr__
      model:
        refId: C
        datasource:
          type: __expr__
          uid: __expr__
        type: threshold
        expression: B
        conditions:
        - evaluator:
            type: lt
            params:
            - 1.0
      refId: C
      relativeTimeRange:
        from: 0
        to: 0
    execErrState: Error
    for: 120s
    noDataState: Alerting
    title: collector alarm
    annotations:
      summary: Nothing is arriving from the collector {{ .Labels.collector }}, so its stations are unwatched here
    labels:
      app: vitsmon
      measurement: collector
      severity: alarm
    notification_settings:
      receiver: vitsmon-email
      group_by:
      - alertname
      - grafana_folder
    uid: vitsmon-224120573d7efeb6c999635a
