# Modules for Prometheus's snmp_exporter, in the format of version 0.21. Version 0.23 and later convert
# it with their config migrator.

# The switch, its ports and its partitions. A scrape costs the same however many connections there are.
cellgate:
  version: 2
  auth: {community: public}
  walk:
    - 1.3.6.1.2.1.31.1.1.1.1
    - 1.3.6.1.2.1.31.1.1.1.18
    - 1.3.6.1.2.1.37.1.2
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.1
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.2
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.3
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.4
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.9
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.14
  metrics:
    - name: cellgateConnections
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.1.4
      type: gauge
      help: Connections in all partitions.
    - name: cellgateBranches
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.1.5
      type: gauge
      help: Output branches in all partitions.
    - name: cellgateStoreState
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.2.1
      type: gauge
      help: 1 ok, 2 failing.
    - name: cellgateStoreCommits
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.2.3
      type: counter
      help: Transactions committed.
    - name: cellgateStoreDatabaseSize
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.2.5
      type: gauge
      help: KiB in the database.
    - name: cellgateStoreLogSize
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.2.6
      type: gauge
      help: KiB in its write-ahead log.
    - name: cellgateNotificationsSuppressed
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.14.2
      type: gauge
      help: Notifications dropped since the subagent started.
    - name: cellgateDaemonState
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.3.1.3
      type: gauge
      help: 1 serving, 2 starting, 3 down, 4 unknown, 5 unused.
      <<: &daemon
        indexes:
          - {labelname: cellgateDaemonIndex, type: gauge}
        lookups:
          - {labels: [cellgateDaemonIndex], labelname: cellgateDaemonName, oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.3.1.2, type: DisplayString}
    - name: cellgatePortStatus
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.2
      type: gauge
      help: 1 available, 2 unavailable, 3 to 5 looped back.
      <<: &port
        indexes:
          - {labelname: ifIndex, type: gauge}
        lookups:
          - {labels: [ifIndex], labelname: ifName, oid: 1.3.6.1.2.1.31.1.1.1.1, type: DisplayString}
          - {labels: [ifIndex], labelname: ifAlias, oid: 1.3.6.1.2.1.31.1.1.1.18, type: DisplayString}
    - name: cellgatePortLine
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.3
      type: gauge
      help: 1 up, 2 down, 3 test.
      <<: *port
    - name: cellgatePortTransmitRate
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.7
      type: gauge
      help: Cells a second that the port can send.
      <<: *port
    - name: cellgatePortQueueDepth
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.14
      type: gauge
      help: Cells waiting to leave.
      <<: *port
    - name: cellgatePortInCells
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.15
      type: counter
      help: Cells received.
      <<: *port
    - name: cellgatePortInDiscards
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.17
      type: counter
      help: Received cells discarded, as by a policer.
      <<: *port
    - name: cellgatePortHecErrors
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.19
      type: counter
      help: Cells with a wrong HEC.
      <<: *port
    - name: cellgatePortUnknownLabels
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.21
      type: counter
      help: Cells for no connection.
      <<: *port
    - name: cellgatePortOutCells
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.22
      type: counter
      help: Cells sent.
      <<: *port
    - name: cellgatePortOutDiscards
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.24
      type: counter
      help: Cells discarded on the way out.
      <<: *port
    - name: atmInterfaceConfVpcs
      oid: 1.3.6.1.2.1.37.1.2.1.3
      type: gauge
      help: Paths in use.
      <<: *port
    - name: atmInterfaceConfVccs
      oid: 1.3.6.1.2.1.37.1.2.1.4
      type: gauge
      help: Channels in use, up to 65536.
      <<: *port
    - name: cellgatePartitionConnections
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.9.1.3
      type: gauge
      help: Connections in the partition.
      <<: &partition
        indexes:
          - {labelname: cellgatePartitionId, type: gauge}
    - name: cellgatePartitionMaxConnections
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.9.1.4
      type: gauge
      help: Its limit, or 0 for none.
      <<: *partition

# Five series for each connection. Use it on a switch with no more than a few thousand.
cellgate_connections:
  version: 2
  auth: {community: public}
  walk:
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.5.1.7
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.5.1.9
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.5.1.10
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.6.1.9
    - 1.3.6.1.4.1.8072.9999.9999.2297.1.6.1.11
  metrics:
    - name: cellgateConnectionInCells
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.5.1.7
      type: counter
      help: Cells that arrived.
      <<: &connection
        indexes:
          - {labelname: ifIndex, type: gauge}
          - {labelname: cellgateConnectionVpi, type: gauge}
          - {labelname: cellgateConnectionVci, type: gauge}
    - name: cellgateConnectionInDiscards
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.5.1.9
      type: counter
      help: Cells discarded, as by the policer.
      <<: *connection
    - name: cellgateConnectionTaggedCells
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.5.1.10
      type: counter
      help: Cells that the policer tagged.
      <<: *connection
    - name: cellgateBranchOutCells
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.6.1.9
      type: counter
      help: Cells sent.
      <<: &branch
        indexes:
          - {labelname: ifIndex, type: gauge}
          - {labelname: cellgateConnectionVpi, type: gauge}
          - {labelname: cellgateConnectionVci, type: gauge}
          - {labelname: cellgateBranchIfIndex, type: gauge}
          - {labelname: cellgateBranchVpi, type: gauge}
          - {labelname: cellgateBranchVci, type: gauge}
    - name: cellgateBranchOutDiscards
      oid: 1.3.6.1.4.1.8072.9999.9999.2297.1.6.1.11
      type: counter
      help: Cells discarded on the way out.
      <<: *branch
