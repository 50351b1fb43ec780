# A template for Zabbix 6.0 or later.
zabbix_export:
  version: '6.0'
  groups:
    - {uuid: 36bff6c29af64692839d077febfc7079, name: Templates/Network devices}
  templates:
    - uuid: cfd3f114c135429994192f9629e5a580
      template: Cellgate by SNMP
      name: Cellgate by SNMP
      groups:
        - name: Templates/Network devices
      items:
        - uuid: 01b1865ae0b4494488ba49f43ad2e4d2
          name: 'Connections'
          type: SNMP_AGENT
          snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.1.4.0'
          key: 'cellgateConnections'
        - uuid: a7795916dd1c4b6ea3b1dc6b8a359c1d
          name: 'Store state'
          type: SNMP_AGENT
          snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.2.1.0'
          key: 'cellgateStoreState'
          triggers:
            - uuid: b29b3a5d8a2842d4b546a2f1c9bab6ac
              name: 'The store cannot commit'
              expression: 'last(/Cellgate by SNMP/cellgateStoreState)=2'
              priority: HIGH
        - uuid: 9a770131cc174f07965fa27053f5f799
          name: 'Database size in KiB'
          type: SNMP_AGENT
          snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.2.5.0'
          key: 'cellgateStoreDatabaseSize'
        - uuid: 01b5585565904ed5b5d557166aabf46a
          name: 'Fabric state'
          type: SNMP_AGENT
          snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.3.1.3.1'
          key: 'cellgateDaemonState[fabric]'
          triggers:
            - uuid: 6b7a64a5f62a4e5c97c5f7d0aca07aeb
              name: 'The fabric is down'
              expression: 'last(/Cellgate by SNMP/cellgateDaemonState[fabric])=3'
              priority: DISASTER
        - uuid: 921971c3b4e4479ca0753a28fc5a13fd
          name: 'GSMP daemon state'
          type: SNMP_AGENT
          snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.3.1.3.2'
          key: 'cellgateDaemonState[gsmp]'
          triggers:
            - uuid: 11b1771d5c604f27a920d61293a40299
              name: 'The GSMP daemon is down'
              expression: 'last(/Cellgate by SNMP/cellgateDaemonState[gsmp])=3'
              priority: HIGH
      discovery_rules:
        - uuid: 64a33c3c4f6a4828a732d1ae00850a36
          name: ATM ports
          type: SNMP_AGENT
          snmp_oid: 'discovery[{#IFNAME},1.3.6.1.2.1.31.1.1.1.1,{#IFTYPE},1.3.6.1.2.1.2.2.1.3]'
          key: cellgate.ports
          delay: 10m
          filter:
            conditions:
              - {macro: '{#IFTYPE}', value: '^37$', formulaid: A}
          item_prototypes:
            - uuid: 27959b8c200b453ea69266de5a6d34dc
              name: '{#IFNAME}: administrative status'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.2.1.2.2.1.7.{#SNMPINDEX}'
              key: 'ifAdminStatus[{#SNMPINDEX}]'
            - uuid: b54d2d19ee1e4ecabb2acba1eb36e080
              name: '{#IFNAME}: operational status'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.2.1.2.2.1.8.{#SNMPINDEX}'
              key: 'ifOperStatus[{#SNMPINDEX}]'
              trigger_prototypes:
                - uuid: 245c788e4c3a4f9eb57753f998f639b0
                  name: '{#IFNAME} is down'
                  expression: 'last(/Cellgate by SNMP/ifOperStatus[{#SNMPINDEX}])=2 and last(/Cellgate by SNMP/ifAdminStatus[{#SNMPINDEX}])=1'
                  priority: AVERAGE
            - uuid: 961c1b8d6a604a0db39fc617233de908
              name: '{#IFNAME}: bits received'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.2.1.31.1.1.1.6.{#SNMPINDEX}'
              key: 'ifHCInOctets[{#SNMPINDEX}]'
              units: bps
              preprocessing:
                - {type: CHANGE_PER_SECOND, parameters: ['']}
                - {type: MULTIPLIER, parameters: ['8']}
            - uuid: 2c426b7222744728afa5a99e0fbeac06
              name: '{#IFNAME}: bits sent'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.2.1.31.1.1.1.10.{#SNMPINDEX}'
              key: 'ifHCOutOctets[{#SNMPINDEX}]'
              units: bps
              preprocessing:
                - {type: CHANGE_PER_SECOND, parameters: ['']}
                - {type: MULTIPLIER, parameters: ['8']}
            - uuid: 5209d259b2a043db95d5ca4cf6d9b553
              name: '{#IFNAME}: cells with a wrong HEC'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.19.{#SNMPINDEX}'
              key: 'cellgatePortHecErrors[{#SNMPINDEX}]'
              value_type: FLOAT
              preprocessing:
                - {type: CHANGE_PER_SECOND, parameters: ['']}
              trigger_prototypes:
                - uuid: d2bea494faf242b09e244afe674fb150
                  name: '{#IFNAME} receives damaged cells'
                  expression: 'min(/Cellgate by SNMP/cellgatePortHecErrors[{#SNMPINDEX}],5m)>0'
                  priority: WARNING
            - uuid: db317faadda84a969571c65f4f80bc7f
              name: '{#IFNAME}: cells policed'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.17.{#SNMPINDEX}'
              key: 'cellgatePortInDiscards[{#SNMPINDEX}]'
              value_type: FLOAT
              preprocessing:
                - {type: CHANGE_PER_SECOND, parameters: ['']}
            - uuid: cd9ae144a2844644bb10a0072d21ef62
              name: '{#IFNAME}: cells lost to congestion'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.4.1.8072.9999.9999.2297.1.4.1.24.{#SNMPINDEX}'
              key: 'cellgatePortOutDiscards[{#SNMPINDEX}]'
              value_type: FLOAT
              preprocessing:
                - {type: CHANGE_PER_SECOND, parameters: ['']}
              trigger_prototypes:
                - uuid: 00b08bb706d640878ec4d6b117ab4575
                  name: '{#IFNAME} is congested'
                  expression: 'min(/Cellgate by SNMP/cellgatePortOutDiscards[{#SNMPINDEX}],5m)>0'
                  priority: WARNING
            - uuid: 1dede4976833497d9928ff34a854ba9c
              name: '{#IFNAME}: channels'
              type: SNMP_AGENT
              snmp_oid: '1.3.6.1.2.1.37.1.2.1.4.{#SNMPINDEX}'
              key: 'atmInterfaceConfVccs[{#SNMPINDEX}]'
