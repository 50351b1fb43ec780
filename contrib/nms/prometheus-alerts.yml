# Alert rules for the `cellgate` module of snmp-exporter.yml.
groups:
  - name: cellgate
    rules:
      - alert: CellgateSubagentMissing
        expr: max_over_time(cellgateDaemonState{cellgateDaemonIndex="3"}[1h]) unless cellgateDaemonState
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} no longer shows its switch"}
      - alert: CellgateDaemonDown
        expr: cellgateDaemonState == 3
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.cellgateDaemonName }} is down on {{ $labels.instance }}"}
      - alert: CellgateStoreFailing
        expr: cellgateStoreState == 2
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} cannot commit, and refuses changes"}
      - alert: CellgateLineDown
        expr: cellgatePortLine == 2 and cellgatePortStatus == 1
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.ifName }} of {{ $labels.instance }} has lost its line"}
      - alert: CellgateDamagedCells
        expr: rate(cellgatePortHecErrors[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.ifName }} of {{ $labels.instance }} receives damaged cells"}
      - alert: CellgateCongested
        expr: rate(cellgatePortOutDiscards[5m]) > 0.01 * rate(cellgatePortOutCells[5m])
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.ifName }} of {{ $labels.instance }} loses over 1% of its cells"}
      - alert: CellgatePartitionNearlyFull
        expr: cellgatePartitionConnections > 0.9 * (cellgatePartitionMaxConnections > 0)
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Partition {{ $labels.cellgatePartitionId }} of {{ $labels.instance }} is nearly full"}
